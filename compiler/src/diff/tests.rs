use std::time::Instant;

use fife_abc::Letter;

use super::{ChangeKind, NoteEdit, NoteName, compare};
use crate::compile::{Options, Tune, compile};
use crate::source::Source;

fn tune(bars: &str) -> Tune {
    let source = Source::new(format!("X:1\nM:4/4\nL:1/4\nQ:1/4=120\nK:C\n{bars}\n"));
    compile(&source, &Options::default()).tunes.remove(0)
}

#[test]
fn an_edit_in_a_repeat_is_one_change_and_marks_both_passes() {
    let comparison = compare(&tune("|:CDEF|GABc:|"), &tune("|:CDEF|GA_Bc:|"), None).unwrap();
    let in_bars: Vec<_> = comparison
        .changes
        .iter()
        .filter(|change| change.time.is_some())
        .collect();
    let [change] = in_bars[..] else {
        panic!("{in_bars:?}")
    };
    let edit = NoteEdit::Pitch {
        old: NoteName::Pitch(Letter::B, 0),
        new: NoteName::Pitch(Letter::B, -1),
        semitones: None,
    };
    assert_eq!(change.kind, ChangeKind::NotesEdited(vec![edit]));
    assert_eq!(change.bars, [2..=2]);
    assert_eq!(change.time, Some(2.0));
    assert_eq!(Vec::from_iter(comparison.new_notes), [6, 14]);
}

#[test]
fn anchors_skip_an_inserted_bar() {
    let comparison = compare(&tune("CDEF|GABc|]"), &tune("CDEF|E4|GABc|]"), None).unwrap();
    assert_eq!(comparison.changes[0].kind, ChangeKind::BarsInserted);
    let anchors: Vec<_> = comparison
        .anchors
        .iter()
        .map(|anchor| (anchor.old, anchor.new))
        .collect();
    assert_eq!(anchors, [(0.0, 0.0), (2.0, 4.0)]);
}

#[test]
fn a_past_deadline_still_finds_the_difference() {
    let (old, new) = (tune("CDEF|GABc|C4|]"), tune("D4|CDEF|GABc|E4|]"));
    let comparison = compare(&old, &new, Some(Instant::now())).unwrap();
    assert!(
        comparison
            .changes
            .iter()
            .any(|change| change.kind == ChangeKind::BarsInserted)
    );
}

#[test]
fn a_tune_that_failed_cannot_be_compared() {
    let mut failed = tune("CDEF|]");
    failed.blob = None;
    assert_eq!(compare(&tune("CDEF|]"), &failed, None), None);
}
