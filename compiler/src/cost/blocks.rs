//! The cycles of each block, and of a whole tune.

use std::cmp::Reverse;
use std::ops::Range;

use fife_player::Pitch;
use fife_player::work::{Detail, Log};
use serde::Serialize;

use super::playthrough::{BLOCK_FRAMES, Playthrough};
use super::tally::{self, Part, UNITS_PER_CYCLE};
use crate::blob::Blob;
use crate::export::Device;
use crate::sort::CompactSort;

/// The factor that makes a block's estimate an upper bound. It covers the error of the weights, and
/// the small changes that another firmware or Rust compiler makes to the code.
const SAFETY_FACTOR: f64 = 1.08;
/// The player renders at most 64 frames before it writes them, which is this share of a block.
const MAX_SEGMENT_SHARE: f64 = 0.25;

/// The cost of a whole tune, in cycles a sample. It serialises as `fife info --json` prints it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cycles {
    /// The mean from the start until the sound has died away, or until the end of a marked loop.
    pub mean: f64,
    /// An upper bound on the dearest block, which decides whether the sound breaks up.
    pub worst_block: f64,
}

/// The cost of a tune, with that of each block.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The whole tune. Its worst block is the dearest of `blocks`.
    pub cycles: Cycles,
    /// The blocks as they are played. A marked loop is played at least twice, so its times recur.
    pub blocks: Vec<Block>,
}

/// The cost of rendering [`BLOCK_FRAMES`] frames.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// The times of the work that is counted, in seconds, as [`ListedNote::time`] gives them. It may
    /// end a little inside the next block.
    ///
    /// [`ListedNote::time`]: crate::export::ListedNote::time
    pub seconds: Range<f64>,
    /// An upper bound on its cycles a sample.
    pub cycles: f64,
    /// The part of each note that starts or sounds in it, dearest first. The rest of `cycles` goes to
    /// the sequencer and the mixer.
    pub shares: Vec<Share>,
}

/// What one note, or its tail, adds to a block. Overlapping notes that are alike count as one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The note's [stream](fife_player::Note::stream).
    pub stream: u8,
    /// Its [instrument](fife_player::Note::instrument).
    pub instrument: u8,
    /// Its [pitch](fife_player::Note::pitch).
    pub pitch: Pitch,
    /// Cycles a sample.
    pub cycles: f64,
}

impl Cycles {
    /// Renders `blob` in constant memory. A device that states no number of voices gets
    /// [a likely one](Device::voices_for).
    pub fn new(blob: &Blob, device: Device) -> Self {
        weigh_blocks(blob, device, Detail::Totals, |_| {})
    }
}

impl Cost {
    /// As [`Cycles::new`], and keeps every block.
    pub fn new(blob: &Blob, device: Device) -> Self {
        let mut blocks = Vec::new();
        let cycles = weigh_blocks(blob, device, Detail::ByNote, |work| {
            blocks.push(Block::new(work));
        });
        Self { cycles, blocks }
    }
}

/// The blocks of [`Cost::blocks`] that take more than `max` cycles a sample, each after its index.
pub(crate) fn blocks_over(blob: &Blob, device: Device, max: f64) -> Vec<(usize, Block)> {
    let (mut blocks, mut index) = (Vec::new(), 0);
    weigh_blocks(blob, device, Detail::ByNote, |work| {
        if upper_bound(work.total()) > max {
            blocks.push((index, Block::new(work)));
        }
        index += 1;
    });
    blocks
}

impl Block {
    fn new(work: BlockWork) -> Self {
        let mut notes = tally::by_note(&work.parts);
        notes.compact_sort_by_key(|&(_, units)| Reverse(units));
        let shares = notes.iter().map(|&(note, units)| Share {
            stream: note.stream,
            instrument: note.instrument,
            pitch: note.pitch,
            cycles: upper_bound(units),
        });
        Self {
            cycles: upper_bound(work.total()),
            seconds: work.seconds,
            shares: shares.collect(),
        }
    }
}

/// The work that counts for one block, and its times.
struct BlockWork<'l> {
    seconds: Range<f64>,
    parts: [Part<'l>; 2],
}

impl BlockWork<'_> {
    fn total(&self) -> u64 {
        self.parts.iter().map(|part| part.total).sum()
    }
}

/// Calls `visit` with the work of each block, and returns the totals.
///
/// A firmware may time a block from call to return, or from its first frame to the first of the next
/// block, as an output that follows the renderer closely does. The work is the greater of the two.
fn weigh_blocks(
    blob: &Blob,
    device: Device,
    detail: Detail,
    mut visit: impl FnMut(BlockWork),
) -> Cycles {
    let mut playthrough = Playthrough::new(blob, device, detail);
    let block_seconds = playthrough.timeline().seconds(BLOCK_FRAMES as u64);
    let (mut sum, mut summed_blocks, mut worst) = (0, 0u64, 0);
    let (mut log, mut next_log) = (&mut Log::default(), &mut Log::default());
    let mut next = playthrough.next_block(log);
    while let Some(place) = next {
        if !place.is_after_first_pass {
            sum += log.total;
            summed_blocks += 1;
        }
        next = playthrough.next_block(next_log);
        let [mut before, after] = Part::split_at_output(log);
        let [next_before, _] = Part::split_at_output(next_log);
        let mut seconds = place.time..place.time + block_seconds;
        if next.is_some() && next_before.total > before.total {
            before = next_before;
            seconds.end += block_seconds * MAX_SEGMENT_SHARE;
        }
        let work = BlockWork {
            seconds,
            parts: [after, before],
        };
        worst = worst.max(work.total());
        visit(work);
        std::mem::swap(&mut log, &mut next_log);
    }
    Cycles {
        mean: (10.0 * per_sample(sum) / summed_blocks.max(1) as f64).round() / 10.0,
        worst_block: upper_bound(worst),
    }
}

/// The cycles a sample of one block's work.
fn per_sample(units: u64) -> f64 {
    units as f64 / UNITS_PER_CYCLE / BLOCK_FRAMES as f64
}

/// The same with the safety factor, rounded up to a tenth.
fn upper_bound(units: u64) -> f64 {
    (10.0 * SAFETY_FACTOR * per_sample(units)).ceil() / 10.0
}
