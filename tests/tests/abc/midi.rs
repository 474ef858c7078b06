//! Drums, drones, levels and tunings by directive.

use crate::{levels, pitches, played, voice};

#[test]
fn a_drum_voice_is_mapped_and_never_transposed() {
    assert_eq!(
        pitches("%%MIDI channel 10\n%%MIDI transpose 5\n%%MIDI drummap E 36\nE D,,"),
        [36.0, 38.0]
    );
    assert_eq!(
        pitches("K:C clef=perc\n%%percmap ^F closed-hi-hat x\n^F"),
        [42.0]
    );
    assert_eq!(pitches("%%MIDI drummap E 36\nE"), [64.0]);
}

#[test]
fn a_drum_pattern_fills_each_bar_while_it_is_on() {
    let music = "%%MIDI drum d2zd 36 38 100 60\nc4|\n%%MIDI drumon\nc4|\n%%MIDI drumoff\nc4|";
    assert_eq!(voice(music, "drums"), "4:36*2 7:38*1");
    assert_eq!(levels(music), [90, 90, 100, 60, 90]);
}

#[test]
fn a_drone_sounds_on_through_repeats() {
    assert_eq!(
        voice("%%MIDI droneon\n|:c4:|\n%%MIDI droneoff\nc4|", "drone"),
        "0:45*8 0:33*8"
    );
}

#[test]
fn beat_directives_set_the_levels() {
    assert_eq!(
        levels("%%MIDI beat 110 100 50 2\nCCCC|"),
        [110, 50, 100, 50]
    );
    assert_eq!(levels("%%MIDI beatstring fpfm\nCCCC|"), [90, 69, 90, 81]);
    assert_eq!(levels("%%MIDI control 7 64\nC4|"), [45]);
}

#[test]
fn timing_directives_are_obeyed() {
    assert_eq!(played("%%MIDI ratio 2 1\nC>D"), "0:60*1.333 1.333:62*0.667");
    assert_eq!(
        played("%%MIDI trim 1/4\nC (D E)"),
        "0:60*0.75 1:62*1 2:64*0.75"
    );
    assert_eq!(
        played("%%MIDI gracedivider 4\n{d}C"),
        "0:74*0.25 0.25:60*0.75"
    );
}

#[test]
fn a_muted_voice_is_silent() {
    assert_eq!(pitches("V:1\nC\nV:2\n%%MIDI voice mute\nE"), [60.0]);
}

#[test]
fn seventeen_equal_steps_divide_the_octave() {
    let heard = pitches("%%MIDI temperamentequal 17\nA ^1A ^A B a\n%%MIDI temperamentnormal\nB");
    for (pitch, steps) in heard.iter().zip([0.0, 1.0, 2.0, 3.0, 17.0]) {
        assert!(
            (pitch - 69.0 - steps * 12.0 / 17.0).abs() < 0.002,
            "{heard:?}"
        );
    }
    assert_eq!(heard[5], 71.0);
}

#[test]
fn a_linear_temperament_stacks_its_fifths() {
    let heard = pitches("%%MIDI temperamentlinear 1200 697\nA e b");
    assert!(
        (heard[1] - 75.97).abs() < 0.002 && (heard[2] - 82.94).abs() < 0.002,
        "{heard:?}"
    );
}

#[test]
fn an_empty_part_takes_no_time() {
    let notes = fife_tests::listing::notes("X:1\nP:BAB\nK:C\nP:A\nP:B\nC", &Default::default());
    assert_eq!(notes.len(), 2);
}
