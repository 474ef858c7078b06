//! The notes that a chord symbol stands for.

use fife_tests::measure::heard;

use super::rendered::{render, slow_score};
use super::*;

fn harmony(root: &str, kind: &str, more: &str) -> String {
    format!(
        "<harmony><root><root-step>{root}</root-step></root><kind>{kind}</kind>{more}</harmony>"
    )
}

fn degree(change: &str, value: u8, alter: i8) -> String {
    format!(
        "<degree><degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter><degree-type>{change}</degree-type></degree>"
    )
}

/// The pitch classes that `voice` plays under one bar of `harmony`.
#[track_caller]
fn classes(harmony: &str, voice: &str) -> Vec<u8> {
    let score = score(&format!("{harmony} {{C6 48}}"));
    assert_eq!(listing::diagnostics_of(&score, &Options::default()), []);
    let notes = notes_of(&score)
        .into_iter()
        .filter(|note| note.voice == voice);
    let mut classes: Vec<_> = notes.map(|note| note.pitch as u8 % 12).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

#[test]
fn an_altered_degree_counts_from_the_chord_and_an_added_one_from_a_dominant() {
    for (kind, degrees, expected) in [
        ("diminished", degree("alter", 5, 1), &[0, 3, 7][..]),
        ("augmented", degree("alter", 5, -1), &[0, 4, 7]),
        ("minor", degree("alter", 3, 1), &[0, 4, 7]),
        ("diminished-seventh", degree("alter", 7, 1), &[0, 3, 6, 10]),
        ("minor-seventh", degree("alter", 7, 1), &[0, 3, 7, 11]),
        ("suspended-fourth", degree("alter", 4, 1), &[0, 6, 7]),
        ("major-sixth", degree("alter", 6, -1), &[0, 4, 7, 8]),
        ("half-diminished", degree("alter", 5, -1), &[0, 3, 6, 10]),
        ("diminished", degree("add", 7, 0), &[0, 3, 6, 10]),
        ("diminished", degree("add", 7, -1), &[0, 3, 6, 9]),
        ("diminished", degree("add", 7, 1), &[0, 3, 6, 11]),
        ("suspended-fourth", degree("add", 7, 0), &[0, 5, 7, 10]),
        ("minor", degree("add", 9, 0), &[0, 2, 3, 7]),
        ("major-sixth", degree("subtract", 6, 0), &[0, 4, 7]),
        (
            "dominant",
            degree("add", 9, -1) + &degree("add", 9, 1),
            &[1, 3, 4, 10],
        ),
    ] {
        let harmony = harmony("C", kind, &degrees);
        assert_eq!(classes(&harmony, "chords"), expected, "{harmony}");
    }
}

#[test]
fn an_inversion_puts_its_note_in_the_bass() {
    let bass = "<bass><bass-step>G</bass-step></bass>";
    for (root, kind, inversion, more, expected) in [
        ("D", "major", 0, "", 2),
        ("D", "major", 1, "", 6),
        ("D", "minor", 1, "", 5),
        ("B", "diminished", 2, "", 5),
        ("C", "diminished-seventh", 3, "", 9),
        ("D", "major", 1, bass, 7),
    ] {
        let harmony = harmony(
            root,
            kind,
            &format!("<inversion>{inversion}</inversion>{more}"),
        );
        assert_eq!(classes(&harmony, "bass"), [expected], "{harmony}");
    }
}

#[test]
fn chord_symbols_sound_in_a_part_with_only_rests() {
    let symbol = harmony("A", "minor", "<inversion>1</inversion>");
    let backing = |score: &str| {
        let notes = notes_of(score);
        format_notes(notes.iter().filter(|note| note.voice != "Solo"))
    };
    let own_part = score_of(&[
        ("Solo", "", "{C6 48}"),
        ("Guitar", "", &format!("{symbol} {{r 48}}")),
    ]);
    assert_eq!(
        backing(&own_part),
        backing(&score(&format!("{symbol} {{C6 48}}")))
    );

    let samples = render(&slow_score(&format!("{symbol} {{r 48}}")), 1.0);
    assert_eq!(heard(&samples, 0.1, 0.9, &[45, 48]), [48]);
}
