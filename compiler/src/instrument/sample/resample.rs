//! Changes a signal's sample rate by windowed-sinc interpolation.
//!
//! The resampling crates choose their arithmetic by processor, and a blob must be the same on every
//! host.

use std::f64::consts::PI;

/// The zero crossings of the sinc on each side of its centre.
const ZERO_CROSSINGS: usize = 16;
/// The kernel table's entries from one zero crossing to the next. Lookups interpolate linearly.
const STEPS_PER_CROSSING: usize = 256;
/// The cutoff, as a fraction of the lower rate's Nyquist frequency. The rest is transition band.
const BANDWIDTH: f64 = 0.92;

/// Returns `count` samples of `signal`, at positions `start`, `start + step` and so on. Positions
/// are in the input's samples.
pub fn resample(signal: impl Fn(i64) -> f64, start: f64, step: f64, count: usize) -> Vec<f64> {
    if step == 1.0 {
        return (0..count)
            .map(|index| signal(start as i64 + index as i64))
            .collect();
    }
    let kernel: Vec<_> = (0..=ZERO_CROSSINGS * STEPS_PER_CROSSING)
        .map(|index| kernel(index as f64 / STEPS_PER_CROSSING as f64))
        .collect();
    let scale = BANDWIDTH / step.max(1.0);
    let half_width = ZERO_CROSSINGS as f64 / scale;
    let sample = |index: usize| {
        let time = start + index as f64 * step;
        let weighted = ((time - half_width).ceil() as i64..=(time + half_width).floor() as i64)
            .map(|at| {
                let position = (at as f64 - time).abs() * scale * STEPS_PER_CROSSING as f64;
                match kernel.get(position as usize..position as usize + 2) {
                    Some([near, far]) => signal(at) * (near + (far - near) * position.fract()),
                    _ => 0.0,
                }
            });
        scale * weighted.sum::<f64>()
    };
    (0..count).map(sample).collect()
}

/// The sinc under a Blackman window, at `x` zero crossings from its centre.
fn kernel(x: f64) -> f64 {
    let angle = PI * x / ZERO_CROSSINGS as f64;
    let sinc = if x == 0.0 {
        1.0
    } else {
        libm::sin(PI * x) / (PI * x)
    };
    sinc * (0.42 + 0.5 * libm::cos(angle) + 0.08 * libm::cos(2.0 * angle))
}
