//! Lists the bars as they are played.

use fife_player::{Entry, MusicTrack, Ticks};

use super::quarters;
use crate::blob::analysis::TempoMap;
use crate::blob::{Blob, SourceMap};

/// A forged blob may claim billions.
const MOST_BARS: usize = 1_000_000;

/// One bar as it is played.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedBar {
    /// The written bar. Without a source map, the played bar. A pickup is bar 0.
    pub bar: u32,
    /// How many times it has been reached, from 1.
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
        None => counted(&track)
            .map(|(bar, at)| listed(bar, 1, at))
            .collect(),
    }
}

/// The number and the start of each bar, from the meters alone.
fn counted(track: &MusicTrack) -> impl Iterator<Item = (u32, Ticks)> {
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
    let lines = meters.iter().zip(ends).flat_map(|(&(from, meter), to)| {
        // Free time is one long bar.
        let length = (meter.beats as usize).saturating_mul(meter.beat.0 as usize);
        let length = if length == 0 { usize::MAX } else { length };
        let first =
            (from.0 as usize).saturating_add((length - meter.elapsed.0 as usize % length) % length);
        (first..to.0 as usize)
            .step_by(length)
            .map(|at| Ticks(at as u32))
    });
    let lines: Vec<_> = lines.take(MOST_BARS).collect();
    let pickup = (lines.first() != Some(&Ticks(0))).then_some((0, Ticks(0)));
    pickup.into_iter().chain((1..).zip(lines))
}
