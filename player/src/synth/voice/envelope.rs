//! The amplitude envelope: delay, attack, hold, decay, sustain and release (DAHDSR).
//!
//! It advances in steps of a power of two samples, and the voice ramps linearly between them.

use crate::config::{FeatureField, feature_field};
use crate::format::Articulation;
use crate::format::instrument::{Param, Patch};
use crate::math::{self, Q15_ONE};
use crate::synth::rate::RateConstants;
use crate::work::{self, Work};

/// The peak level. The output is Q15, and 15 more bits keep a slow stage's small steps accurate.
const PEAK_Q30: u32 = 1 << 30;
/// Steps are shortened until a stage has this many, which avoids zipper noise in a fast stage.
const MIN_STAGE_STEPS: u32 = 8;
/// A step is normally 32 samples at 16 to 32 kHz, and doubles with the sample rate.
const DEFAULT_STEP_SHIFT: u8 = 5;
/// A wavetable voice takes steps four times as long, since a step costs as much as 40 of its samples.
const COARSE_STEP_SHIFT: u8 = 7;
/// The fewest steps of its attack, whose linear ramps are exact. More would only refine the time.
const MIN_COARSE_ATTACK_STEPS: u32 = 2;
/// An unmodulated stage doubles its step if it keeps this many steps, each too small to hear.
const MIN_SLOW_STAGE_STEPS: u32 = 128;
/// The same for a wavetable voice. An exponential fall then takes 2.5 dB a step, and its ramps are
/// within 0.1 dB of the curve.
const MIN_COARSE_SLOW_STAGE_STEPS: u32 = 24;
/// An unmodulated sustain does not change, so its step is 4,096 samples.
const SUSTAIN_STEP_SHIFT: u8 = 12;
/// The release time of a note that is cut: the shortest that does not click.
const CUT_MS: u16 = 5;

/// The stages, from last to first. Comparisons rely on this order: from `Sustain` up, a note is held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Off,
    Release,
    /// The note has been released, and the next step starts `Release`.
    Releasing,
    Sustain,
    Decay,
    Hold,
    Attack,
    Delay,
    /// The note has started, and the next step starts `Delay` or `Attack`.
    Triggered,
}

#[derive(Clone, Debug, Default)]
#[repr(C)]
pub(super) struct Envelope {
    pub stage: Stage,
    /// The current step lasts `1 << step_shift` samples.
    pub step_shift: u8,
    /// Whether the release follows the decay at once, as in a staccato note.
    skips_sustain: bool,
    /// Whether it takes the longer steps of a wavetable voice.
    is_coarse: feature_field!(WAVETABLE, bool),
    attack_ms: u16,
    decay_ms: u16,
    release_ms: u16,
    /// The sustain level, in 1/256 of the peak.
    sustain: u16,
    /// The level at the end of the stage, in Q30.
    target: u32,
    /// The fall in each step, so that a linear stage is at `target + per_step × steps_left`.
    per_step: i32,
    steps_left: u32,
    extended: feature_field!(ENVELOPE, ExtendedStages),
}

/// The state that only the `envelope` feature needs: delay, hold and exponential curves.
#[derive(Clone, Copy, Debug, Default)]
struct ExtendedStages {
    delay_ms: u16,
    hold_ms: u16,
    /// Whether the decay and the release are exponential.
    is_curved: bool,
    /// The total fall of an exponential stage in Q15, or zero in a linear stage. While it is nonzero,
    /// `per_step × steps_left` is the fraction of the stage's time that is left.
    curve_depth: u16,
}

impl Envelope {
    pub fn new(patch: &Patch, articulation: Articulation, is_coarse: bool) -> Self {
        use Articulation::{Short, Staccatissimo, Staccato};
        let mut envelope = Self {
            stage: Stage::Triggered,
            is_coarse: FeatureField::with(|| is_coarse),
            attack_ms: patch.get(Param::Attack),
            decay_ms: patch.get(Param::Decay),
            release_ms: patch.get(Param::Release),
            sustain: 256u16.saturating_sub(patch.get(Param::DecayDepth)),
            extended: FeatureField::with(|| ExtendedStages {
                delay_ms: patch.get(Param::Delay),
                hold_ms: patch.get(Param::Hold),
                is_curved: patch.get(Param::Curve) != 0,
                curve_depth: 0,
            }),
            ..Self::default()
        };
        if matches!(articulation, Short | Staccato | Staccatissimo) {
            // With no decay, skipping the sustain would leave only the release.
            envelope.skips_sustain = envelope.decay_ms != 0;
            if articulation != Short {
                envelope.attack_ms = envelope.attack_ms.min(1);
            }
            if articulation == Staccatissimo {
                envelope.release_ms = envelope.release_ms.min(CUT_MS);
            }
        }
        envelope
    }

    pub fn is_held(&self) -> bool {
        self.stage >= Stage::Sustain
    }

    /// Whether the envelope is in the long steps of an unmodulated sustain.
    pub fn is_slow_sustain(&self) -> bool {
        self.step_shift == SUSTAIN_STEP_SHIFT
    }

    /// The level at the end of the current step, in Q15.
    pub fn level(&self) -> u32 {
        self.level_q30() >> 15
    }

