//! Any calls of the player, at any rate, give the same samples however the buffers are cut.

#![no_main]

use std::sync::LazyLock;

use fife_fuzz::commands::{COMMAND_KINDS, apply_command};
use fife_player::{Handle, MusicTrack, Player, Volume};

static TRACKS: LazyLock<Vec<MusicTrack>> = LazyLock::new(|| {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/1")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let blobs = paths
        .iter()
        .filter(|path| path.extension().is_some_and(|it| it == "fife"));
    blobs
        .map(|path| MusicTrack::from_bytes(std::fs::read(path).unwrap().leak()).unwrap())
        .collect()
});

fn perform([low, high, _, echo]: [u8; 4], commands: &[[u8; 5]], cut: usize) -> Vec<[i16; 2]> {
    let mut line = vec![0; echo.into()];
    let mut player = Player::new(u32::from(u16::from_le_bytes([low, high])) * 3);
    player.set_echo(&mut line, Volume::percent(echo), Volume::percent(low));
    let (mut handles, mut heard) = (vec![Handle::from_bits(1)], Vec::new());
    for &[what, small, low, high, frames] in commands {
        let mut frames = vec![[0; 2]; usize::from(frames).pow(2) / 32];
        apply_command(
            &mut player,
            &TRACKS,
            &mut handles,
            (
                what % COMMAND_KINDS,
                small,
                u16::from_le_bytes([low, high]),
                0,
            ),
        );
        frames
            .chunks_mut(cut)
            .for_each(|buffer| player.render_stereo(buffer));
        heard.extend(frames);
    }
    heard
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&setting, rest)) = bytes.split_first_chunk() {
        let commands = rest.as_chunks().0;
        assert!(
            perform(setting, commands, usize::from(setting[2]) + 1)
                == perform(setting, commands, usize::MAX)
        );
    }
});
