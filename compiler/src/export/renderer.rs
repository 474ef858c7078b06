//! Plays a blob once through, a block at a time.

use crate::{Blob, analyse::TempoMap};
use fife_player::{Looping, MAX_VOICES, Player, SAMPLE_RATES};

const BLOCK_FRAMES: usize = 2048;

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

/// Renders in constant memory, with every voice that the tune needs, from time zero until the
/// written end has passed and the sound has died away.
pub struct Renderer<'a> {
    player: Box<Player<'a, MAX_VOICES>>,
    format: AudioFormat,
    frames_to_written_end: u64,
    finished: bool,
    block: Vec<i16>,
}

impl<'a> Renderer<'a> {
    /// Starts at time zero.
    pub fn new(blob: &'a Blob, format: AudioFormat) -> Self {
        let track = blob.track();
        let seconds = TempoMap::new(&track).seconds(track.length());
        let mut player = Box::new(Player::new(format.rate));
        player.play(track);
        player.set_looping(Looping::Once);
        Self {
            player,
            format,
            frames_to_written_end: (seconds * f64::from(format.rate)).round() as u64,
            finished: false,
            block: Vec::new(),
        }
    }

    /// The format of the samples.
    pub fn format(&self) -> AudioFormat {
        self.format
    }

    /// How many frames are left before the written end. The sound may take longer to die away.
    pub fn frames_to_written_end(&self) -> u64 {
        self.frames_to_written_end
    }

    /// The next whole frames, interleaved, or None at the end.
    pub fn next_block(&mut self) -> Option<&[i16]> {
        if self.finished {
            return None;
        }
        let mut mono = [0; BLOCK_FRAMES];
        self.player.render(&mut mono);

        let written = self.frames_to_written_end.min(BLOCK_FRAMES as u64);
        self.frames_to_written_end -= written;
        self.finished = self.frames_to_written_end == 0 && self.player.is_silent();
        let frames = if self.finished {
            // End with the sound, and not with the block.
            let sounding = mono.iter().rposition(|&sample| sample != 0);
            sounding.map_or(0, |last| last + 1).max(written as usize)
        } else {
            BLOCK_FRAMES
        };

        self.block.clear();
        match self.format.channels {
            Channels::Mono => self.block.extend(&mono[..frames]),
            Channels::Stereo => self
                .block
                .extend(mono[..frames].iter().flat_map(|&s| [s, s])),
        }
        Some(&self.block)
    }
}
