//! Measures each of the player's run-time controls on the audio.

mod combinations;
mod controller;
mod controls;
mod effects;
mod events;
mod forget;
mod live;
mod loops;
mod markers;
mod output;
mod random;
mod recording;
mod reverb;
mod rodio;
mod threads;
mod transitions;

use std::time::Duration;

use fife_tests::measure::{largest_jump, peak};
use fife_tests::playback::blob;

/// In 4/4, a second to the quarter, with every voice on a sine.
fn sines(music: &str) -> Vec<u8> {
    fife_tests::plain_blob(&format!(
        "X:1\nM:4/4\nL:1/4\nQ:1/4=60\n%%fife instrument sine\nK:C\n{music}\n"
    ))
}

/// Notes that are at full level on their first sample, and leave a silence before the next.
fn clicks(music: &str) -> Vec<u8> {
    blob(&format!(
        "%%fife define click attack=0ms length=2ms release=1ms level=-40dB\n%%fife instrument click\n{music}"
    ))
}

fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

/// For sines up to 440 Hz, which by themselves move by an eighth of their amplitude.
#[track_caller]
fn assert_smooth(samples: &[i16]) {
    assert!(
        largest_jump(samples) < 0.15 * peak(samples),
        "a jump of {} in {}",
        largest_jump(samples),
        peak(samples)
    );
}
