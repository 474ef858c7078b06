//! The C binding, and the SDL2 example.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::{cargo_in, target};
use std::process::Command;

/// Builds `song.abc` into `song.h`, and a C file into `program`.
fn compile(here: &Sandbox, source: &str, flags: &str) {
    here.fife("build song.abc -o song.h", 0);
    compile_source(here, source, flags);
}

/// Builds a C file and the library into `program`.
pub fn compile_source(here: &Sandbox, source: &str, flags: &str) {
    Run::expecting(0, &mut cargo_in("player/c", "build --locked --release"));
    let mut cc = here.command_of(
        "cc".as_ref(),
        "-std=c99 -Wall -Wextra -Werror -I. -o program",
    );
    cc.arg("-I")
        .arg(root().join("player/c"))
        .arg(root().join(source))
        .arg(target().join("release/libfife.a"));
    Run::expecting(0, cc.args(flags.split_whitespace()));
}

#[test]
fn the_header_is_generated_from_the_source() {
    Run::expecting(0, &mut cargo_in("player/c", "test --locked"));
}

#[test]
fn calls_work_and_wrong_ones_give_error_codes() {
    let here = Sandbox::with(
        "song.abc",
        "T:*/ #error \\\nL:1/4\nQ:60\nK:C\nC [I:fife cue turn] E",
    );
    compile(&here, "player/c/tests/calls.c", "");
    Run::expecting(0, &mut here.command_of(&here.path("program"), ""));
}

#[test]
fn the_sdl2_example_plays_the_samples_that_render_writes() {
    let here = Sandbox::with(
        "song.abc",
        std::fs::read(root().join("corpus/skyward-run.abc")).unwrap(),
    );
    compile(
        &here,
        "examples/sdl2/play.c",
        Run::expecting(0, Command::new("sdl2-config").args(["--cflags", "--libs"])).stdout(),
    );
    let driver = [
        ("SDL_AUDIODRIVER", "disk"),
        ("SDL_DISKAUDIOFILE", "out.raw"),
        ("SDL_DISKAUDIODELAY", "1"),
    ];
    Run::expecting(0, here.command_of(&here.path("program"), "").envs(driver));
    here.fife("render song.abc --stereo", 0);

    let played: Vec<_> = here
        .read("out.raw")
        .as_chunks()
        .0
        .iter()
        .map(|&it| i16::from_ne_bytes(it))
        .collect();
    let trimmed = |samples: &[i16]| {
        samples[samples.iter().position(|&it| it != 0).unwrap()
            ..=samples.iter().rposition(|&it| it != 0).unwrap()]
            .to_vec()
    };
    assert!(trimmed(&played) == trimmed(&here.wav("song.wav").1));
}
