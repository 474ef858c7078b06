//! Tunes written out as ABC.

use fife::{Source, Transcript};
use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox, tune};

use super::*;

#[track_caller]
pub fn transcript(text: &str, options: &Options) -> Transcript {
    let source = Source::new(text);
    let compilation = fife::compile(&source, options);
    let transcript = fife::to_abc(&source, &compilation, options).pop();
    transcript.unwrap_or_else(|| panic!("{compilation:#?}"))
}

#[test]
fn a_score_becomes_abc_that_a_person_would_write() {
    let abc = transcript(PAPER_BOATS, &Options::default()).abc;
    let opening = r#"X:1
T:Paper Boats
M:3/4
L:1/8
Q:1/4=126
K:F
V:1 name="Flute"
%%MIDI program 73
%%MIDI control 7 127
%%MIDI control 10 81
|: !mf!(c2 f3g) | (a2 gf) .c2 | (d2 b3a) | !trill!g4 z2 |
"#;
    assert!(abc.starts_with(opening), "{abc}");
    assert!(
        abc.contains("[1 (g4 e2) :| [2 f6!fine!|]\n")
            && abc.contains("V:3 name=\"Piano\" clef=bass\n"),
        "{abc}"
    );
}

#[test]
fn the_unit_suits_the_notes_and_beams_follow_the_beat() {
    let music = |abc: &str| {
        transcript(abc, &Options::default())
            .abc
            .split_once("\nL:")
            .unwrap()
            .1
            .to_owned()
    };
    assert_eq!(
        music("M:6/8\nL:1/16\nK:D\nA2|d2e2f2g2a2b2|"),
        "1/8\nK:D\nA | def gab |\n"
    );
    assert_eq!(
        music("M:2/4\nL:1/4\nK:Bm\nB/4^A/4A/4=A/4 B/3c/3d/3|"),
        "1/16\nK:Bm\nB^AA=A (3B2c2d2 |\n"
    );
}

#[test]
fn every_corpus_tune_reads_back_as_it_was() {
    let here = Sandbox::with_scale();
    let mut convert = here.command("convert corpus --bank corpus/cavern/bank.toml -o");
    assert_eq!(
        Run::expecting(0, convert.arg(here.path("book.abc")).current_dir(root())).stderr(),
        ""
    );
    let notes = |input: &std::path::Path| {
        let mut list = here.command("notes --json --bank corpus/cavern/bank.toml");
        let tunes = Run::expecting(0, list.arg(input).current_dir(root())).json();
        let sounding = |note: &serde_json::Value| {
            ["time", "beats", "pitch", "volume"].map(|it| note[it].clone())
        };
        tunes
            .iter()
            .flat_map(|tune| tune["notes"].as_array().unwrap())
            .map(sounding)
            .collect::<Vec<_>>()
    };
    assert!(notes(&here.path("book.abc")) == notes("corpus".as_ref()));
}

#[test]
fn a_tune_that_changes_says_so() {
    // This game joins a tie across other notes.
    let here = Sandbox::with("song.abc", "%%song-title Ring\nX:1\nK:C\nC- E C");
    here.fife("convert song.abc -o out.abc", 0)
        .says("warning[unfaithful]")
        .says("bar 1");
}

#[test]
fn chosen_instruments_become_directives() {
    let here = Sandbox::with("s.xml", PAPER_BOATS);
    let run = here.fife("convert s.xml --part flute --instrument flute=bell -o -", 0);
    assert!(run.stdout().contains("%%fife instrument bell\n") && !run.stdout().contains("Piano"));
}

#[test]
fn convert_refuses_what_it_cannot_do() {
    let here = Sandbox::with_scale();
    here.fife("convert scale.abc -o scale.pdf", 2).says("--to");
    here.fife("convert scale.abc -o scale.abc", 1)
        .says("output-is-input");
    here.fife("build scale.abc", 0);
    here.fife("convert scale.fife -o back.abc", 1)
        .says("no-notation");
    here.write("book.abc", tune(1, "Good", "C") + &tune(2, "Empty", ""));
    here.fife("convert book.abc -o back.abc", 1);
    assert_eq!(here.list(""), ["book.abc", "scale.abc", "scale.fife"]);
}
