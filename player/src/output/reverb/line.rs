//! A delay line, which keeps its state in the same memory as its samples.

/// The gains of a line's filter have this many fractional bits.
pub(super) const GAIN_BITS: u32 = 14;

/// The words before a line's samples: its length, its position, two gains and the filter's state.
pub(super) const HEADER_LEN: usize = 5;

/// The one-pole low-pass filter at the input of a line of the FDN. A diffuser does not use it.
#[derive(Clone, Copy, Default)]
pub(super) struct LossFilter {
    pub input_gain: i16,
    /// The gain of the filter's previous output, which is its pole.
    pub feedback: i16,
}

/// A view of one line. Each sample is read, and then overwritten, once in `length` steps.
pub(super) struct Line<'m> {
    header: &'m mut [i16; HEADER_LEN],
    samples: &'m mut [i16],
}

impl<'m> Line<'m> {
    /// Makes a line at the start of `memory`, which must be zeros, and moves `memory` past it.
    pub fn create(memory: &mut &'m mut [i16], length: u16, filter: LossFilter) {
        if let Some(header) = memory.first_chunk_mut::<HEADER_LEN>() {
            *header = [length as i16, 0, filter.input_gain, filter.feedback, 0];
        }
        Self::open(memory);
    }

    /// Takes the line at the start of `memory`, and moves `memory` past it. `None` if there is none.
    #[inline(always)]
    pub fn open(memory: &mut &'m mut [i16]) -> Option<Self> {
        let (header, rest) = core::mem::take(memory).split_first_chunk_mut()?;
        let [length, ..]: [i16; HEADER_LEN] = *header;
        if length == 0 {
            return None;
        }
        let (samples, rest) = rest.split_at_mut_checked(length as usize)?;
        *memory = rest;
        Some(Self { header, samples })
    }

    /// The delay, in samples.
    pub fn length(&self) -> usize {
        self.samples.len()
    }

    /// The samples that are due next, as far as the end of the line's memory. There is at least one.
    #[inline(always)]
    pub fn due(&mut self) -> &mut [i16] {
        let [_, position, ..] = *self.header;
        self.samples
            .get_mut(position as usize..)
            .unwrap_or_default()
    }

    /// Moves past `count` of the samples that are [`due`](Self::due). Returns the steps until the last
    /// of those that is not zero has left the line, or 0 if all are zero.
    #[inline(never)]
    pub fn advance(&mut self, count: usize) -> usize {
        let length = self.length();
        let written = self.due().get(..count).unwrap_or_default();
        let last = written.iter().rposition(|&sample| sample != 0);
        let [_, position, ..] = self.header;
        let next = *position as usize + count;
        *position = if next < length { next as i16 } else { 0 };
        last.map_or(0, |index| length + index + 1 - count)
    }

    /// Passes `signal` through a Schroeder allpass filter with a gain of 1/2, in place.
    #[inline(never)]
    pub fn diffuse(&mut self, signal: &mut [i32]) {
        for (slot, value) in self.due().iter_mut().zip(signal) {
            let delayed = i32::from(*slot);
            // Division rounds towards zero, unlike a shift, so no small value circulates for ever.
            let stored = saturate(*value + delayed / 2);
            *slot = stored as i16;
            *value = delayed - (stored >> 1);
        }
    }

    /// Writes `input` to the line through its [`LossFilter`].
    ///
    /// The filter's gain is below one, and both its rounding and its saturation are towards zero. So
    /// it only ever removes energy, and the network reaches exact silence.
    #[inline(never)]
    pub fn write_filtered(&mut self, input: &[i32]) {
        let [_, _, input_gain, feedback, mut state] = self.header.map(i32::from);
        for (slot, &value) in self.due().iter_mut().zip(input) {
            state = saturate((value * input_gain + state * feedback) / (1 << GAIN_BITS));
            *slot = state as i16;
        }
        let [.., stored_state] = self.header;
        *stored_state = state as i16;
    }
}

/// Limits `value` to 16 bits. One comparison finds the usual case, which suits a Cortex-M0+.
#[inline(always)]
fn saturate(value: i32) -> i32 {
    if value == i32::from(value as i16) {
        value
    } else {
        limit_on_side_of(value)
    }
}

#[cold]
#[inline(always)]
fn limit_on_side_of(value: i32) -> i32 {
    (value >> 31) ^ i32::from(i16::MAX)
}
