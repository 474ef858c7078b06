//! Files that are cut short or have wrong lengths.

use fife::{Options, Source};
use fife_tests::smf::{Track, chunk, file, file_of, header, track};

use crate::{codes, compile, messages, notes, notes_of, played};

fn scale(first: u8) -> Track {
    let note = |music: Track, step: u8| {
        let start = u32::from(step) * 1_000;
        music.note(start, start + 1_000, first + step)
    };
    (0..4).fold(track(), note)
}

#[test]
fn a_file_that_is_cut_anywhere_plays_as_far_as_it_goes_and_says_so() {
    let whole = file(&[scale(60).name("Lead"), scale(40).name("Bass")]);
    let mut most_notes = 0;
    for length in 4..whole.len() {
        let (cut, options) = (&whole[..length], Options::default());
        assert!(Source::from_bytes(cut).unwrap().is_midi());
        let codes = codes(cut);
        assert!(
            codes.contains(&"damaged-midi") || codes == ["bad-midi"],
            "{length}: {codes:?}"
        );
        let tunes = compile(cut, &options).tunes;
        let compiled = tunes.iter().filter(|tune| tune.blob().is_some());
        let count = compiled.flat_map(notes_of).count();
        assert!((most_notes..=most_notes + 1).contains(&count), "{length}");
        most_notes = count;
    }
    assert_eq!(most_notes, 8);
}

#[test]
fn a_note_ends_where_its_track_breaks_off() {
    let bass = track()
        .name("Bass")
        .down(2_000, 40, 90)
        .control(2_500, 7, 90)
        .up(3_000, 40);
    let whole = file(&[track().note(0, 9_000, 60), bass]);
    let cut = &whole[..whole.len() - 6];
    assert_eq!(played(cut), "0-900:60 200-250:40");
    let expected =
        "damaged-midi: track 2 (Bass), bar 2: the track is cut short here, and plays only this far";
    assert_eq!(messages(cut), [expected]);
}

#[test]
fn a_wrong_length_of_a_track_loses_nothing() {
    let tracks = [scale(60).name("A name that looks like a chunk"), scale(40)];
    let whole = file(&tracks);
    let second = 22 + tracks[0].bytes().len();
    for (at, right) in [
        (18, tracks[0].bytes().len()),
        (second + 4, tracks[1].bytes().len()),
    ] {
        for stated in (0..right + 12).chain([u32::MAX as usize]) {
            let mut file = whole.clone();
            file[at..at + 4].copy_from_slice(&(stated as u32).to_be_bytes());
            assert_eq!(played(&file), played(&whole), "{stated} for {right}");
            assert_eq!(codes(&file), [""; 0], "{stated} for {right}");
        }
    }
}

#[test]
fn a_missing_end_mark_and_padding_are_harmless() {
    let events = scale(60).bytes();
    let unended = chunk(b"MTrk", &events[..events.len() - 4]);
    let file = [
        &header(1, 2, 500),
        &unended,
        &[0; 3][..],
        &unended,
        &[0x1A; 50],
    ]
    .concat();
    assert_eq!(notes(&file).len(), 8);
    assert_eq!(codes(&file), [""; 0]);
}

#[test]
fn damage_in_one_track_spares_the_others() {
    let damaged = [
        (
            track().raw(0, &[60, 100]),
            "track 1 has data that belongs to no message",
        ),
        (
            track().raw(0, &[0xFF, 1, 0x80, 0x80, 0x80, 0x80, 0]),
            "more than four bytes",
        ),
        (track().raw(0, &[0xF0, 0x7F]), "is cut short"),
        (scale(30).meta(0, 0x2F, &[]), "has an early end mark"),
    ];
    for (damaged, problem) in damaged {
        let file = file(&[damaged, scale(60)]);
        assert_eq!(
            notes(&file)
                .iter()
                .filter(|note| note.pitch >= 60.0)
                .count(),
            4
        );
        let messages = messages(&file);
        assert!(
            messages.len() == 1 && messages[0].contains(problem),
            "{messages:?}"
        );
    }
}

#[test]
fn a_track_of_type_2_that_breaks_off_before_its_notes_is_reported() {
    let file = file_of(2, 500, &[track().raw(0, &[60, 100]), scale(60)]);
    assert_eq!(
        messages(&file),
        ["damaged-midi: track 1 breaks off before its first note"]
    );
    assert_eq!(notes(&file).len(), 4);
}

#[test]
fn a_useless_header_is_refused() {
    let files = [
        file_of(1, 0, &[scale(60)]),
        file_of(1, 0xE700, &[scale(60)]),
        header(1, 1, 500),
        b"RIFF\x04\0\0\0RMID".to_vec(),
    ];
    for file in files {
        assert_eq!(codes(&file), ["bad-midi"]);
    }
}

#[test]
fn nonsense_tempos_and_meters_change_nothing() {
    let nonsense = scale(60)
        .tempo(0, 0)
        .meta(0, 0x51, &[9])
        .meta(0, 0x58, &[0, 200])
        .file();
    assert_eq!(played(&nonsense), played(&scale(60).file()));
    assert_eq!(codes(&nonsense), ["unplayed-midi"]);
}
