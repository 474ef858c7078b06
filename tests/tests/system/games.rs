//! The example game, and a new crate made from the guide alone.

use fife_tests::binary::root;
use fife_tests::measure::{Spectrum, during, peak};
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::cargo_in;
use std::fs;

#[test]
fn the_example_game_follows_its_cues_and_brings_in_its_layers() {
    let here = Sandbox::with_scale();
    let run = Run::expecting(
        0,
        cargo_in("examples/hopper", "run --locked --").arg(here.path("demo.raw")),
    );
    assert!(
        run.stdout().contains("lives 3  storm")
            && run.stdout().lines().last().unwrap().contains("lives 0")
    );
    let samples: Vec<_> = here
        .read("demo.raw")
        .as_chunks()
        .0
        .iter()
        .map(|&it| i16::from_le_bytes(it))
        .collect();
    let bass = |from, to| Spectrum::of(during(&samples, from, to)).band(60.0, 180.0);
    assert!(bass(13.0, 17.0) > 10.0 * bass(1.5, 4.0));
    assert!(peak(&samples) > 10_000.0 && samples.last() == Some(&0));
}

/// Each block of the guide that starts with a comment naming its file.
fn crate_from_the_guide() -> Sandbox {
    let here = Sandbox::with(
        "music/coin.abc",
        fs::read(root().join("corpus/effects/coin.abc")).unwrap(),
    );
    for block in include_str!("../../../docs/games.md")
        .split("```")
        .skip(1)
        .step_by(2)
    {
        let text = block.split_once('\n').unwrap().1;
        let name = text
            .lines()
            .next()
            .unwrap()
            .trim_start_matches(['#', '/', '%', ' ']);
        if [".toml", ".rs", ".abc"]
            .iter()
            .any(|ending| name.ends_with(ending))
        {
            here.write(name, text.replace("../fife", root().to_str().unwrap()));
        }
    }
    fs::copy(root().join("Cargo.lock"), here.path("Cargo.lock")).unwrap();
    here
}

#[test]
fn the_guide_gives_a_working_crate_that_rebuilds_only_when_it_must() {
    let here = crate_from_the_guide();
    let cargo = |args, status| Run::expecting(status, &mut cargo_in(here.path(""), args));
    assert!(
        cargo("run", 0)
            .stdout()
            .contains("the boss appears at sample 66150")
    );
    let tree = cargo("tree --edges normal,build --prefix none", 0);
    assert!(!tree.stdout().contains("clap") && !tree.stdout().contains("rodio"));

    here.write("notes.txt", "This is no reason to build again.");
    assert!(!cargo("build", 0).stderr().contains("Compiling"));
    here.write("music/more/new.abc", "X:1\nK:C\n%%fife instrument pinao\nC");
    cargo("build", 101)
        .says("music/more/new.abc:3:19: error[unknown-instrument]")
        .says("did you mean `piano`?");
    fs::remove_dir_all(here.path("music/more")).unwrap();
    fs::remove_file(here.path("music/coin.abc")).unwrap();
    cargo("build", 101).says("coin.fife");
}
