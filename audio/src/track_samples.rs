//! One track as an iterator of samples, with no controller.
#![expect(unsafe_code, reason = "its player borrows from the track beside it")]

use std::time::Duration;

use fife_player::{Looping, Player};

use crate::channel::VOICES;
use crate::samples::{Block, Format, Frames};
use crate::timeline::Timeline;
use crate::track::Track;

/// The interleaved samples of one track, as a decoder would give them. They end once its last note
/// has died away. Neither `next` nor `seek` locks, allocates or frees.
#[derive(Debug)]
pub struct TrackSamples {
    /// It borrows from `_track`, and so is dropped first.
    player: Box<Player<'static, VOICES, 1>>,
    block: Block,
    timeline: Option<Timeline>,
    /// The passes through the loop, from the start of the track. `None` is endless.
    passes: Option<u16>,
    _track: Track,
}

impl TrackSamples {
    /// Starts `track`. One that marks a loop loops endlessly, and any other plays once.
    pub fn new(track: &Track, format: Format) -> Self {
        let mut player = Box::new(Player::new(format.sample_rate()));
        // SAFETY: a clone of the track outlives the player, which hands nothing out.
        player.play(unsafe { track.unbounded_view() });
        Self {
            player,
            block: Block::new(format),
            timeline: Timeline::of(&track.view()),
            passes: track.view().loop_end().is_none().then_some(1),
            _track: track.clone(),
        }
    }

    /// Sets how often the track goes round its loop. Call it before taking any sample.
    #[must_use]
    pub fn looping(mut self, looping: Looping) -> Self {
        self.player.set_looping(looping);
        self.passes = match looping {
            Looping::Endless => None,
            Looping::Times(passes) => Some(passes.max(1)),
            _ => Some(1),
        };
        self
    }

    /// The sample rate and the channels.
    pub fn format(&self) -> Format {
        self.block.format
    }

    /// The written time of every pass, or `None` if the track loops endlessly. The last notes may
    /// ring on after it.
    pub fn duration(&self) -> Option<Duration> {
        self.timeline?.duration(self.passes)
    }

    /// Goes to where the track is after it has played for `elapsed`, in whichever pass that is. It
    /// reads the track silently from its start, as [`Player::seek_time`] does.
    pub fn seek(&mut self, elapsed: Duration) {
        let (place, passes_left) = match self.timeline {
            Some(timeline) => timeline.place_after(elapsed, self.passes),
            None => (elapsed, self.passes),
        };
        self.player.seek_time(place);
        self.player
            .set_looping(passes_left.map_or(Looping::Endless, Looping::Times));
        self.block.discard();
    }
}

impl Iterator for TrackSamples {
    type Item = i16;

    fn next(&mut self) -> Option<i16> {
        self.block.pop().or_else(|| {
            if self.player.is_silent() {
                return None;
            }
            match self.block.refill() {
                Frames::Mono(frames) => self.player.render(frames),
                Frames::Stereo(frames) => self.player.render_stereo(frames),
            }
            self.block.pop()
        })
    }
}
