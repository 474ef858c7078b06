//! Loops as games mark them, and cues.

use fife::Options;
use fife_player::Entry;
use fife_tests::measure::{assert_near, decibels, during, peak, rms};
use fife_tests::playback::{RATE, playing, take, take_stereo};
use fife_tests::smf::{Track, file, track};

use crate::{A, codes, on_a_sine, pitch, sine_blob, sound, tune};

/// The keys 60, 62, 64 and 65, one each half second, and `marks` in a later track.
fn marked(marks: Track) -> Vec<u8> {
    let note = |music: Track, (beat, key): (u32, u8)| music.note(beat * 500, beat * 500 + 400, key);
    let music = (0..).zip([60, 62, 64, 65]).fold(track(), note);
    file(&[music.until(2_000), marks])
}

/// The key that is heard in each of eight half seconds, or 0 for silence.
fn keys_of(samples: &[i16]) -> [u8; 8] {
    std::array::from_fn(|beat| {
        let (from, to) = (beat as f64 / 2.0 + 0.05, beat as f64 / 2.0 + 0.35);
        match peak(during(samples, from, to)) {
            0.0 => 0,
            _ => pitch(samples, from, to).round() as u8,
        }
    })
}

fn keys(marks: Track) -> [u8; 8] {
    keys_of(&sound(&marked(marks), 4.0))
}

const ONCE: [u8; 8] = [60, 62, 64, 65, 0, 0, 0, 0];
const MIDDLE: [u8; 8] = [60, 62, 64, 62, 64, 62, 64, 62];
const TO_THE_END: [u8; 8] = [60, 62, 64, 65, 62, 64, 65, 62];

#[test]
fn markers_make_a_loop() {
    assert_eq!(keys(track()), ONCE);
    assert_eq!(
        keys(track().marker(500, "loopStart").marker(1_500, "loopEnd")),
        MIDDLE
    );
    assert_eq!(
        keys(track().marker(500, "LOOP_START").marker(1_500, "Loop End")),
        MIDDLE
    );
    assert_eq!(keys(track().marker(500, "loopStart")), TO_THE_END);
    assert_eq!(
        keys(track().marker(1_000, "loopEnd")),
        [60, 62, 60, 62, 60, 62, 60, 62]
    );
}

#[test]
fn controller_111_alone_starts_a_loop() {
    assert_eq!(keys(track().control(500, 111, 0)), TO_THE_END);
    assert_eq!(
        keys(track().control(0, 111, 0)),
        [60, 62, 64, 65, 60, 62, 64, 65]
    );
}

#[test]
fn controller_111_after_the_last_note_means_no_loop() {
    for tick in [1_950, 2_000, 2_500] {
        let marks = track().control(tick, 111, 0);
        assert_eq!(codes(&marked(marks.clone())), [""; 0]);
        let blob = sine_blob(&marked(marks));
        let mut player = playing::<8>(&blob);
        assert_eq!(keys_of(&take(&mut player, 4.0)), ONCE);
        assert!(!player.is_playing());
    }
}

#[test]
fn pairs_of_controllers_make_a_loop() {
    assert_eq!(
        keys(track().control(500, 110, 0).control(1_500, 111, 0)),
        MIDDLE
    );
    let by_116 = || track().control(500, 116, 0).control(1_500, 117, 127);
    assert_eq!(keys(by_116()), MIDDLE);
    // At one tick, 110 and 111 choose a sound card.
    assert_eq!(keys(by_116().control(0, 110, 4).control(0, 111, 2)), MIDDLE);
    assert_eq!(keys(track().control(0, 110, 4).control(0, 111, 2)), ONCE);
}

#[test]
fn markers_win_over_controllers_and_the_option_over_both() {
    let marks = track().control(0, 111, 0).marker(500, "loopStart");
    assert_eq!(keys(marks.clone()), TO_THE_END);

    // Bars of 1/4 give each note one.
    let mut options = on_a_sine();
    options.loop_bars = "2..3".parse().ok();
    let tune = tune(&marked(marks.meta(0, 0x58, &[1, 2, 24, 8])), &options);
    let samples = take(&mut playing::<8>(tune.blob().unwrap().as_bytes()), 4.0);
    assert_eq!(keys_of(&samples), MIDDLE);
}

