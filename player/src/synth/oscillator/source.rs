//! The `Supplied` wave, whose samples come from the game.

use super::gain::{GainRamp, VALUE_BITS};
use crate::synth::buffer::BLOCK_LEN;

/// Supplies the samples of a voice. Any `Send` closure that takes `&mut [i16]` implements it.
pub trait SampleSource: Send {
    /// Writes the next mono samples, at the player's sample rate.
    ///
    /// The player calls this from `render`, for up to 64 samples at a time, so it should not block.
    fn fill(&mut self, samples: &mut [i16]);
}

impl<F: FnMut(&mut [i16]) + Send> SampleSource for F {
    fn fill(&mut self, samples: &mut [i16]) {
        self(samples);
    }
}

/// Adds the source's next samples to `out`, or nothing if there is no source.
///
/// Never inlined, so that the other waves do not pay for this buffer on the stack.
#[inline(never)]
pub fn render_supplied(
    source: Option<&mut (dyn SampleSource + '_)>,
    out: &mut [i32],
    mut gain: GainRamp,
) {
    let mut supplied = [0; BLOCK_LEN];
    if let (Some(source), Some(supplied)) = (source, supplied.get_mut(..out.len())) {
        source.fill(supplied);
        for (sample, &value) in out.iter_mut().zip(&*supplied) {
            gain.add(sample, i32::from(value) >> (15 - VALUE_BITS));
        }
    }
}
