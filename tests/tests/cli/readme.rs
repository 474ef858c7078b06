//! The README's commands and code work as they are printed.

use fife_tests::binary::{self, root};
use fife_tests::sandbox::{Run, Sandbox};
use std::fs;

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
        .filter_map(|it| it.strip_prefix("cargo run --release -- "))
    {
        here.fife(args, 0);
    }
    here
}

#[test]
fn the_five_lines_of_rust_give_the_samples_that_render_writes() {
    let here = after_the_commands();
    assert!(here.wav("song.wav").1.len() > 30 * 44_100);

    let snippet = README
        .split("```rust\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let program = format!(
        r#"fn main() -> Result<(), Box<dyn std::error::Error>> {{
            let mut buffer = [0; 4000];
            {snippet}
            print!("{{buffer:?}}");
            Ok(())
        }}"#
    );
    here.write("game.rs", program);
    let player = &binary::DEFAULT.player_rlib;
    let mut rustc = here.command_of("rustc".as_ref(), "--edition=2024 game.rs");
    rustc.arg(format!("--extern=fife_player={}", player.display()));
    Run::expecting(0, rustc.arg("-L").arg(player.parent().unwrap()));
    let game = Run::expecting(0, &mut here.command_of(&here.path("game"), ""));

    here.fife("render song.fife --rate 22050 -o slow.wav", 0);
    assert_eq!(
        game.stdout(),
        format!("{:?}", &here.wav("slow.wav").1[..4000])
    );
}
