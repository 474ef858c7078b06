//! Kinds of file, wrappers, time and names.

use fife::{Bank, InstrumentChoice, Options, Source};
use fife_tests::measure::assert_near;
use fife_tests::smf::{self, Track, chunk, file, file_of, header, track};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{codes, compile, format, messages, notes, notes_of, played, tune};

fn two_notes() -> Track {
    track().note(0, 500, 60).note(500, 1_500, 62)
}
const TWO_NOTES: &str = "0-50:60 50-150:62";

fn voices(file: &[u8], options: &Options) -> Vec<String> {
    let notes = notes_of(&tune(file, options));
    notes.into_iter().map(|note| note.voice).collect()
}

#[test]
fn each_type_and_wrapper_gives_the_same_notes() {
    let bare = two_notes().file();
    let length = (bare.len() as u32).to_le_bytes();
    // The chunk before the data has an odd length, and so a byte of padding.
    let riff = [b"RIFF\0\0\0\0RMIDDISP\x01\0\0\0x\0data", &length[..], &bare].concat();
    let mac_binary = [&[0; 128], &bare[..], &[0; 60]].concat();
    let [type_0, type_2] = [0, 2].map(|format| file_of(format, 500, &[two_notes()]));
    for file in [bare, riff, mac_binary, type_0, type_2] {
        assert_eq!(played(&file), TWO_NOTES);
        assert_eq!(messages(&file), [""; 0]);
    }
}

#[test]
fn text_that_starts_like_midi_is_still_text() {
    assert!(
        !Source::from_bytes(b"MThd is a name\n\nX:1\nK:C\nC\n")
            .unwrap()
            .is_midi()
    );
}

#[test]
fn each_track_of_type_2_that_has_notes_is_a_tune() {
    let tracks = [
        track().name("Credits"),
        two_notes().name("Town"),
        track(),
        track().name("Cave").tempo(0, 1_000_000).note(0, 500, 48),
    ];
    let file = file_of(2, 500, &tracks);
    assert_eq!(codes(&file), [""; 0]);
    let contents = compile(&file, &Options::default()).contents;
    let headings: Vec<_> = contents
        .iter()
        .map(|it| (it.index, it.number, it.title.as_str()))
        .collect();
    assert_eq!(headings, [(0, Some(2), "Town"), (1, Some(4), "Cave")]);
    for wanted in ["4", "cave"] {
        let mut options = Options::default();
        options.tune = Some(wanted.into());
        assert_eq!(format(&notes_of(&tune(&file, &options))), "0-100:48");
    }
}

#[test]
fn a_file_with_no_notes_gets_one_error() {
    for format in [1, 2] {
        let file = file_of(format, 500, &[track(), track().until(900)]);
        assert_eq!(codes(&file), ["no-notes"]);
    }
}

#[test]
fn smpte_time_ignores_tempos() {
    // 25 frames of 40 ticks are a second, and so are 29.97 frames of 100 ticks.
    let at_25 = file_of(0, 0xE728, &[two_notes().tempo(0, 250_000)]);
    assert_eq!(played(&at_25), TWO_NOTES);
    let drop_frame = file_of(0, 0xE364, &[track().note(300_000, 303_000, 60)]);
    assert_near(notes(&drop_frame)[0].time, 100.1, 0.002);
}

#[test]
fn a_tempo_in_any_track_applies_to_all() {
    let file = file(&[two_notes(), track().tempo(1_000, 250_000)]);
    assert_eq!(played(&file), "0-50:60 50-125:62");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Each step is a note's length in ticks, and perhaps a new tempo at its start.
    #[test]
    fn notes_keep_their_times_under_any_tempo_map(
        division in prop::sample::select(vec![24u16, 96, 100, 384, 480, 1_024, 15_360]),
        steps in prop::collection::vec(
            (prop_oneof![1..8u32, 1..3_000u32], prop::option::of(60_000..4_000_000u32)),
            1..60,
        ),
    ) {
        let (mut music, mut tick, mut seconds, mut tempo) = (track(), 0, 0.0, 500_000);
        let mut expected = Vec::new();
        for (index, (ticks, new_tempo)) in steps.into_iter().enumerate() {
            tempo = new_tempo.unwrap_or(tempo);
            let key = index as u8 + 30;
            music = music.tempo(tick, tempo).note(tick, tick + ticks, key);
            let start = seconds;
            tick += ticks;
            seconds += f64::from(ticks) / f64::from(division) * f64::from(tempo) / 1e6;
            expected.push((start, seconds));
        }
        let notes = notes(&file_of(0, division, &[music]));
        prop_assert_eq!(notes.len(), expected.len());
        for note in notes {
            let (start, end) = expected[note.pitch as usize - 30];
            assert_near(note.time, start, 0.002);
            assert_near(note.time + note.seconds, end, 0.01);
        }
    }
}

#[test]
fn an_awkward_tempo_does_not_drift_in_an_hour() {
    let file = track()
        .tempo(0, 500_007)
        .note(3_600_000, 3_600_500, 60)
        .file();
    assert_near(notes(&file)[0].time, 7_200.0 * 0.500_007, 0.002);
}

#[test]
fn running_status_lasts_across_meta_and_system_exclusive_events() {
    let music = (track().down(0, 60, 100))
        .meta(100, 0x01, b"text")
        .raw(500, &[60, 0])
        .sysex(500, &[0x7E, 0x7F, 0x06, 0x01])
        .raw(500, &[62, 100])
        .raw(1_500, &[62, 0]);
    assert_eq!(played(&music.file()), TWO_NOTES);
}

