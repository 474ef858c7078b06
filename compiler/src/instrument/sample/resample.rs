//! Changes a recording's rate with a windowed sinc.
//!
//! The resampling crates pick their arithmetic by processor, and a blob must be the same on every host.

use std::f64::consts::PI;

/// The sinc's zeros on each side, and the steps of its table between two of them.
const ZEROS: usize = 16;
const STEPS: usize = 256;
/// Of the lower rate's Nyquist frequency.
const BANDWIDTH: f64 = 0.92;

/// `count` samples of `signal`, `step` of its samples apart from `start` on.
pub fn resample(signal: impl Fn(i64) -> f64, start: f64, step: f64, count: usize) -> Vec<f64> {
    if step == 1.0 {
        return (0..count)
            .map(|index| signal(start as i64 + index as i64))
            .collect();
    }
    let kernel: Vec<_> = (0..=ZEROS * STEPS)
        .map(|index| kernel(index as f64 / STEPS as f64))
        .collect();
    let scale = BANDWIDTH / step.max(1.0);
    let reach = ZEROS as f64 / scale;
    let sample = |index: usize| {
        let time = start + index as f64 * step;
        let weighted = ((time - reach).ceil() as i64..=(time + reach).floor() as i64).map(|at| {
            let place = (at as f64 - time).abs() * scale * STEPS as f64;
            match kernel.get(place as usize..place as usize + 2) {
                Some([near, far]) => signal(at) * (near + (far - near) * place.fract()),
                _ => 0.0,
            }
        });
        scale * weighted.sum::<f64>()
    };
    (0..count).map(sample).collect()
}

/// Under a Blackman window.
fn kernel(x: f64) -> f64 {
    let angle = PI * x / ZEROS as f64;
    let sinc = if x == 0.0 {
        1.0
    } else {
        libm::sin(PI * x) / (PI * x)
    };
    sinc * (0.42 + 0.5 * libm::cos(angle) + 0.08 * libm::cos(2.0 * angle))
}
