//! Plays a blob as a firmware would, a block at a time, and logs the player's work.

use fife_player::work::{Detail, Log, Recorder};
use fife_player::{Entry, Looping, MAX_VOICES, MusicTrack, Player, Ticks};

use super::tally;
use crate::blob::Blob;
use crate::blob::analysis::TempoMap;
use crate::export::{Channels, Device};

/// The frames that the firmware renders in one call.
pub const BLOCK_FRAMES: usize = 256;
/// A marked loop is repeated for at least this long, so that the tails of its passes pile up.
const MIN_REPEAT_SECONDS: f64 = 4.0;
/// The most repeats of a very short loop.
const MAX_REPEATS: f64 = 64.0;

/// One run through a tune and its tail. A marked loop is repeated, since the block at its seam may
/// be the dearest.
pub(super) struct Playthrough<'a> {
    player: Box<Player<'a, MAX_VOICES, 0>>,
    channels: Channels,
    timeline: Timeline,
    /// The frames rendered so far.
    frames: u64,
    recorder: Recorder,
}

/// Converts a playthrough's frames to times.
#[derive(Clone, Copy)]
pub(super) struct Timeline {
    rate: f64,
    repeats: Option<Repeats>,
}

/// The passes of a marked loop after the first.
#[derive(Clone, Copy)]
struct Repeats {
    /// When the first of them starts, in seconds.
    from: f64,
    pass_seconds: f64,
    count: u16,
}

/// Where a rendered block lies.
#[derive(Clone, Copy)]
pub(super) struct BlockPlace {
    /// Its start, in seconds of the tune as it is played once through.
    pub time: f64,
    /// Whether it comes after the first pass of a marked loop.
    pub is_after_first_pass: bool,
}

impl Repeats {
    fn of(track: &MusicTrack) -> Option<Self> {
        let end = track.loop_end()?;
        let tempos = TempoMap::new(track);
        let start = (track.score())
            .find(|(_, entry)| *entry == Entry::LoopStart)
            .map_or(Ticks(0), |(at, _)| at);
        let from = tempos.seconds(end);
        let pass_seconds = from - tempos.seconds(start);
        (pass_seconds > 0.0).then(|| Self {
            from,
            pass_seconds,
            count: (MIN_REPEAT_SECONDS / pass_seconds).ceil().min(MAX_REPEATS) as u16,
        })
    }
}

impl Timeline {
    pub fn seconds(self, frames: u64) -> f64 {
        frames as f64 / self.rate
    }

    /// The time of a frame, in seconds of the tune as it is played once through.
    pub fn written_time(self, frame: u64) -> f64 {
        let repeated = self.repeats.map_or(0.0, |repeats| {
            f64::from(self.repeats_started(frame)) * repeats.pass_seconds
        });
        (self.seconds(frame) - repeated).max(0.0)
    }

    /// The passes after the first that have started by `frame`. A pass starts on the nearest frame,
    /// which may be just before its exact time.
    fn repeats_started(self, frame: u64) -> u16 {
        self.repeats.map_or(0, |repeats| {
            let passes = (self.seconds(frame + 1) - repeats.from) / repeats.pass_seconds;
            (passes.ceil() as u16).min(repeats.count)
        })
    }
}

impl<'a> Playthrough<'a> {
    pub fn new(blob: &'a Blob, device: Device, detail: Detail) -> Self {
        let (track, format) = (blob.track(), device.format());
        let repeats = Repeats::of(&track);
        let mut player = Device::new(format, Some(device.voices_for(blob))).player();
        player.play(track);
        player.set_looping(Looping::Times(
            1 + repeats.map_or(0, |repeats| repeats.count),
        ));
        Self {
            player,
            channels: format.channels(),
            timeline: Timeline {
                rate: format.rate().into(),
                repeats,
            },
            frames: 0,
            recorder: tally::recorder(format.channels(), detail),
        }
    }

    pub fn timeline(&self) -> Timeline {
        self.timeline
    }

    /// Renders the next block and replaces `log` by its work, or returns None once the sound has died away.
    pub fn next_block(&mut self, log: &mut Log) -> Option<BlockPlace> {
        if self.player.is_silent() {
            return None;
        }
        self.recorder.record(log, || match self.channels {
            Channels::Mono => self.player.render(&mut [0; BLOCK_FRAMES]),
            Channels::Stereo => self.player.render_stereo(&mut [[0; 2]; BLOCK_FRAMES]),
        });
        let start = self.frames;
        self.frames += BLOCK_FRAMES as u64;
        Some(BlockPlace {
            time: self.timeline.written_time(start),
            is_after_first_pass: self.timeline.repeats_started(start) != 0,
        })
    }
}
