//! A delay line, which keeps its state in the same memory as its samples.

/// The gains of a line's filter have this many fractional bits.
pub(super) const GAIN_BITS: u32 = 14;

/// The words before a line's samples: its length, its position, and the two gains of its filter.
pub(super) const HEADER_LEN: usize = 4;

/// The one-pole low-pass filter at the input of a line of the FDN. A diffuser does not use it.
#[derive(Clone, Copy, Default)]
pub(super) struct LossFilter {
    pub input_gain: i32,
    /// The gain of the filter's previous output, which is its pole.
    pub feedback: i32,
    pub previous: i32,
}

impl LossFilter {
    /// Filters one sample.
    ///
    /// The gain is below one, and both the rounding and the saturation are towards zero. So the filter
    /// only ever removes energy, and the network reaches exact silence.
    #[inline(always)]
    pub fn next(&mut self, input: i32) -> i16 {
        let sum = input * self.input_gain + self.previous * self.feedback;
        self.previous = saturate(sum / (1 << GAIN_BITS));
        self.previous as i16
    }
}

/// A view of one line: its header, and then its samples. Each sample is read, and then overwritten,
/// once in as many steps as the line is long.
#[derive(Default)]
pub(super) struct Line<'m> {
    header: &'m mut [i16],
    samples: &'m mut [i16],
    /// The index of the sample that is due next. [`close`](Self::close) stores it in the header.
    position: usize,
}

impl<'m> Line<'m> {
    /// Makes a line at the start of `memory`, which must be zeros. Returns the memory after it.
    pub fn create(memory: &'m mut [i16], length: u32, filter: LossFilter) -> &'m mut [i16] {
        if let Some(header) = memory.first_chunk_mut::<HEADER_LEN>() {
            *header = [
                length as i16,
                0,
                filter.input_gain as i16,
                filter.feedback as i16,
            ];
        }
        Self::default().open(memory)
    }

    /// Becomes the line at the start of `memory`, if there is one. Returns the memory after it.
    #[inline(always)]
    pub fn open(&mut self, memory: &'m mut [i16]) -> &'m mut [i16] {
        let Some((header, rest)) = memory.split_first_chunk_mut::<HEADER_LEN>() else {
            return &mut [];
        };
        let [length, position, ..] = *header;
        let (samples, rest) = rest
            .split_at_mut_checked(length as usize)
            .unwrap_or_default();
        self.header = header;
        self.samples = samples;
        self.position = position as usize;
        rest
    }

    /// Stores the position for the next [`open`](Self::open).
    #[inline(always)]
    pub fn close(&mut self) {
        if let [_, position, ..] = self.header {
            *position = self.position as i16;
        }
    }

    /// The delay, in samples.
    pub fn length(&self) -> usize {
        self.samples.len()
    }

    /// The line's filter. Its previous output is the sample that was written last.
    #[inline(always)]
    pub fn filter(&self) -> LossFilter {
        let previous = self.samples.get(self.position.wrapping_sub(1));
        match (&*self.header, previous.or(self.samples.last())) {
            (&[_, _, input_gain, feedback], Some(&previous)) => LossFilter {
                input_gain: input_gain.into(),
                feedback: feedback.into(),
                previous: previous.into(),
            },
            _ => LossFilter::default(),
        }
    }

    /// The number of samples from the next to the end of the line's memory.
    pub fn samples_until_wrap(&self) -> usize {
        self.length().wrapping_sub(self.position)
    }

    /// The next `count` samples, unless the line wraps before their end.
    #[inline(always)]
    pub fn due(&mut self, count: usize) -> Option<&mut [i16]> {
        self.samples.get_mut(self.position..)?.get_mut(..count)
    }

    /// Once the next `count` samples are written, the steps until the last of them that is not zero
    /// has left the line. It is 0 if all are zero.
    pub fn tail_after(&mut self, count: usize) -> usize {
        let length = self.length();
        let written = self.due(count).unwrap_or_default();
        let last = written.iter().rposition(|&sample| sample != 0);
        last.map_or(0, |index| length + index + 1 - count)
    }

    /// Moves past `count` samples, which are at most [`samples_until_wrap`](Self::samples_until_wrap).
    pub fn advance(&mut self, count: usize) {
        self.position += count;
        if self.position >= self.length() {
            self.position = 0;
        }
    }
}

/// One step of a Schroeder allpass filter with a gain of 1/2. `slot` is the due sample of its line.
#[inline(always)]
pub(super) fn diffuse(slot: &mut i16, input: i32) -> i32 {
    let delayed = i32::from(*slot);
    // Division rounds towards zero, unlike a shift, so no small value circulates for ever.
    let stored = saturate(input + delayed / 2);
    *slot = stored as i16;
    delayed - (stored >> 1)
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
