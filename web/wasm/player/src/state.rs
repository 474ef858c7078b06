//! The instance's player, and the exports that start it, fill its inbox and render.

use alloc::{boxed::Box, vec::Vec};
use core::cell::Cell;
use core::num::NonZeroU8;

use fife_player::{Handle, MAX_VOICES, MusicTrack, TrackError};

use crate::events::EventLog;
use crate::lent::Blobs;

/// `MAX_BLOCK_FRAMES` of `src/player/engine.ts`.
const MAX_BLOCK_FRAMES: usize = 2_048;

/// It has the default number of effects, so that it can sound as a `Player<N>` does.
pub type Player = fife_player::Player<'static, MAX_VOICES>;

pub struct State {
    pub player: Player,
    pub blobs: Blobs,
    /// The caller's number for each effect that has not finished.
    pub effects: Vec<(u32, Handle)>,
    /// The same for each live note that may be sounding.
    pub notes: Vec<(u32, Handle)>,
    pub events: EventLog,
    samples: [i16; 2 * MAX_BLOCK_FRAMES],
}

/// A value of the instance. It is taken out while it is in use.
struct Global<T>(Cell<T>);

// SAFETY: this target has only one thread.
#[cfg(all(target_arch = "wasm32", not(target_feature = "atomics")))]
unsafe impl<T> Sync for Global<T> {}

static STATE: Global<Option<Box<State>>> = Global(Cell::new(None));
static INBOX: Global<Vec<u8>> = Global(Cell::new(Vec::new()));

impl<T: Default> Global<T> {
    #[inline(always)]
    fn with<R>(&self, act: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.0.take();
        let result = act(&mut value);
        // What comes back is the default, and forgetting it spares each caller the code to drop one.
        core::mem::forget(self.0.replace(value));
        result
    }
}

/// Calls `act`, or gives zero if the player has not been started.
#[inline(always)]
pub fn with_state<T: Default>(act: impl FnOnce(&mut State) -> T) -> T {
    STATE.with(|state| state.as_deref_mut().map(act).unwrap_or_default())
}

pub fn with_inbox<T>(act: impl FnOnce(&[u8]) -> T) -> T {
    INBOX.with(|bytes| act(bytes))
}

impl State {
    /// The blob in the inbox. Loading one is also when those that have stopped sounding are freed.
    pub fn load(&mut self) -> Option<MusicTrack<'static>> {
        self.blobs.free_unused(&mut self.player);
        with_inbox(|bytes| self.blobs.lend(bytes))
    }

    pub fn handle(&self, id: u32) -> Option<Handle> {
        let mut sounds = self.effects.iter().chain(&self.notes);
        sounds.find(|sound| sound.0 == id).map(|sound| sound.1)
    }
}

#[unsafe(no_mangle)]
extern "C" fn start(sample_rate: u32, voices: u8) {
    let mut state = Box::new(State {
        player: Player::new(sample_rate),
        blobs: Blobs::default(),
        effects: Vec::new(),
        notes: Vec::new(),
        events: EventLog::new(),
        samples: [0; _],
    });
    (state.player).limit_voices(NonZeroU8::new(voices).unwrap_or(NonZeroU8::MAX));
    STATE.with(|slot| _ = slot.get_or_insert(state));
}

/// Makes the inbox `length` bytes long, and returns its address.
#[unsafe(no_mangle)]
extern "C" fn inbox(length: usize) -> *mut u8 {
    INBOX.with(|bytes| {
        bytes.resize(length, 0);
        bytes.as_mut_ptr()
    })
}

/// Returns 0 if the inbox holds a valid blob, or else an index into the caller's `BLOB_PROBLEMS`.
#[unsafe(no_mangle)]
extern "C" fn check() -> u32 {
    with_inbox(|bytes| match MusicTrack::from_bytes(bytes) {
        Ok(_) => 0,
        Err(TrackError::NotABlob) => 1,
        Err(TrackError::UnknownVersion | TrackError::MissingFeatures(_)) => 2,
        Err(_) => 3,
    })
}

/// The inbox holds a blob of `blob_length` bytes, and then the name.
#[unsafe(no_mangle)]
extern "C" fn has_marker(blob_length: usize) -> bool {
    let answer = with_inbox(|bytes| {
        let (blob, name) = bytes.split_at_checked(blob_length)?;
        Some((MusicTrack::from_bytes(blob).ok()?).has_marker(str::from_utf8(name).ok()?))
    });
    answer.unwrap_or(false)
}

/// Renders interleaved frames of one or two channels, and returns their address.
#[unsafe(no_mangle)]
extern "C" fn render(frames: usize, channels: u32) -> usize {
    with_state(|state| {
        let State {
            player,
            effects,
            events,
            samples,
            ..
        } = state;
        events.words.clear();
        let listener: &mut dyn FnMut(fife_player::Event<'static>) = &mut |event| {
            events.push(event, |handle| {
                let index = effects.iter().position(|effect| effect.1 == handle);
                index.map_or(0, |index| effects.swap_remove(index).0)
            });
        };
        let frames = frames.min(MAX_BLOCK_FRAMES);
        if channels == 1 {
            player.render_with_events(&mut samples[..frames], listener);
        } else {
            player.render_with_events(samples[..2 * frames].as_chunks_mut::<2>().0, listener);
        }
        samples.as_ptr().expose_provenance()
    })
}

#[unsafe(no_mangle)]
extern "C" fn event_address() -> usize {
    with_state(|state| state.events.words.as_ptr().expose_provenance())
}

#[unsafe(no_mangle)]
extern "C" fn event_words() -> usize {
    with_state(|state| state.events.words.len())
}

#[unsafe(no_mangle)]
extern "C" fn listen(code: u32, is_wanted: bool) {
    with_state(|State { events, .. }| {
        let bit = 1 << (code % u32::BITS);
        events.wanted = events.wanted & !bit | if is_wanted { bit } else { 0 };
    });
}
