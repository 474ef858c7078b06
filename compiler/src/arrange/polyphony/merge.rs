//! Merges streams. Each note keeps its instrument, pan and ramps, so only the layers and the size
//! of the blob change.

use fife_player::Articulation;
use fife_player::format::MAX_STREAMS;

use crate::arrange::arrangement::Arrangement;
use crate::arrange::slurs;
use crate::perform::{PlayedVoice, Timing};
use crate::sort::CompactSort;

/// The number of equal slices of the tune in which two voices are compared.
const SLICES: usize = 128;

/// Leaves `max_streams` streams. There must be more than that, and none without notes.
pub(super) fn merge(arrangement: &mut Arrangement, max_streams: usize) {
    match arrangement.performance.timing {
        Timing::Written => merge_last(arrangement, max_streams),
        Timing::Recorded => {
            // Comparing every pair is too slow for a file with hundreds of voices.
            merge_last(arrangement, max_streams.max(MAX_STREAMS));
            merge_cheapest(arrangement, max_streams);
        }
    }
    for voice in &mut arrangement.performance.voices {
        voice.notes.compact_sort_by_key(|note| note.start);
    }
}

/// Merges each stream beyond `max_streams` into the last kept stream that starts with the same
/// instrument, or else into the last kept stream. The kept streams keep their numbers.
fn merge_last(arrangement: &mut Arrangement, max_streams: usize) {
    let voices = &mut arrangement.performance.voices;
    let instrument =
        |voice: &PlayedVoice| arrangement.assignments[voice.notes[0].instrument.0].instrument;
    for extra in voices.split_off(max_streams.min(voices.len())) {
        let target = voices
            .iter()
            .rposition(|voice| instrument(voice) == instrument(&extra));
        append(&mut voices[target.unwrap_or(max_streams - 1)], extra);
    }
}

/// Merges the two streams that interleave least, until `max_streams` are left. Interleaved notes
/// cost bytes: they switch the instrument and the pan back and forth, and break up repeated phrases.
fn merge_cheapest(arrangement: &mut Arrangement, max_streams: usize) {
    let length = arrangement.performance.length.to_f64();
    let voices = &mut arrangement.performance.voices;
    let count_notes = |voice: &PlayedVoice| {
        let mut counts = [0; SLICES];
        for note in &voice.notes {
            let slice = note.start.to_f64() / length * SLICES as f64;
            counts[(slice as usize).min(SLICES - 1)] += 1;
        }
        counts
    };
    let mut counts: Vec<[u64; SLICES]> = voices.iter().map(count_notes).collect();
    while voices.len() > max_streams {
        let pairs = (0..voices.len()).flat_map(|later| (0..later).map(move |first| (first, later)));
        // Of equal pairs, the one that is latest in the order, and so least important, is merged.
        let cheapest = pairs
            .rev()
            .min_by_key(|&(first, later)| interleaving(&counts[first], &counts[later]));
        let Some((first, later)) = cheapest else {
            return;
        };
        let extra = voices.remove(later);
        append(&mut voices[first], extra);
        let extra_counts = counts.remove(later);
        for (count, extra) in counts[first].iter_mut().zip(extra_counts) {
            *count += extra;
        }
    }
}

/// Estimates the bytes that merging adds, from two voices' notes in each slice. Where both play,
/// each note of the sparser one costs switches there and back, and each note of the other may no
/// longer be part of a call.
fn interleaving(one: &[u64; SLICES], other: &[u64; SLICES]) -> u64 {
    const SWITCH_BYTES: u64 = 6;
    let shared = one
        .iter()
        .zip(other)
        .filter(|&(&one, &other)| one * other > 0);
    shared
        .map(|(&one, &other)| SWITCH_BYTES * one.min(other) + one.max(other))
        .sum()
}

/// Adds the notes of `extra` to the end of `target`, which is then out of order.
fn append(target: &mut PlayedVoice, mut extra: PlayedVoice) {
    // The player slurs within a stream, so a merged slur could take over a note of the other voice.
    for note in &mut extra.notes {
        if slurs::is_slurred(note) {
            note.articulation = Articulation::Regular;
        }
    }
    target.id.push('+');
    target.id.push_str(&extra.id);
    target.notes.append(&mut extra.notes);
}
