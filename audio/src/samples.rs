//! A renderer as an iterator, for audio libraries that pull one sample at a time.

use fife_player::SAMPLE_RATES;

use crate::channel::{Controller, Renderer, channel};

/// The frames that are rendered at once. At 48,000 Hz a command waits at most 2.7 ms for the next.
const BLOCK_FRAMES: usize = 128;

/// A sample rate, and mono or stereo. A rate outside [`SAMPLE_RATES`] is taken as the nearest inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    sample_rate: u32,
    is_stereo: bool,
}

impl Format {
    /// One channel.
    pub fn mono(sample_rate: u32) -> Self {
        Self {
            sample_rate: sample_rate.clamp(*SAMPLE_RATES.start(), *SAMPLE_RATES.end()),
            is_stereo: false,
        }
    }

    /// Left and right, interleaved.
    pub fn stereo(sample_rate: u32) -> Self {
        Self {
            is_stereo: true,
            ..Self::mono(sample_rate)
        }
    }

    /// The sample rate, in Hz.
    pub fn sample_rate(self) -> u32 {
        self.sample_rate
    }

    /// 1 or 2.
    pub fn channels(self) -> u16 {
        if self.is_stereo { 2 } else { 1 }
    }
}

/// The frames of a [`Block`], to be filled.
pub(crate) enum Frames<'b> {
    Mono(&'b mut [i16]),
    Stereo(&'b mut [[i16; 2]]),
}

/// Samples that have been rendered, and are given out one by one.
#[derive(Debug)]
pub(crate) struct Block {
    pub format: Format,
    samples: Box<[i16]>,
    /// The index of the next sample to give out.
    next: usize,
}

impl Block {
    pub fn new(format: Format) -> Self {
        let length = BLOCK_FRAMES * usize::from(format.channels());
        Self {
            format,
            samples: vec![0; length].into(),
            next: length,
        }
    }

    /// The next sample, if one is left.
    pub fn pop(&mut self) -> Option<i16> {
        let sample = *self.samples.get(self.next)?;
        self.next += 1;
        Some(sample)
    }

    /// Starts again, with whatever is written to the frames.
    pub fn refill(&mut self) -> Frames<'_> {
        self.next = 0;
        if self.format.is_stereo {
            Frames::Stereo(self.samples.as_chunks_mut().0)
        } else {
            Frames::Mono(&mut self.samples)
        }
    }

    /// Drops what is left, except the rest of a frame that has been begun. So left stays left.
    pub fn discard(&mut self) {
        let (length, kept) = (
            self.samples.len(),
            self.next % usize::from(self.format.channels()),
        );
        self.samples
            .copy_within(self.next..self.next + kept, length - kept);
        self.next = length - kept;
    }
}

/// The interleaved samples of a [`Renderer`]. They end once it [has finished](Renderer::is_finished).
#[derive(Debug)]
pub struct Samples {
    pub(crate) renderer: Renderer,
    block: Block,
}

impl Samples {
    /// Makes a silent player, and the controller of it.
    pub fn new(format: Format) -> (Self, Controller) {
        let (controller, renderer) = channel(format.sample_rate);
        let block = Block::new(format);
        (Self { renderer, block }, controller)
    }

    /// The sample rate and the channels.
    pub fn format(&self) -> Format {
        self.block.format
    }

    /// The next sample. Between two blocks, `is_over` says whether to end.
    pub(crate) fn next_until(&mut self, is_over: fn(&mut Renderer) -> bool) -> Option<i16> {
        self.block.pop().or_else(|| {
            if is_over(&mut self.renderer) {
                return None;
            }
            match self.block.refill() {
                Frames::Mono(frames) => self.renderer.render(frames),
                Frames::Stereo(frames) => self.renderer.render(frames),
            }
            self.block.pop()
        })
    }
}

impl Iterator for Samples {
    type Item = i16;

    fn next(&mut self) -> Option<i16> {
        self.next_until(Renderer::is_finished)
    }
}
