//! A track's times and bar lines, read from its score.

use std::iter;
use std::time::Duration;

use fife_player::{Beats, Entry, Meter, MusicTrack, Ticks};

/// The most entries or bars that are read. No source compiles to so many, but a few forged bytes
/// can expand to billions.
const MAX_ENTRIES: usize = 4_000_000;

/// The places of a track in seconds, at the written tempo. One that marks no loop loops whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    loop_start: f64,
    loop_end: f64,
    end: f64,
}

impl Timeline {
    /// `None` if the track has too many entries.
    pub fn of(track: &MusicTrack) -> Option<Self> {
        let loop_end_tick = track.loop_end().unwrap_or(track.length());
        let (mut loop_start, mut loop_end) = (0.0, None);
        // The last change of tempo, and the length of a tick since.
        let (mut change_tick, mut change_seconds, mut tick_seconds) = (Ticks(0), 0.0, 0.0);
        let entries = track.score().map(|(tick, entry)| (tick, Some(entry)));
        for (tick, entry) in entries.chain([(track.length(), None)]).take(MAX_ENTRIES) {
            let seconds_at = |tick: Ticks| {
                change_seconds + f64::from(tick.0.saturating_sub(change_tick.0)) * tick_seconds
            };
            let now = seconds_at(tick);
            if tick >= loop_end_tick {
                loop_end.get_or_insert(seconds_at(loop_end_tick));
            }
            match entry {
                Some(Entry::Tempo(tempo)) => {
                    let bpm = f64::from(tempo.numerator().max(1)) / f64::from(tempo.denominator());
                    tick_seconds = 60.0 / (bpm * f64::from(track.ticks_per_quarter()));
                    change_tick = tick;
                    change_seconds = now;
                }
                Some(Entry::LoopStart) => loop_start = now,
                Some(_) => {}
                None => {
                    return Some(Self {
                        loop_start,
                        loop_end: loop_end.unwrap_or(now),
                        end: now,
                    });
                }
            }
        }
        None
    }

    fn loop_length(&self) -> f64 {
        (self.loop_end - self.loop_start).max(0.0)
    }

    /// The time that the track takes with so many `passes` through its loop. `None` is endless.
    pub fn duration(&self, passes: Option<u16>) -> Option<Duration> {
        let repeats = f64::from(passes?.saturating_sub(1));
        Duration::try_from_secs_f64(self.end + repeats * self.loop_length()).ok()
    }

    /// The place in the track after it has played for `elapsed`, and the passes that are then left,
    /// counting the one under way.
    pub fn place_after(&self, elapsed: Duration, passes: Option<u16>) -> (Duration, Option<u16>) {
        let (seconds, length) = (elapsed.as_secs_f64(), self.loop_length());
        if seconds < self.loop_end || length == 0.0 {
            return (elapsed, passes);
        }
        let max_repeats = passes.map_or(f64::INFINITY, |passes| passes.saturating_sub(1).into());
        let repeats = ((seconds - self.loop_start) / length)
            .floor()
            .min(max_repeats);
        let place = Duration::try_from_secs_f64((seconds - repeats * length).max(0.0));
        (
            place.unwrap_or(Duration::MAX),
            passes.map(|passes| passes - repeats as u16),
        )
    }
}

/// The start of each bar after any pickup. In free time each beat counts as a bar.
pub(crate) fn bar_starts(track: &MusicTrack) -> impl Iterator<Item = Beats> + use<> {
    let meters: Vec<(Ticks, Meter)> = (track.score().take(MAX_ENTRIES))
        .filter_map(|(tick, entry)| match entry {
            Entry::Meter(meter) => Some((tick, meter)),
            _ => None,
        })
        .collect();
    let ends: Vec<Ticks> = (meters.iter().skip(1).map(|&(tick, _)| tick))
        .chain([track.length()])
        .collect();
    let ticks_per_quarter = u64::from(track.ticks_per_quarter());
    iter::zip(meters, ends)
        .flat_map(|((start, meter), end)| {
            let bar = meter.beats.max(1).saturating_mul(meter.beat.0.max(1));
            let first = start.0.saturating_add((bar - meter.elapsed.0 % bar) % bar);
            (first..end.0).step_by(bar as usize)
        })
        .take(MAX_ENTRIES)
        .map(move |tick| {
            let fine = u64::from(tick) * u64::from(Beats::new(1).fine()) / ticks_per_quarter;
            Beats::from_fine(fine.try_into().unwrap_or(u32::MAX))
        })
}
