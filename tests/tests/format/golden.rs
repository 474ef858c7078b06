//! Blobs as a release wrote them. Their files never change: see `tests/golden/README.md`.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use fife::export::{self, ListedNote};
use fife::{Blob, Options};
use fife_player::format::VERSION;
use fife_player::{Entry, Player};
use fife_tests::measure::{Spectrum, assert_near, decibels, during, hertz};
use fife_tests::playback::{FOUR_VOICE_TUNE, RATE, blob, instrument, playing, take, track};

use crate::{golden_blobs, specification};

fn notes(blob: &[u8]) -> Vec<ListedNote> {
    export::notes(&Blob::from_bytes(blob.to_vec()).unwrap(), None)
}

/// The text of a `.notes` file: a header, and a line for each note.
fn notes_text(blob: &[u8]) -> String {
    let mut text = String::from("voice bar beat beats time pitch volume\n");
    for it in notes(blob) {
        text += &format!(
            "{} {} {:.4} {:.4} {:.4} {:.3} {:.3}\n",
            it.voice, it.bar, it.beat, it.beats, it.time, it.pitch, it.volume
        );
    }
    text
}

/// The RMS of the player's next quarter second.
fn next_level(player: &mut Player<8>) -> f64 {
    let samples = take(player, 0.25);
    let energy: f64 = samples
        .iter()
        .map(|&it| f64::from(it) * f64::from(it))
        .sum();
    (energy / samples.len() as f64).sqrt()
}

/// The text of a `.levels` file: a line for each quarter second, until the tune ends or 20 s pass.
fn levels_text(blob: &[u8]) -> String {
    let mut player = playing::<8>(blob);
    (0..80)
        .map_while(|_| {
            player
                .is_playing()
                .then(|| format!("{:.0}\n", next_level(&mut player)))
        })
        .collect()
}

/// Reads a file of expected values. With `FIFE_WRITE_GOLDEN` set, a missing one is first written
/// from `make`. An existing file is never replaced.
fn read_expected(path: &Path, make: impl FnOnce() -> String) -> String {
    if !path.exists() && env::var_os("FIFE_WRITE_GOLDEN").is_some() {
        fs::write(path, make()).unwrap();
    }
    fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("{path:?}: {error}; see tests/golden/README.md"))
}

#[test]
fn every_released_blob_opens_with_its_notes() {
    for (path, blob) in (1..=VERSION).flat_map(golden_blobs) {
        let stored = read_expected(&path.with_extension("notes"), || notes_text(&blob));
        assert_eq!(
            notes_text(&blob).lines().collect::<Vec<_>>(),
            stored.lines().collect::<Vec<_>>(),
            "{path:?}"
        );
    }
}

#[test]
fn every_released_blob_is_as_loud_as_it_was_in_each_quarter_second() {
    for (path, blob) in (1..=VERSION).flat_map(golden_blobs) {
        let levels = read_expected(&path.with_extension("levels"), || levels_text(&blob));
        let mut player = playing::<8>(&blob);
        for (index, stored) in levels.lines().enumerate() {
            let level = next_level(&mut player);
            let stored: f64 = stored.parse().unwrap();
            assert!(
                (level - stored).abs() < 5.0 + stored / 20.0,
                "{path:?} {index}: {level}"
            );
        }
    }
}

/// Later golden blobs are left out, since they use codes that the first release did not have.
#[test]
fn the_first_golden_blobs_use_all_that_the_first_release_has() {
    let used: BTreeSet<_> = golden_blobs(1)
        .iter()
        .filter(|(path, _)| path.ends_with("operations.fife") || path.ends_with("sounds.fife"))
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

#[test]
fn a_reader_that_follows_the_manual_finds_the_players_ramps() {
    let blob = include_bytes!("../../golden/1/ramps.fife");
    // The player lists a point at time 0 even where no row ends there, and counts in 1/256 semitone.
    let players: Vec<Vec<_>> = (track(blob).score())
        .filter_map(|(_, entry)| match entry {
            Entry::Ramps(ramps) => Some(ramps.points()),
            _ => None,
        })
        .map(|points| {
            points
                .map(|it| {
                    [
                        it.millis as i32,
                        it.level,
                        it.pitch / 4,
                        it.pan,
                        it.vibrato / 4,
                    ]
                })
                .filter(|&row| row != [0, 256, 0, 0, 0])
                .collect()
        })
        .collect();
    let ramps = specification::read(blob).ramps.into_iter();
    assert_eq!(players, ramps.map(|(_, _, rows)| rows).collect::<Vec<_>>());
    assert_eq!(players.len(), 10);
}

#[test]
fn a_reader_that_follows_the_manual_finds_the_players_wavetable() {
    let settings = "harmonics-C3=0,-3,-9,-4 harmonics-C5=0,-14,-5,-20 soft-harmonics=-3,-12,-15,-18 brightness=0.4";
    let blob = blob(&(instrument(settings) + "G, C, c"));
    let heard = Spectrum::of(during(&take(&mut playing::<8>(&blob), 1.0), 0.1, 0.9));

    let wavetable = &specification::read(&blob).wavetables[0];
    let (cycle, frequency) = (wavetable.cycle(55.0, wavetable.brightness), hertz(55.0));
    let sample = |index: u32| {
        let place = f64::from(index) * frequency / f64::from(RATE) * cycle.len() as f64;
        let [from, to] = [0, 1].map(|next| cycle[(place as usize + next) % cycle.len()]);
        (30_000.0 * (from + (to - from) * place.fract())) as i16
    };
    let read = Spectrum::of(&(0..RATE).map(sample).collect::<Vec<_>>());
    for number in [2.0, 3.0, 4.0] {
        let [heard, read] = [&heard, &read]
            .map(|it| decibels(it.amplitude(number * frequency) / it.amplitude(frequency)));
        assert_near(heard, read, 0.3);
    }
}
