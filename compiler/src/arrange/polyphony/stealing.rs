//! Thins notation. Notes are taken in time order, and whenever too many sound, the least important
//! is shortened or dropped.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use fife_player::Pitch;

use super::losses::Losses;
use crate::arrange::arrangement::Arrangement;
use crate::arrange::order;
use crate::perform::{PlayedVoice, Quarters, Role};
use crate::sort::CompactSort;

/// A note's musical role, from the most important to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::arrange) enum NotePriority {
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

/// Shortens and drops notes until at most `max_voices` are held at once. Returns each voice's losses.
pub(super) fn thin(arrangement: &mut Arrangement, max_voices: usize) -> Vec<Losses> {
    let requests = voice_requests(arrangement);
    steal_voices(requests, &mut arrangement.performance.voices, max_voices)
}

/// The role of each note or arpeggiated chord, in order of voice and then of start.
pub(in crate::arrange) fn priorities(arrangement: &Arrangement) -> Vec<NotePriority> {
    let mut requests = voice_requests(arrangement);
    for together in requests.chunk_by_mut(|one, next| one.start == next.start) {
        let mut pitches = BTreeSet::new();
        for request in together {
            if !pitches.insert(request.pitch) && request.priority > NotePriority::Beat {
                request.priority = NotePriority::Doubling;
            }
        }
    }
    requests.compact_sort_by_key(|request| (request.voice, request.notes.start));
    requests.iter().map(|request| request.priority).collect()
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
            for notes in arrangement.split_among_synth_voices(chord) {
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
    requests.compact_sort_by_key(|request| (request.start, request.priority));
    requests
}

/// Grants `requests` in turn, and takes a voice back whenever more than `max_voices` are in use.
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
                losses.drop_note(note);
            } else {
                losses.shorten(note, played);
            }
        }
    }
    counts
}
