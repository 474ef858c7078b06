//! A tune that is exported to MIDI and read back has the same notes, bends, volumes and loop.

use fife::export::{self, ListedNote};
use fife::{Options, Tune};
use fife_player::Entry;
use fife_tests::listing;
use fife_tests::measure::{assert_near, decibels};
use fife_tests::smf::{Track, file, track};

use crate::{codes, notes_of, tune};

/// The pitch and the volume of a note, this many seconds after its start.
fn state(note: &ListedNote, after: f64) -> [f64; 2] {
    let next = note.ramps.partition_point(|point| point.after <= after);
    match (note.ramps[..next].last(), note.ramps.get(next)) {
        (Some(from), Some(to)) => {
            let share = (after - from.after) / (to.after - from.after);
            [(from.pitch, to.pitch), (from.volume, to.volume)]
                .map(|(from, to)| from + (to - from) * share)
        }
        (Some(last), None) => [last.pitch, last.volume],
        (None, _) => [note.pitch, note.volume],
    }
}

/// The start and the end of the loop, and each cue, in quarter notes.
fn marks(tune: &Tune) -> Vec<(f64, String)> {
    let track = tune.blob().unwrap().track();
    let marks = track.score().filter_map(|(at, entry)| match entry {
        Entry::LoopStart if at.0 > 0 => Some((at, "start")),
        Entry::Cue(name) => Some((at, name)),
        _ => None,
    });
    let marks = marks.chain(track.loop_end().map(|at| (at, "end")));
    let quarter = f64::from(track.ticks_per_quarter());
    marks
        .map(|(at, name)| (f64::from(at.0) / quarter, name.to_owned()))
        .collect()
}

#[track_caller]
fn assert_survives(original: &Tune) {
    let mut file = Vec::new();
    let losses =
        export::write_midi_with_losses(original.blob().unwrap(), original.source_map(), &mut file);
    assert_eq!(losses.unwrap(), []);
    assert_eq!(codes(&file), [""; 0]);
    let copy = tune(&file, &Options::default());
    assert_eq!(copy.heading().title, original.heading().title);
    assert_eq!(marks(&copy), marks(original));

    let mut unpaired = notes_of(&copy);
    for note in notes_of(original) {
        let is_its_copy = |other: &ListedNote| {
            (other.time - note.time).abs() <= 0.002
                && other.is_drum == note.is_drum
                && (state(other, 0.0)[0] - state(&note, 0.0)[0]).abs() < 0.1
        };
        let index = unpaired.iter().position(is_its_copy);
        let other = unpaired.remove(index.unwrap_or_else(|| panic!("no copy of {note:?}")));
        if !note.is_drum {
            assert_near(other.seconds, note.seconds, 0.004);
        }
        for share in [0.1, 0.3, 0.5, 0.7, 0.9] {
            let [pitch, volume] = state(&note, share * note.seconds);
            let [other_pitch, other_volume] = state(&other, share * note.seconds);
            assert_near(other_pitch, pitch, 0.05);
            assert_near(2.0 * decibels(other_volume / volume), 0.0, 0.5);
        }
    }
    assert_eq!(unpaired, []);
}

#[test]
fn a_tune_in_abc_survives() {
    let text = "X:1\nT:There and Back\nM:3/4\nL:1/8\nQ:1/4=97\nK:G\n\
        V:Lead\n%%fife instrument saw\n\
        D2|!p!(3GAB ^/c2 _/e/^/e/_/e/^/e/|\n%%fife loop\n!<(!d6-|d4!<)!!f!Tg2|\n\
        %%fife cue door\n[Q:1/4=143]!>(![GBd]6|!>)!!pp!{a}g4 !slide!e2|\n%%fife loop end\nG6|]\n\
        V:Low\nz2|G,6|D,6|.G,2.A,2.B,2|C6|D,6|G,,6|]\n\
        V:Kit\n%%MIDI channel 10\nz2|C,,2D,,2D,,2|C,,6|z6|C,,6|z6|C,,6|]\n";
    let original = listing::tune(text, &Options::default());
    assert_eq!(marks(&original).len(), 3);
    assert_survives(&original);
}

#[test]
fn a_score_survives() {
    let text = include_str!("../../../corpus/paper-boats.musicxml");
    assert_survives(&listing::tune(text, &Options::default()));
}

#[test]
fn a_midi_file_with_bends_and_fades_survives() {
    let step = |music: Track, index: u32| {
        let music = music.bend(index * 20, index as i16 * 50 - 3_000);
        music.control(index * 20, 11, 127 - index as u8 / 2)
    };
    let lead = (0..150).fold(track().parameter(0, 0, 7, 0), step);
    let lead = lead
        .note(0, 1_200, 72)
        .note(1_250, 3_000, 74)
        .note(1_250, 3_000, 78);
    let bass = track()
        .channel(2)
        .control(0, 7, 80)
        .note(13, 1_987, 40)
        .note(2_003, 3_000, 43);
    let marks = track().name("Cave").control(1_000, 111, 0);
    let original = tune(&file(&[marks, lead, bass]), &Options::default());
    assert!(!notes_of(&original)[0].ramps.is_empty());
    assert_survives(&original);
}
