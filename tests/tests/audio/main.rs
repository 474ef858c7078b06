//! `fife-audio`: its channel, its memory, and its sources for rodio and kira.

mod allocator;
mod channel;
mod kira;
mod memory;
mod rodio;

use std::time::Duration;

use fife_audio::{Controller, Event, Renderer, Track};
use fife_tests::playback::{RATE, take_stereo};

/// In 4/4, a second to the quarter, with every voice on a sine.
fn sines(music: &str) -> Vec<u8> {
    fife_tests::plain_blob(&format!(
        "X:1\nM:4/4\nL:1/4\nQ:1/4=60\n%%fife instrument sine\nK:C\n{music}\n"
    ))
}

fn sine_track(music: &str) -> Track {
    Track::new(sines(music)).unwrap()
}

fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

/// Renders in blocks, and checks that this neither allocates nor frees.
fn render(renderer: &mut Renderer, seconds: f64) -> Vec<i16> {
    let mut samples = vec![0; (seconds * f64::from(RATE)).round() as usize];
    allocator::forbid(|| {
        samples
            .chunks_mut(128)
            .for_each(|block| renderer.render(block))
    });
    samples
}

fn events(controller: &mut Controller) -> Vec<Event> {
    std::iter::from_fn(|| controller.next_event()).collect()
}

/// What the player itself makes of `blob`, interleaved.
fn stereo_of(blob: &[u8], seconds: f64) -> Vec<i16> {
    let [left, right] = take_stereo(&mut fife_tests::playback::playing::<64>(blob), seconds);
    left.into_iter()
        .zip(right)
        .flat_map(<[i16; 2]>::from)
        .collect()
}

fn to_pcm(sample: f32) -> i16 {
    (sample * 32_768.0).round() as i16
}
