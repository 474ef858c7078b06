//! Velocities, programs, drums, and how key-downs are paired with key-ups.

use fife::Options;
use fife_tests::listing::plain;
use fife_tests::smf::{Track, file, track};

use crate::{codes, format, messages, notes, notes_of, played, tune};

const GM2_ON: [u8; 4] = [0x7E, 0x7F, 0x09, 0x03];
const GS_RESET: [u8; 9] = [0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, 0x41];
const XG_ON: [u8; 7] = [0x43, 0x10, 0x4C, 0x00, 0x00, 0x7E, 0x00];

#[test]
fn each_note_keeps_its_velocity_with_no_accent() {
    let velocities = [80, 80, 1, 127, 80, 33];
    let mut music = track();
    for (beat, velocity) in (0..).zip(velocities) {
        music = music
            .down(beat * 500, 60, velocity)
            .up(beat * 500 + 400, 60);
    }
    let stored: Vec<_> = notes(&music.file())
        .iter()
        .map(|note| note.stored.volume)
        .collect();
    assert_eq!(stored, velocities);
}

#[test]
fn a_program_applies_to_its_channel_from_then_on() {
    let setup = track().program(250, 73).channel(2).program(0, 33);
    let music = track().note(0, 500, 60).note(500, 900, 62);
    let tune = tune(&file(&[setup, music]), &Options::default());
    let sounds = &tune.source_map().unwrap().sounds;
    let notes = notes_of(&tune);
    let programs: Vec<_> = notes
        .iter()
        .map(|note| sounds[note.origin.unwrap().sound].program)
        .collect();
    assert_eq!(programs, [Some(0), Some(73)]);
}

#[test]
fn drums_are_on_channel_10_and_where_gs_xg_and_gm2_put_them() {
    // Whether channels 2 and 10 play drums after `setup`.
    let drums = |setup: Track| {
        let music = setup
            .channel(2)
            .note(100, 200, 38)
            .channel(10)
            .note(300, 400, 38);
        let notes = notes(&music.file());
        [notes[0].is_drum, notes[1].is_drum]
    };
    let reset = |message: &[u8]| track().sysex(0, message).channel(2);
    let gs_part = |part, map| [0x41, 0x10, 0x42, 0x12, 0x40, part, 0x15, map, 0];
    assert_eq!(drums(track()), [false, true]);
    assert_eq!(
        drums(reset(&GS_RESET).sysex(1, &gs_part(0x12, 2))),
        [true, true]
    );
    assert_eq!(
        drums(reset(&GS_RESET).sysex(1, &gs_part(0x10, 0))),
        [false, false]
    );
    assert_eq!(
        drums(track().sysex(0, &gs_part(0x12, 1)).sysex(1, &GS_RESET)),
        [false, true]
    );
    // Bank 127 is the drums in XG, and in GS a set of melodic sounds.
    assert_eq!(drums(reset(&XG_ON).control(1, 0, 127)), [true, true]);
    assert_eq!(drums(reset(&GS_RESET).control(1, 0, 127)), [false, true]);
    assert_eq!(
        drums(reset(&XG_ON).sysex(1, &[0x43, 0x10, 0x4C, 0x08, 1, 0x07, 2])),
        [true, true]
    );
    assert_eq!(
        drums(
            reset(&GM2_ON)
                .control(1, 0, 120)
                .channel(10)
                .control(1, 0, 121)
        ),
        [true, false]
    );
}

#[test]
fn each_port_has_channels_of_its_own() {
    let second = track()
        .meta(0, 0x21, &[1])
        .bend(0, 4_096)
        .note(100, 200, 60);
    assert_eq!(
        played(&file(&[track().note(0, 500, 60), second])),
        "0-50:60 10-20:61"
    );
}

#[test]
fn a_key_up_ends_the_oldest_note_of_its_own_track() {
    let overlapping = track()
        .down(0, 60, 90)
        .down(500, 60, 90)
        .up(500, 60)
        .up(900, 60);
    assert_eq!(played(&overlapping.file()), "0-50:60 50-90:60");
    let nested = [track().note(0, 900, 60), track().note(200, 400, 60)];
    assert_eq!(played(&file(&nested)), "0-90:60 20-40:60");
}

#[test]
fn a_key_that_is_struck_twice_and_released_once_does_not_hang() {
    let music = track()
        .down(0, 60, 90)
        .note(100, 500, 60)
        .note(2_000, 2_500, 60)
        .until(9_000);
    for music in [music.clone(), music.control(9_000, 123, 0)] {
        let file = music.file();
        assert_eq!(played(&file), "0-50:60 10-50:60 200-250:60");
        assert_eq!(codes(&file), [""; 0]);
    }
}

#[test]
fn a_note_that_is_never_released_sounds_to_the_end_with_a_warning() {
    let file = track().down(500, 60, 90).up(600, 61).until(3_000).file();
    assert_eq!(played(&file), "50-300:60");
    assert_eq!(codes(&file), ["unreleased-note"]);
}

#[test]
fn a_drum_needs_no_key_up() {
    let hits = (0..40).fold(track().channel(10), |music, beat| {
        music.down(beat * 500, 36, 90)
    });
    let file = hits.control(20_000, 123, 0).file();
    assert_eq!(codes(&file), [""; 0]);
    let notes = notes(&file);
    assert_eq!(notes.len(), 40);
    assert!(notes.iter().all(|note| note.seconds < 0.01));
}

#[test]
fn plain_leaves_out_pedals_bends_and_tuning() {
    let music = track()
        .control(0, 64, 127)
        .parameter(0, 2, 66, 0)
        .bend(0, 2_048);
    let file = music.note(0, 500, 60).until(2_000).file();
    assert_eq!(played(&file), "0-200:62.5");
    assert_eq!(format(&notes_of(&tune(&file, &plain()))), "0-50:60");
}

#[test]
fn one_warning_sums_up_what_is_not_played() {
    let music = track()
        .note(0, 4_000, 60)
        .control(0, 91, 0)
        .control(0, 74, 64);
    assert_eq!(codes(&music.clone().file()), [""; 0]);
    let music = music
        .control(2_000, 91, 40)
        .raw(2_100, &[0xD0, 5])
        .control(2_200, 91, 50)
        .control(2_300, 20, 1);
    let expected = "unplayed-midi: track 1, bar 2: from here on, these are not played: reverb; aftertouch; controller 20";
    assert_eq!(messages(&music.file()), [expected]);
}
