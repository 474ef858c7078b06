//! The MIDI files of a folder are tunes, unless they are exports of its other tunes.

use std::env;

use fife::BuildScript;
use fife_tests::sandbox::{Run, Sandbox, tune};

use crate::command::duet;

/// A folder `music` with a tune, and a tunebook that has two namesakes and an untitled tune.
fn notation() -> Sandbox {
    let here = Sandbox::with("music/jig.abc", tune(1, "The Jig", "CDEF|]"));
    let book = [
        tune(1, "Reel", "GABc|]"),
        tune(2, "Reel", "cBAG|]"),
        tune(3, "", "C2z2|]"),
    ];
    here.write("music/sets/book.abc", book.concat());
    here
}

/// The files that `fife notes` reads for `arguments`, without repeats.
fn inputs(here: &Sandbox, arguments: &str) -> Vec<String> {
    let tunes = here.fife(&format!("notes --json {arguments}"), 0).json();
    let file = |tune: &serde_json::Value| tune["file"].as_str().unwrap().replace('\\', "/");
    let mut files: Vec<_> = tunes.iter().map(file).collect();
    files.dedup();
    files
}

#[test]
fn a_folder_gives_its_midi_files_among_the_others() {
    let here = notation();
    for name in [
        "boss.MID",
        "song.kar",
        "town.rmi",
        "sets/end.midi",
        ".hidden.mid",
    ] {
        here.write(&format!("music/{name}"), duet(72));
    }
    let expected = [
        "boss.MID",
        "jig.abc",
        "sets/book.abc",
        "sets/end.midi",
        "song.kar",
        "town.rmi",
    ];
    assert_eq!(
        inputs(&here, "music"),
        expected.map(|name| format!("music/{name}"))
    );
}

#[test]
fn exports_into_the_folder_change_nothing_however_often_they_are_made() {
    for place in ["music", "music/midi", "music/sets"] {
        let here = notation();
        here.fife("build music -o before", 0);
        for _ in 0..2 {
            here.fife(&format!("convert music --to midi -o {place}"), 0);
            here.fife("convert music --to abc -o abc", 0);
        }
        assert_eq!(
            inputs(&here, "music"),
            ["music/jig.abc", "music/sets/book.abc"]
        );
        here.fife("build music -o after", 0);
        assert_eq!(
            here.list("after"),
            ["book-3.fife", "jig.fife", "reel-2.fife", "reel.fife"]
        );
        assert_eq!(
            here.list("abc"),
            ["book-3.abc", "jig.abc", "reel-2.abc", "reel.abc"]
        );
        here.fife("diff before after", 0);
    }
}

#[test]
fn any_midi_file_beside_notation_of_its_name_is_left_out_unless_it_is_named() {
    let here = Sandbox::with_scale();
    here.write("Scale.mid", duet(72));
    assert_eq!(inputs(&here, "."), ["./scale.abc"]);
    here.fife("render . --rate 8000 -o one.wav", 0);
    assert_eq!(inputs(&here, ". Scale.mid"), ["./scale.abc", "Scale.mid"]);
}

#[test]
fn another_tune_of_the_same_name_is_built_and_leaves_the_name_to_the_notation() {
    let here = notation();
    here.write("music/a/jig.mid", duet(72));
    here.fife("build music -o out", 0);
    assert!(
        here.fife("info out/jig.fife", 0)
            .stdout()
            .starts_with("The Jig")
    );
    assert!(
        here.fife("info out/jig-2.fife", 0)
            .stdout()
            .starts_with("Duet")
    );
}

#[test]
fn convert_leaves_out_the_midi_files_among_other_tunes_and_says_so() {
    let here = notation();
    here.write("music/boss.mid", duet(72));
    here.fife("convert music --to abc -o abc", 0)
        .says("midi-left-out")
        .says("boss.mid");
    here.fife("convert music --to midi -o music", 0);
    assert_eq!(here.read("music/boss.mid"), duet(72));
}

#[test]
fn blobs_give_way_only_to_the_midi_files_that_they_were_built_from() {
    let here = Sandbox::with_scale();
    here.write("music/boss.mid", duet(72));
    for _ in 0..2 {
        here.fife("build music -o music", 0);
    }
    here.fife("build scale.abc -o music", 0);
    assert_eq!(
        inputs(&here, "music"),
        ["music/boss.mid", "music/scale.fife"]
    );
}

#[test]
fn a_folder_of_blobs_converts_into_itself_twice() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc -o blobs/", 0);
    for _ in 0..2 {
        here.fife("convert blobs --to midi -o blobs", 0);
    }
    assert_eq!(here.list("blobs"), ["scale.fife", "scale.mid"]);
}

#[test]
fn a_build_script_compiles_midi_files_but_not_exports() {
    // A build script reads its environment and prints to cargo, so this test runs itself as one.
    const IS_BUILD_SCRIPT: &str = "FIFE_TEST_IS_BUILD_SCRIPT";
    if env::var_os(IS_BUILD_SCRIPT).is_some() {
        return BuildScript::new("music").loop_bars("boss.mid", "2").run();
    }
    let here = Sandbox::with("music/jig.abc", tune(1, "The Jig", "CDEF|]"));
    here.write(
        "music/book.abc",
        tune(1, "Reel", "GABc|]") + &tune(2, "Air", "C4|]"),
    );
    for place in ["music", "music/book"] {
        here.fife(&format!("convert music --to midi -o {place}"), 0);
    }
    here.write("music/boss.mid", &duet(72)[..duet(72).len() - 5]);

    let arguments = "a_build_script_compiles_midi_files --nocapture";
    let mut script = here.command_of(&env::current_exe().unwrap(), arguments);
    let run = Run::expecting(
        0,
        script
            .env(IS_BUILD_SCRIPT, "1")
            .env("OUT_DIR", here.path("out")),
    );
    let printed = run.stdout();
    assert!(!printed.contains("cargo::error"), "{printed}");
    assert!(
        printed.contains("boss.mid: warning[damaged-midi]: track 3 (Bass), bar 1"),
        "{printed}"
    );
    assert_eq!(here.list("out/music"), ["book", "boss.fife", "jig.fife"]);
    assert_eq!(here.list("out/music/book"), ["air.fife", "reel.fife"]);
    here.fife("build music/boss.mid --loop-bars 2", 0);
    assert_eq!(here.read("out/music/boss.fife"), here.read("boss.fife"));
}
