use crate::{pitches, spellings};

#[test]
fn octave_marks_mix() {
    assert_eq!(spellings("D,, d D' d,’"), "D2 D5 D5 D5");
}

#[test]
fn a_key_is_its_tonic_and_its_mode() {
    for (key, scale) in [
        ("A", "C#4 F#4 G#4 B4"),
        ("Bm", "C#4 F#4 G4 B4"),
        ("g Dorian", "C4 F4 G4 Bb4"),
        ("Gb", "Cb4 F4 Gb4 Bb4"),
        ("Dmix^c", "C#4 F#4 G4 B4"),
        ("Dmix=f", "C4 F4 G4 B4"),
        ("E exp _b", "C4 F4 G4 Bb4"),
        ("Hp", "C#4 F#4 G4 B4"),
        ("D m=d clef=alto", "C#4 F#4 G4 B4"),
        ("D\nK:bass", "C#4 F#4 G4 B4"),
        ("D\nK:none", "C4 F4 G4 B4"),
    ] {
        assert_eq!(spellings(&format!("K:{key}\nCFGB")), scale, "{key}");
    }
}

#[test]
fn an_accidental_lasts_for_its_bar_octave_and_layer() {
    assert_eq!(spellings("_A z\nA a & A|A"), "Ab4 Ab4 A5 A4 A4");
    assert_eq!(spellings("{^d}e d"), "E5 D#5");
}

#[test]
fn directives_set_how_far_an_accidental_reaches() {
    assert_eq!(spellings("%%propagate-accidentals pitch\n_A a"), "Ab4 Ab5");
    assert_eq!(spellings("%%MIDI nobarlines\n_A A"), "Ab4 A4");
}

#[test]
fn a_tie_carries_an_accidental_to_one_note() {
    assert_eq!(spellings("^D-|DD"), "D#4 D#4 D4");
}

#[test]
fn microtones_count_from_the_natural_note() {
    assert_eq!(pitches("K:D\n^/C C _3/2F"), "121/2 121/2 127/2");
}

#[test]
fn clef_octave_and_transposition_add_up_and_last() {
    assert_eq!(
        pitches("K:C treble-8 octave=2 t=3\nC[K:F]C[K:alto]C"),
        "75 75 87"
    );
    assert_eq!(
        pitches("V:a\nV:b transpose=1\nK:C transpose=5\n[V:a]C[V:b]C"),
        "65 61"
    );
    assert_eq!(
        pitches("K:C instrument=_B\nC[K:instrument=_B/c]C[K:shift=DE]C"),
        "58 60 62"
    );
    assert_eq!(
        pitches("%%MIDI transpose 2\nK:C\nC[I:MIDI= rtranspose 2]C"),
        "62 64"
    );
}

#[test]
fn a_macro_moves_with_its_note() {
    assert_eq!(
        spellings("m:~n3 = n o m\nm:W = GG\nK:G\n~B3 ~c3 W ~c2"),
        "B4 C5 A4 C5 D5 B4 G4 G4 C5"
    );
}