#[test]
fn unknown_chunks_and_meta_events_and_nonsense_keys_are_skipped() {
    let music = two_notes().meta(0, 0x59, &[99, 7]).meta(250, 0x6A, b"??");
    let file = [
        chunk(b"MThd", &[0, 1, 0, 1, 1, 244, 9, 9]),
        chunk(b"XFIH", b"not an MTrk at all"),
        chunk(b"MTrk", &music.bytes()),
        chunk(b"XFKM", b"MTrk\0\0\0\x04\0\x90\x30\x40"),
    ]
    .concat();
    assert_eq!(played(&file), TWO_NOTES);
    assert_eq!(codes(&file), [""; 0]);
}

#[test]
fn tracks_beyond_the_count_in_the_header_are_played() {
    let file = [header(0, 0, 500), chunk(b"MTrk", &two_notes().bytes())].concat();
    assert_eq!(played(&file), TWO_NOTES);
}

#[test]
fn the_title_is_that_of_karaoke_or_the_name_of_the_first_track() {
    let title = |tracks: &[Track]| {
        tune(&file(tracks), &Options::default())
            .heading()
            .title
            .clone()
    };
    assert_eq!(
        title(&[track().name(" Town\0"), two_notes().name("Lead")]),
        "Town"
    );
    assert_eq!(
        title(&[two_notes().name("Lead"), two_notes().name("Bass")]),
        ""
    );
    let words = track().meta(0, 0x01, b"@TEvening").meta(0, 0x01, b"@TAnon");
    assert_eq!(
        title(&[track().name("Soft Karaoke"), words, two_notes()]),
        "Evening"
    );
    let names: [(&[u8], _); 3] = [
        ("Flûte".as_bytes(), "Flûte"),
        (b"Fl\xFBte", "Flûte"),
        (b"\x83\x73\x83\x41\x83\x6D", "ピアノ"),
    ];
    for (bytes, name) in names {
        assert_eq!(title(&[two_notes().meta(0, 0x03, bytes)]), name);
    }
}

fn band() -> Vec<u8> {
    let at = |tick| track().note(tick, tick + 100, 60);
    file(&[
        track().name("Town"),
        at(0).name("Lead"),
        at(100).name("lead"),
        at(200),
        at(300).name("Keys").channel(5).note(400, 500, 48),
    ])
}

#[test]
fn voices_take_the_names_of_their_tracks() {
    let names = ["Lead", "lead (2)", "track4", "Keys 1", "Keys 5"];
    assert_eq!(voices(&band(), &Options::default()), names);
    let type_0 = file_of(0, 500, &[two_notes().channel(3).note(900, 950, 70)]);
    assert_eq!(
        voices(&type_0, &Options::default()),
        ["channel1", "channel1", "channel3"]
    );
}

#[test]
fn a_part_is_chosen_by_its_voice_its_track_or_its_number() {
    let choices: [(_, &[_]); 3] = [
        ("keys 5", &["Keys 5"]),
        ("KEYS", &["Keys 1", "Keys 5"]),
        ("3", &["track4"]),
    ];
    let mut options = Options::default();
    for (part, expected) in choices {
        options.parts = vec![part.into()];
        assert_eq!(voices(&band(), &options), expected);
    }
    options.parts = vec!["Leed".into()];
    let error = compile(&band(), &options).tunes[0].diagnostics()[0].clone();
    assert_eq!(error.code, "no-such-part");
    assert!(error.hint.unwrap().contains("Lead"));
}

#[test]
fn an_instrument_is_given_to_a_track_by_name() {
    let mut options = Options::default();
    options.instruments = vec![InstrumentChoice::new(Some("keys"), "saw")];
    let tune = tune(&band(), &options);
    let sounds = &tune.source_map().unwrap().sounds;
    let notes = notes_of(&tune);
    let is_saw: Vec<_> = notes
        .iter()
        .map(|note| sounds[note.origin.unwrap().sound].name == "saw")
        .collect();
    assert_eq!(is_saw, [false, false, false, true, true]);
}

#[test]
fn more_tracks_than_a_blob_has_streams_join_by_channel() {
    let one = |index: u32| {
        track()
            .channel(index as u8 % 2 + 1)
            .note(index * 10, index * 10 + 10, 60)
    };
    let tune = tune(
        &file(&(0..100).map(one).collect::<Vec<_>>()),
        &Options::default(),
    );
    assert_eq!(tune.blob().unwrap().track().streams(), 2);
    assert_eq!(notes_of(&tune).len(), 100);
}

#[test]
fn a_message_gives_the_track_and_the_bar() {
    // A bar of 4/4 is followed by bars of 3/8, which last 750 ticks.
    let meters = track().meta(2_000, 0x58, &[3, 3, 24, 8]).until(6_000);
    let bass = two_notes().name("Bass").down(3_500, 40, 90);
    let file = smf::file(&[meters, track().raw(3_499, &[0xD0, 9]), bass]);
    assert_eq!(notes(&file)[2].bar, 4);
    let messages = messages(&file);
    assert!(
        messages[0].starts_with("unplayed-midi: track 2, bar 3: "),
        "{messages:?}"
    );
    assert!(
        messages[1].starts_with("unreleased-note: track 3 (Bass), bar 4: "),
        "{messages:?}"
    );
}

#[test]
fn midi_is_neither_a_bank_nor_a_source_of_abc() {
    let source = Source::from_bytes(&two_notes().file()).unwrap();
    assert_eq!(Bank::default().add(&source, &[])[0].code, "not-text");

    let options = Options::default();
    let transcripts = fife::to_abc(&source, &fife::compile(&source, &options), &options);
    assert_eq!(transcripts[0].abc, "");
    let line = source.describe("a.mid".as_ref(), &transcripts[0].diagnostics[0]);
    assert!(
        line.starts_with("a.mid: error[no-notation]: a MIDI file cannot be converted"),
        "{line}"
    );
}
