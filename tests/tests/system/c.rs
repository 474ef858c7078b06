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
    // CMake always sets the voices. With the same setting, its test shares this build.
    let mut cargo = cargo_in("player/c", "build --locked --release");
    Run::expecting(0, cargo.env("FIFE_VOICES", "8"));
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

/// Builds a different tune into each of `headers`, and compiles a file that includes them all twice
/// and uses `symbols`.
#[track_caller]
fn compile_headers(headers: &[&str], symbols: &[&str], status: i32) -> Run {
    let here = Sandbox::with_scale();
    let mut program = String::new();
    for (index, header) in headers.iter().enumerate() {
        here.write("song.abc", format!("K:C\nC{}", index + 1));
        here.fife(&format!("build song.abc -o {header}"), 0);
        program += &format!("#include \"{header}\"\n").repeat(2);
    }
    program += &format!(
        "const unsigned char *tunes[] = {{{}}};\n",
        symbols.join(", ")
    );
    here.write("main.c", program);
    let flags = "-std=c99 -pedantic -Werror -fsyntax-only main.c";
    Run::expecting(status, &mut here.command_of("cc".as_ref(), flags))
}

#[test]
fn two_tunes_with_one_symbol_do_not_compile() {
    compile_headers(
        &["a/theme.h", "b/Theme.h"],
        &["theme_fife", "Theme_fife"],
        0,
    );
    compile_headers(&["a/theme.h", "b/theme.h"], &["theme_fife"], 1)
        .says("two different tunes are called theme_fife");
    compile_headers(&["my-theme.h", "my_theme.h"], &["my_theme_fife"], 1)
        .says("two different tunes");
}

#[test]
fn names_in_other_scripts_give_different_symbols() {
    let headers = ["森.h", "海.h"];
    compile_headers(&headers, &["tune_u68ee_fife", "tune_u6d77_fife"], 0);
    compile_headers(&headers[..1], &["tune___fife"], 0);
    compile_headers(&headers, &["tune___fife"], 1).says("is_ambiguous");
}

#[test]
fn enums_have_one_layout_on_arm_and_old_uses_of_them_draw_no_warning() {
    let mut compilers = vec![("gcc".to_owned(), 4), ("clang".to_owned(), 4)];
    compilers.push(("clang --target=riscv32-unknown-elf".into(), 4));
    compilers.push(("clang --target=armv7-linux-gnueabihf".into(), 4));
    for compiler in [
        "arm-none-eabi-gcc -mcpu=cortex-m0plus",
        "clang --target=thumbv6m-none-eabi",
    ] {
        for flag in ["", "-fshort-enums", "-fno-short-enums"] {
            compilers.push((format!("{compiler} {flag}"), 1));
        }
    }
    for (compiler, bytes) in compilers {
        for standard in ["c99", "c11", "c2x", "c++11", "c++20"] {
            let language = if standard.contains('+') { "c++" } else { "c" };
            let line = format!(
                "{compiler} -x {language} -std={standard} -DENUM_BYTES={bytes} -ffreestanding -fsyntax-only \
                 -Wall -Wextra -Wswitch-enum -pedantic -Werror -Iplayer/c tests/boards/enums.c"
            );
            let mut words = line.split_whitespace();
            let mut command = Command::new(words.next().unwrap());
            Run::expecting(0, command.args(words).current_dir(root()));
        }
    }
}
