//! Tunes written out as MIDI. `tests/tests/system` has other programs read them.

use fife::export::write_midi;
use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use super::*;

fn file(text: &str) -> (Vec<u8>, usize) {
    let (tune, mut bytes) = (listing::tune(text, &Options::default()), Vec::new());
    let misplaced = write_midi(tune.blob().unwrap(), tune.source_map(), &mut bytes).unwrap();
    (bytes, misplaced)
}

/// What a synth would play: for each note, its start in quarters, its pitch, channel and program.
fn heard(bytes: &[u8]) -> Vec<(f64, f64, u8, u8)> {
    let file = Smf::parse(bytes).unwrap();
    let Timing::Metrical(division) = file.header.timing else {
        panic!()
    };
    let timed = file.tracks.iter().flat_map(|track| {
        track.iter().scan(0, |now, event| {
            *now += event.delta.as_int();
            Some((*now, event.kind))
        })
    });
    let mut events: Vec<_> = timed.collect();
    events.sort_by_key(|&(at, _)| at);
    let (mut bends, mut programs, mut held, mut notes) =
        ([0.0; 16], [0; 16], [[false; 128]; 16], Vec::new());
    for (at, kind) in events {
        let TrackEventKind::Midi { channel, message } = kind else {
            continue;
        };
        let index = usize::from(channel.as_int());
        match message {
            MidiMessage::PitchBend { bend } => {
                assert!(!held[index].contains(&true), "a bend moves a held note");
                bends[index] = 2.0 * bend.as_f64();
            }
            MidiMessage::ProgramChange { program } => programs[index] = program.as_int(),
            MidiMessage::NoteOff { key, .. } => held[index][usize::from(key.as_int())] = false,
            MidiMessage::NoteOn { key, .. } => {
                assert!(
                    !std::mem::replace(&mut held[index][usize::from(key.as_int())], true),
                    "a key is held twice"
                );
                let beat = f64::from(at) / f64::from(division.as_int());
                notes.push((
                    beat,
                    f64::from(key.as_int()) + bends[index],
                    channel.as_int(),
                    programs[index],
                ));
            }
            _ => {}
        }
    }
    notes
}

#[test]
fn the_first_track_has_the_title_tempo_and_meter_and_the_others_their_names() {
    let (bytes, _) = file(
        "T:Jig\nM:6/8\nQ:3/8=100\nK:C\nV:1 name=Whistle\nG|cde c3|\nV:drum\n%%MIDI channel 10\nC,,|",
    );
    let file = Smf::parse(&bytes).unwrap();
    let metas = file
        .tracks
        .iter()
        .flatten()
        .filter_map(|event| match event.kind {
            TrackEventKind::Meta(meta) if meta != MetaMessage::EndOfTrack => Some(meta),
            _ => None,
        });
    let wanted = [
        MetaMessage::TrackName(b"Jig"),
        MetaMessage::TimeSignature(1, 3, 36, 8),
        MetaMessage::Tempo(400_000.into()),
        MetaMessage::TimeSignature(6, 3, 36, 8),
        MetaMessage::TrackName(b"Whistle"),
        MetaMessage::TrackName(b"drum"),
    ];
    assert_eq!(
        (file.header.format, metas.collect::<Vec<_>>()),
        (Format::Parallel, wanted.to_vec())
    );
    assert_eq!(heard(&bytes)[1], (0.0, 36.0, 9, 0));
}

#[test]
fn a_score_keeps_its_notes_and_programs() {
    let (notes, listed) = (heard(&file(PAPER_BOATS).0), notes_of(PAPER_BOATS));
    assert_eq!(notes.len(), listed.len());
    for (note, listed) in notes.iter().zip(listed) {
        assert_eq!(
            (note.0, note.1, note.3),
            (
                listed.beat,
                listed.pitch,
                if listed.voice == "Flute" { 73 } else { 0 }
            )
        );
    }
}

#[test]
fn microtones_and_unisons_get_channels_of_their_own() {
    let notes = heard(&file("L:1/4\nK:C\n[C^/E_/4G]2 & C =E").0);
    assert_eq!(
        notes.iter().map(|it| it.1).collect::<Vec<_>>(),
        [60.0, 64.5, 66.75, 60.0, 64.0]
    );
}

#[test]
fn more_instruments_than_channels_are_counted() {
    let band = |size| {
        (0..size).fold("K:C\n".to_owned(), |text, it| {
            text + &format!(
                "V:{it}\n%%MIDI program {it}\n{}\n",
                fife_tests::playback::note(50 + it)
            )
        })
    };
    assert_eq!((file(&band(15)).1, file(&band(17)).1), (0, 2));
}
