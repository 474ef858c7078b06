//! ADSR, in steps that the voice ramps between.

use super::rate::Rate;
use crate::Articulation;
use crate::format::instrument::{Param, Patch};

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
    Attack,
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
}

impl Envelope {
    pub fn new(patch: &Patch, articulation: Articulation) -> Self {
        use Articulation::{Short, Staccatissimo, Staccato};
        let mut envelope = Self {
            stage: Stage::Struck,
            attack_ms: patch.get(Param::Attack),
            decay_ms: patch.get(Param::Decay),
            release_ms: patch.get(Param::Release),
            sustain: 256u16.saturating_sub(patch.get(Param::Fall)),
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

    /// Out of 32,768.
    pub fn level(&self) -> u32 {
        self.fine_level() >> 15
    }

    fn fine_level(&self) -> u32 {
        self.target
            .wrapping_add_signed(self.per_step.wrapping_mul(self.steps_left as i32))
    }

    pub fn release(&mut self) {
        self.stage = Stage::Releasing;
        (self.target, self.steps_left) = (self.fine_level(), 0);
    }

    /// Releases quickly, even if a slow release is under way.
    pub fn cut(&mut self) {
        self.release_ms = self.release_ms.min(CUT_MS);
        self.release();
    }

    /// Moves to the level that is due [`stride`](Self::stride) from now.
    #[inline(always)]
    pub fn step(&mut self, rate: &Rate) {
        if self.steps_left == 0 {
            self.next_stage(rate);
        }
        self.steps_left -= 1;
    }

    #[inline(never)]
    fn next_stage(&mut self, rate: &Rate) {
        let from = self.target;
        let sustain = u32::from(self.sustain) * (FULL >> 8);
        let (stage, target, milliseconds) = match self.stage {
            Stage::Struck => (Stage::Attack, FULL, self.attack_ms),
            Stage::Attack => (Stage::Decay, sustain, self.decay_ms),
            Stage::Off | Stage::Release => (Stage::Off, 0, 0),
            _ if from == 0 => (Stage::Off, 0, 0),
            Stage::Decay | Stage::Sustain if !self.unsustained => (Stage::Sustain, from, 0),
            _ => (Stage::Release, 0, self.release_ms),
        };
        let (mut steps, mut stride) = (rate.samples(milliseconds).max(1), 0);
        let usual = USUAL_STRIDE + rate.octaves;
        while steps >= 2 * FEWEST_STEPS && stride < usual + u8::from(steps >= 2 * FINE_STEPS) {
            (steps, stride) = (steps.div_ceil(2), stride + 1);
        }
        self.stage = stage;
        self.stride = if stage == Stage::Sustain {
            SUSTAIN_STRIDE
        } else {
            stride
        };
        let per_step = from.abs_diff(target).checked_div(steps).unwrap_or(0) as i32;
        self.per_step = if from < target { -per_step } else { per_step };
        (self.target, self.steps_left) = (target, steps);
    }
}
