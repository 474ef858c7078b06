//! The envelope, in steps that the voice ramps between.

use crate::Articulation;
use crate::config::{FeatureField, feature_field};
use crate::format::instrument::{Param, Patch};
use crate::math::{self, Q15_ONE};
use crate::synth::rate::RateConstants;

/// The peak, with 15 bits of level and 15 more to add up small steps in.
const FULL: u32 = 1 << 30;
/// A stage has at least this many steps, so that a fast one does not zip.
const FEWEST_STEPS: u32 = 8;
/// At 16 to 32 kHz, steps are 2 to this power samples apart.
const USUAL_STRIDE: u8 = 5;
/// A slow stage strides twice as far if that leaves it this many steps, each too small to hear.
const FINE_STEPS: u32 = 128;
/// A sustained note has nothing to do, and is looked at only this often.
const SUSTAIN_STRIDE: u8 = 12;
/// The release of a note that is cut off: the shortest that does not click.
const CUT_MS: u16 = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    #[default]
    Off,
    Release,
    /// Released, though the next step has yet to find out.
    Releasing,
    Sustain,
    Decay,
    Hold,
    Attack,
    Delay,
    Struck,
}

#[derive(Clone, Debug, Default)]
#[repr(C)]
pub(super) struct Envelope {
    pub stage: Stage,
    /// The next step is 2 to this power samples away.
    pub stride: u8,
    /// Whether the release follows the decay at once.
    unsustained: bool,
    attack_ms: u16,
    decay_ms: u16,
    release_ms: u16,
    /// In 1/256 of the peak.
    sustain: u16,
    /// The level at the stage's end, and how far above it each step left to go puts us.
    target: u32,
    per_step: i32,
    steps_left: u32,
    extras: feature_field!(ENVELOPE, Extras),
}

#[derive(Clone, Copy, Debug, Default)]
struct Extras {
    delay_ms: u16,
    hold_ms: u16,
    is_curved: bool,
    /// In an exponential stage, how far it falls out of [`Q15_ONE`]. Its steps then count its time.
    drop: u16,
}

impl Envelope {
    pub fn new(patch: &Patch, articulation: Articulation) -> Self {
        use Articulation::{Short, Staccatissimo, Staccato};
        let mut envelope = Self {
            stage: Stage::Struck,
            attack_ms: patch.get(Param::Attack),
            decay_ms: patch.get(Param::Decay),
            release_ms: patch.get(Param::Release),
            sustain: 256u16.saturating_sub(patch.get(Param::DecayDepth)),
            extras: FeatureField::with(|| Extras {
                delay_ms: patch.get(Param::Delay),
                hold_ms: patch.get(Param::Hold),
                is_curved: patch.get(Param::Curve) != 0,
                drop: 0,
            }),
            ..Self::default()
        };
        if matches!(articulation, Short | Staccato | Staccatissimo) {
            // With no decay to wait for, the note would be nothing but its release.
            envelope.unsustained = envelope.decay_ms != 0;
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

    /// Whether it is on the long stride of a sustain.
    pub fn is_dozing(&self) -> bool {
        self.stride == SUSTAIN_STRIDE
    }

    /// Out of 32,768.
    pub fn level(&self) -> u32 {
        self.fine_level() >> 15
    }

    fn fine_level(&self) -> u32 {
        let above = self.per_step.wrapping_mul(self.steps_left as i32);
        match self.extras.get().map_or(0, |extras| extras.drop) {
            0 => self.target.wrapping_add_signed(above),
            drop => self.target + u32::from(drop) * math::fall(Q15_ONE - (above >> 15) as u32),
        }
    }

    #[inline(never)]
    pub fn release(&mut self) {
        self.stage = Stage::Releasing;
        (self.target, self.steps_left) = (self.fine_level(), 0);
    }

    /// Releases quickly, even if a slow release is under way.
    pub fn cut(&mut self) {
        self.release_ms = self.release_ms.min(CUT_MS);
        self.release();
    }

    /// Moves to the level that is due [`stride`](Self::stride) from now. A busy voice has
    /// something else to change at each step, and takes no long strides.
    #[inline(always)]
    pub fn step(&mut self, rate: &RateConstants, is_busy: bool) {
        if self.steps_left == 0 {
            self.next_stage(rate, is_busy);
        }
        self.steps_left -= 1;
    }

    /// Lets `samples` of a held note pass unheard.
    pub fn skip(&mut self, mut samples: u32, rate: &RateConstants) {
        while self.steps_left == 0 && self.stage > Stage::Sustain {
            self.next_stage(rate, true);
            let steps = (samples >> self.stride).min(self.steps_left);
            samples -= steps << self.stride;
            self.steps_left -= steps;
        }
        if !self.is_held() {
            self.stage = Stage::Off;
        }
    }

    #[inline(never)]
    fn next_stage(&mut self, rate: &RateConstants, is_busy: bool) {
        let (from, extras) = (self.target, self.extras.or(Extras::default()));
        let sustain = u32::from(self.sustain) * (FULL >> 8);
        let usual = USUAL_STRIDE + rate.octaves;
        let (stage, target, milliseconds) = match self.stage {
            Stage::Struck if extras.delay_ms != 0 => (Stage::Delay, 0, extras.delay_ms),
            Stage::Struck | Stage::Delay => (Stage::Attack, FULL, self.attack_ms),
            Stage::Attack if extras.hold_ms != 0 => (Stage::Hold, FULL, extras.hold_ms),
            Stage::Attack | Stage::Hold => (Stage::Decay, sustain, self.decay_ms),
            Stage::Off | Stage::Release => (Stage::Off, 0, 0),
            _ if from == 0 => (Stage::Off, 0, 0),
            Stage::Decay | Stage::Sustain if !self.unsustained => {
                self.stride = if is_busy { usual } else { SUSTAIN_STRIDE };
                (self.stage, self.steps_left) = (Stage::Sustain, 1);
                return;
            }
            _ => (Stage::Release, 0, self.release_ms),
        };
        let (mut steps, mut stride) = (rate.samples(milliseconds).max(1), 0);
        while steps >= 2 * FEWEST_STEPS
            && stride < usual + u8::from(steps >= 2 * FINE_STEPS && !is_busy)
        {
            (steps, stride) = (steps.div_ceil(2), stride + 1);
        }
        (self.stage, self.stride) = (stage, stride);
        let mut distance = from.abs_diff(target);
        if let Some(extras) = self.extras.get_mut() {
            let is_curved = extras.is_curved && from > target;
            extras.drop = if is_curved {
                (distance >> 15) as u16
            } else {
                0
            };
            if extras.drop != 0 {
                distance = FULL;
            }
        }
        let per_step = distance.checked_div(steps).unwrap_or(0) as i32;
        self.per_step = if from < target { -per_step } else { per_step };
        (self.target, self.steps_left) = (target, steps);
    }
}
