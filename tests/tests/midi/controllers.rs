//! Bends, tuning, controllers and pedals, by their sound.

use std::f64::consts::FRAC_PI_2;

use fife_tests::measure::{
    assert_near, cents, cycles, decibels, during, heard, largest_jump, peak, rms,
};
use fife_tests::playback::{playing, take_stereo};
use fife_tests::smf::{Track, file, track};

use crate::{A, pitch, sine_blob, sound};

/// A file in which `changes` act on a held A, from another track.
fn under_a_note(changes: Track) -> Vec<u8> {
    file(&[changes, track().note(0, 2_000, A)])
}

/// How many dB louder the second second of the note is than the first.
fn change_of_level(changes: Track) -> f64 {
    let samples = sound(&under_a_note(changes), 2.0);
    decibels(rms(during(&samples, 1.1, 1.9)) / rms(during(&samples, 0.1, 0.9)))
}

/// General MIDI's curve for velocity, volume and expression.
fn forty_log(value: f64, reference: f64) -> f64 {
    2.0 * decibels(value / reference)
}

#[test]
fn a_bend_moves_a_sounding_note_by_its_range() {
    let cases = [
        (track().bend(1_000, 8_191), 2.0),
        (track().bend(1_000, -2_048), -0.5),
        (track().parameter(0, 0, 12, 0).bend(1_000, -8_192), -12.0),
        (track().parameter(0, 0, 0, 50).bend(1_000, 8_191), 0.5),
        (track().parameter(0, 0, 24, 0).bend(1_000, 4_096), 12.0),
        // Data entry after a non-registered parameter is not for the range.
        (
            track()
                .parameter(0, 0, 4, 0)
                .control(0, 99, 1)
                .control(0, 6, 90)
                .bend(1_000, 4_096),
            2.0,
        ),
        // The range as GS and XG set it.
        (
            track()
                .sysex(0, &[0x41, 0x10, 0x42, 0x12, 0x40, 0x21, 0x10, 70, 0])
                .bend(1_000, 4_096),
            3.0,
        ),
        (
            track()
                .sysex(0, &[0x43, 0x10, 0x4C, 0x08, 0, 0x23, 72])
                .bend(1_000, 4_096),
            4.0,
        ),
        (track().channel(2).bend(1_000, 8_191), 0.0),
    ];
    for (changes, semitones) in cases {
        let samples = sound(&under_a_note(changes), 2.0);
        assert_near(pitch(&samples, 0.1, 0.9), 69.0, 0.02);
        assert_near(pitch(&samples, 1.1, 1.9), 69.0 + semitones, 0.02);
    }
}

#[test]
fn tuning_moves_the_pitch() {
    let mut scale = vec![0x7E, 0x7F, 0x08, 0x08, 0, 0, 1];
    scale.extend([64, 64, 64, 64, 64, 64, 64, 64, 64, 50, 64, 64]);
    let cases = [
        (track().parameter(0, 1, 80, 0), 0.25),
        (track().parameter(0, 2, 59, 0), -5.0),
        (track().sysex(0, &[0x7F, 0x7F, 0x04, 0x03, 0, 32]), -0.5),
        (track().sysex(0, &[0x7F, 0x7F, 0x04, 0x04, 0, 67]), 3.0),
        (
            track().raw(0, &[0xF7, 8, 0xF0, 0x7F, 0x7F, 0x04, 0x04, 0, 67, 0xF7]),
            3.0,
        ),
        (track().sysex(0, &scale), -0.14),
        (
            track().sysex(0, &[0x7F, 0x7F, 0x08, 0x02, 0, 1, A, 71, 32, 0]),
            2.25,
        ),
        // The master tuning of GS, and the key shift of a part in GS and in XG.
        (
            track().sysex(0, &[0x41, 0x10, 0x42, 0x12, 0x40, 0, 0, 0, 4, 12, 8, 0]),
            0.2,
        ),
        (
            track().sysex(0, &[0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x16, 52, 0]),
            -12.0,
        ),
        (
            track().sysex(0, &[0x43, 0x10, 0x4C, 0x08, 0, 0x08, 71]),
            7.0,
        ),
    ];
    for (tuning, semitones) in cases {
        let samples = sound(&under_a_note(tuning), 1.0);
        assert_near(pitch(&samples, 0.1, 0.9), 69.0 + semitones, 0.02);
    }
}

#[test]
fn volume_and_expression_follow_the_curve_of_general_midi() {
    let volume = track().control(0, 7, 127).control(1_000, 7, 64);
    assert_near(change_of_level(volume), forty_log(64.0, 127.0), 0.2);
    assert_near(
        change_of_level(track().control(1_000, 7, 127)),
        forty_log(127.0, 100.0),
        0.2,
    );
    let both = track().control(1_000, 7, 70).control(1_000, 11, 80);
    assert_near(
        change_of_level(both),
        forty_log(70.0, 100.0) + forty_log(80.0, 127.0),
        0.2,
    );
    let master = track().sysex(1_000, &[0x7F, 0x7F, 0x04, 0x01, 0, 90]);
    assert_near(change_of_level(master), forty_log(90.0, 127.0), 0.2);
}

#[test]
fn a_volume_above_the_default_keeps_the_balance_of_channels() {
    let loud = track().control(0, 7, 127).down(0, A, 127).up(1_000, A);
    let soft = track().channel(2).down(1_000, A, 64).up(2_000, A);
    let samples = sound(&file(&[loud, soft]), 2.0);
    let difference = decibels(rms(during(&samples, 1.1, 1.9)) / rms(during(&samples, 0.1, 0.9)));
    assert_near(
        difference,
        forty_log(64.0, 127.0) + forty_log(100.0, 127.0),
        0.5,
    );
}

