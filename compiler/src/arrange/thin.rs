//! Fits a tune to a player with few voices, by leaving out what will be missed least.

use std::cmp::Reverse;
use std::ops::Range;

use fife_abc::Diagnostic;
use fife_player::format::instrument::MAX_ARPEGGIO_NOTES;
use fife_player::{Articulation, Pitch};

use super::{Arrangement, order, slurs};
use crate::codes;
use crate::instrument::Parameter;
use crate::perform::{PlayedVoice, Quarters, Role};

/// What a note does for the tune, the most needed first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Purpose {
    Melody,
    Bass,
    Beat,
    Line,
    Inner,
    Backing,
    /// Its pitch sounds already.
    Doubling,
}

/// What takes one of the player's voices: a note, or a chord in arpeggio.
struct Claim {
    voice: usize,
    notes: Range<usize>,
    start: Quarters,
    end: Quarters,
    pitch: Pitch,
    purpose: Purpose,
}

/// Returns a report, if anything had to change.
pub(super) fn fit(arrangement: &mut Arrangement, most: usize) -> Option<Diagnostic> {
    let claims = claims(arrangement);
    let voices = &mut arrangement.performance.voices;
    let mut changes = Vec::new();
    for (voice, (lost, shortened)) in thin(claims, voices, most).into_iter().enumerate() {
        let voice = &mut voices[voice];
        if lost + shortened > 0 {
            changes.push(format!(
                "{} loses {lost} of {} notes, and {shortened} end early",
                voice.id,
                voice.notes.len()
            ));
        }
        voice.notes.retain(|note| note.length > Quarters::ZERO);
    }
    voices.retain(|voice| !voice.notes.is_empty());
    let unmerged = voices.len();
    merge(arrangement, most);
    if unmerged > most {
        changes.push(format!("{unmerged} streams are merged into {most}"));
    }
    let message = format!("to fit a player of {most} voices: {}", changes.join("; "));
    (!changes.is_empty())
        .then(|| Diagnostic::note(codes::THINNED, message, arrangement.performance.span))
}

fn claims(arrangement: &Arrangement) -> Vec<Claim> {
    let voices = &arrangement.performance.voices;
    let is_drums =
        |voice: &PlayedVoice| arrangement.parts[voice.notes[0].sound.0].program.is_none();
    let pitched = || {
        (0..voices.len())
            .filter(|&index| !is_drums(&voices[index]) && voices[index].role != Role::Drone)
    };
    let (melody, bass) = (
        pitched().next(),
        pitched().min_by_key(|&index| order::middle_pitch(&voices[index])),
    );
    let mut claims = Vec::new();
    for (index, voice) in voices.iter().enumerate() {
        let mut first = 0;
        for chord in voice.notes.chunk_by(|one, next| one.start == next.start) {
            let pitches = chord.iter().map(|note| note.pitch);
            let (bottom, top) = (pitches.clone().min(), pitches.max());
            let is_arpeggio = chord.iter().all(|note| note.sound == chord[0].sound)
                && arrangement
                    .instrument(&chord[0])
                    .is_some_and(|it| it.get(Parameter::Arpeggio) != 0.0);
            for notes in chord.chunks(if is_arpeggio { MAX_ARPEGGIO_NOTES } else { 1 }) {
                let has = |pitch| notes.iter().any(|note| Some(note.pitch) == pitch);
                let purpose = match voice.role {
                    _ if melody == Some(index) && has(top) => Purpose::Melody,
                    _ if bass == Some(index) && has(bottom) => Purpose::Bass,
                    _ if is_drums(voice) && has(bottom) => Purpose::Beat,
                    Role::Written if has(top) && !is_drums(voice) => Purpose::Line,
                    Role::Written | Role::Drums | Role::Bass => Purpose::Inner,
                    Role::Chords | Role::Drone => Purpose::Backing,
                };
                let (start, length) = (
                    notes[0].start,
                    notes
                        .iter()
                        .map(|note| note.length)
                        .max()
                        .unwrap_or_default(),
                );
                claims.push(Claim {
                    voice: index,
                    notes: first..first + notes.len(),
                    start,
                    end: start + length,
                    pitch: notes[0].pitch,
                    purpose,
                });
                first += notes.len();
            }
        }
    }
    claims.sort_by_key(|claim| (claim.start, claim.purpose));
    claims
}

/// Gives a note that is left out no length. Returns how many each voice lost, and had shortened.
fn thin(claims: Vec<Claim>, voices: &mut [PlayedVoice], most: usize) -> Vec<(usize, usize)> {
    let (mut counts, mut sounding) = (vec![(0, 0); voices.len()], Vec::<Claim>::new());
    for mut claim in claims {
        let now = claim.start;
        sounding.retain(|held| held.end > now);
        for held in &mut sounding {
            // A note that rings on under the next of its line is no longer that line.
            if (held.voice, held.purpose) == (claim.voice, claim.purpose) {
                held.purpose = held.purpose.max(Purpose::Inner);
            }
            if claim.purpose > Purpose::Beat && (held.pitch, held.start) == (claim.pitch, now) {
                claim.purpose = Purpose::Doubling;
            }
        }
        sounding.push(claim);
        if sounding.len() <= most {
            continue;
        }
        let need = |&index: &usize| {
            (
                sounding[index].purpose,
                sounding[index].voice,
                Reverse(sounding[index].start),
            )
        };
        let loser = sounding.swap_remove((0..sounding.len()).max_by_key(need).unwrap_or(0));
        let (lost, shortened) = &mut counts[loser.voice];
        for note in &mut voices[loser.voice].notes[loser.notes] {
            let left = now - note.start;
            // A mere stub of a short note is a blip.
            if left * 4.into() < note.length.min(Quarters::ONE) {
                (note.length, *lost) = (Quarters::ZERO, *lost + 1);
            } else if left < note.length {
                (note.length, *shortened) = (left, *shortened + 1);
            }
        }
    }
    counts
}

/// Folds each stream past the last into one with the same instrument, or else into the last.
fn merge(arrangement: &mut Arrangement, most: usize) {
    let voices = &mut arrangement.performance.voices;
    let performer = |voice: &PlayedVoice| arrangement.parts[voice.notes[0].sound.0].performer;
    for mut extra in voices.split_off(most.min(voices.len())) {
        let host = voices
            .iter()
            .rposition(|voice| performer(voice) == performer(&extra));
        let host = &mut voices[host.unwrap_or(most - 1)];
        // In one stream, a slur could take over the other voice's note.
        for note in extra
            .notes
            .iter_mut()
            .filter(|note| slurs::is_slurred(note))
        {
            note.articulation = Articulation::Regular;
        }
        host.id = format!("{}+{}", host.id, extra.id);
        host.notes.append(&mut extra.notes);
        host.notes.sort_by_key(|note| note.start);
    }
}
