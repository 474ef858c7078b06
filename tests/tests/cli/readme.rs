//! The README's commands and code work as they are printed.

use fife_tests::binary::root;
use fife_tests::markdown::blocks_of;
use fife_tests::sandbox::{Run, Sandbox};
use std::fs;

use crate::docs::compile_against_player;

const README: &str = include_str!("../../../README.md");

/// A sandbox with the corpus in it, after the README's `fife` commands have run there.
fn after_the_commands() -> Sandbox {
    let here = Sandbox::with_scale();
    for entry in fs::read_dir(root().join("corpus"))
        .unwrap()
        .map(Result::unwrap)
    {
        if let Ok(contents) = fs::read(entry.path()) {
            here.write(&format!("corpus/{}", entry.file_name().display()), contents);
        }
    }
    for args in README
        .lines()
        .filter_map(|line| line.strip_prefix("cargo run --release -p fife -- "))
    {
        here.fife(args, 0);
    }
    here
}

#[test]
fn the_five_lines_of_rust_give_the_samples_that_render_writes() {
    let here = after_the_commands();
    assert!(here.wav("song.wav").1.len() > 30 * 44_100);

    let snippet = blocks_of(README, "rust")[0];
    let program = format!(
        r#"fn main() -> Result<(), Box<dyn std::error::Error>> {{
            let mut buffer = [0; 4000];
            {snippet}
            print!("{{buffer:?}}");
            Ok(())
        }}"#
    );
    let game = Run::expecting(0, &mut compile_against_player(&here, &program));

    here.fife("render song.fife --rate 22050 -o slow.wav", 0);
    assert_eq!(
        game.stdout(),
        format!("{:?}", &here.wav("slow.wav").1[..4000])
    );
}

#[test]
fn the_tune_compiles_without_a_warning() {
    let here = Sandbox::with("hello.abc", blocks_of(README, "abc")[0]);
    here.fife("check hello.abc --deny-warnings", 0);
}
