//! Lists the bars as they are played.

use fife_player::{Entry, MusicTrack, Ticks};

use crate::blob::analysis::{TempoMap, quarters};
use crate::blob::{Blob, SourceMap};

/// The most bars that are listed without a source map. A forged blob may imply billions.
const MAX_LISTED_BARS: usize = 1_000_000;

/// One bar as it is played.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedBar {
    /// The bar's number as written, or without a source map as played. A pickup is bar 0.
    pub bar: u32,
    /// How many times this written bar has been reached, from 1.
    pub pass: u32,
    /// The start, in quarter notes.
    pub beat: f64,
    /// The start, in seconds.
    pub time: f64,
}

/// The bars of `blob`, once through and in time order. There is at least one.
pub fn bars(blob: &Blob, map: Option<&SourceMap>) -> Vec<ListedBar> {
    let track = blob.track();
    let tempos = TempoMap::new(&track);
    let listed = |bar, pass, at| ListedBar {
        bar,
        pass,
        beat: quarters(&track, at),
        time: tempos.seconds(at),
    };
    match map {
        Some(map) => {
            let ticks = |at: crate::perform::Quarters| {
                Ticks((at * i64::from(track.ticks_per_quarter()).into()).round() as u32)
            };
            map.bars
                .iter()
                .map(|bar| listed(bar.number, bar.pass, ticks(bar.at)))
                .collect()
        }
        None => bars_from_meters(&track)
            .map(|(bar, at)| listed(bar, 1, at))
            .collect(),
    }
}

/// Derives the number and the start of each bar from the blob's meters alone.
fn bars_from_meters(track: &MusicTrack) -> impl Iterator<Item = (u32, Ticks)> {
    let meters = track.score().filter_map(|(at, entry)| {
        if let Entry::Meter(meter) = entry {
            Some((at, meter))
        } else {
            None
        }
    });
    let meters: Vec<_> = meters.collect();
    let ends = meters
        .iter()
        .skip(1)
        .map(|&(at, _)| at)
        .chain([track.length()]);
    let bar_lines = meters.iter().zip(ends).flat_map(|(&(from, meter), to)| {
        // Free time is one long bar.
        let length = (meter.beats as usize).saturating_mul(meter.beat.0 as usize);
        let length = if length == 0 { usize::MAX } else { length };
        // Skip the rest of a bar that is already under way.
        let first =
            (from.0 as usize).saturating_add((length - meter.elapsed.0 as usize % length) % length);
        (first..to.0 as usize)
            .step_by(length)
            .map(|at| Ticks(at as u32))
    });
    let bar_lines: Vec<_> = bar_lines.take(MAX_LISTED_BARS).collect();
    let pickup = (bar_lines.first() != Some(&Ticks(0))).then_some((0, Ticks(0)));
    pickup.into_iter().chain((1..).zip(bar_lines))
}
