//! Chooses the lengths and gains of a reverb, and writes them into its memory.
//!
//! A loss is in the unit of [`scale_by_interval`], in which 3,072 halves the amplitude.

use super::line::{self, GAIN_BITS, Line, LossFilter};
use super::network::{DIFFUSERS, GAINS_LEN, LINES, MIX_BITS};
use super::settings::Reverb;
use crate::math::{log2, scale_by_interval};
use crate::units::Volume;

/// The share of the memory that each diffuser gets, in 1/256.
const DIFFUSER_SHARES: [u32; DIFFUSERS] = [13, 8, 5, 3];
/// The same for each line of the FDN. Their ratios are far from simple ones, so that reflections
/// seldom coincide.
const LINE_SHARES: [u32; LINES] = [37, 49, 63, 78];
/// The mean of [`LINE_SHARES`].
const MEAN_LINE_SHARE: u32 = 57;
/// The words that hold no samples.
const OVERHEAD_LEN: usize = GAINS_LEN + (DIFFUSERS + LINES) * line::HEADER_LEN;
/// A loss of 60 dB, which is 9.966 halvings.
const LOSS_60_DB: u32 = 30_615;
const ONE: u32 = 1 << GAIN_BITS;

/// Clears `memory`, and lays a network out in it unless it is too short.
pub(super) fn lay_out(memory: &mut [i16], settings: Reverb, rate: u32) {
    memory.fill(0);
    if memory.len() < Reverb::MIN_MEMORY_LEN {
        return;
    }
    let decay_samples = u32::from(settings.decay_ms) * rate / 1_000;
    // Lines that are long, or lose much in one pass, are heard as separate echoes. So at most half a
    // second is used, and a third of the decay time. The longest line then has under 2^15 samples.
    let max_samples = (rate / 2).min(decay_samples / 3);
    let samples = (memory.len() - OVERHEAD_LEN).min(max_samples as usize) as u32;
    let length_of = |share: u32| prime_up_to((samples * share) >> 8);
    let loss_of = |length: u32| {
        (LOSS_60_DB * length)
            .checked_div(decay_samples)
            .unwrap_or(0)
            .max(1)
    };

    let Some((gains, mut rest)) = memory.split_first_chunk_mut::<GAINS_LEN>() else {
        return;
    };
    let mean_loss = loss_of((samples * MEAN_LINE_SHARE) >> 8);
    // The lines run at a quarter of the input's amplitude, which leaves room for resonances. A sum of
    // four is then at half of it, and is doubled.
    let output_gain = settings.level.fine() >> (Volume::BITS - MIX_BITS - 1);
    *gains = [input_gain(mean_loss), output_gain as i16];
    for share in DIFFUSER_SHARES {
        rest = Line::create(rest, length_of(share), LossFilter::default());
    }
    for share in LINE_SHARES {
        let length = length_of(share);
        let filter = loss_filter(loss_of(length), settings.damping, rate);
        rest = Line::create(rest, length, filter);
    }
}

/// The gain that brings each line to a quarter of the input's amplitude, if a pass has this `loss`.
///
/// With a gain of `g` a pass, the powers of all passes add up to `g² / (1 - g²)`. This is the inverse
/// of the root of that, halved. The loss filters halve it again.
fn input_gain(loss: u32) -> i16 {
    let inverse_power_q16 = scale_by_interval(1 << 16, 2 * loss as i32).saturating_sub(1 << 16);
    scaled_root(inverse_power_q16, 1 << (MIX_BITS - 8 - 1)) as i16
}

/// The filter that has `loss` at low frequencies, and at 4 kHz about `2 × damping` times as much again.
///
/// A pole `p` takes about `c ω²` nepers from the power at an angular frequency ω, where
/// `c = p / (1 - p)²`. Solved for the pole, `1 - p = 2 / (1 + sqrt(1 + 4c))`.
fn loss_filter(loss: u32, damping: Volume, rate: u32) -> LossFilter {
    /// The units of loss in a neper of power (2,216), times (2π × 4 kHz)², over 4 × 2 × 2^12.
    const DIVISOR: u32 = 43;
    let kilohertz = rate / 1_000;
    let damped_loss = (loss * u32::from(damping.fine())) >> Volume::BITS;
    let four_c_q12 = damped_loss * kilohertz * kilohertz / DIVISOR;
    let root = scaled_root((1 << 12) + four_c_q12, ONE >> 6);
    let passed = (2 * ONE * ONE)
        .checked_div(ONE + root)
        .unwrap_or(0)
        .min(ONE);
    // Halved, for the gain of the Hadamard matrix. Every line loses something, however short it is.
    let input_gain = scale_by_interval(passed, -(loss as i32)).min(passed - 1) / 2;
    LossFilter {
        input_gain: input_gain as i32,
        feedback: (ONE - passed) as i32,
        previous: 0,
    }
}

/// `scale` times the square root of `value`.
fn scaled_root(value: u32, scale: u32) -> u32 {
    // Half the logarithm, from Q16 to 3,072 an octave.
    scale_by_interval(scale, log2(value) * 3 / 128)
}

/// The largest prime that is at most `limit`, or 1. Lines of prime lengths share no period.
fn prime_up_to(limit: u32) -> u32 {
    let is_prime = |number: &u32| {
        (2..*number)
            .take_while(|factor| factor * factor <= *number)
            .all(|factor| !number.is_multiple_of(factor))
    };
    (2..limit + 1).rev().find(is_prime).unwrap_or(1)
}
