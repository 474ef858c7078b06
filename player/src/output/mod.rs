//! What happens to the mix on its way out: echo, bitcrush, master volume and metering.

mod echo;
mod fader;
pub mod soft_clip;

pub(crate) use echo::Echo;

use crate::config::{FeatureField, feature_field};
use fader::Fader;

pub(crate) struct Output<'a> {
    pub master: Fader,
    /// How many of a sample's low bits are dropped.
    pub dropped_bits: feature_field!(BITCRUSH, u8),
    /// The largest size of a sample since it was last read.
    pub peak: feature_field!(METERS, u16),
    pub echo: feature_field!(ECHO, Option<Echo<'a>>),
}

impl Output<'_> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            master: Fader::FULL,
            dropped_bits: FeatureField::default(),
            peak: FeatureField::default(),
            echo: FeatureField::default(),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.echo
            .get()
            .and_then(Option::as_ref)
            .is_none_or(Echo::is_silent)
    }

    #[inline(always)]
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]], rate: u32) {
        if let Some(Some(echo)) = self.echo.get_mut() {
            echo.apply(frames);
        }
        if let bits @ 1.. = self.dropped_bits.or(0) {
            crush(frames.as_flattened_mut(), bits);
        }
        self.master.apply(frames, rate);
        if let Some(peak) = self.peak.get_mut() {
            *peak = largest(frames.as_flattened(), *peak);
        }
    }
}

/// Rounds to the nearest step, so that silence stays silent.
fn crush(samples: &mut [i16], bits: u8) {
    let step = 1 << (bits & 15);
    for sample in samples {
        *sample = ((i32::from(*sample) + step / 2).min(i16::MAX.into()) & -step) as i16;
    }
}

#[inline(never)]
fn largest(samples: &[i16], least: u16) -> u16 {
    if !cfg!(thumb1) {
        // This form is vectorised.
        return samples
            .iter()
            .fold(least, |peak, sample| peak.max(sample.unsigned_abs()));
    }
    let (mut peak, mut width) = (i32::from(least), 2 * u32::from(least));
    for &sample in samples {
        if (i32::from(sample) + peak) as u32 > width {
            peak = i32::from(core::hint::black_box(sample)).abs();
            width = 2 * peak as u32;
        }
    }
    peak as u16
}
