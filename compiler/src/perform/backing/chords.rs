//! Plays chord symbols as bass and chords.

use fife_abc::Diagnostic;

use super::symbol::Symbol;
use super::{Desk, note, voicing};
use crate::perform::expression::Dynamics;
use crate::perform::form::Stretch;
use crate::perform::pattern::{Pattern, Slot};
use crate::perform::settings::BackingPart;
use crate::perform::{InstrumentRef, Loudness, PlayedNote};

/// The levels of the bass and of the chords, in percent of the tune's.
const BASS_LEVEL: u16 = 75;
const CHORD_LEVEL: u16 = 62;

/// The bass and the chords, in written time.
pub fn play(
    desk: &mut Desk,
    symbols: &[Symbol],
    dynamics: &Dynamics,
) -> Result<(Vec<PlayedNote>, Vec<PlayedNote>), Diagnostic> {
    let (mut bass, mut chords, staff) = (Vec::new(), Vec::new(), desk.staff);
    let Some(first) = symbols.first() else {
        return Ok((bass, chords));
    };
    let voicings = voicing::lead(symbols.iter().map(|symbol| symbol.harmony.as_ref()));
    let mut usual = (None, Pattern::usual(None));
    for piece in staff
        .pieces
        .iter()
        .filter(|piece| piece.place.to > first.at)
    {
        if usual.0 != piece.meter {
            usual = (piece.meter, Pattern::usual(piece.meter));
        }
        let backing = &staff.history.at_time(piece.place.from).backing;
        let slots =
            backing
                .pattern
                .as_deref()
                .unwrap_or(&usual.1)
                .lay(piece, backing.bars, desk.budget)?;
        for (letter, place, index) in slots.iter().flat_map(|slot| under_symbols(slot, symbols)) {
            let (symbol, backing) = (&symbols[index], &staff.history.at_time(place.from).backing);
            let Some(harmony) = symbol.harmony.as_ref().filter(|_| !backing.is_off) else {
                continue;
            };
            let mut strike =
                |notes: &mut Vec<PlayedNote>, keys: &[u8], player: BackingPart, percent: u16| {
                    let dynamic = player
                        .level
                        .unwrap_or((u16::from(dynamics.level(place.from)) * percent / 100) as u8);
                    for key in keys.iter().filter(|_| dynamic > 0) {
                        let sound = desk.sounds.id(player
                            .program
                            .map_or(InstrumentRef::Default, InstrumentRef::Program));
                        let key = key.saturating_add_signed(12 * player.octave);
                        notes.push(note(
                            place,
                            key,
                            Loudness { dynamic, accent: 0 },
                            sound,
                            symbol.span,
                        ));
                    }
                };
            if matches!(letter, 'f' | 'b') {
                strike(
                    &mut bass,
                    &[voicing::bass(harmony)],
                    backing.bass,
                    BASS_LEVEL,
                );
            }
            if matches!(letter, 'c' | 'b') {
                strike(&mut chords, &voicings[index], backing.chords, CHORD_LEVEL);
            }
            if let Some(key) = "ghijk"
                .find(letter.to_ascii_lowercase())
                .and_then(|place| voicing::arpeggio(harmony, place))
            {
                strike(
                    &mut chords,
                    &[key - 12 * u8::from(letter.is_uppercase())],
                    backing.chords,
                    BASS_LEVEL,
                );
            }
        }
    }
    Ok((bass, chords))
}

/// A stroke's time under each symbol that it meets, so that a held chord moves when the harmony does.
fn under_symbols(slot: &Slot, symbols: &[Symbol]) -> impl Iterator<Item = (char, Stretch, usize)> {
    let first = symbols
        .partition_point(|symbol| symbol.at <= slot.place.from)
        .saturating_sub(1);
    (first..symbols.len())
        .take_while(|&index| symbols[index].at < slot.place.to)
        .map(|index| {
            let to = symbols.get(index + 1).map_or(slot.place.to, |next| next.at);
            (
                slot.letter,
                slot.place.overlap(Stretch {
                    from: symbols[index].at,
                    to,
                }),
                index,
            )
        })
}
