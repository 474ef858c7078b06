//! Dense curves are thinned to ramps, which stay within 5 cents and 0.5 dB of them.

use std::f64::consts::TAU;

use fife_tests::measure::{assert_near, cents, cycles, decibels, during, hertz, rms};
use fife_tests::smf::{Track, file, track};

use crate::{notes, pitch, sine_blob, sound};

/// High enough for a cycle to show the pitch of one moment.
const KEY: u8 = 81;

/// A note of three seconds, and `change` every `interval` ticks under it.
fn drawn(velocity: u8, interval: usize, change: impl Fn(Track, u32) -> Track) -> Track {
    let changes = (0..3_000).step_by(interval).fold(track(), change);
    changes.down(0, KEY, velocity).up(3_000, KEY)
}

fn seconds(tick: u32) -> f64 {
    f64::from(tick) / 1_000.0
}

#[test]
fn a_dense_bend_stays_within_five_cents() {
    // Semitones by seconds: a slide, a curve, and a vibrato that is drawn by hand.
    let shapes: [fn(f64) -> f64; 3] = [
        |time| time * 1.3 - 2.0,
        |time| time * time / 5.0,
        |time| 0.3 * libm::sin(TAU * 4.0 * time),
    ];
    for (shape, interval) in shapes.into_iter().zip([30, 10, 5]) {
        let bend = |music: Track, tick| music.bend(tick, (4_096.0 * shape(seconds(tick))) as i16);
        let samples = sound(&drawn(100, interval, bend).file(), 3.0);
        // Zero crossings give one cycle only to within a cent or so, so take the mean of four.
        for four in cycles(&samples).windows(4) {
            let time = four.iter().map(|cycle| cycle.0).sum::<f64>() / 4.0;
            let frequency = four.iter().map(|cycle| cycle.1).sum::<f64>() / 4.0;
            if (0.02..2.95).contains(&time) {
                assert_near(
                    cents(frequency, hertz(KEY.into())),
                    100.0 * shape(time),
                    5.0,
                );
            }
        }
    }
}

#[test]
fn a_dense_fade_stays_within_half_a_decibel() {
    // The controller by seconds: a fade out, a fade in, and a slow tremolo.
    let shapes: [fn(f64) -> f64; 3] = [
        |time| 127.0 - 30.0 * time,
        |time| 30.0 + 10.0 * time * time,
        |time| 90.0 + 30.0 * libm::sin(TAU * time),
    ];
    for (shape, velocity) in shapes
        .into_iter()
        .flat_map(|shape| [(shape, 127), (shape, 55)])
    {
        let value = |tick| shape(seconds(tick)).round();
        let faded = drawn(velocity, 20, |music, tick| {
            music.control(tick, 11, value(tick) as u8)
        });
        // A steady note on another channel is the reference, since the track's gain is its own.
        let reference = track().channel(2).down(3_100, KEY, 127).up(3_500, KEY);
        let samples = sound(&file(&[faded, reference]), 3.5);
        // Eight cycles around a time.
        let level = |time: f64| rms(during(&samples, time - 4.0 / 880.0, time + 4.0 / 880.0));
        for tick in (20..2_960).step_by(20) {
            // Between two changes, the level lies between their values.
            let [from, to] = [tick, tick + 20]
                .map(|tick| 2.0 * decibels(value(tick) / 127.0 * f64::from(velocity) / 127.0));
            let measured = decibels(level(seconds(tick + 12)) / level(3.3));
            assert_near(measured, measured.clamp(from.min(to), from.max(to)), 0.5);
        }
    }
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
