use std::time::Instant;

use fife_abc::Letter;
use fife_player::format::crc16;
use fife_player::format::instrument::PcmWave;
use fife_player::format::wavetable::{FALLBACK_GROUPS, WAVETABLE_MARK};

use super::{ChangeKind, NoteEdit, NoteName, compare};
use crate::blob::Blob;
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

/// A tune whose only instrument is a wavetable, with these bytes after its parameters.
fn with_wavetable(wavetable: &[u8]) -> Tune {
    let table_of = |record: &[u8]| [&[record.len() as u8 + 1, record.len() as u8], record].concat();
    let record = [
        &[0; FALLBACK_GROUPS][..],
        &[WAVETABLE_MARK, 2, 1, PcmWave::Wavetable as u8],
        wavetable,
    ];
    let original = tune("%%fife instrument square\nCDEF|]");
    let blob = original.blob().unwrap();
    let old_table = table_of(blob.track().record(0));
    let mut bytes = blob.as_bytes()[..blob.as_bytes().len() - 2].to_vec();
    let mut windows = bytes.windows(old_table.len());
    let start = windows.position(|window| window == old_table).unwrap();
    bytes.splice(start..start + old_table.len(), table_of(&record.concat()));
    bytes.extend(crc16(&bytes).to_be_bytes());
    Blob::from_bytes(bytes).unwrap().into()
}

#[test]
fn another_wavetable_is_another_sound() {
    let [old, new] = [1, 2].map(|value| with_wavetable(&[value; 24]));
    let changes = compare(&old, &new, None).unwrap().changes;
    let told: Vec<_> = changes.iter().map(ToString::to_string).collect();
    assert_eq!(told, ["melody: its instrument sounds different"]);
}

#[test]
fn a_tune_that_failed_cannot_be_compared() {
    let mut failed = tune("CDEF|]");
    failed.blob = None;
    assert_eq!(compare(&tune("CDEF|]"), &failed, None), None);
}