    fn level_q30(&self) -> u32 {
        let above = self.per_step.wrapping_mul(self.steps_left as i32);
        match self
            .extended
            .get()
            .map_or(0, |extended| extended.curve_depth)
        {
            0 => self.target.wrapping_add_signed(above),
            curve_depth => {
                self.target
                    + u32::from(curve_depth) * math::exp_decay(Q15_ONE - (above >> 15) as u32)
            }
        }
    }

    /// Releases from the current level, whatever the stage.
    #[inline(never)]
    pub fn release(&mut self) {
        work::count(Work::Release);
        self.stage = Stage::Releasing;
        self.target = self.level_q30();
        self.steps_left = 0;
    }

    /// The time that the release has left, which is all of it until it starts.
    pub fn release_millis_left(&self, rate: &RateConstants) -> u32 {
        match self.stage {
            Stage::Release => rate.age(self.steps_left << self.step_shift).0 >> 8,
            _ => self.release_ms.into(),
        }
    }

    /// Whether the level can only fall from here, to silence. `is_one_shot` says that the note ends
    /// by itself, as a drum does.
    #[inline(always)]
    pub fn is_in_tail(&self, is_one_shot: bool) -> bool {
        self.stage == Stage::Release || is_one_shot && self.stage == Stage::Decay
    }

    /// Has the next step fade to silence, and end the note.
    #[inline(always)]
    pub fn end_with_next_step(&mut self) {
        self.stage = Stage::Release;
        self.target = 0;
        self.steps_left = 1;
    }

    /// Releases within [`CUT_MS`], even if a slower release has begun.
    pub fn cut(&mut self) {
        self.release_ms = self.release_ms.min(CUT_MS);
        self.release();
    }

    /// Advances by one step, which sets [`Self::level`] and `step_shift`.
    ///
    /// A modulated voice has other values to update at each step, so it never takes long steps.
    #[inline(always)]
    pub fn step(&mut self, rate: &RateConstants, is_modulated: bool) {
        if self.steps_left == 0 {
            self.next_stage(rate, is_modulated);
        }
        self.steps_left -= 1;
    }

    /// Advances a new note by `samples` without rendering. It goes idle if that reaches its release.
    pub fn skip(&mut self, mut samples: u32, rate: &RateConstants) {
        while self.steps_left == 0 && self.stage > Stage::Sustain {
            self.next_stage(rate, true);
            let steps = (samples >> self.step_shift).min(self.steps_left);
            samples -= steps << self.step_shift;
            self.steps_left -= steps;
        }
        if !self.is_held() {
            self.stage = Stage::Off;
        }
    }

    /// Enters the next stage, and divides its time into steps.
    #[inline(never)]
    fn next_stage(&mut self, rate: &RateConstants, is_modulated: bool) {
        let (from, extended) = (self.target, self.extended.or(ExtendedStages::default()));
        let sustain = u32::from(self.sustain) * (PEAK_Q30 >> 8);
        let is_coarse = self.is_coarse.or(false);
        let default_shift = rate.rate_shift
            + if is_coarse {
                COARSE_STEP_SHIFT
            } else {
                DEFAULT_STEP_SHIFT
            };
        let (stage, target, milliseconds) = match self.stage {
            Stage::Triggered if extended.delay_ms != 0 => (Stage::Delay, 0, extended.delay_ms),
            Stage::Triggered | Stage::Delay => (Stage::Attack, PEAK_Q30, self.attack_ms),
            Stage::Attack if extended.hold_ms != 0 => (Stage::Hold, PEAK_Q30, extended.hold_ms),
            Stage::Attack | Stage::Hold => (Stage::Decay, sustain, self.decay_ms),
            Stage::Off | Stage::Release => (Stage::Off, 0, 0),
            _ if from == 0 => (Stage::Off, 0, 0),
            Stage::Decay | Stage::Sustain if !self.skips_sustain => {
                // A wavetable's brightness may still be moving.
                self.step_shift = if is_modulated || is_coarse {
                    default_shift
                } else {
                    SUSTAIN_STEP_SHIFT
                };
                self.stage = Stage::Sustain;
                self.steps_left = 1;
                return;
            }
            _ => (Stage::Release, 0, self.release_ms),
        };
        let (mut steps, mut step_shift) = (rate.samples(milliseconds).max(1), 0);
        let min_steps = if is_coarse && from <= target {
            MIN_COARSE_ATTACK_STEPS
        } else {
            MIN_STAGE_STEPS
        };
        let min_slow_steps = if is_coarse {
            MIN_COARSE_SLOW_STAGE_STEPS
        } else {
            MIN_SLOW_STAGE_STEPS
        };
        while steps >= 2 * min_steps
            && step_shift < default_shift + u8::from(steps >= 2 * min_slow_steps && !is_modulated)
        {
            steps = steps.div_ceil(2);
            step_shift += 1;
        }
        work::count_loop(Work::Stage, Work::StageHalving, step_shift.into());
        self.stage = stage;
        self.step_shift = step_shift;
        let mut distance = from.abs_diff(target);
        if let Some(extended) = self.extended.get_mut() {
            let is_curved = extended.is_curved && from > target;
            extended.curve_depth = if is_curved {
                (distance >> 15) as u16
            } else {
                0
            };
            if extended.curve_depth != 0 {
                distance = PEAK_Q30;
            }
        }
        let per_step = distance.checked_div(steps).unwrap_or(0) as i32;
        self.per_step = if from < target { -per_step } else { per_step };
        self.target = target;
        self.steps_left = steps;
    }
}
