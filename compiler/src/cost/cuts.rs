//! Finds the notes that a player with few voices cuts short, and that a listener would miss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fife_player::format::instrument::Param;
use fife_player::work::{Cut, Detail, Log, Record};
use fife_player::{Entry, MusicTrack, Pitch, Ticks};

use super::playthrough::{BLOCK_FRAMES, Playthrough};
use crate::blob::Blob;
use crate::blob::analysis::TempoMap;
use crate::export::Device;
use crate::sort::CompactSort;

/// A held note is masked once the loudest has this many times its amplitude, which is 30 dB.
const HELD_MASKING_RATIO: u32 = 32;
/// A listener expects a tail to end, and misses only one within 10 dB of the loudest note.
const TAIL_MASKING_RATIO: u32 = 3;
/// A shorter tail is covered by the attack of the note that takes its voice.
const MIN_MISSED_TAIL_MILLIS: u32 = 500;
/// How much longer than its written times a note may keep its voice. Envelope steps round them up.
const TAIL_ROUNDING: f64 = 1.25;

/// A note that audibly loses its voice to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CutNote {
    /// When it is cut, in seconds, as [`ListedNote::time`](crate::export::ListedNote::time) gives them.
    pub time: f64,
    /// Its [stream](fife_player::Note::stream).
    pub stream: u8,
    /// Its [pitch](fife_player::Note::pitch).
    pub pitch: Pitch,
    /// Whether it was written to last longer. Otherwise it loses a long, loud tail.
    pub is_held: bool,
}

/// The notes of `blob` that `device` cuts audibly, in time order. It leaves out the streams past
/// the device's number of voices, which are not played at all.
pub fn cut_notes(blob: &Blob, device: Device) -> Vec<CutNote> {
    let track = blob.track();
    if track.loop_end().is_none() && most_sounding(&track) <= device.voices_for(blob).get().into() {
        return Vec::new();
    }
    let mut playthrough = Playthrough::new(blob, device, Detail::Totals);
    let (mut cuts, mut log) = (Vec::new(), Log::default());
    let (timeline, mut block_start) = (playthrough.timeline(), 0);
    while playthrough.next_block(&mut log).is_some() {
        for entry in &log.entries {
            if let Record::Cut(cut) = entry.record
                && is_audible(&cut)
            {
                cuts.push(CutNote {
                    time: timeline.written_time(block_start + u64::from(entry.frames)),
                    stream: cut.note.stream,
                    pitch: cut.note.pitch,
                    is_held: cut.is_held,
                });
            }
        }
        block_start += BLOCK_FRAMES as u64;
    }
    remove_repeats(cuts, timeline.seconds(2))
}

fn is_audible(cut: &Cut) -> bool {
    let is_within = |ratio: u32| u32::from(cut.amplitude) * ratio > u32::from(cut.loudest);
    if cut.is_held {
        is_within(HELD_MASKING_RATIO)
    } else {
        is_within(TAIL_MASKING_RATIO) && cut.tail_millis >= MIN_MISSED_TAIL_MILLIS
    }
}

/// Sorts the cuts, and keeps one of those that recur, within `tolerance` seconds, in each pass of a loop.
fn remove_repeats(mut cuts: Vec<CutNote>, tolerance: f64) -> Vec<CutNote> {
    let note = |cut: &CutNote| (cut.stream, cut.pitch.fine());
    cuts.compact_sort_by(|cut, other| {
        (note(cut).cmp(&note(other))).then(cut.time.total_cmp(&other.time))
    });
    cuts.dedup_by(|cut, kept| note(cut) == note(kept) && cut.time - kept.time < tolerance);
    cuts.compact_sort_by(|cut, other| cut.time.total_cmp(&other.time));
    cuts
}

/// An upper bound on the notes and tails that sound at once, in one pass. It spares most tunes a render.
fn most_sounding(track: &MusicTrack) -> usize {
    let tempos = TempoMap::new(track);
    let micros = |ticks: Ticks| (tempos.seconds(ticks) * 1e6) as u64;
    let mut ends = BinaryHeap::new();
    let mut most = 0;
    for (start, entry) in track.score() {
        let Entry::Note(note) = entry else { continue };
        let duration = |param| (f64::from(track.param(&note, param)) * 1e3 * TAIL_ROUNDING) as u64;
        let now = micros(start);
        let written_end = micros(Ticks(start.0.saturating_add(note.length.0)));
        let released = written_end.max(now + duration(Param::Length));
        while ends.peek().is_some_and(|&Reverse(end)| end < now) {
            ends.pop();
        }
        ends.push(Reverse(released + duration(Param::Release)));
        most = most.max(ends.len());
    }
    most
}
