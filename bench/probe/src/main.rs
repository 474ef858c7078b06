//! The smallest program that plays a blob: firmware for the cycle model, or a command for callgrind.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(feature = "every-call")]
mod every_call;

use core::hint::black_box;

use fife_player::{MusicTrack, Player};

#[cfg(not(feature = "stereo"))]
type Block = [i16; 256];
#[cfg(feature = "stereo")]
type Block = [[i16; 2]; 256];

/// The player's `N`, which the environment may set at build time.
const VOICES: usize = match option_env!("PROBE_VOICES") {
    None => 8,
    Some(digits) => match usize::from_str_radix(digits, 10) {
        Ok(voices) => voices,
        Err(_) => panic!("PROBE_VOICES is not a number"),
    },
};

/// Renders blocks for as long as `should_continue`, which is shown the last block, returns true.
#[inline(always)]
fn play(
    blob: &[u8],
    block: &mut Block,
    rate: u32,
    mut should_continue: impl FnMut(&mut Block) -> bool,
) {
    if let Ok(track) = MusicTrack::from_bytes(blob) {
        let mut player: Player<VOICES> = Player::new(black_box(rate));
        player.play(track);
        #[cfg(feature = "every-call")]
        every_call::make(&mut player, track);
        while should_continue(block) {
            #[cfg(not(feature = "stereo"))]
            player.render(block);
            #[cfg(feature = "stereo")]
            player.render_stereo(block);
        }
    }
}

/// The firmware's entry point. `bench/m0.py` puts the arguments in registers, and hooks the callback.
// SAFETY: Nothing else in the firmware has this name.
#[cfg(target_os = "none")]
#[unsafe(no_mangle)]
extern "C" fn start(
    blob: &&[u8],
    block: &mut Block,
    should_continue: extern "C" fn(&mut Block) -> bool,
    rate: u32,
) {
    play(blob, block, rate, |block| should_continue(block));
}

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

/// Usage: `probe BLOB BLOCKS`.
#[cfg(not(target_os = "none"))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let mut blocks = 0..arguments[2].parse::<u32>()?;
    play(
        &std::fs::read(&arguments[1])?,
        &mut [Default::default(); 256],
        22_050,
        |block| {
            black_box(block);
            blocks.next().is_some()
        },
    );
    Ok(())
}
