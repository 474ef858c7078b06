//! Where the waves that are worked out sample by sample are summed.

use super::cells::{BLOCK_LEN, Cells, LATENCY};
use crate::config::{DESKTOP_CPU, feature_field};
use crate::synth::wave::{Modulators, SampleSource};

#[repr(C)]
pub struct Pcm<'a> {
    /// A whole word, so that the struct has no padding and starts as plain zeros.
    is_used: u32,
    pub source: feature_field!(LIVE, Option<&'a mut dyn SampleSource>),
    /// In output steps.
    samples: [i32; BLOCK_LEN],
    pub modulators: feature_field!(BATCHED_FM, Modulators),
}

impl Default for Pcm<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            is_used: 0,
            source: Default::default(),
            samples: [0; BLOCK_LEN],
            modulators: Default::default(),
        }
    }
}

impl<'a> Pcm<'a> {
    /// A part of the span to add to, and what oscillators may read.
    pub fn stretch(
        &mut self,
        from: u32,
        to: u32,
    ) -> (
        &mut [i32],
        Option<&mut (dyn SampleSource + 'a)>,
        Option<&Modulators>,
    ) {
        self.is_used = 1;
        let samples = self.samples.get_mut(from as usize..to as usize);
        let source = self
            .source
            .get_mut()
            .and_then(|source| source.as_deref_mut());
        (samples.unwrap_or_default(), source, self.modulators.get())
    }

    /// Moves a span to `cells`, with silence on both sides of it.
    ///
    /// That is linear, so the sum is the same however spans are cut and voices are grouped.
    #[inline(never)]
    pub fn flush(&mut self, length: usize, cells: &mut Cells, fraction_bits: u32) {
        if core::mem::take(&mut self.is_used) == 0 {
            return;
        }
        if DESKTOP_CPU {
            return self.flush_in_vectors(cells, fraction_bits);
        }
        let (mut before, mut slope) = (0i32, 0i32);
        let samples = self.samples.get_mut(..length).unwrap_or_default();
        let [_, _, late @ ..] = &mut cells.0;
        for (sample, cell) in samples.iter_mut().zip(late) {
            let value = core::mem::take(sample) << (fraction_bits & 31);
            let rise = value.wrapping_sub(before);
            *cell = cell.wrapping_add(rise).wrapping_sub(slope);
            (before, slope) = (value, rise);
        }
        cells.add(length + LATENCY, before.wrapping_add(slope).wrapping_neg());
        cells.add(length + LATENCY + 1, before);
    }

    /// The samples past the span are zero.
    fn flush_in_vectors(&mut self, cells: &mut Cells, fraction_bits: u32) {
        let mut padded = [0; BLOCK_LEN + 4];
        let [_, _, middle @ .., _, _] = &mut padded;
        *middle = core::mem::replace(&mut self.samples, [0; BLOCK_LEN]);
        let [_, _, late @ ..] = &mut cells.0;
        for (cell, three) in late.iter_mut().zip(padded.windows(3)) {
            if let &[first, second, third] = three {
                let bend = i32::wrapping_add(first, third).wrapping_sub(second << 1);
                *cell = cell.wrapping_add(bend << (fraction_bits & 31));
            }
        }
    }
}
