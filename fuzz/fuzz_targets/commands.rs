//! Any sequence of calls to the player, at any rate, gives the same samples for any buffer size.

#![no_main]

use std::sync::LazyLock;

use fife_fuzz::commands::{COMMAND_KINDS, apply_command};
use fife_player::{Handle, MusicTrack, Player, Reverb, Volume};

static TRACKS: LazyLock<Vec<MusicTrack>> = LazyLock::new(|| {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/1")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let blobs = paths.iter().filter(|path| {
        path.extension()
            .is_some_and(|extension| extension == "fife")
    });
    blobs
        .map(|path| MusicTrack::from_bytes(std::fs::read(path).unwrap().leak()).unwrap())
        .collect()
});

/// Applies the commands, and renders after each one in buffers of up to `buffer_len` frames.
/// The first four bytes choose the sample rate, the echo and the reverb.
fn render([low, high, _, echo]: [u8; 4], commands: &[[u8; 5]], buffer_len: usize) -> Vec<[i16; 2]> {
    let mut line = vec![0; echo.into()];
    let mut room = vec![0; 8 * usize::from(low)];
    let mut player = Player::<5, 2>::new(u32::from(u16::from_le_bytes([low, high])) * 3);
    player.set_echo(&mut line, Volume::percent(echo), Volume::percent(low));
    let decay = std::time::Duration::from_millis(100 * u64::from(echo));
    let reverb = Reverb::new().decay(decay).damping(Volume::percent(high));
    player.set_reverb(&mut room, reverb.level(Volume::percent(low)));
    let mut handles = vec![Handle::from_bits(1)];
    let mut output = Vec::new();
    for &[kind, small, low, high, frames] in commands {
        let mut frames = vec![[0; 2]; usize::from(frames).pow(2) / 32];
        apply_command(
            &mut player,
            &TRACKS,
            &mut handles,
            (
                kind % COMMAND_KINDS,
                small,
                u16::from_le_bytes([low, high]),
                0,
            ),
        );
        frames
            .chunks_mut(buffer_len)
            .for_each(|buffer| player.render_stereo(buffer));
        output.extend(frames);
    }
    output
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&setting, rest)) = bytes.split_first_chunk() {
        let commands = rest.as_chunks().0;
        assert!(
            render(setting, commands, usize::from(setting[2]) + 1)
                == render(setting, commands, usize::MAX)
        );
    }
});
