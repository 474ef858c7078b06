//! Each limit gives an error that names it.

use fife_tests::smf::{Track, chunk, file, file_of, header, track};

use crate::{diagnostics, notes};

#[track_caller]
fn assert_refused(file: &[u8], limit: &str) {
    let error = diagnostics(file).pop().expect("an error");
    assert_eq!(error.code, "limit-exceeded", "{error:?}");
    assert!(
        error.message.contains(limit) && error.hint.is_some(),
        "{error:?}"
    );
}

fn one_note() -> Track {
    track().note(0, 500, 60)
}

/// A file with a note, and a second track of `opening` and then `count` times `events`.
fn repeated(opening: &[u8], events: &[u8], count: usize) -> Vec<u8> {
    let first = chunk(b"MTrk", &one_note().bytes());
    let second = chunk(b"MTrk", &[opening, &events.repeat(count)].concat());
    [header(1, 2, 500), first, second].concat()
}

#[test]
fn the_size_of_the_file_is_limited() {
    assert_refused(&[one_note().file(), vec![0; 16 << 20]].concat(), "16 MiB");
    assert_refused(
        &repeated(&[0, 0xC0, 0], &[0, 0], 2_000_000),
        "2000000 events",
    );
    assert_eq!(notes(&file(&vec![one_note(); 4_096])).len(), 4_096);
    assert_refused(&file(&vec![one_note(); 4_097]), "4096 tracks");
}

#[test]
fn the_length_of_the_music_is_limited() {
    assert_refused(&one_note().until(6 * 3_600_000 + 1).file(), "6 hours");
    let quick = one_note().tempo(0, 2_000).until(1_000_001);
    assert_refused(&file_of(0, 1, &[quick]), "1000000 quarter notes");
}

#[test]
fn notes_are_limited() {
    assert_refused(
        &repeated(&[0, 0x99, 36, 1], &[1, 36, 1], 1_000_000),
        "1000000 notes",
    );
}

#[test]
fn a_master_volume_counts_as_a_change_on_every_channel() {
    let volume = |value| [1, 0xF0, 7, 0x7F, 0x7F, 0x04, 0x01, 0, value, 0xF7];
    let file = repeated(&[], [volume(10), volume(20)].as_flattened(), 32_000);
    assert_refused(&file, "1000000 changes of controllers");
}

#[test]
fn many_long_notes_under_a_dense_curve_are_refused() {
    let held = (0..2_000).fold(track(), |music, index| {
        music.note(0, 50_000, (index % 100) as u8)
    });
    let bent = (0..5_000).fold(held, |music, index| music.bend(index * 10, index as i16));
    assert_refused(&bent.file(), "4000000 points");
}

#[test]
fn the_tunes_of_a_type_2_file_share_the_limits() {
    // 5,000 bars fit a file of their own, but not a thousandth of the limit.
    let long = one_note().until(10_000_000);
    assert_eq!(notes(&long.clone().file()).len(), 1);
    assert_refused(&file_of(2, 500, &vec![long; 1_000]), "bars");
}
