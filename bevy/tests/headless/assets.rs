//! The loaders: formats, settings, tunebooks, banks, samples and errors.

use bevy::prelude::*;
use fife_bevy::TuneSettings;
use fife_bevy::fife_audio::Track;
use fife_bevy::prelude::*;

use crate::game::{Game, abc, compile};

const SCORE: &str = r#"<?xml version="1.0"?><score-partwise><part-list><score-part id="P1"><part-name>Flute</part-name></score-part></part-list>
<part id="P1"><measure number="1"><attributes><divisions>1</divisions></attributes>
<note><pitch><step>A</step><octave>4</octave></pitch><duration>4</duration></note></measure></part></score-partwise>"#;
/// One track with one note.
const MIDI: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0c\0\x90\x45\x64\x60\x80\x45\0\0\xff\x2f\0";

fn load(game: &mut Game, path: &'static str) -> Result<Track, String> {
    let handle = game.load(path);
    game.finish_loading(&handle)
}

fn load_with(
    game: &mut Game,
    path: &'static str,
    change: fn(&mut TuneSettings),
) -> Handle<FifeTrack> {
    let server = game.world().resource::<AssetServer>();
    server.load_builder().with_settings(change).load(path)
}

/// An 8-bit WAV file of a square wave with this many samples in half a cycle.
fn wav(half_cycle: usize) -> Vec<u8> {
    let header = b"RIFF\x24\x04\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\0\x04\0\0";
    let samples = (0..1_024).map(|index| [64, 192][index / half_cycle % 2]);
    header.iter().copied().chain(samples).collect()
}

#[test]
fn each_format_loads_as_the_compilers_blob() {
    let tune = abc("CDEF");
    let files = [
        ("a.abc", tune.as_bytes()),
        ("b.musicxml", SCORE.as_bytes()),
        ("c.mid", MIDI),
    ];
    let mut game = Game::new(&files);
    for (name, bytes) in files {
        assert_eq!(
            load(&mut game, name).unwrap().view(),
            compile(bytes, &default()).track()
        );
    }
}

#[test]
fn an_error_gives_the_file_the_line_and_the_column() {
    let tune = abc("%%fife instrument pinao\nC4");
    let mut game = Game::new(&[
        ("music/bad.abc", tune.as_bytes()),
        ("bad.fife", b"FIFE\x01"),
        ("empty.abc", b""),
    ]);
    let error = load(&mut game, "music/bad.abc").unwrap_err();
    assert!(
        error.contains("music/bad.abc:7:19: error[unknown-instrument]"),
        "{error}"
    );
    assert!(error.contains("did you mean `piano`?"), "{error}");
    assert!(
        load(&mut game, "bad.fife")
            .unwrap_err()
            .contains("the blob is cut short")
    );
    assert!(
        load(&mut game, "empty.abc")
            .unwrap_err()
            .contains("empty.abc:1:1: error")
    );
}

#[test]
fn settings_come_from_code_or_from_a_meta_file_and_a_wrong_one_is_named() {
    let tune = abc("C4 | D4 |");
    let meta = br#"(meta_format_version: "1.0", asset: Load(loader: "fife_bevy::compile::TuneLoader", settings: (loop_bars: Some("2"), instruments: ["saw"])))"#;
    let tunes = ["a.abc", "b.abc", "c.abc", "d.abc"].map(|name| (name, tune.as_bytes()));
    let mut game = Game::new(&[&tunes[..], &[("b.abc.meta", meta)]].concat());
    let mut options = fife::Options::default();
    options.loop_bars = "2".parse().ok();
    options.instruments = vec![fife::InstrumentChoice::new(None, "saw")];
    let expected = compile(tune.as_bytes(), &options);

    let handle = load_with(&mut game, "a.abc", |settings| {
        settings.loop_bars = Some("2".into());
        settings.instruments = vec!["saw".into()];
    });
    assert_eq!(
        game.finish_loading(&handle).unwrap().view(),
        expected.track()
    );
    assert_eq!(load(&mut game, "b.abc").unwrap().view(), expected.track());

    let handle = load_with(&mut game, "c.abc", |settings| {
        settings.swing = Some("lots".into())
    });
    assert!(
        game.finish_loading(&handle)
            .unwrap_err()
            .contains("c.abc: the setting `swing` cannot be `lots`")
    );
    let handle = load_with(&mut game, "d.abc", |settings| {
        settings.tune = Some("9".into())
    });
    assert!(
        game.finish_loading(&handle)
            .unwrap_err()
            .contains("no tune has the number or title `9`")
    );
}

#[test]
fn the_tunes_of_a_tunebook_have_labels() {
    let book = b"X:1\nT:First\nK:C\nC\n\nX:2\nT:The Miller's Reel\nK:C\nD\n\nX:3\nK:C\nE\n\nX:4\nT:FIRST\nK:C\nF\n";
    let mut game = Game::new(&[("book.abc", book)]);
    let paths = [
        "book.abc",
        "book.abc#the-millers-reel",
        "book.abc#3",
        "book.abc#first-4",
    ];
    let titles = paths.map(|path| load(&mut game, path).unwrap().view().title().to_owned());
    assert_eq!(titles, ["First", "The Miller's Reel", "", "FIRST"]);
}

#[test]
fn a_change_to_a_bank_or_a_sample_reloads_the_tune() {
    let tune = abc(
        "V:1\n%%fife define own sample=hits/own.wav\n%%fife instrument own\nC4\nV:2\n%%fife instrument shared\nC4",
    );
    let bank = "[shared]\nsample = \"shared.wav\"\n";
    let mut game = Game::new(&[
        ("music/tune.abc", tune.as_bytes()),
        ("music/hits/own.wav", &wav(8)),
        ("banks/bank.toml", bank.as_bytes()),
        ("banks/shared.wav", &wav(9)),
    ]);
    let handle = load_with(&mut game, "music/tune.abc", |settings| {
        settings.banks = vec!["banks/bank.toml".into()]
    });
    game.finish_loading(&handle).unwrap();
    let edits = [
        ("music/hits/own.wav", wav(10)),
        ("banks/shared.wav", wav(11)),
        ("banks/bank.toml", b"[shared]\nwave = \"saw\"\n".to_vec()),
    ];
    for (name, bytes) in edits {
        let earlier = game.loaded(&handle).unwrap();
        game.write(name, bytes);
        game.wait_until(|game| game.loaded(&handle).unwrap().view() != earlier.view());
    }
}

#[test]
fn a_sample_that_is_missing_or_outside_the_tunes_folder_is_an_error() {
    let [missing, outside] = ["none.wav", "../secret.wav"].map(|name| {
        abc(&format!(
            "%%fife define own sample={name}\n%%fife instrument own\nC4"
        ))
    });
    let mut game = Game::new(&[
        ("music/missing.abc", missing.as_bytes()),
        ("music/outside.abc", outside.as_bytes()),
        ("secret.wav", &wav(8)),
    ]);
    let error = load(&mut game, "music/missing.abc").unwrap_err();
    assert!(
        error.contains("music/missing.abc:7:") && error.contains("music/none.wav: "),
        "{error}"
    );
    assert!(
        load(&mut game, "music/outside.abc")
            .unwrap_err()
            .contains("must lie in the folder")
    );
}
