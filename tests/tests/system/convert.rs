//! Other programs read what `fife convert` writes.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};

/// The start in 1/48 quarter and the key of each note of a MIDI file, by midicsv.
fn notes_in(here: &Sandbox, file: &str) -> Vec<(i64, i64)> {
    let run = Run::expecting(0, &mut here.command_of("midicsv".as_ref(), file));
    let rows: Vec<Vec<_>> = run
        .stdout()
        .lines()
        .map(|line| line.split(", ").collect())
        .collect();
    let number = |text: &str| text.parse::<i64>().unwrap();
    let division = number(rows[0][5]);
    let starts = rows
        .iter()
        .filter(|row| row[2] == "Note_on_c" && row[5] != "0");
    let mut notes: Vec<_> = starts
        .map(|row| {
            (
                (number(row[1]) * 48 + division / 2) / division,
                number(row[4]),
            )
        })
        .collect();
    notes.sort_unstable();
    notes
}

#[test]
fn abc2midi_and_midicsv_find_the_notes_that_fife_plays() {
    // abc2midi takes no D.C., and ornaments in its own way.
    let score = std::fs::read_to_string(root().join("corpus/paper-boats.musicxml")).unwrap();
    let score = [
        "<trill-mark/>",
        "<fermata/>",
        "dacapo=\"yes\"",
        "D.C. al Fine",
    ]
    .iter()
    .fold(score, |it, cut| it.replace(cut, ""));
    let here = Sandbox::with("s.xml", score);
    let listed = here.fife("notes s.xml --json", 0).json().remove(0);
    let note = |it: &serde_json::Value| {
        (
            (it["beat"].as_f64().unwrap() * 48.0).round() as i64,
            it["pitch"].as_f64().unwrap() as i64,
        )
    };
    let mut wanted: Vec<_> = listed["notes"]
        .as_array()
        .unwrap()
        .iter()
        .map(note)
        .collect();
    wanted.sort_unstable();

    here.fife("convert s.xml -o own.mid", 0);
    assert_eq!(notes_in(&here, "own.mid"), wanted);
    here.fife("convert s.xml -o s.abc", 0);
    let run = Run::expecting(
        0,
        &mut here.command_of("abc2midi".as_ref(), "s.abc -o other.mid"),
    );
    assert!(!run.stdout().contains("Error"), "{}", run.stdout());
    // It starts the notes of a chord ten ticks apart.
    let beats = |notes: Vec<(i64, i64)>| {
        notes
            .into_iter()
            .map(|(at, key)| (at / 12, key))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(beats(notes_in(&here, "other.mid")), beats(wanted));
}
