//! A radix-2 fast Fourier transform.
//!
//! FFT crates choose their algorithm by the CPU, and take their sines from the platform. This one
//! gives the same result on every host.

use std::f64::consts::TAU;

/// The power in each bin below the Nyquist frequency, for a power of two of samples, at least 2.
pub fn power_spectrum(samples: &[f64]) -> Vec<f64> {
    let size = samples.len();
    let reversed = |index: usize| index.reverse_bits() >> (usize::BITS - size.ilog2());
    let mut bins: Vec<_> = (0..size).map(|at| (samples[reversed(at)], 0.0)).collect();
    let twiddles: Vec<_> = (0..size / 2)
        .map(|step| libm::sincos(-TAU * step as f64 / size as f64))
        .collect();
    for half in (0..size.ilog2()).map(|stage| 1 << stage) {
        for block in bins.chunks_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            let twiddles = twiddles.iter().step_by(size / (2 * half));
            for ((even, odd), (sin, cos)) in evens.iter_mut().zip(odds).zip(twiddles) {
                let turned = (odd.0 * cos - odd.1 * sin, odd.0 * sin + odd.1 * cos);
                *odd = (even.0 - turned.0, even.1 - turned.1);
                *even = (even.0 + turned.0, even.1 + turned.1);
            }
        }
    }
    let powers = bins
        .iter()
        .map(|(real, imaginary)| real * real + imaginary * imaginary);
    powers.take(size / 2).collect()
}
