//! The places that a seek can aim for, and the test of whether a playhead has reached one.

use super::clock::{HALF_SAMPLE, SamplesQ32};
use super::playhead::PlayheadView;
use crate::sequencer::marker::MarkerHash;
use crate::{Beats, Ticks};

/// A place in a track.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SeekTarget {
    /// A tick, and a fraction of the next in 1/4,096.
    Tick(Ticks, u16),
    /// A time at the written tempo.
    Time(SamplesQ32),
    /// The first cue or part of this name.
    Marker(MarkerHash),
}

impl SeekTarget {
    /// The place `beats` from the start of a track.
    pub fn of(beats: Beats, ticks_per_quarter: u32) -> Self {
        let fine = u64::from(beats.fine()) * u64::from(ticks_per_quarter);
        let tick = u32::try_from(fine >> Beats::BITS).unwrap_or(u32::MAX);
        Self::Tick(Ticks(tick), fine as u16 % (1 << Beats::BITS))
    }

    /// Tells whether a playhead that reads from the start of its track should stop for this target.
    /// If so, it returns the written time from the target to the tick that the playhead awaits.
    ///
    /// `time` is the written time of that tick.
    pub fn delay_from(self, playhead: &PlayheadView, time: SamplesQ32) -> Option<SamplesQ32> {
        let (delay, is_before_tick) = match self {
            Self::Tick(tick, fraction) => {
                let ticks = playhead.position.0.checked_sub(tick.0)?;
                let fraction = (playhead.clock.tick >> Beats::BITS).wrapping_mul(fraction.into());
                let delay = playhead.clock.ticks_to_samples(Ticks(ticks));
                (delay.checked_sub(fraction)?, ticks != 0)
            }
            // A time counts as its nearest sample.
            Self::Time(target) => {
                time.wrapping_add(HALF_SAMPLE.into()).checked_sub(target)?;
                let delay = time.saturating_sub(target);
                (delay, delay >= HALF_SAMPLE.into())
            }
            Self::Marker(_) => return None,
        };
        // Within a sample of a tick, go right to it, so that the notes that end there are over. But
        // a loop or an end is left for playback to reach, which then acts on it.
        let is_at_boundary = playhead.position >= playhead.length
            || playhead.position == playhead.loop_end && is_before_tick;
        if playhead.pending_ticks.0 == 0 {
            Some(0)
        } else {
            (delay >> 32 != 0 || is_at_boundary).then_some(delay)
        }
    }
}