#[test]
fn a_note_that_starts_at_volume_zero_is_heard_when_it_rises_without_a_click() {
    let samples = sound(
        &under_a_note(track().control(0, 7, 0).control(1_000, 7, 100)),
        2.0,
    );
    assert_eq!(peak(during(&samples, 0.0, 0.99)), 0.0);
    let steady = during(&samples, 1.1, 1.9);
    assert!(peak(steady) > 1_000.0);
    assert!(largest_jump(&samples) < 1.2 * largest_jump(steady));
}

#[test]
fn the_pan_gives_the_sides_the_ratio_of_general_midi() {
    for value in [0, 20, 44, 64, 96, 127] {
        let blob = sine_blob(&under_a_note(track().control(1_000, 10, value)));
        let [left, right] = take_stereo(&mut playing::<8>(&blob), 2.0);
        // The angle of constant-power panning, as a value of the controller.
        let position = |from, to| {
            let angle = libm::atan2(rms(during(&right, from, to)), rms(during(&left, from, to)));
            1.0 + 126.0 * angle / FRAC_PI_2
        };
        assert_near(position(0.1, 0.9), 64.0, 0.1);
        assert_near(position(1.1, 1.9), value.max(1).into(), 2.5);
    }
}

#[test]
fn the_modulation_wheel_adds_vibrato() {
    let cases = [
        (track().control(1_000, 1, 127), 50.0),
        (track().control(1_000, 1, 64), 25.0),
        (track().parameter(0, 5, 1, 0).control(1_000, 1, 127), 100.0),
    ];
    for (changes, depth) in cases {
        let samples = sound(&under_a_note(changes), 2.0);
        let offsets = |from, to| -> Vec<f64> {
            let cycles = cycles(during(&samples, from, to)).into_iter();
            cycles
                .map(|(_, frequency)| cents(frequency, 440.0))
                .collect()
        };
        assert!(offsets(0.1, 0.9).iter().all(|offset| offset.abs() < 3.0));
        let offsets = offsets(1.1, 1.9);
        assert_near(offsets.iter().copied().fold(0.0, f64::max), depth, 5.0);
        assert_near(offsets.iter().copied().fold(0.0, f64::min), -depth, 5.0);
    }
}

#[test]
fn resetting_the_controllers_keeps_the_volume() {
    let before = track().control(0, 7, 80).control(0, 11, 64).bend(0, 8_191);
    let changes = before.control(1_000, 121, 0);
    assert_near(
        change_of_level(changes.clone()),
        forty_log(127.0, 64.0),
        0.2,
    );
    assert_near(
        pitch(&sound(&under_a_note(changes), 2.0), 1.1, 1.9),
        69.0,
        0.02,
    );
}

/// The keys among 60, 67 and 76 that are heard in each of the first four half seconds.
fn keys_heard(music: Track) -> [Vec<u8>; 4] {
    let samples = sound(&music.until(2_000).file(), 2.0);
    [0.0, 0.5, 1.0, 1.5].map(|start| heard(&samples, start + 0.25, start + 0.45, &[60, 67, 76]))
}

#[test]
fn the_sustain_pedal_holds_notes_until_it_lifts() {
    let music = track()
        .note(0, 100, 60)
        .note(500, 600, 67)
        .note(1_500, 1_600, 76);
    let pedalled = music.clone().control(50, 64, 64).control(1_500, 64, 63);
    assert_eq!(
        keys_heard(pedalled),
        [vec![60], vec![60, 67], vec![60, 67], vec![]]
    );
    let late = music.control(150, 64, 127);
    assert_eq!(keys_heard(late), [vec![], vec![67], vec![67], vec![67, 76]]);
}

#[test]
fn a_key_that_is_struck_again_under_the_pedal_sounds_once() {
    let pedal = || track().control(0, 64, 127).until(2_000);
    let in_turn = pedal().note(0, 100, A).note(1_000, 1_100, A);
    let overlapping = pedal().note(0, 1_020, A).note(1_000, 1_100, A);
    for music in [in_turn, overlapping] {
        let samples = sound(&music.file(), 2.0);
        let ratio = rms(during(&samples, 1.2, 1.9)) / rms(during(&samples, 0.2, 0.9));
        assert_near(decibels(ratio), 0.0, 0.1);
    }
}

#[test]
fn the_sostenuto_pedal_holds_only_the_keys_that_it_caught() {
    let music = track().note(0, 100, 60).note(500, 600, 67);
    let music = music.control(50, 66, 127).control(1_000, 66, 0);
    assert_eq!(keys_heard(music), [vec![60], vec![60], vec![], vec![]]);
}

#[test]
fn all_notes_off_obeys_the_pedal_and_all_sound_off_does_not() {
    let held = || {
        track()
            .down(0, 60, 100)
            .channel(2)
            .note(0, 1_500, 76)
            .channel(1)
    };
    assert_eq!(
        keys_heard(held().control(500, 123, 0)),
        [vec![60, 76], vec![76], vec![76], vec![]]
    );
    let pedalled = || held().control(0, 64, 127).control(1_000, 64, 0);
    assert_eq!(
        keys_heard(pedalled().control(500, 123, 0))[1..3],
        [vec![60, 76], vec![76]]
    );
    assert_eq!(keys_heard(pedalled().control(500, 120, 0))[1], [76]);
}
