//! A player in the caller's memory.

use core::ffi::c_void;

use fife_player::SAMPLE_RATES;

use crate::arguments::{checked, give, within};
use crate::{FifeStatus, Outcome, status};

/// With `FIFE_VOICE_BYTES` for each voice, memory that is enough on any target.
pub const FIFE_BASE_BYTES: usize = 5_120;
pub const FIFE_VOICE_BYTES: usize = 640;
/// Enough for the default eight voices. `fife_player_size` may be much less.
pub const FIFE_PLAYER_BYTES: usize = FIFE_BASE_BYTES + 8 * FIFE_VOICE_BYTES;

/// Set by the environment variable when the library is built.
const VOICES: usize = match option_env!("FIFE_VOICES") {
    None => 8,
    Some(text) => match usize::from_str_radix(text, 10) {
        Ok(voices) => voices,
        Err(_) => panic!("FIFE_VOICES must be a number"),
    },
};
const READY: u32 = u32::from_be_bytes(*b"fife");
const BUSY: u32 = u32::from_be_bytes(*b"busy");

type Engine = fife_player::Player<'static, VOICES>;

/// A player. It must not be moved or copied, and needs no freeing.
pub struct FifePlayer {
    state: u32,
    #[cfg(feature = "live")]
    pub source: crate::sounds::Source,
    player: Engine,
}

const SIZE: usize = size_of::<FifePlayer>() + align_of::<FifePlayer>() - 1;
const _: () = assert!(SIZE <= FIFE_BASE_BYTES + VOICES * FIFE_VOICE_BYTES);

/// The bytes that a player needs, at any alignment.
#[unsafe(no_mangle)]
pub extern "C" fn fife_player_size() -> usize {
    SIZE
}

/// Makes a silent player in `size` bytes of `memory`, at 4,000 to 192,000 samples a second.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_player_init(
    memory: *mut c_void,
    size: usize,
    sample_rate: u32,
    player: *mut *mut FifePlayer,
) -> FifeStatus {
    status(|| unsafe {
        let memory = memory.cast::<u8>();
        checked(memory, size)?;
        within(sample_rate, SAMPLE_RATES)?;
        within(size, SIZE..=usize::MAX).map_err(|_| FifeStatus::TooSmall)?;
        give(player, || {
            let place = memory
                .add(memory.align_offset(align_of::<FifePlayer>()))
                .cast::<FifePlayer>();
            place.write(FifePlayer {
                state: READY,
                #[cfg(feature = "live")]
                source: Default::default(),
                player: Engine::new(sample_rate),
            });
            place
        })
    })
}

/// Runs `act`, unless a callback has come back in while the player is borrowed.
pub unsafe fn with(
    player: *mut FifePlayer,
    act: impl FnOnce(&mut Engine) -> Outcome,
) -> FifeStatus {
    status(|| unsafe {
        checked(player, 1)?;
        let state = &raw mut (*player).state;
        match *state {
            READY => *state = BUSY,
            BUSY => return Err(FifeStatus::Busy),
            _ => return Err(FifeStatus::BadArgument),
        }
        let outcome = act(&mut (*player).player);
        *state = READY;
        outcome
    })
}

/// As [`with`], for a call that cannot fail.
pub unsafe fn just(player: *mut FifePlayer, act: impl FnOnce(&mut Engine)) -> FifeStatus {
    unsafe {
        with(player, |player| {
            act(player);
            Ok(())
        })
    }
}
