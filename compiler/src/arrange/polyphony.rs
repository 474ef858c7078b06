//! Reduces a tune's polyphony to fit a player with few voices (`--voices N`).
//!
//! This is voice stealing done at compile time, where each note's musical role is known. Notes are
//! taken in time order, and whenever too many sound, the least important is shortened or dropped.
//! Streams beyond the limit are then merged into the others.

use std::cmp::Reverse;
use std::ops::Range;

use fife_abc::Diagnostic;
use fife_player::format::instrument::MAX_ARPEGGIO_NOTES;
use fife_player::{Articulation, Pitch};

use super::arrangement::Arrangement;
use super::{order, slurs};
use crate::codes;
use crate::instrument::Parameter;
use crate::perform::{PlayedVoice, Quarters, Role};

/// A note's musical role, from the most important to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NotePriority {
    /// The top note of the first pitched voice.
    Melody,
    /// The bottom note of the lowest pitched voice.
    Bass,
    /// The lowest-numbered of the drums that a voice strikes together.
    Beat,
    /// The top note of any other written voice.
    Line,
    /// Any other note of a written voice, or of the generated bass or drums.
    Inner,
    /// Generated chords and drones.
    Backing,
    /// A note whose pitch another note starts at the same time.
    Doubling,
}

/// How many notes of one voice were changed to fit.
#[derive(Clone, Copy, Default)]
struct Losses {
    lost: usize,
    shortened: usize,
}

/// A request for one of the player's voices, made by a note or by an arpeggiated chord.
struct VoiceRequest {
    /// An index into the performance's voices.
    voice: usize,
    /// Indexes into that voice's notes.
    notes: Range<usize>,
    start: Quarters,
    end: Quarters,
    pitch: Pitch,
    priority: NotePriority,
}

