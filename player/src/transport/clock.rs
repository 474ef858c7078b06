//! Turns ticks into samples without drift.

use crate::config::feature_field;
use crate::math::div_q32;
use crate::{Speed, Tempo, Ticks};

/// A time in samples, as 32.32 fixed point.
pub type SamplesQ32 = u64;

/// The fraction that a clock starts with, so that truncating a time rounds it to the nearest sample.
pub const HALF_SAMPLE: u32 = 1 << 31;

/// Counts down the samples to the next tick at which something happens.
#[derive(Clone, Default)]
pub struct Clock {
    /// Whole samples until the awaited tick.
    pub wait: u32,
    /// The part of a sample that `wait` leaves over, in 1/2^32. Carrying it is what stops drift.
    pub fraction: u32,
    /// The length of a tick at the written tempo.
    pub tick: SamplesQ32,
    pub tempo: Tempo,
    speed: feature_field!(CONTROLS, Speed),
}

impl Clock {
    pub fn reset(&mut self) {
        self.wait = 0;
        self.fraction = HALF_SAMPLE;
        self.tempo = Tempo::default();
    }

    pub fn set_tempo(&mut self, tempo: Tempo, ticks_per_quarter: u32, rate: u32) {
        // Most loops come round at the tempo that they left, and need no division.
        if tempo != self.tempo {
            self.tempo = tempo;
            let samples = rate.wrapping_mul(60 * tempo.denominator());
            self.tick = div_q32(samples, tempo.numerator().wrapping_mul(ticks_per_quarter));
        }
    }

    pub fn speed(&self) -> Speed {
        self.speed.or(Speed::NORMAL)
    }

    /// How long `ticks` take at the written tempo.
    pub fn ticks_to_samples(&self, ticks: Ticks) -> SamplesQ32 {
        self.tick.wrapping_mul(ticks.0.into())
    }

    /// How long a written time takes at the game's speed.
    #[inline(never)]
    pub fn apply_speed(&self, time: SamplesQ32) -> SamplesQ32 {
        self.speed.get().map_or(time, |speed| {
            let (coarse, fine) = (time >> Speed::BITS, time % (1 << Speed::BITS));
            let stretch = u64::from(speed.stretch);
            coarse
                .wrapping_mul(stretch)
                .wrapping_add((fine * stretch) >> Speed::BITS)
        })
    }

    /// Starts a wait of `time` at the written tempo, from the exact end of the last wait.
    pub fn schedule(&mut self, time: SamplesQ32) {
        let time = self.apply_speed(time).wrapping_add(self.fraction.into());
        self.wait = (time >> 32) as u32;
        self.fraction = time as u32;
    }

    /// What is left of the wait, as a time at the written tempo, to 1/256 sample.
    pub fn remaining(&self) -> SamplesQ32 {
        let left = (u64::from(self.wait) << 32 | u64::from(self.fraction))
            .saturating_sub(HALF_SAMPLE.into());
        let stretch = self.speed().stretch;
        left.checked_div(stretch.into()).unwrap_or(0) << Speed::BITS
    }

    /// Takes a written `time` off the wait. Returns false, and changes nothing, if less is left.
    pub fn shorten(&mut self, time: SamplesQ32) -> bool {
        let wait = u64::from(self.wait) << 32 | u64::from(self.fraction);
        let Some(wait) = wait.checked_sub(self.apply_speed(time)) else {
            return false;
        };
        self.wait = (wait >> 32) as u32;
        self.fraction = wait as u32;
        true
    }

    /// The speed that turns `tempo` into `bpm` quarter notes a minute.
    pub fn speed_for(tempo: Tempo, bpm: u16) -> Speed {
        let wanted = u64::from(tempo.denominator()) * u64::from(bpm.max(1));
        let stretch = (u64::from(tempo.numerator()) << Speed::BITS).checked_div(wanted);
        stretch.map_or(Speed::NORMAL, Speed::stretched)
    }

    /// Changes the speed at once, in the middle of a wait too.
    pub fn set_speed(&mut self, speed: Speed) {
        if speed != self.speed.or(speed) {
            let left = self.remaining();
            self.speed.set(speed);
            self.fraction = HALF_SAMPLE;
            self.schedule(left);
        }
    }
}
