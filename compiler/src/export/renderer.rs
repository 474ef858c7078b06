//! Plays a blob a block at a time.

use std::ops::Range;
use std::time::Duration;

use super::plan::{Passes, Plan};
use crate::blob::Blob;
use fife_player::{MAX_VOICES, Player, SAMPLE_RATES};

const BLOCK_FRAMES: usize = 2048;
/// No instrument rings this long after the written end.
const LONGEST_TAIL_SECONDS: u64 = 300;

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

/// The shape of 16-bit audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AudioFormat {
    rate: u32,
    channels: Channels,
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

/// Renders in constant memory, with every voice that the tune needs.
pub struct Renderer<'a> {
    player: Box<Player<'a, MAX_VOICES, 0>>,
    format: AudioFormat,
    plan: Plan,
    /// The frames so far, skipped ones too.
    now: u64,
    is_finished: bool,
    block: Vec<i16>,
}

impl<'a> Renderer<'a> {
    /// Plays once through, from time zero until the written end has passed and the sound has died away.
    pub fn new(blob: &'a Blob, format: AudioFormat) -> Self {
        Self::looping(blob, format, Passes::default())
    }

    /// Plays the loop as `passes` says. A tune that marks none loops whole.
    pub fn looping(blob: &'a Blob, format: AudioFormat, passes: Passes) -> Self {
        let plan = Plan::new(&blob.track(), format.rate, passes);
        let mut player = Box::new(Player::new(format.rate));
        player.play(blob.track());
        player.set_looping(plan.looping);
        Self {
            player,
            format,
            plan,
            now: 0,
            is_finished: false,
            block: Vec::new(),
        }
    }

    /// Mutes every stream but one, counted from 0.
    #[must_use]
    pub fn solo(mut self, stream: usize) -> Self {
        (0..MAX_VOICES).for_each(|layer| self.player.set_layer_muted(layer, layer != stream));
        self
    }

    /// The format of the samples.
    pub fn format(&self) -> AudioFormat {
        self.format
    }

    /// How many frames it gives, without any that the sound takes to die away at the end.
    pub fn frames(&self) -> u64 {
        self.plan.frames.end - self.plan.frames.start
    }

    /// The frames that repeat without a seam, for [`Passes::Seamless`].
    pub fn seamless_loop(&self) -> Option<Range<u64>> {
        self.plan
            .seamless
            .map(|length| self.frames() - length..self.frames())
    }

    /// The next whole frames, interleaved, or None at the end.
    pub fn next_block(&mut self) -> Option<&[i16]> {
        while self.now < self.plan.frames.start {
            self.render(self.plan.frames.start);
        }
        if self.is_finished {
            return None;
        }
        let (start, end) = (self.now, self.plan.frames.end);
        match self.plan.fade {
            Some((from, _)) if start < from => self.render(from),
            Some((from, time)) if start == from => self.fade(time),
            _ if self.plan.seamless.is_some() => self.render(end),
            _ => self.render(u64::MAX),
        }
        let has_rung_out = self.player.is_silent()
            || self.now > end + LONGEST_TAIL_SECONDS * u64::from(self.format.rate);
        self.is_finished = self.now >= end && (has_rung_out || self.plan.seamless.is_some());
        if self.is_finished {
            // End with the sound, and not with the block.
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

    fn fade(&mut self, time: Duration) {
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
