//! Two-operator FM, as on the OPL2: a modulator with feedback offsets the phase of a carrier, or is
//! added to the carrier.
//!
//! [`Fm`] takes a patch, a pitch and a note's age, and adds samples to the PCM accumulator. Start
//! with its `render`. Two plain sines take the fast path of `sine_fm.rs`, for which `thumb1.rs` and
//! `batch.rs` are faster forms on particular processors. All three must give the same samples.

mod batch;
mod sine_fm;
#[cfg(thumb1)]
mod thumb1;

pub use batch::FmBatch;
pub use sine_fm::SineFm;

use super::gain::{GainRamp, VALUE_BITS};
use super::sine::OperatorWave;
use crate::format::instrument::{ADDITIVE, Param, Patch};
use crate::math::{Q15_BITS, Q15_ONE, exp_decay};
use crate::synth::rate::NoteAge;
use crate::work::{self, Work};
#[cfg(not(thumb1))]
use sine_fm::render_sine_fm;
#[cfg(thumb1)]
use thumb1::render_sine_fm;

/// Converts a modulation index in 1/4,096 cycle to the factor from a Q13 value to a 32-bit phase.
const DEPTH_SHIFT: u32 = 32 - 12 - VALUE_BITS;
/// One radian in 1/4,096 cycle: 4,096 / 2π.
const RADIAN: u16 = 652;

/// An FM oscillator.
#[derive(Clone, Default)]
pub struct Fm {
    pair: SineFm,
    /// The modulator's value before its last one.
    before_last: i32,
    /// The modulation index at the peak of the modulator's envelope, in 1/4,096 cycle.
    peak_index: u32,
    /// The patch's [`Param::Operators`].
    operators: u16,
    /// Whether the fast path applies: two sines, not additive, with at most one radian of feedback.
    is_sine_fm: bool,
}

impl Fm {
    pub fn new(patch: &Patch) -> Self {
        let (operators, feedback) = (patch.get(Param::Operators), patch.get(Param::Feedback));
        Self {
            pair: SineFm {
                feedback: i32::from(feedback) << DEPTH_SHIFT,
                ..SineFm::default()
            },
            operators,
            is_sine_fm: operators == 0 && feedback <= RADIAN,
            ..Self::default()
        }
    }

    /// Sets the pitch from the carrier's phase `step`, which is below half a cycle.
    pub fn tune(&mut self, step: u32, patch: &Patch) {
        work::count(Work::FmTuning);
        let ratio = u32::from(patch.get(Param::Ratio));
        // The modulator's step is step × ratio / 1,024, in two halves to avoid a 64-bit product.
        let coarse = (step >> 16) * ratio;
        self.pair.carrier_step = step;
        self.pair.modulator_step = (coarse << 6).wrapping_add(((step & 0xFFFF) * ratio) >> 10);
        // By Carson's rule, the sidebands reach (index + 1) times the modulator's frequency above the
        // carrier. The index is limited to keep them below half the sample rate, where they would
        // alias. An additive modulator is muted once it passes that frequency itself.
        let max_index = if self.operators & ADDITIVE == 0 {
            let headroom_q8 = (((1u32 << 31).saturating_sub(step)) >> 2).checked_div(coarse >> 4);
            (headroom_q8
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
        self.peak_index = max_index.min(patch.get(Param::Index).into());
    }

    /// Sets the depth from the modulator's envelope: a linear attack, then an exponential decay and
    /// release. `held` is the age at which the note was released, or `age` until then.
    pub fn update_mod_envelope(
        &mut self,
        patch: &Patch,
        age: NoteAge,
        held: NoteAge,
        is_released: bool,
    ) {
        work::count(Work::FmEnvelope);
        let attack = patch.get(Param::ModAttack);
        let mut level = held.progress_q15(attack);
        if level == Q15_ONE {
            let decayed = Q15_ONE
                - exp_decay(
                    held.since(NoteAge::from_millis(attack))
                        .progress_q15(patch.get(Param::ModDecay)),
                );
            level -= (decayed * u32::from(patch.get(Param::ModDecayDepth).min(256))) >> 8;
        }
        if let (true, release @ 1..) = (is_released, patch.get(Param::ModRelease)) {
            level = (level * exp_decay(age.since(held).progress_q15(release))) >> Q15_BITS;
        }
        self.pair.depth = (((self.peak_index * level) >> Q15_BITS) << DEPTH_SHIFT) as i32;
    }

    /// The oscillator's state, if the fast path applies.
    pub fn sine_fm(&self) -> Option<&SineFm> {
        self.is_sine_fm.then_some(&self.pair)
    }

    /// Adds the next samples to `out`, which starts at sample `from` of the block. The modulator's
    /// values come from `batch` if it has them.
    #[inline(always)]
    pub fn render(&mut self, out: &mut [i32], gain: &GainRamp, from: u32, batch: Option<&FmBatch>) {
        if self.is_sine_fm {
            work::count_loop(Work::SineFmRun, Work::SineFmSample, out.len());
        }
        let values = || batch?.find(self.sine_fm()?, from as usize, out.len());
        if let Some(values) = values() {
            self.pair
                .render_with(out, *gain, values.iter(), |&value, _, _| value.into());
        } else if self.is_sine_fm {
            render_sine_fm(&mut self.pair, out, gain);
        } else {
            self.render_general(out, *gain);
        }
    }

    /// The general path, for any operator waves, additive mode and strong feedback.
    ///
    /// It feeds back the mean of the last two values, as the OPL2 does, which keeps feedback stable.
    #[inline(never)]
    fn render_general(&mut self, out: &mut [i32], mut gain: GainRamp) {
        let (carrier, modulator) = (
            OperatorWave::new(self.operators),
            OperatorWave::new(self.operators >> 2),
        );
        work::count_loop(Work::GeneralFmRun, Work::GeneralFmSample, out.len());
        let pair = &mut self.pair;
        for sample in out {
            let feedback_offset = (pair.last + self.before_last).wrapping_mul(pair.feedback >> 1);
            pair.advance();
            let phase = pair.carrier_phase;
            self.before_last = pair.last;
            pair.last = modulator.at(pair.modulator_phase.wrapping_add_signed(feedback_offset));
            let value = if self.operators & ADDITIVE == 0 {
                carrier.at(phase.wrapping_add_signed(pair.last.wrapping_mul(pair.depth)))
            } else {
                (carrier.at(phase) + ((pair.last * (pair.depth >> DEPTH_SHIFT)) >> 12)) >> 1
            };
            gain.add(sample, value);
        }
    }
}
