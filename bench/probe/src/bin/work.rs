//! Prints the work that the player counts in each block, for `bench/refit.py`.
//!
//! Usage: `work BLOCKS RATE VOICES CHANNELS < BLOB` prints a JSON array with an array of counts for
//! each block. With no arguments, it prints the name of each count.

use std::io::Read;

use fife_player::work::{Detail, Log, Recorder, Work};
use fife_player::{MAX_VOICES, MusicTrack, Player};

const BLOCK_FRAMES: usize = 256;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [blocks, rate, voices, channels] = arguments.as_slice() else {
        Work::ALL.iter().for_each(|kind| println!("{kind:?}"));
        return Ok(());
    };
    let mut blob = Vec::new();
    std::io::stdin().read_to_end(&mut blob)?;
    let mut player: Player<MAX_VOICES> = Player::new(rate.parse()?);
    player.limit_voices(voices.parse()?);
    player.play(MusicTrack::from_bytes(&blob)?);

    let (recorder, mut log) = (Recorder::new(|_| 0, Detail::Totals), Log::default());
    let mut rows = vec![log.counts; blocks.parse()?];
    for counts in &mut rows {
        recorder.record(&mut log, || match channels.as_str() {
            "1" => player.render(&mut [0; BLOCK_FRAMES]),
            _ => player.render_stereo(&mut [[0; 2]; BLOCK_FRAMES]),
        });
        *counts = log.counts;
    }
    println!("{rows:?}");
    Ok(())
}
