//! The output stage: echo, reverb, bitcrush, master volume and the peak meter, in that order.
//!
//! [`Output::apply`], the place to start, changes the synth's frames in place. Each effect works
//! frame by frame, so the size of the caller's buffer does not matter, and leaves the frames
//! untouched when it is off. [`soft_clip`] is separate: the synth applies it as it integrates.

mod echo;
mod fader;
mod reverb;
pub mod soft_clip;

pub(crate) use echo::Echo;
pub(crate) use reverb::PreparedReverb;
pub use reverb::Reverb;

use crate::config::{FeatureField, feature_field};
use crate::work::{self, Work};
use echo::EchoStage;
use fader::Fader;
use reverb::ReverbStage;

/// The state of the output stage.
pub(crate) struct Output<'a> {
    pub master: Fader,
    /// The number of low bits that the bitcrusher removes from each sample. Zero turns it off.
    pub dropped_bits: feature_field!(BITCRUSH, u8),
    /// The largest magnitude of a sample since the meter was last read.
    pub peak: feature_field!(METERS, u16),
    pub echo: feature_field!(ECHO, EchoStage<'a>),
    pub reverb: feature_field!(REVERB, ReverbStage<'a>),
}

impl Output<'_> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            master: Fader::FULL,
            dropped_bits: FeatureField::default(),
            peak: FeatureField::default(),
            echo: FeatureField::default(),
            reverb: FeatureField::default(),
        }
    }

    /// Whether the echo and the reverb have no tail left to play.
    pub fn is_silent(&self) -> bool {
        self.is_echo_silent() && self.reverb.get().is_none_or(ReverbStage::is_silent)
    }

    /// Whether the echo has no tail left to play.
    pub fn is_echo_silent(&self) -> bool {
        self.echo.get().is_none_or(EchoStage::is_silent)
    }

    /// Processes `frames` in place. `rate` is the sample rate in hertz.
    #[inline(always)]
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]], rate: u32) {
        if let Some(echo) = self.echo.get_mut() {
            echo.apply(frames);
        }
        if let Some(reverb) = self.reverb.get_mut() {
            reverb.apply(frames);
        }
        if let bits @ 1.. = self.dropped_bits.or(0) {
            bitcrush(frames.as_flattened_mut(), bits);
        }
        self.master.apply(frames, rate);
    }

    /// The meter's peak, if this stage passes samples on unchanged. The synth compares each sample with
    /// a limit anyway, so it can tell whether a block may raise that peak, and spare the meter a pass.
    #[inline(always)]
    pub fn known_peak(&self) -> Option<u16> {
        let is_unchanged = self.master.is_full()
            && self.dropped_bits.or(0) == 0
            && self.echo.get().is_none_or(EchoStage::is_off)
            && self.reverb.get().is_none_or(ReverbStage::is_off);
        self.peak.get().copied().filter(|_| is_unchanged)
    }

    /// Raises the meter to the largest of `samples`.
    #[inline(always)]
    pub fn measure_peak(&mut self, samples: &[i16]) {
        if let Some(peak) = self.peak.get_mut() {
            work::count_many(Work::MeteredSample, samples.len());
            *peak = peak_of(samples, *peak);
        }
    }
}

/// Removes the low `bits` of each sample. It rounds to nearest, so that near-silence becomes zero.
fn bitcrush(samples: &mut [i16], bits: u8) {
    let step = 1 << (bits & 15);
    for sample in samples {
        *sample = ((i32::from(*sample) + step / 2).min(i16::MAX.into()) & -step) as i16;
    }
}

/// The largest magnitude among `samples` and `previous_peak`.
#[inline(never)]
fn peak_of(samples: &[i16], previous_peak: u16) -> u16 {
    if !cfg!(thumb1) {
        // The compiler vectorises this form.
        return samples.iter().fold(previous_peak, |peak, sample| {
            peak.max(sample.unsigned_abs())
        });
    }
    // On Thumb-1, one unsigned comparison tests both signs. `black_box` keeps the rare update behind
    // a branch.
    let (mut peak, mut width) = (i32::from(previous_peak), 2 * u32::from(previous_peak));
    for &sample in samples {
        if (i32::from(sample) + peak) as u32 > width {
            peak = i32::from(core::hint::black_box(sample)).abs();
            width = 2 * peak as u32;
        }
    }
    peak as u16
}
