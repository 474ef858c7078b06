//! A player as a [`rodio::Source`], with a controller for the game's thread.
//!
//! ```
//! use fife::export::{AudioFormat, Channels};
//! use fife::{Options, Source};
//!
//! let compilation = fife::compile(&Source::new("K:C\nCEG"), &Options::default());
//! let blobs = compilation.tunes.iter().filter_map(|tune| tune.blob().cloned());
//! let (mut source, controller) = fife::rodio::source(blobs, AudioFormat::new(48_000, Channels::Stereo));
//!
//! controller.with(|player, tracks| player.play(tracks[0]));
//! // A game hands the source over: `sink.mixer().add(source)`.
//! assert!(source.any(|sample| sample > 0.1));
//! ```

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fife_player::{Event, EventKind, MusicTrack};
use rodio::{ChannelCount, Sample, SampleRate};

use crate::blob::Blob;
use crate::export::{AudioFormat, Channels};

/// A command waits for no more than this many frames.
const BLOCK_FRAMES: usize = 256;
/// The oldest events make way after this many.
const MOST_EVENTS: usize = 1024;

/// The source's player, with room to spare on a desktop.
pub type Player<'a> = fife_player::Player<'a, 64, 16>;

struct Stage<'a> {
    player: Box<Player<'a>>,
    tracks: Vec<MusicTrack<'a>>,
    events: VecDeque<Event<'a>>,
}

self_cell::self_cell! {
    struct Shared {
        owner: Vec<Blob>,
        #[not_covariant]
        dependent: Stage,
    }
}

/// Gives samples until its controllers are all dropped and the player is silent.
pub struct PlayerSource {
    shared: Arc<Mutex<Shared>>,
    format: AudioFormat,
    block: Vec<i16>,
    next: usize,
    frames: usize,
}

/// Controls a [`PlayerSource`] from any thread.
#[derive(Clone)]
pub struct Controller(Arc<Mutex<Shared>>);

/// A silent source that owns `blobs`, and its controller. Give it the sink's own rate, so that
/// rodio need not resample.
pub fn source(
    blobs: impl IntoIterator<Item = Blob>,
    format: AudioFormat,
) -> (PlayerSource, Controller) {
    let shared = Arc::new(Mutex::new(Shared::new(
        blobs.into_iter().collect(),
        |blobs| Stage {
            player: Box::new(Player::new(format.rate())),
            tracks: blobs.iter().map(Blob::track).collect(),
            events: VecDeque::with_capacity(MOST_EVENTS),
        },
    )));
    let block = vec![0; BLOCK_FRAMES * usize::from(format.channels().count())];
    (
        PlayerSource {
            shared: shared.clone(),
            format,
            next: block.len(),
            block,
            frames: 0,
        },
        Controller(shared),
    )
}

/// A panic in the game's closure cannot leave the player in a bad state.
fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Controller {
    /// Lends `act` the player, and a track for each blob. It can play any `'static` track too.
    ///
    /// The audio thread waits meanwhile, so do nothing slow in it.
    pub fn with<R>(&self, act: impl for<'a> FnOnce(&mut Player<'a>, &[MusicTrack<'a>]) -> R) -> R {
        lock(&self.0).with_dependent_mut(|_, stage| act(&mut stage.player, &stage.tracks))
    }

    /// Tells `listener` of the events since the last call, up to the latest 1,024. Offsets count
    /// from the source's first frame. The listener may use the controller.
    pub fn events(&self, mut listener: impl FnMut(Event)) {
        // A cue's name is copied out, so that the lock need not be held.
        let take = || {
            lock(&self.0).with_dependent_mut(|_, stage| {
                let event = stage.events.pop_front()?;
                let name = if let EventKind::Cue(name) = event.kind {
                    name
                } else {
                    ""
                };
                Some((event.with_cue_name(""), name.to_owned()))
            })
        };
        let waiting = lock(&self.0).with_dependent(|_, stage| stage.events.len());
        for (event, name) in (0..waiting).map_while(|_| take()) {
            listener(event.with_cue_name(&name));
        }
    }
}

impl PlayerSource {
    /// Returns false at the end.
    fn refill(&mut self) -> bool {
        let is_alone = Arc::strong_count(&self.shared) == 1;
        lock(&self.shared).with_dependent_mut(|_, Stage { player, events, .. }| {
            if is_alone && player.is_silent() {
                return false;
            }
            let start = self.frames;
            let mut keep = |event| {
                if events.len() == MOST_EVENTS {
                    events.pop_front();
                }
                events.push_back(event);
                events
                    .back_mut()
                    .into_iter()
                    .for_each(|event| event.offset = event.offset.wrapping_add(start));
            };
            match self.format.channels() {
                Channels::Mono => player.render_with_events(&mut self.block, &mut keep),
                Channels::Stereo => {
                    player.render_with_events(self.block.as_chunks_mut::<2>().0, &mut keep)
                }
            }
            (self.next, self.frames) = (0, start.wrapping_add(BLOCK_FRAMES));
            true
        })
    }
}

impl Iterator for PlayerSource {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        if self.next == self.block.len() && !self.refill() {
            return None;
        }
        self.next += 1;
        Some(Sample::from(self.block[self.next - 1]) / 32_768.0)
    }
}

impl rodio::Source for PlayerSource {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        ChannelCount::new(self.format.channels().count()).unwrap_or(ChannelCount::MIN)
    }

    fn sample_rate(&self) -> SampleRate {
        SampleRate::new(self.format.rate()).unwrap_or(SampleRate::MIN)
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}

impl std::fmt::Debug for Controller {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Controller").finish_non_exhaustive()
    }
}

impl std::fmt::Debug for PlayerSource {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("PlayerSource").finish_non_exhaustive()
    }
}
