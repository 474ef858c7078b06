//! Works out which frames of a track to render, for each way of playing its loop.

use std::num::NonZeroU16;
use std::ops::Range;
use std::time::Duration;

use fife_player::format::instrument::Param;
use fife_player::{Entry, Looping, MusicTrack, Ticks};

use crate::blob::analysis::TempoMap;

/// The time that the player's DC blocker takes to settle after a note ends.
const DC_SETTLE_SECONDS: f64 = 0.15;

/// How often a [`Renderer`](super::Renderer) plays a track's loop. The default is once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passes {
    /// Plays the loop this many times, and then continues to the end of the track.
    Counted(NonZeroU16),
    /// Plays the loop this many times, and then keeps looping while it fades out over the duration.
    Faded(NonZeroU16, Duration),
    /// For an engine that loops the file: any intro, and one pass that ends as it begins.
    ///
    /// With no intro, the whole file repeats, and its start includes the release tails from the end
    /// of the loop. With an intro, the repeating range starts a little after the loop start, once
    /// the intro's notes have died away.
    Seamless,
}

impl Default for Passes {
    fn default() -> Self {
        Self::Counted(NonZeroU16::MIN)
    }
}

/// A fade-out that ends the render.
#[derive(Clone, Copy)]
pub(super) struct Fade {
    pub start_frame: u64,
    pub duration: Duration,
}

/// How to drive the player, and which of its frames to keep.
pub(super) struct RenderPlan {
    pub looping: Looping,
    /// The frames to keep. Release tails may add more at the end, except in a seamless loop.
    pub frames: Range<u64>,
    pub fade: Option<Fade>,
    /// For a seamless loop, how many of the last frames repeat.
    pub seamless_frames: Option<u64>,
}

impl RenderPlan {
    /// `reverb_tail` is how long a reverb rings on after the notes.
    pub fn new(track: &MusicTrack, rate: u32, passes: Passes, reverb_tail: Duration) -> Self {
        let tempos = TempoMap::new(track);
        // The cap is far longer than any file, and leaves room to add frame counts without
        // overflow.
        let frame = |seconds: f64| ((seconds * f64::from(rate)).round() as u64).min(1 << 60);
        let start = || {
            track
                .score()
                .find(|(_, entry)| *entry == Entry::LoopStart)
                .map_or(Ticks(0), |(at, _)| at)
        };
        // A single pass does not depend on the loop start, so skip the search for it.
        let start = if passes == Passes::default() {
            Ticks(0)
        } else {
            start()
        };
        let intro_seconds = tempos.seconds(start);
        let pass_seconds = (tempos.seconds(track.loop_end().unwrap_or(track.length()))
            - intro_seconds)
            .max(1.0 / f64::from(rate));
        let endless = |frames| Self {
            looping: Looping::Endless,
            frames,
            fade: None,
            seamless_frames: None,
        };
        match passes {
            Passes::Counted(count) => {
                let end =
                    tempos.seconds(track.length()) + pass_seconds * f64::from(count.get() - 1);
                Self {
                    looping: Looping::Times(count.get()),
                    ..endless(0..frame(end))
                }
            }
            Passes::Faded(count, time) => {
                let from = intro_seconds + pass_seconds * f64::from(count.get());
                Self {
                    fade: Some(Fade {
                        start_frame: frame(from),
                        duration: time,
                    }),
                    ..endless(0..frame(from + time.as_secs_f64()))
                }
            }
            Passes::Seamless => {
                let end = track.loop_end().unwrap_or(track.length());
                let tail_seconds =
                    tail_seconds(track, &tempos, start..end) + reverb_tail.as_secs_f64();
                // The repeating range must hold only tails that every pass has. With no intro,
                // discard whole passes until those have built up. With one, start repeating after
                // the intro's tails.
                let (from, repeat_start) = if start.0 == 0 {
                    let from = frame(pass_seconds * (tail_seconds / pass_seconds).ceil());
                    (from, from)
                } else {
                    (0, frame(intro_seconds + tail_seconds))
                };
                Self {
                    seamless_frames: Some(frame(pass_seconds)),
                    ..endless(from..repeat_start + frame(pass_seconds))
                }
            }
        }
    }
}

/// The longest time that a note keeps sounding after the track's written end.
pub(super) fn final_tail(track: &MusicTrack) -> Duration {
    let whole = Ticks(0)..track.length();
    Duration::from_secs_f64(tail_seconds(track, &TempoMap::new(track), whole))
}

/// The longest time that a note keeps sounding into a `pass` of the loop, from the intro or from the
/// previous pass.
fn tail_seconds(track: &MusicTrack, tempos: &TempoMap, pass: Range<Ticks>) -> f64 {
    let Range { start, end } = pass;
    let overhangs = track
        .score()
        .take_while(|&(at, _)| at < end)
        .filter_map(|(at, entry)| {
            let Entry::Note(note) = entry else {
                return None;
            };
            let seconds = |param| f64::from(track.param(&note, param)) / 1000.0;
            let written = tempos.seconds(Ticks(at.0.saturating_add(note.length.0)));
            let released = written.max(tempos.seconds(at) + seconds(Param::Length));
            Some(
                released + seconds(Param::Release)
                    - tempos.seconds(if at < start { start } else { end }),
            )
        });
    overhangs.fold(0.0, f64::max) + DC_SETTLE_SECONDS
}
