//! The `%%MIDI` directives that change level, pitch, pan or timing.

use fife_tests::measure::*;
use fife_tests::playback::{self, RATE, playing, take_stereo};

use crate::performed::*;

#[test]
fn volume_and_expression_change_inside_a_tie_and_multiply() {
    let music = "A-[I:MIDI control 7 64]A-[I:MIDI control 11 64]A [I:MIDI control 7 127]A";
    // The fader also moves a sound that cannot swell.
    for settings in ["", "sustain=0.2 decay=10ms"] {
        let samples = render(&abc_on(settings, music), 4.0);
        assert_levels(
            &samples,
            &[(0.9, 90.0), (1.05, 45.4), (2.05, 22.9), (3.5, 45.4)],
        );
    }
}

#[test]
fn a_note_can_be_faded_in_from_silence() {
    let samples = render(
        &abc("A [I:MIDI control 11 0]A-[I:MIDI control 11 127]A"),
        3.0,
    );
    assert_levels(&samples, &[(0.5, 90.0), (2.5, 90.0)]);
    assert!(peak(during(&samples, 1.3, 1.9)) < 3.0);
}

#[test]
fn the_pan_changes_inside_a_tie() {
    let blob = abc("[I:MIDI control 10 0]A-[I:MIDI control 10 127]A");
    let [left, right] = take_stereo(&mut playing::<8>(&blob), 2.0);
    let level = |side: &[i16], from| rms(during(side, from, from + 0.5));
    assert!(level(&left, 0.4) > 100.0 * level(&right, 0.4));
    assert!(level(&right, 1.2) > 100.0 * level(&left, 1.2));
    assert!(largest_jump(during(&left, 0.9, 1.1)) < 1.5 * largest_jump(during(&left, 0.4, 0.6)));
}

#[test]
fn pitchbend_moves_the_voice_at_once_in_either_byte_order() {
    let music = "A-[I:MIDI pitchbend 96 0]A B [I:MIDI pitchbend 0 64]A-[I:MIDI pitchbend 0 0]A";
    let expected = [
        (0.9, 69.0),
        (1.05, 70.0),
        (2.5, 72.0),
        (3.5, 69.0),
        (4.5, 67.0),
    ];
    assert_pitches(&render(&abc(music), 5.0), &expected);
}

#[test]
fn portamento_glides_from_the_note_before_until_it_is_turned_off() {
    let samples = render(
        &abc("%%MIDI portamento 50\nA ^c [I:MIDI noportamento]A"),
        3.0,
    );
    assert_pitches(
        &samples,
        &[(0.1, 69.0), (1.25, 71.0), (1.7, 73.0), (2.1, 69.0)],
    );
}

#[test]
fn the_accompaniment_has_controllers_of_its_own() {
    let bass = "%%fife define pulse-harmony wave=sine\n%%fife define triangle-bass wave=sine\n%%MIDI gchord f\nM:2/4";
    let music = "\"A\"z2|[I:MIDI control bass 7 64][I:MIDI pitchbend bass 96 0]z2|";
    let samples = render(&abc(&format!("{bass}\n{music}")), 4.0);
    assert_levels(&samples, &[(0.5, 127.0), (2.5, 64.0)]);
    assert_near(pitch_at(&samples, 2.5) - pitch_at(&samples, 0.5), 1.0, 0.05);
}

#[test]
fn vol_and_volinc_change_one_note() {
    let samples = render(&abc("A [I:MIDI vol 40]z A A [I:volinc = 20]A A"), 6.0);
    assert_levels(
        &samples,
        &[
            (0.5, 90.0),
            (2.5, 40.0),
            (3.5, 90.0),
            (4.5, 110.0),
            (5.5, 90.0),
        ],
    );
}

#[test]
fn beatmod_adds_up_until_the_next_dynamic() {
    let samples = render(
        &abc("A [I:MIDI beatmod -20]A [I:MIDI beatmod -20]A !f!A"),
        4.0,
    );
    assert_levels(
        &samples,
        &[(0.5, 90.0), (1.5, 70.0), (2.5, 50.0), (3.5, 105.0)],
    );
}

#[test]
fn grace_gives_the_graces_a_share_of_their_note() {
    let samples = render(&abc("%%MIDI grace 3/4\n{ce}A2"), 2.0);
    assert_pitches(
        &samples,
        &[(0.7, 72.0), (0.8, 76.0), (1.45, 76.0), (1.6, 69.0)],
    );
}

#[test]
fn chordattack_starts_notes_in_written_order_and_keeps_ties() {
    let samples = render(&abc("%%MIDI chordattack 240\n[eAc]2-[eAc]2"), 3.0);
    let sounding = |from| heard(&samples, from, from + 0.3, &[69, 72, 76]);
    assert_eq!(sounding(0.1), [76]);
    assert_eq!(sounding(0.6), [69, 76]);
    assert_eq!(sounding(1.1), [69, 72, 76]);
    assert_eq!(sounding(2.15), [69, 72, 76]);
}

#[test]
fn a_fixed_fermata_adds_one_unit_length() {
    let music = "%%MIDI fermatafixed\nHz3 A/ z/ [I:MIDI fermataproportional]Hz2 A";
    let starts = onsets(&render(&abc(music), 10.0));
    assert_eq!(starts.len(), 2);
    for (start, expected) in starts.into_iter().zip([4.0, 9.0]) {
        assert_near(start as f64 / f64::from(RATE), expected, 0.002);
    }
}

#[test]
fn plain_style_keeps_every_note_steady() {
    let signs = "%%MIDI portamento 40\n%%MIDI vol 20\n!fp!!<(!!-(!A-[I:MIDI control 7 30][I:MIDI pitchbend 96 0]A \
                 [I:MIDI control 7 127][I:MIDI control 11 30]!-)!!fall!c";
    assert_eq!(playback::blob(signs), playback::blob("A2 c"));
}
