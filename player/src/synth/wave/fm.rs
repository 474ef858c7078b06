//! Two-operator FM: a modulator, with feedback, moves the phase of a carrier or is added to it.

use super::sine::{Shape, VALUE_BITS, sine};
use super::{Level, Modulators};
use crate::format::instrument::{ADDITIVE, Param, Patch};
use crate::math::{Q15_BITS, Q15_ONE, fall};
use crate::synth::rate::NoteAge;
#[cfg(thumb1)]
use crate::synth::thumb1::add_fm;

/// From 1/4,096 cycle to the factor that turns a wave's value into a phase.
const DEPTH_SHIFT: u32 = 32 - 12 - VALUE_BITS;
/// In 1/4,096 cycle.
const RADIAN: u16 = 652;

/// All that two plain sines need. Phases are in 1/2^32 cycle.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct PlainPair {
    pub(super) modulator: u32,
    carrier: u32,
    /// The modulator's last value.
    pub(super) last: i32,
    pub(super) modulator_step: u32,
    carrier_step: u32,
    /// From the modulator's value to a change of its own phase, and of the carrier's.
    pub(super) feedback: i32,
    depth: i32,
}

impl PlainPair {
    /// The next phases of both, before modulation. The first are one step in, so that they are not silent.
    #[inline(always)]
    fn next(&mut self) -> (u32, u32) {
        self.modulator = self.modulator.wrapping_add(self.modulator_step);
        self.carrier = self.carrier.wrapping_add(self.carrier_step);
        (self.modulator, self.carrier)
    }

    /// Adds the carrier. `modulator` makes each value from its input, its phase and the value before.
    #[inline(always)]
    fn add_with<T>(
        &mut self,
        out: &mut [i32],
        mut level: Level,
        inputs: impl Iterator<Item = T>,
        modulator: impl Fn(T, u32, i32) -> i32,
    ) {
        let mut local = *self;
        for (sample, input) in out.iter_mut().zip(inputs) {
            let (own, phase) = local.next();
            local.last = modulator(input, own, local.last);
            level.add(
                sample,
                sine(phase.wrapping_add_signed(local.last.wrapping_mul(local.depth))),
            );
        }
        *self = local;
    }
}

#[derive(Clone, Default)]
pub struct Fm {
    pair: PlainPair,
    before_last: i32,
    /// The index at the peak of the modulator's envelope.
    peak_index: u32,
    operators: u16,
    /// Whether it is two sines, with little feedback.
    is_plain: bool,
}

impl Fm {
    pub fn new(patch: &Patch) -> Self {
        let (operators, feedback) = (patch.get(Param::Operators), patch.get(Param::Feedback));
        Self {
            pair: PlainPair {
                feedback: i32::from(feedback) << DEPTH_SHIFT,
                ..PlainPair::default()
            },
            operators,
            is_plain: operators == 0 && feedback <= RADIAN,
            ..Self::default()
        }
    }

    /// `step` is the carrier's, below half a cycle.
    pub fn tune(&mut self, step: u32, patch: &Patch) {
        let ratio = u32::from(patch.get(Param::Ratio));
        let coarse = (step >> 16) * ratio;
        self.pair.carrier_step = step;
        self.pair.modulator_step = (coarse << 6).wrapping_add(((step & 0xFFFF) * ratio) >> 10);
        // By Carson's rule the sidebands reach index + 1 modulators up. Past half the sample rate
        // they would fold back as clangs, so high notes get less.
        let room = if self.operators & ADDITIVE == 0 {
            let modulators = (((1u32 << 31).saturating_sub(step)) >> 2).checked_div(coarse >> 4);
            (modulators
                .unwrap_or(u32::MAX)
                .min(1 << 16)
                .saturating_sub(256)
                * u32::from(RADIAN))
                >> 8
        } else if coarse < 1 << 25 {
            1 << 12
        } else {
            0
        };
        self.peak_index = room.min(patch.get(Param::Index).into());
    }

    /// Follows the modulator's envelope, which decays exponentially.
    pub fn shape(&mut self, patch: &Patch, age: NoteAge, released: Option<NoteAge>) {
        let (attack, held) = (patch.get(Param::ModAttack), released.unwrap_or(age));
        let mut level = held.progress_q15(attack);
        if level == Q15_ONE {
            let fallen = Q15_ONE
                - fall(
                    held.since(NoteAge::of(attack))
                        .progress_q15(patch.get(Param::ModDecay)),
                );
            level -= (fallen * u32::from(patch.get(Param::ModDecayDepth).min(256))) >> 8;
        }
        if let (Some(released), release @ 1..) = (released, patch.get(Param::ModRelease)) {
            level = (level * fall(age.since(released).progress_q15(release))) >> Q15_BITS;
        }
        self.pair.depth = (((self.peak_index * level) >> Q15_BITS) << DEPTH_SHIFT) as i32;
    }

    pub fn plain(&self) -> Option<&PlainPair> {
        self.is_plain.then_some(&self.pair)
    }

    /// `out` starts at sample `from` of the span that `known` is for.
    #[inline(always)]
    pub fn add(&mut self, out: &mut [i32], level: &Level, from: u32, known: Option<&Modulators>) {
        let values = || known?.find(self.plain()?, from as usize, out.len());
        if let Some(values) = values() {
            self.pair
                .add_with(out, *level, values.iter(), |&value, _, _| value.into());
        } else if self.is_plain {
            add_fm(&mut self.pair, out, level);
        } else {
            self.add_any(out, *level);
        }
    }

    /// Feeds back the mean of two values, as the OPL2 does, which keeps strong feedback stable.
    #[inline(never)]
    fn add_any(&mut self, out: &mut [i32], mut level: Level) {
        let (carrier, modulator) = (Shape::new(self.operators), Shape::new(self.operators >> 2));
        let pair = &mut self.pair;
        for sample in out {
            let fed = (pair.last + self.before_last).wrapping_mul(pair.feedback >> 1);
            let (own, phase) = pair.next();
            self.before_last = pair.last;
            pair.last = modulator.at(own.wrapping_add_signed(fed));
            let value = if self.operators & ADDITIVE == 0 {
                carrier.at(phase.wrapping_add_signed(pair.last.wrapping_mul(pair.depth)))
            } else {
                (carrier.at(phase) + ((pair.last * (pair.depth >> DEPTH_SHIFT)) >> 12)) >> 1
            };
            level.add(sample, value);
        }
    }
}

#[cfg(not(thumb1))]
#[inline(never)]
fn add_fm(pair: &mut PlainPair, out: &mut [i32], level: &Level) {
    let inputs = 0..out.len();
    match pair.feedback {
        0 if crate::config::DESKTOP_CPU => {
            pair.add_with(out, *level, inputs, |_, phase, _| sine(phase))
        }
        feedback => pair.add_with(out, *level, inputs, |_, phase, last| {
            sine(phase.wrapping_add_signed(last.wrapping_mul(feedback)))
        }),
    }
}
