//! A player in the caller's memory.

use core::ffi::c_void;

use fife_player::SAMPLE_RATES;

use crate::arguments::{check_pointer, in_range, write_out};
use crate::{CallResult, FifeStatus, status};

/// On any target, a player fits in `FIFE_BASE_BYTES` plus `FIFE_VOICE_BYTES` for each voice.
pub const FIFE_BASE_BYTES: usize = 5_632;
pub const FIFE_VOICE_BYTES: usize = 832;
/// Enough memory for a player with the default eight voices. `fife_player_size` may be much less.
pub const FIFE_PLAYER_BYTES: usize = FIFE_BASE_BYTES + 8 * FIFE_VOICE_BYTES;

/// The number of voices, which the environment variable `FIFE_VOICES` sets at build time.
const VOICES: usize = match option_env!("FIFE_VOICES") {
    None => 8,
    Some(text) => match usize::from_str_radix(text, 10) {
        Ok(voices) => voices,
        Err(_) => panic!("FIFE_VOICES must be a number"),
    },
};
// The values of `FifePlayer::state`. Any other value means that the memory was never initialised.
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

/// The size of a player, with room to align it in memory that starts at any address.
const SIZE: usize = size_of::<FifePlayer>() + align_of::<FifePlayer>() - 1;
const _: () = assert!(SIZE <= FIFE_BASE_BYTES + VOICES * FIFE_VOICE_BYTES);

/// Returns the bytes that a player needs, at any alignment.
#[unsafe(no_mangle)]
pub extern "C" fn fife_player_size() -> usize {
    SIZE
}

/// Makes a silent player in `size` bytes of `memory`, at 4,000 to 192,000 samples a second, and
/// writes its address to `player`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_player_init(
    memory: *mut c_void,
    size: usize,
    sample_rate: u32,
    player: *mut *mut FifePlayer,
) -> FifeStatus {
    status(|| unsafe {
        let memory = memory.cast::<u8>();
        check_pointer(memory, size)?;
        in_range(sample_rate, SAMPLE_RATES)?;
        in_range(size, SIZE..=usize::MAX).map_err(|_| FifeStatus::TooSmall)?;
        write_out(player, || {
            let aligned = memory
                .add(memory.align_offset(align_of::<FifePlayer>()))
                .cast::<FifePlayer>();
            aligned.write(FifePlayer {
                state: READY,
                #[cfg(feature = "live")]
                source: Default::default(),
                player: Engine::new(sample_rate),
            });
            aligned
        })
    })
}

/// Writes the player's sample rate, in Hz.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_sample_rate(
    player: *mut FifePlayer,
    sample_rate: *mut u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            write_out(sample_rate, || player.sample_rate())
        })
    }
}

/// Validates `player` and runs `act` on it. A re-entrant call from a callback gets `Busy`, since it
/// would make a second mutable reference.
pub unsafe fn with_player(
    player: *mut FifePlayer,
    act: impl FnOnce(&mut Engine) -> CallResult,
) -> FifeStatus {
    status(|| unsafe {
        check_pointer(player, 1)?;
        let state = &raw mut (*player).state;
        match *state {
            READY => *state = BUSY,
            BUSY => return Err(FifeStatus::Busy),
            _ => return Err(FifeStatus::BadArgument),
        }
        let result = act(&mut (*player).player);
        *state = READY;
        result
    })
}

/// As [`with_player`], for a call that cannot fail.
pub unsafe fn with_player_infallible(
    player: *mut FifePlayer,
    act: impl FnOnce(&mut Engine),
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            act(player);
            Ok(())
        })
    }
}
