//! Blobs as a release wrote them. Their files never change: see `tests/golden/README.md`.

use std::collections::BTreeSet;
use std::fs;

use fife::export::{self, ListedNote};
use fife::{Blob, Options};
use fife_player::format::VERSION;
use fife_tests::playback::{FOUR_VOICE_TUNE, playing, take};

use crate::{golden_blobs, specification};

fn notes(blob: &[u8]) -> Vec<ListedNote> {
    export::notes(&Blob::from_bytes(blob.to_vec()).unwrap(), None)
}

#[test]
fn every_released_blob_opens_with_its_notes() {
    for (path, blob) in (1..=VERSION).flat_map(golden_blobs) {
        let stored = fs::read_to_string(path.with_extension("notes")).unwrap();
        let lines = notes(&blob).into_iter().map(|it| {
            format!(
                "{} {} {:.4} {:.4} {:.4} {:.3} {:.3}",
                it.voice, it.bar, it.beat, it.beats, it.time, it.pitch, it.volume
            )
        });
        assert_eq!(
            lines.collect::<Vec<_>>(),
            stored.lines().skip(1).collect::<Vec<_>>(),
            "{path:?}"
        );
    }
}

#[test]
fn every_released_blob_is_as_loud_as_it_was_in_each_quarter_second() {
    for (path, blob) in (1..=VERSION).flat_map(golden_blobs) {
        let mut player = playing::<8>(&blob);
        for (index, stored) in fs::read_to_string(path.with_extension("levels"))
            .unwrap()
            .lines()
            .enumerate()
        {
            let samples = take(&mut player, 0.25);
            let power = samples
                .iter()
                .map(|&it| f64::from(it) * f64::from(it))
                .sum::<f64>()
                / samples.len() as f64;
            let stored: f64 = stored.parse().unwrap();
            assert!(
                (power.sqrt() - stored).abs() < 5.0 + stored / 20.0,
                "{path:?} {index}: {}",
                power.sqrt()
            );
        }
    }
}

#[test]
fn the_golden_blobs_use_all_that_format_1_has() {
    let used: BTreeSet<_> = golden_blobs(1)
        .iter()
        .flat_map(|(_, blob)| specification::read(blob).uses)
        .collect();
    let operations = [0x00, 0xB0, 0xD0, 0xFF]
        .into_iter()
        .chain(0xF0..=0xFA)
        .map(|code| ("operation", code));
    let others = [
        ("feature", 0..10),
        ("articulation", 0..8),
        ("remark", 0..2),
        ("record", 0x80..0x83),
        ("parameter", 0..42),
        ("wave", 1..8),
    ];
    let all: BTreeSet<_> = others
        .into_iter()
        .flat_map(|(kind, numbers)| numbers.map(move |it| (kind, it)))
        .chain(operations)
        .collect();
    assert_eq!(
        used.symmetric_difference(&all).collect::<Vec<_>>(),
        [&("", 0); 0]
    );
}

#[test]
fn a_reader_that_follows_the_manual_finds_the_players_notes() {
    let fresh = [
        format!("L:1/4\nK:C\n{FOUR_VOICE_TUNE}"),
        include_str!("../../../corpus/skyward-run.abc").into(),
        include_str!("../../../corpus/paper-boats.musicxml").into(),
    ];
    let fresh = fresh.map(|text| fife_tests::blob(&text, &Options::default()));
    for blob in golden_blobs(1)
        .into_iter()
        .map(|(_, blob)| blob)
        .chain(fresh)
    {
        let track = specification::read(&blob);
        let players = notes(&blob)
            .into_iter()
            .map(|ListedNote { beat, stored, .. }| {
                let start = (beat * track.ticks_per_quarter as f64).round() as usize;
                [
                    start,
                    stored.stream.into(),
                    stored.length.0 as usize,
                    stored.pitch.fine().into(),
                    stored.volume.into(),
                ]
            });
        assert_eq!(players.collect::<Vec<_>>(), track.notes);
    }
}
