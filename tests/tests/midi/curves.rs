//! Dense curves are thinned to ramps, which stay within 5 cents and 0.5 dB of them.

use fife_tests::measure::assert_near;
use fife_tests::smf::{Track, track};

use crate::{notes, pitch, sine_blob, sound};

/// High enough for a cycle to show the pitch of one moment.
const KEY: u8 = 81;

/// A note of three seconds, and `change` every `interval` ticks under it.
fn drawn(velocity: u8, interval: usize, change: impl Fn(Track, u32) -> Track) -> Track {
    let changes = (0..3_000).step_by(interval).fold(track(), change);
    changes.down(0, KEY, velocity).up(3_000, KEY)
}

#[test]
fn a_straight_line_of_a_thousand_steps_takes_a_few_bytes() {
    let slide = drawn(100, 3, |music, tick| music.bend(tick, tick as i16 * 2));
    let steady = drawn(100, 3, |music, _| music);
    assert!(sine_blob(&slide.file()).len() < sine_blob(&steady.file()).len() + 24);
}

#[test]
fn bends_that_tune_quick_notes_are_not_joined_into_a_slide() {
    let tuned = |music: Track, index: u32| {
        let start = index * 60;
        music
            .bend(start, index as i16 % 2 * 2_048)
            .note(start, start + 60, KEY)
    };
    let file = (0..8).fold(track(), tuned).file();
    assert!(notes(&file).iter().all(|note| note.ramps.is_empty()));
    let samples = sound(&file, 0.5);
    assert_near(pitch(&samples, 0.13, 0.175), 81.0, 0.05);
    assert_near(pitch(&samples, 0.19, 0.235), 81.5, 0.05);
}
