//! A player as a [`rodio::Source`], with a controller for the game's thread.
//!
//! The two share the player through a mutex, which the audio thread locks for each block of 256
//! frames. A game thread that is slow or preempted while it holds the lock can cause a dropout.
//! That is the price of [`Controller::with`], which lends the player itself. A new game is better
//! served by [`fife_audio::rodio`], which never waits and does not need the compiler.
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

use fife_audio::rodio::PcmSource;
use fife_player::{Event, EventKind, MusicTrack};
use rodio::{ChannelCount, Sample, SampleRate};

use crate::blob::Blob;
use crate::export::{AudioFormat, Channels};

/// The frames rendered under one lock. A command takes effect at the start of the next block.
const BLOCK_FRAMES: usize = 256;
/// The most events that are kept. Beyond this, the oldest are dropped.
const MAX_QUEUED_EVENTS: usize = 1024;

/// The source's player: 64 voices and 16 sound effects, which is ample on a desktop.
pub type Player<'a> = fife_player::Player<'a, 64, 16>;

/// Everything that borrows from the blobs.
struct PlayerState<'a> {
    player: Box<Player<'a>>,
    tracks: Vec<MusicTrack<'a>>,
    events: VecDeque<Event<'a>>,
}

self_cell::self_cell! {
    /// The blobs, together with the player that borrows them.
    struct OwnedPlayer {
        owner: Vec<Blob>,
        #[not_covariant]
        dependent: PlayerState,
    }
}

/// The audio thread's end. It yields samples until its controllers are all dropped and the player
/// is silent.
///
/// It locks a mutex on the audio thread once every 256 frames, and so waits for any [`Controller`]
/// call that is in progress.
pub struct PlayerSource(PcmSource<SharedSamples>);

/// The samples of the shared player.
struct SharedSamples {
    shared: Arc<Mutex<OwnedPlayer>>,
    format: AudioFormat,
    block: Vec<i16>,
    /// The index in `block` of the next sample to yield.
    next: usize,
    /// The number of frames rendered so far, wrapping on overflow.
    frames: usize,
}

/// Controls a [`PlayerSource`] from any thread. Each call locks the mutex that the audio thread
/// takes to render.
#[derive(Clone)]
pub struct Controller(Arc<Mutex<OwnedPlayer>>);

/// Creates a silent source that owns `blobs`, and its controller. The two share a mutex, which the
/// audio thread locks for each block. Pass the sink's own sample rate, so that rodio need not
/// resample.
pub fn source(
    blobs: impl IntoIterator<Item = Blob>,
    format: AudioFormat,
) -> (PlayerSource, Controller) {
    let shared = Arc::new(Mutex::new(OwnedPlayer::new(
        blobs.into_iter().collect(),
        |blobs| PlayerState {
            player: Box::new(Player::new(format.rate())),
            tracks: blobs.iter().map(Blob::track).collect(),
            events: VecDeque::with_capacity(MAX_QUEUED_EVENTS),
        },
    )));
    let block = vec![0; BLOCK_FRAMES * usize::from(format.channels().count())];
    let samples = SharedSamples {
        shared: shared.clone(),
        format,
        next: block.len(),
        block,
        frames: 0,
    };
    (
        PlayerSource(PcmSource::new(samples, format.into())),
        Controller(shared),
    )
}

/// Locks the player, ignoring poison: a panic in the game's closure cannot leave it in a bad state.
fn lock(shared: &Mutex<OwnedPlayer>) -> MutexGuard<'_, OwnedPlayer> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Controller {
    /// Calls `act` with the player and a track for each blob. The player can play any `'static`
    /// track too.
    ///
    /// The mutex is held during the call and the audio thread may be waiting for it, so do nothing
    /// slow in `act`.
    pub fn with<R>(&self, act: impl for<'a> FnOnce(&mut Player<'a>, &[MusicTrack<'a>]) -> R) -> R {
        lock(&self.0).with_dependent_mut(|_, state| act(&mut state.player, &state.tracks))
    }

    /// Calls `listener` for each event since the last call, up to the latest 1,024. Offsets count
    /// from the source's first frame.
    ///
    /// The mutex is held only while an event is fetched, so the listener may be slow, and may use
    /// the controller.
    pub fn events(&self, mut listener: impl FnMut(Event)) {
        // A cue's name is copied out, so that the lock need not be held.
        let take = || {
            lock(&self.0).with_dependent_mut(|_, state| {
                let event = state.events.pop_front()?;
                let name = if let EventKind::Cue(name) = event.kind {
                    name
                } else {
                    ""
                };
                Some((event.with_cue_name(""), name.to_owned()))
            })
        };
        let waiting = lock(&self.0).with_dependent(|_, state| state.events.len());
        for (event, name) in (0..waiting).map_while(|_| take()) {
            listener(event.with_cue_name(&name));
        }
    }
}

impl SharedSamples {
    /// Renders the next block under the lock. Returns false if the source has ended.
    fn refill(&mut self) -> bool {
        let has_no_controller = Arc::strong_count(&self.shared) == 1;
        lock(&self.shared).with_dependent_mut(|_, PlayerState { player, events, .. }| {
            if has_no_controller && player.is_silent() {
                return false;
            }
            let start = self.frames;
            let mut queue_event = |event| {
                if events.len() == MAX_QUEUED_EVENTS {
                    events.pop_front();
                }
                events.push_back(event);
                events
                    .back_mut()
                    .into_iter()
                    .for_each(|event| event.offset = event.offset.wrapping_add(start));
            };
            match self.format.channels() {
                Channels::Mono => player.render_with_events(&mut self.block, &mut queue_event),
                Channels::Stereo => {
                    player.render_with_events(self.block.as_chunks_mut::<2>().0, &mut queue_event)
                }
            }
            self.next = 0;
            self.frames = start.wrapping_add(BLOCK_FRAMES);
            true
        })
    }
}

impl Iterator for SharedSamples {
    type Item = i16;

    fn next(&mut self) -> Option<i16> {
        if self.next == self.block.len() && !self.refill() {
            return None;
        }
        self.next += 1;
        Some(self.block[self.next - 1])
    }
}

impl Iterator for PlayerSource {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        self.0.next()
    }
}

impl rodio::Source for PlayerSource {
    fn current_span_len(&self) -> Option<usize> {
        self.0.current_span_len()
    }

    fn channels(&self) -> ChannelCount {
        self.0.channels()
    }

    fn sample_rate(&self) -> SampleRate {
        self.0.sample_rate()
    }

    fn total_duration(&self) -> Option<Duration> {
        self.0.total_duration()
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
