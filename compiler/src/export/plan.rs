//! Works out which frames of a looping track a file holds.

use std::num::NonZeroU16;
use std::ops::Range;
use std::time::Duration;

use fife_player::format::instrument::Param;
use fife_player::{Entry, Looping, MusicTrack, Ticks};

use crate::blob::analysis::TempoMap;

/// The time that the DC blocker takes to settle, in seconds.
const SETTLING: f64 = 0.15;

/// How often a [`Renderer`](super::Renderer) plays a track's loop. The default is once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passes {
    /// So many times, and then on to the end.
    Counted(NonZeroU16),
    /// So many times, and then on round while it fades out.
    Faded(NonZeroU16, Duration),
    /// For an engine that loops the file: any intro, and one pass that ends as it begins.
    ///
    /// With no intro that is the whole file, and the tail of the loop is in its start. With one,
    /// the stretch that repeats begins a little late, once the intro has rung out.
    Seamless,
}

impl Default for Passes {
    fn default() -> Self {
        Self::Counted(NonZeroU16::MIN)
    }
}

pub(super) struct Plan {
    pub looping: Looping,
    /// The sound may ring on past them, unless it is seamless.
    pub frames: Range<u64>,
    /// The frame at which a fade starts, and its length.
    pub fade: Option<(u64, Duration)>,
    /// How many of the last frames repeat.
    pub seamless: Option<u64>,
}

impl Plan {
    pub fn new(track: &MusicTrack, rate: u32, passes: Passes) -> Self {
        let tempos = TempoMap::new(track);
        // Far past any file, and far from overflow.
        let frame = |seconds: f64| ((seconds * f64::from(rate)).round() as u64).min(1 << 60);
        let start = || {
            track
                .score()
                .find(|(_, entry)| *entry == Entry::LoopStart)
                .map_or(Ticks(0), |(at, _)| at)
        };
        let start = if passes == Passes::default() {
            Ticks(0)
        } else {
            start()
        };
        let intro = tempos.seconds(start);
        let pass = (tempos.seconds(track.loop_end().unwrap_or(track.length())) - intro)
            .max(1.0 / f64::from(rate));
        let endless = |frames| Self {
            looping: Looping::Endless,
            frames,
            fade: None,
            seamless: None,
        };
        match passes {
            Passes::Counted(count) => {
                let end = tempos.seconds(track.length()) + pass * f64::from(count.get() - 1);
                Self {
                    looping: Looping::Times(count.get()),
                    ..endless(0..frame(end))
                }
            }
            Passes::Faded(count, time) => {
                let from = intro + pass * f64::from(count.get());
                Self {
                    fade: Some((frame(from), time)),
                    ..endless(0..frame(from + time.as_secs_f64()))
                }
            }
            Passes::Seamless => {
                let ringing = ringing(track, &tempos, start);
                let (from, repeats) = if start.0 == 0 {
                    let from = frame(pass * (ringing / pass).ceil());
                    (from, from)
                } else {
                    (0, frame(intro + ringing))
                };
                Self {
                    seamless: Some(frame(pass)),
                    ..endless(from..repeats + frame(pass))
                }
            }
        }
    }
}

/// The longest that a note sounds on into the loop, from the intro or from the pass before.
fn ringing(track: &MusicTrack, tempos: &TempoMap, start: Ticks) -> f64 {
    let end = track.loop_end().unwrap_or(track.length());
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
    overhangs.fold(0.0, f64::max) + SETTLING
}
