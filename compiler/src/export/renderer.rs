//! Renders a blob offline, a block at a time.

use std::ops::Range;
use std::time::Duration;

use super::device::Device;
use super::plan::{self, Passes, RenderPlan};
use crate::blob::Blob;
use fife_player::{MAX_VOICES, Player, Reverb, SAMPLE_RATES};

const BLOCK_FRAMES: usize = 2048;
/// Rendering stops this long after the written end at the latest. No instrument sounds so long.
const MAX_TAIL_SECONDS: u64 = 300;

/// How many samples make a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channels {
    /// One.
    Mono,
    /// Left, then right.
    Stereo,
}

impl Channels {
    /// The number of channels.
    pub const fn count(self) -> u16 {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
        }
    }
}

/// The sample rate and channels of 16-bit audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AudioFormat {
    rate: u32,
    channels: Channels,
}

/// Mono at 22,050 Hz, which suits a small device.
impl Default for AudioFormat {
    fn default() -> Self {
        Self::new(22_050, Channels::Mono)
    }
}

impl AudioFormat {
    /// A `rate` outside [`SAMPLE_RATES`] becomes the nearest one inside, as in the player.
    pub fn new(rate: u32, channels: Channels) -> Self {
        let rate = rate.clamp(*SAMPLE_RATES.start(), *SAMPLE_RATES.end());
        Self { rate, channels }
    }

    /// Frames a second.
    pub fn rate(self) -> u32 {
        self.rate
    }

    /// Mono or stereo.
    pub fn channels(self) -> Channels {
        self.channels
    }
}

#[cfg(any(feature = "cli", feature = "rodio"))]
impl From<AudioFormat> for fife_audio::Format {
    fn from(format: AudioFormat) -> Self {
        match format.channels {
            Channels::Mono => Self::mono(format.rate),
            Channels::Stereo => Self::stereo(format.rate),
        }
    }
}

/// Renders a blob to 16-bit samples in constant memory. Unless it is given a [`Device`], it has
/// every voice that the tune can use.
pub struct Renderer<'a> {
    player: Box<Player<'a, MAX_VOICES, 0>>,
    blob: &'a Blob,
    format: AudioFormat,
    passes: Passes,
    plan: RenderPlan,
    /// The number of frames rendered so far, including those before the planned range.
    now: u64,
    is_finished: bool,
    is_solo: bool,
    /// The frames after the written end by which a reverb has died away, or 0 without one.
    reverb_tail_frames: u64,
    block: Vec<i16>,
}

impl<'a> Renderer<'a> {
    /// Plays once through, from time zero until the written end has passed and the sound has died away.
    pub fn new(blob: &'a Blob, format: AudioFormat) -> Self {
        Self::looping(blob, format, Passes::default())
    }

    /// Plays the loop as `passes` says. If the tune marks no loop, the whole tune is the loop.
    pub fn looping(blob: &'a Blob, format: AudioFormat, passes: Passes) -> Self {
        Self::on_device(blob, Device::new(format, None), passes)
    }

    /// As [`looping`](Self::looping), with exactly the samples of `device`.
    pub fn on_device(blob: &'a Blob, device: Device, passes: Passes) -> Self {
        let format = device.format();
        let plan = RenderPlan::new(&blob.track(), format.rate, passes, Duration::ZERO);
        let mut player = device.player();
        player.play(blob.track());
        player.set_looping(plan.looping);
        Self {
            player,
            blob,
            format,
            passes,
            plan,
            now: 0,
            is_finished: false,
            is_solo: false,
            reverb_tail_frames: 0,
            block: Vec::new(),
        }
    }

    /// Mutes every stream but one, counted from 0. The length is the same for every stream.
    #[must_use]
    pub fn solo(mut self, stream: usize) -> Self {
        (0..MAX_VOICES).for_each(|layer| self.player.set_layer_muted(layer, layer != stream));
        self.is_solo = true;
        self
    }

    /// Adds a reverb, as [`Player::set_reverb`] does. Call it before the first block.
    #[must_use]
    pub fn reverb(mut self, memory: &'a mut [i16], settings: Reverb) -> Self {
        self.player.set_reverb(memory, settings);
        // The reverb falls 60 dB in its decay time, and so 90 dB, to the last bit, in half as long again.
        let tail = settings.decay_time() * 3 / 2;
        self.plan = RenderPlan::new(&self.blob.track(), self.format.rate, self.passes, tail);
        if self.plan.seamless_frames.is_none() {
            let seconds = (plan::final_tail(&self.blob.track()) + tail).as_secs_f64();
            self.reverb_tail_frames = (seconds * f64::from(self.format.rate)) as u64;
        }
        self
    }

    /// The format of the samples.
    pub fn format(&self) -> AudioFormat {
        self.format
    }

    /// The number of frames that it renders, not counting release tails after the end.
    pub fn frames(&self) -> u64 {
        self.plan.frames.end - self.plan.frames.start
    }

    /// The frames that repeat without a seam, for [`Passes::Seamless`].
    pub fn seamless_loop(&self) -> Option<Range<u64>> {
        self.plan
            .seamless_frames
            .map(|length| self.frames() - length..self.frames())
    }

    /// Renders the next block of interleaved frames, or returns None at the end.
    pub fn next_block(&mut self) -> Option<&[i16]> {
        while self.now < self.plan.frames.start {
            self.render(self.plan.frames.start);
        }
        if self.is_finished {
            return None;
        }
        let start = self.now;
        // One stream's reverb may end before another's, so each waits for the latest possible end.
        let padding = if self.is_solo {
            self.reverb_tail_frames
        } else {
            0
        };
        let end = self.plan.frames.end + padding;
        match self.plan.fade {
            Some(fade) if start < fade.start_frame => self.render(fade.start_frame),
            Some(fade) if start == fade.start_frame => self.start_fade(fade.duration),
            _ if self.plan.seamless_frames.is_some() => self.render(end),
            _ => self.render(u64::MAX),
        }
        let is_tail_over = self.player.is_silent()
            || self.now > end + MAX_TAIL_SECONDS * u64::from(self.format.rate);
        self.is_finished = self.now >= end && (is_tail_over || self.plan.seamless_frames.is_some());
        if self.is_finished {
            // Trim the silence from the last block, but keep all the planned frames.
            let channels = usize::from(self.format.channels.count());
            let sounding = self
                .block
                .iter()
                .rposition(|&sample| sample != 0)
                .map_or(0, |last| last / channels + 1);
            self.block
                .truncate(channels * sounding.max(end.saturating_sub(start) as usize));
        }
        Some(&self.block)
    }

    fn start_fade(&mut self, time: Duration) {
        self.player.fade_out(time);
        self.render(u64::MAX);
    }

    /// Fills the block, but not past frame `until`.
    fn render(&mut self, until: u64) {
        let frames = (until - self.now).min(BLOCK_FRAMES as u64);
        self.block.resize(
            frames as usize * usize::from(self.format.channels.count()),
            0,
        );
        match self.format.channels {
            Channels::Mono => self.player.render(&mut self.block),
            Channels::Stereo => self.player.render_stereo(self.block.as_chunks_mut().0),
        }
        self.now += frames;
    }
}

impl std::fmt::Debug for Renderer<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Renderer")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