#[test]
fn a_loop_that_ends_before_it_starts_is_skipped_with_a_warning() {
    let marks = track().marker(500, "loopEnd").marker(1_500, "loopStart");
    assert_eq!(codes(&marked(marks.clone())), ["empty-loop"]);
    assert_eq!(keys(marks), ONCE);
}

#[test]
fn controllers_and_the_tempo_are_right_again_at_each_return() {
    // The intro sets every control. The loop relies on that, and then changes them all.
    let intro = track()
        .tempo(0, 250_000)
        .control(0, 7, 90)
        .control(0, 10, 40)
        .bend(0, 4_096);
    let changes = (intro.marker(1_000, "loopStart").note(1_000, 1_900, A))
        .tempo(2_000, 500_000)
        .control(2_000, 7, 50)
        .control(2_000, 11, 100)
        .control(2_000, 10, 127)
        .control(2_000, 1, 127)
        .control(2_000, 64, 127)
        .parameter(2_000, 0, 12, 0)
        .note(2_000, 2_100, A)
        .bend(2_300, -8_192)
        .marker(2_500, "loopEnd");
    let blob = sine_blob(&changes.file());
    let [left, right] = take_stereo(&mut playing::<8>(&blob), 3.5);
    for start in [0.5, 1.5, 2.5] {
        assert_near(pitch(&left, start + 0.05, start + 0.4), 70.0, 0.02);
        for side in [&left, &right] {
            let ratio = rms(during(side, start + 0.05, start + 0.4)) / rms(during(side, 0.55, 0.9));
            assert_near(decibels(ratio), 0.0, 0.05);
        }
        // The pedal is up for the first note. It holds the second, which is bent and has vibrato.
        assert!(peak(during(&left, start + 0.48, start + 0.495)) < 10.0);
        assert_near(pitch(&right, start + 0.82, start + 0.99), 57.0, 0.5);
    }
}

#[test]
fn a_pedalled_or_unreleased_note_stops_at_the_return() {
    let music = track().marker(0, "loopStart").marker(1_000, "loopEnd");
    let pedalled = music.clone().control(0, 64, 127).note(500, 600, A);
    for music in [pedalled, music.down(500, A, 100)] {
        let samples = sound(&music.until(20_000).file(), 3.0);
        for start in [0.0, 1.0, 2.0] {
            assert!(peak(during(&samples, start + 0.1, start + 0.45)) < 10.0);
            assert_near(pitch(&samples, start + 0.55, start + 0.95), 69.0, 0.02);
        }
    }
}

#[test]
fn drums_at_the_very_end_do_not_delay_the_return() {
    // The drums are silent, and have so many lengths that they are evened out.
    let hit = |music: Track, index: u32| music.note(index * 10, index * 30 + 300, 35 + index as u8);
    let drums = (0..12)
        .fold(track().channel(10).control(0, 7, 0), hit)
        .note(990, 1_000, 38);
    let file = file(&[track().control(0, 111, 0).note(0, 100, A), drums]);
    let samples = sound(&file, 3.5);
    let onset = |from| {
        during(&samples, from, from + 0.5)
            .iter()
            .position(|sample| sample.abs() > 500)
    };
    let delay = onset(2.9).unwrap() - onset(0.0).unwrap();
    assert_near(2.9 + delay as f64 / f64::from(RATE), 3.0, 0.001);
}

#[test]
fn other_markers_become_cues() {
    let marks = (track().marker(0, "loopStart").marker(500, "Boss"))
        .meta(1_000, 0x07, b"door")
        .meta(1_500, 0x01, b"only a remark");
    let tune = tune(&marked(marks), &Options::default());
    let track = tune.blob().unwrap().track();
    let cues = track.score().filter_map(|(at, entry)| match entry {
        Entry::Cue(name) => Some((at.0 / track.ticks_per_quarter(), name)),
        _ => None,
    });
    assert_eq!(cues.collect::<Vec<_>>(), [(1, "Boss"), (2, "door")]);
}
