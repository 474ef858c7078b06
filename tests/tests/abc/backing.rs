//! Bass and chords from chord symbols.

use crate::{notes, played, text, voice};
use fife::Options;
use fife_tests::listing;

/// The pitch classes of the first chord, upward from C.
fn classes(symbol: &str) -> Vec<u8> {
    let notes = notes(&format!("%%MIDI gchord c\n\"{symbol}\"c4|"));
    let chord = notes.iter().filter(|note| note.voice == "chords");
    let mut classes: Vec<_> = chord.map(|note| note.pitch as u8 % 12).collect();
    classes.sort_unstable();
    classes
}

fn starts(music: &str, id: &str) -> Vec<f64> {
    let notes = notes(music);
    let mut starts: Vec<_> = notes
        .iter()
        .filter(|it| it.voice == id)
        .map(|it| it.beat)
        .collect();
    starts.dedup();
    starts
}

#[test]
fn each_kind_of_chord_has_its_notes() {
    for (symbol, expected) in [
        ("C", &[0, 4, 7][..]),
        ("Am", &[0, 4, 9]),
        ("G7", &[2, 5, 7, 11]),
        ("Cmaj7", &[0, 4, 7, 11]),
        ("B♭m6", &[1, 5, 7, 10]),
        ("Cdim7", &[0, 3, 6, 9]),
        ("C+", &[0, 4, 8]),
        ("C7sus4", &[0, 5, 7, 10]),
        ("Bm7b5", &[2, 5, 9, 11]),
        ("C9", &[0, 2, 4, 10]),
        ("C5", &[0, 7]),
        ("C(Am)", &[0, 4, 7]),
        ("Chorus", &[]),
    ] {
        assert_eq!(classes(symbol), expected, "{symbol}");
    }
}

#[test]
fn the_pattern_suits_the_meter() {
    for (meter, bar, bass, chords) in [
        ("4/4", "c4", &[0.0, 2.0][..], &[1.0, 3.0][..]),
        ("3/4", "c3", &[0.0], &[1.0, 2.0]),
        ("6/8", "c3", &[0.0, 1.5], &[1.0, 2.5]),
    ] {
        let music = format!("M:{meter}\n\"C\"{bar}|");
        assert_eq!(starts(&music, "bass"), bass, "{meter}");
        assert_eq!(starts(&music, "chords"), chords, "{meter}");
    }
}

#[test]
fn a_slash_names_the_bass_and_a_chord_lasts_until_the_next() {
    let music = "%%MIDI gchord f\n\"D/F#\"c4|c4|\"N.C.\"c4|\"g\"c4|";
    assert_eq!(voice(music, "bass"), "0:42*4 4:42*4 12:43*4");
}

#[test]
fn chords_move_by_small_steps_and_stay_under_the_tune() {
    let notes = notes("%%MIDI gchord c\n\"C\"c4|\"F\"c4|\"G\"c4|\"Am\"c4|");
    let (tune, chords): (Vec<_>, Vec<_>) = notes.iter().partition(|note| note.voice == "1");
    for (before, after) in chords.iter().zip(&chords[3..]) {
        assert!((before.pitch - after.pitch).abs() <= 4.0);
    }
    assert!(chords.iter().all(|note| note.volume < 0.7 * tune[0].volume));
}

#[test]
fn the_backing_follows_transposition_and_repeats() {
    let music = "%%MIDI gchord f\n%%MIDI transpose 2\n|:\"G\"c4:|";
    assert_eq!(voice(music, "bass"), "0:45*4 4:45*4");
}

#[test]
fn no_chords_leaves_symbols_silent() {
    let mut options = Options::default();
    options.no_chords = true;
    assert_eq!(listing::notes(&text("\"C\"c4|"), &options).len(), 1);
}

#[test]
fn directives_shape_and_switch_the_backing() {
    assert_eq!(
        voice("%%MIDI gchord ghiG\n\"C\"c4|", "chords"),
        "0:48*1 1:52*1 2:55*1 3:36*1"
    );
    assert_eq!(
        starts(
            "\"C\"c4|\n%%MIDI gchordoff\nc4|\n%%MIDI gchordon\nc4|",
            "bass"
        ),
        [0.0, 2.0, 8.0, 10.0]
    );
    assert_eq!(
        starts(
            "%%MIDI gchord f3z\n%%MIDI gchordbars 2\n\"C\"c4|c4|c4|",
            "bass"
        ),
        [0.0, 8.0]
    );
    assert_eq!(
        starts("%%MIDI gchord f\n\"C\"c4|[M:4/4]c4|", "bass"),
        [0.0, 4.0, 6.0]
    );
    assert_eq!(
        voice(
            "%%MIDI gchord c\n%%MIDI chordname q 0 5\n\"Cq\"c4|",
            "chords"
        ),
        "0:60*4 0:65*4"
    );
    assert_eq!(
        voice(
            "%%MIDI gchord f\n%%MIDI bassprog 32 octave=-1\n\"C\"c4|",
            "bass"
        ),
        "0:36*4"
    );
}

#[test]
fn h_is_the_german_name_of_b() {
    for (german, english) in [
        ("H", "B"),
        ("Hm7", "Bm7"),
        ("H7/F#", "B7/F#"),
        ("G/H", "G/B"),
    ] {
        let [german, english] = [german, english].map(|name| played(&format!("\"{name}\"c4|")));
        assert_eq!(german, english);
    }
    for word in ["Hold", "Hmm", "Ha", "^H"] {
        assert_eq!(played(&format!("\"{word}\"c4|")), "0:72*4", "{word}");
    }
}

#[test]
fn a_root_that_is_doubtful_or_unknown_draws_a_warning() {
    for (music, expected) in [
        ("\"Hm\"c4|\"B\"c4|", ("ambiguous-chord", "\"B\"")),
        ("\"Hx7\"c4|", ("unknown-chord", "\"Hx7\"")),
        ("\"Sol7\"c4|", ("unknown-chord", "\"Sol7\"")),
    ] {
        let text = text(music);
        assert_eq!(
            listing::diagnostics_of(&text, &Options::default()),
            [expected]
        );
    }
}
