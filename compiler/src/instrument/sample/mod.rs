//! Decodes, resamples, compresses and measures recorded sound.
//!
//! The input is the bytes of a WAV file, which the source's sample loader supplies. The output is a
//! mono [`DecodedWav`] that is never silent, and from that, ADPCM data or a [`MeasuredNote`].
//! Nothing here knows about instruments, and the results are the same on every host.
//!
//! Read `cache.rs` first.

pub(super) mod adpcm;
mod analysis;
mod cache;
pub(super) mod resample;
mod wav;

pub(super) use analysis::MeasuredNote;
pub(crate) use cache::SampleCache;
pub(super) use wav::DecodedWav;
