//! Two-operator FM: a modulator, with feedback, moves the phase of a carrier or is added to it.

use super::Level;
use super::sine::{Phasor, Shape, VALUE_BITS, sine};
use crate::format::instrument::{ADDITIVE, Param, Patch};
use crate::math::{SHARE_BITS, WHOLE, fall};
use crate::synth::rate::Age;

/// From 1/4,096 cycle to the factor that turns a wave's value into a phase.
const DEPTH_SHIFT: u32 = 32 - 12 - VALUE_BITS;
/// In 1/4,096 cycle.
const RADIAN: u16 = 652;

#[derive(Clone, Default)]
pub struct Fm {
    carrier: Phasor,
    modulator: Phasor,
    /// The modulator's last two values.
    last: i32,
    before_last: i32,
    feedback: i32,
    /// The index at the peak of the modulator's envelope, and now.
    peak_index: u32,
    index: i32,
    operators: u16,
    /// Whether it is two sines, with little feedback.
    is_plain: bool,
}

impl Fm {
    pub fn new(patch: &Patch) -> Self {
        let (operators, feedback) = (patch.get(Param::Operators), patch.get(Param::Feedback));
        Self {
            feedback: i32::from(feedback) << DEPTH_SHIFT,
            operators,
            is_plain: operators == 0 && feedback <= RADIAN,
            ..Self::default()
        }
    }

    /// `step` is the carrier's, below half a cycle.
    pub fn tune(&mut self, step: u32, patch: &Patch) {
        let ratio = u32::from(patch.get(Param::Ratio));
        let coarse = (step >> 16) * ratio;
        self.carrier.step = step;
        self.modulator.step = (coarse << 6).wrapping_add(((step & 0xFFFF) * ratio) >> 10);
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
    pub fn shape(&mut self, patch: &Patch, age: Age, released: Option<Age>) {
        let (attack, held) = (patch.get(Param::ModAttack), released.unwrap_or(age));
        let mut level = held.share_of(attack);
        if level == WHOLE {
            let fallen = WHOLE
                - fall(
                    held.since(Age::of(attack))
                        .share_of(patch.get(Param::ModDecay)),
                );
            level -= (fallen * u32::from(patch.get(Param::ModFall).min(256))) >> 8;
        }
        if let (Some(released), release @ 1..) = (released, patch.get(Param::ModRelease)) {
            level = (level * fall(age.since(released).share_of(release))) >> SHARE_BITS;
        }
        self.index = ((self.peak_index * level) >> SHARE_BITS) as i32;
    }

    #[inline(always)]
    pub fn add(&mut self, out: &mut [i32], level: Level) {
        if self.is_plain {
            self.add_plain(out, level);
        } else {
            self.add_any(out, level);
        }
    }

    #[inline(never)]
    fn add_plain(&mut self, out: &mut [i32], mut level: Level) {
        let (mut carrier, mut modulator, mut last) = (self.carrier, self.modulator, self.last);
        let (feedback, depth) = (self.feedback, self.index << DEPTH_SHIFT);
        for sample in out {
            last = sine(
                modulator
                    .next()
                    .wrapping_add_signed(last.wrapping_mul(feedback)),
            );
            level.add(
                sample,
                sine(carrier.next().wrapping_add_signed(last.wrapping_mul(depth))),
            );
        }
        (self.carrier, self.modulator, self.last) = (carrier, modulator, last);
    }

    /// Feeds back the mean of two values, as the OPL2 does, which keeps strong feedback stable.
    #[inline(never)]
    fn add_any(&mut self, out: &mut [i32], mut level: Level) {
        let (carrier, modulator) = (Shape::new(self.operators), Shape::new(self.operators >> 2));
        for sample in out {
            let fed = (self.last + self.before_last).wrapping_mul(self.feedback >> 1);
            self.before_last = self.last;
            self.last = modulator.at(self.modulator.next().wrapping_add_signed(fed));
            let (phase, scaled) = (self.carrier.next(), self.last * self.index);
            let value = if self.operators & ADDITIVE == 0 {
                carrier.at(phase.wrapping_add_signed(scaled << DEPTH_SHIFT))
            } else {
                (carrier.at(phase) + (scaled >> 12)) >> 1
            };
            level.add(sample, value);
        }
    }
}