/// Limits the tune to `max_voices` notes at once and as many streams. Returns a note for the user
/// if anything had to change.
pub(super) fn reduce(arrangement: &mut Arrangement, max_voices: usize) -> Option<Diagnostic> {
    let requests = voice_requests(arrangement);
    let voices = &mut arrangement.performance.voices;
    let mut changes = Vec::new();
    for (voice, Losses { lost, shortened }) in steal_voices(requests, voices, max_voices)
        .into_iter()
        .enumerate()
    {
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
    merge_streams(arrangement, max_voices);
    if unmerged > max_voices {
        changes.push(format!("{unmerged} streams are merged into {max_voices}"));
    }
    let message = format!(
        "to fit a player of {max_voices} voices: {}",
        changes.join("; ")
    );
    (!changes.is_empty())
        .then(|| Diagnostic::note(codes::THINNED, message, arrangement.performance.span))
}

/// Lists the requests of all notes, by start and then by priority.
fn voice_requests(arrangement: &Arrangement) -> Vec<VoiceRequest> {
    let voices = &arrangement.performance.voices;
    let is_drums = |voice: &PlayedVoice| {
        arrangement.assignments[voice.notes[0].instrument.0]
            .program
            .is_none()
    };
    let pitched = || {
        (0..voices.len())
            .filter(|&index| !is_drums(&voices[index]) && voices[index].role != Role::Drone)
    };
    let melody = pitched().next();
    let bass = pitched().min_by_key(|&index| order::median_pitch(&voices[index]));
    let mut requests = Vec::new();
    for (index, voice) in voices.iter().enumerate() {
        let mut first = 0;
        for chord in voice.notes.chunk_by(|one, next| one.start == next.start) {
            let pitches = chord.iter().map(|note| note.pitch);
            let bottom = pitches.clone().min();
            let top = pitches.max();
            let is_arpeggio = chord
                .iter()
                .all(|note| note.instrument == chord[0].instrument)
                && arrangement
                    .instrument(&chord[0])
                    .is_some_and(|instrument| instrument.get(Parameter::Arpeggio) != 0.0);
            for notes in chord.chunks(if is_arpeggio { MAX_ARPEGGIO_NOTES } else { 1 }) {
                let has = |pitch| notes.iter().any(|note| Some(note.pitch) == pitch);
                let priority = match voice.role {
                    _ if melody == Some(index) && has(top) => NotePriority::Melody,
                    _ if bass == Some(index) && has(bottom) => NotePriority::Bass,
                    _ if is_drums(voice) && has(bottom) => NotePriority::Beat,
                    Role::Written if has(top) && !is_drums(voice) => NotePriority::Line,
                    Role::Written | Role::Drums | Role::Bass => NotePriority::Inner,
                    Role::Chords | Role::Drone => NotePriority::Backing,
                };
                let start = notes[0].start;
                let length = notes
                    .iter()
                    .map(|note| note.length)
                    .max()
                    .unwrap_or_default();
                requests.push(VoiceRequest {
                    voice: index,
                    notes: first..first + notes.len(),
                    start,
                    end: start + length,
                    pitch: notes[0].pitch,
                    priority,
                });
                first += notes.len();
            }
        }
    }
    requests.sort_by_key(|request| (request.start, request.priority));
    requests
}

/// Shortens notes until at most `max_voices` sound at once, and returns each voice's losses. A
/// dropped note gets a length of zero, and the caller removes it.
fn steal_voices(
    requests: Vec<VoiceRequest>,
    voices: &mut [PlayedVoice],
    max_voices: usize,
) -> Vec<Losses> {
    let mut counts = vec![Losses::default(); voices.len()];
    let mut sounding = Vec::<VoiceRequest>::new();
    for mut request in requests {
        let now = request.start;
        sounding.retain(|held| held.end > now);
        for held in &mut sounding {
            // Once its line has moved on to a new note, a held note counts as an inner note.
            if (held.voice, held.priority) == (request.voice, request.priority) {
                held.priority = held.priority.max(NotePriority::Inner);
            }
            if request.priority > NotePriority::Beat
                && (held.pitch, held.start) == (request.pitch, now)
            {
                request.priority = NotePriority::Doubling;
            }
        }
        sounding.push(request);
        if sounding.len() <= max_voices {
            continue;
        }
        // Steal from the least important role, then the last voice, then the oldest note.
        let steal_order = |&index: &usize| {
            (
                sounding[index].priority,
                sounding[index].voice,
                Reverse(sounding[index].start),
            )
        };
        let stolen = sounding.swap_remove((0..sounding.len()).max_by_key(steal_order).unwrap_or(0));
        let losses = &mut counts[stolen.voice];
        for note in &mut voices[stolen.voice].notes[stolen.notes] {
            let played = now - note.start;
            // A remnant shorter than a quarter of the note and than a sixteenth note would sound
            // like a click, so the note is dropped whole.
            if played * 4.into() < note.length.min(Quarters::ONE) {
                note.length = Quarters::ZERO;
                losses.lost += 1;
            } else if played < note.length {
                note.length = played;
                losses.shortened += 1;
            }
        }
    }
    counts
}

/// Merges each stream beyond `max_voices` into the last kept stream that starts with the same
/// instrument, or else into the last kept stream.
fn merge_streams(arrangement: &mut Arrangement, max_voices: usize) {
    let voices = &mut arrangement.performance.voices;
    let instrument =
        |voice: &PlayedVoice| arrangement.assignments[voice.notes[0].instrument.0].instrument;
    for mut extra in voices.split_off(max_voices.min(voices.len())) {
        let target = voices
            .iter()
            .rposition(|voice| instrument(voice) == instrument(&extra));
        let target = &mut voices[target.unwrap_or(max_voices - 1)];
        // The player slurs within a stream, so a merged slur could take over a note of the other
        // voice.
        for note in extra
            .notes
            .iter_mut()
            .filter(|note| slurs::is_slurred(note))
        {
            note.articulation = Articulation::Regular;
        }
        target.id = format!("{}+{}", target.id, extra.id);
        target.notes.append(&mut extra.notes);
        target.notes.sort_by_key(|note| note.start);
    }
}
