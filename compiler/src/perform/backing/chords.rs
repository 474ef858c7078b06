//! Generates bass and chords from chord symbols, in the rhythm of the `%%MIDI gchord` pattern.

use fife_abc::{Diagnostic, Span};

use super::context::{BackingContext, generated_note};
use super::symbol::ChordSymbol;
use super::voicing;
use crate::perform::pattern::Pattern;
use crate::perform::performance::{InstrumentRef, Loudness, Pitch, PlayedNote};
use crate::perform::settings::BackingPart;
use crate::perform::time_range::TimeRange;

/// The default level of a bass note or an arpeggio's note, as a percentage of the voice's dynamic.
const SINGLE_NOTE_PERCENT: u16 = 75;
/// The default level of each note of a block chord, as a percentage of the voice's dynamic.
const CHORD_NOTE_PERCENT: u16 = 62;

/// The two voices that chord symbols generate, in written time.
#[derive(Default)]
pub struct ChordNotes {
    pub bass: Vec<PlayedNote>,
    pub chords: Vec<PlayedNote>,
}

/// Plays `symbols`, which are in time order. Nothing sounds before the first. A new pattern takes
/// effect at the next bar line, and the other settings at the next hit.
pub fn generate(
    context: &mut BackingContext,
    symbols: &[ChordSymbol],
) -> Result<ChordNotes, Diagnostic> {
    let voice = context.voice;
    let mut notes = ChordNotes::default();
    let Some(first_symbol) = symbols.first() else {
        return Ok(notes);
    };
    let voicings = voicing::voice_chords(symbols.iter().map(|symbol| symbol.harmony.as_ref()));
    // The default patterns have about two bass notes and two triads in a bar.
    notes.bass.reserve(2 * voice.bar_segments.len());
    notes.chords.reserve(8 * voice.bar_segments.len());
    let mut meter = None;
    let mut default_pattern = Pattern::default_for(meter);
    for segment in (voice.bar_segments.iter()).filter(|segment| segment.range.end > first_symbol.at)
    {
        if meter != segment.meter {
            meter = segment.meter;
            default_pattern = Pattern::default_for(meter);
        }
        let backing = &voice.settings.at_time(segment.range.start).backing;
        let pattern = backing.pattern.as_deref().unwrap_or(&default_pattern);
        for hit in pattern.expand(segment, backing.bars, context.counter)? {
            for (index, range) in split_at_symbols(hit.range, symbols) {
                let symbol = &symbols[index];
                let backing = &voice.settings.at_time(range.start).backing;
                let Some(harmony) = symbol.harmony.as_ref().filter(|_| !backing.is_off) else {
                    continue;
                };
                let mut play = |output: &mut Vec<PlayedNote>, keys: &[u8], part, percent| {
                    push_notes(context, output, keys, part, percent, range, symbol.span);
                };
                // `Pattern::CHORD_LETTERS` explains the letters.
                if matches!(hit.letter, 'f' | 'b') {
                    let key = voicing::bass_key(harmony);
                    play(&mut notes.bass, &[key], backing.bass, SINGLE_NOTE_PERCENT);
                }
                if matches!(hit.letter, 'c' | 'b') {
                    let keys = &voicings[index];
                    play(&mut notes.chords, keys, backing.chords, CHORD_NOTE_PERCENT);
                }
                if let letter @ 'g'..='k' = hit.letter.to_ascii_lowercase()
                    && let Some(key) =
                        voicing::arpeggio_key(harmony, letter as usize - 'g' as usize)
                {
                    let key = key - 12 * u8::from(hit.letter.is_uppercase());
                    play(
                        &mut notes.chords,
                        &[key],
                        backing.chords,
                        SINGLE_NOTE_PERCENT,
                    );
                }
            }
        }
    }
    Ok(notes)
}

/// Appends a note for each of `keys`, with the instrument, octave and level of `part`. If the part
/// sets no level, it plays at `percent` of the voice's dynamic. A level of zero adds no notes.
fn push_notes(
    context: &mut BackingContext,
    output: &mut Vec<PlayedNote>,
    keys: &[u8],
    part: BackingPart,
    percent: u16,
    range: TimeRange,
    span: Span,
) {
    let default_level = u16::from(context.dynamics.level_at(range.start)) * percent / 100;
    let dynamic = part.level.unwrap_or(default_level as u8);
    if dynamic == 0 || keys.is_empty() {
        return;
    }
    let loudness = Loudness { dynamic, accent: 0 };
    let instrument = part
        .program
        .map_or(InstrumentRef::Default, InstrumentRef::Program);
    let instrument = context.instruments.intern(instrument);
    let note = generated_note(range, 0, loudness, instrument, span);
    output.extend(keys.iter().map(|key| PlayedNote {
        pitch: Pitch::from_midi(key.saturating_add_signed(12 * part.octave)),
        automation: None,
        ..note
    }));
}

/// Splits `range` wherever the harmony changes, so that a held chord follows it. Yields the index
/// of each symbol in force, with its share of the range.
fn split_at_symbols(
    range: TimeRange,
    symbols: &[ChordSymbol],
) -> impl Iterator<Item = (usize, TimeRange)> {
    let first = symbols
        .partition_point(|symbol| symbol.at <= range.start)
        .saturating_sub(1);
    (first..symbols.len())
        .take_while(move |&index| symbols[index].at < range.end)
        .map(move |index| {
            let end = symbols.get(index + 1).map_or(range.end, |next| next.at);
            (
                index,
                range.intersection(TimeRange::new(symbols[index].at, end)),
            )
        })
}
