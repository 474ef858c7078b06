//! The CMake files, and the recipes of docs/c.md, from a checkout and from the packages.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use fife_tests::binary::{self, root};
use fife_tests::sandbox::{Run, Sandbox, tune};
use fife_tests::standalone::target;

use crate::boards::{self, CORTEX_M0, CORTEX_M33};

/// A program that writes `song_fife` to standard output, once the library has accepted it.
const DUMP: &str = r#"#include <signal.h>
#include <stdio.h>
#include "fife.h"
#include "song.h"
int main(void) {
    FifeTrack track;
    fwrite(song_fife, 1, sizeof song_fife, stdout);
    return fife_track_init(&track, song_fife, sizeof song_fife) + 0 * SIGINT;
}"#;

/// Prepares to configure the project here, into a folder with a space in its name.
fn configure(here: &Sandbox, args: &str) -> Command {
    let mut cmake = here.command_of("cmake".as_ref(), "-Werror=dev -Werror=deprecated");
    cmake.args(["-B", "my build"]);
    cmake.arg(format!("-DFIFE_COMMAND={}", binary::DEFAULT.fife.display()));
    cmake.args(args.split_whitespace());
    cmake.env("PICO_SDK_PATH", root().join("tests/boards/pico-sdk"));
    cmake
}

/// Builds the project, and returns all that it printed.
#[track_caller]
fn build(here: &Sandbox, should_succeed: bool) -> String {
    let mut cmake = here.command_of("cmake".as_ref(), "--build");
    let run = Run(cmake.arg("my build").output().unwrap());
    let printed = format!("{}{}", run.stdout(), run.stderr());
    assert_eq!(run.0.status.success(), should_succeed, "{printed}");
    printed
}

/// Puts `folder` in place of the checkout that a recipe adds.
fn use_library(here: &Sandbox, folder: &str) {
    let text = String::from_utf8(here.read("CMakeLists.txt")).unwrap();
    let quoted = format!("\"{folder}\"");
    here.write("CMakeLists.txt", text.replace("../fife/player/c", &quoted));
}

fn checkout() -> String {
    root().join("player/c").display().to_string()
}

/// A project of `main.c` with the desktop package, and then `commands`.
fn project(commands: &str) -> Sandbox {
    let here = Sandbox::with("main.c", DUMP);
    here.write("song.abc", tune(1, "Song", "CDEF|"));
    let folder = boards::unpack(&here, "desktop");
    fs::rename(here.path(&folder), here.path("third party")).unwrap();
    here.write(
        "CMakeLists.txt",
        format!(
            "cmake_minimum_required(VERSION 3.21)\nproject(game C)\n\
             add_subdirectory(\"third party\")\nadd_executable(game main.c)\n{commands}"
        ),
    );
    here
}

/// Checks that the program holds the blob that `fife build` makes with these arguments.
#[track_caller]
fn assert_holds(here: &Sandbox, args: &[&str]) {
    let held = Run::expecting(0, &mut Command::new(here.path("my build/game")));
    let expected = Run::expecting(0, here.command("build -o -").args(args));
    assert!(held.0.stdout == expected.0.stdout);
}

/// Builds and runs an SDL2 program, and compares its sound with `fife render` of `song`.
#[track_caller]
fn check_sdl2_program(here: &Sandbox, configure: &mut Command, song: &str) {
    Run::expecting(0, configure);
    build(here, true);
    let mut play = here.command_of(&here.path("my build/play"), "");
    play.env("SDL_AUDIODRIVER", "disk");
    Run::expecting(0, play.env("SDL_DISKAUDIODELAY", "1"));
    let played = boards::raw_samples(here, "sdlaudio.raw");
    let expected = boards::rendered(here, &format!("{song} --stereo"));
    let start = |samples: &[i16]| samples.iter().position(|&sample| sample != 0).unwrap();
    assert!(played[start(&played)..].starts_with(&expected[start(&expected)..]));
}

#[test]
fn the_desktop_recipe_plays_from_a_checkout() {
    let here = boards::recipe("CMake on the desktop");
    fs::copy(root().join("examples/sdl2/play.c"), here.path("play.c")).unwrap();
    use_library(&here, &checkout());
    let mut cmake = configure(&here, "");
    cmake.arg(format!("-DFIFE_CARGO_TARGET_DIR={}", target().display()));
    check_sdl2_program(&here, &mut cmake, "song.abc");
    boards::assert_exports_only_the_header(&here.path("my build/fife/isolated/libfife.a"));
    assert!(!build(&here, true).contains("Linking"));

    // The same build folder then gets a library of another size, with no controls. Naming the target
    // keeps cargo from replacing the library that other tests link. The package has used that place by now.
    let package = boards::unpack(&here, "desktop");
    let triple = here.list(&format!("{package}/lib")).remove(0);
    let small = format!("-DFIFE_VOICES=2 -DFIFE_FEATURES= -DFIFE_RUST_TARGET={triple}");
    here.write(
        "play.c",
        "#include \"fife.h\"\nint main(void) { return fife_player_size() > FIFE_BASE_BYTES || FIFE_VOICES != 2; }",
    );
    Run::expecting(0, &mut configure(&here, &small));
    build(&here, true);
    Run::expecting(0, &mut Command::new(here.path("my build/play")));
    let exported = boards::symbols(
        &here.path("my build/fife/isolated/libfife.a"),
        "--defined-only",
    );
    assert!(exported.contains(&"fife_play".into()) && !exported.contains(&"fife_pause".into()));
}

#[test]
fn the_desktop_packages_example_plays_with_no_rust() {
    let here = Sandbox::with_scale();
    let example = format!("{}/examples/sdl2", boards::unpack(&here, "desktop"));
    let mut cmake = configure(&here, &format!("-S {example} -DFIFE_CARGO=false"));
    check_sdl2_program(&here, &mut cmake, &format!("{example}/song.abc"));
}

#[test]
fn fetch_content_takes_the_zip_or_a_checkout_with_a_prebuilt_archive() {
    let here = project("");
    let lib = here.path("third party/lib");
    let archive = lib.join(&here.list("third party/lib")[0]).join("libfife.a");
    boards::assert_exports_only_the_header(&archive);
    let zip = format!("URL \"{}\"", boards::package("desktop").display());
    let source = format!("SOURCE_DIR \"{}\" SOURCE_SUBDIR player/c", root().display());
    let prebuilt = format!("set(FIFE_ARCHIVE \"{}\")", archive.display());
    for (origin, settings) in [(zip, ""), (source, prebuilt.as_str())] {
        here.write(
            "CMakeLists.txt",
            format!(
                "cmake_minimum_required(VERSION 3.24)\nproject(game C)\n{settings}\ninclude(FetchContent)\n\
                 FetchContent_Declare(fife {origin})\nFetchContent_MakeAvailable(fife)\n\
                 add_executable(game main.c)\nfife_add_tune(game song.abc)"
            ),
        );
        Run::expecting(0, &mut configure(&here, "-DFIFE_CARGO=false"));
        build(&here, true);
        assert_holds(&here, &["song.abc"]);
        fs::remove_dir_all(here.path("my build")).unwrap();
    }
}

#[test]
fn a_tune_is_rebuilt_when_it_or_its_bank_or_a_sample_changes() {
    let (song, bank) = ("my music/a song.abc", "my banks/a bank.toml");
    let define = |level| format!("[drip]\nsample = \"wav/a drip.wav\"\nlevel = \"{level}dB\"\n");
    let notes = |notes| tune(1, "Song", &format!("%%fife instrument drip\n{notes}"));
    let sample = |name| fs::read(root().join("corpus/cavern").join(name)).unwrap();
    for generator in ["Unix Makefiles", "Ninja"] {
        let here = project(&format!(
            "fife_add_tune(game \"{song}\" NAME song BANK \"{bank}\")\nadd_subdirectory(effects)"
        ));
        // A second tune, from another folder, and with the name of a header that main.c needs.
        here.write("effects/CMakeLists.txt", "fife_add_tune(game signal.abc)");
        here.write("effects/signal.abc", tune(1, "Signal", "c"));
        here.write(
            "main.c",
            format!("{DUMP}\n#include \"signal.h\"\nconst void *other = signal_fife;"),
        );
        here.write(song, notes("CDEF"));
        here.write(bank, define(-1));
        here.write("my banks/wav/a drip.wav", sample("drip.wav"));
        Run::expecting(0, configure(&here, "-G").arg(generator));
        build(&here, true);
        assert!(
            !build(&here, true).contains("Compiling the tune"),
            "{generator}"
        );

        for (file, contents) in [
            (song, notes("GABc").into_bytes()),
            (bank, define(-9).into_bytes()),
            ("my banks/wav/a drip.wav", sample("string.wav")),
        ] {
            here.write(file, contents);
            let printed = build(&here, true);
            assert!(
                printed.contains("tune song.h") && !printed.contains("tune signal.h"),
                "{printed}"
            );
            assert_holds(&here, &[song, "--bank", bank]);
        }
    }
}

#[test]
fn options_reach_the_command_and_a_tune_over_its_budget_fails_every_build() {
    let here =
        project("fife_add_tune(game song.abc CORE VOICES 2 MAX_BYTES ${bytes} OPTIONS --tune 2)");
    let chords = tune(2, "Chords", "%%MIDI program 24\n[CEGc]4|");
    here.write("song.abc", tune(1, "First", "C") + &chords);
    Run::expecting(0, &mut configure(&here, "-Dbytes=1000"));
    build(&here, true);
    assert_holds(&here, &["song.abc", "--core", "--voices=2", "--tune=2"]);

    Run::expecting(0, &mut configure(&here, "-Dbytes=10"));
    for _ in 0..2 {
        assert!(build(&here, false).contains("Chords"));
    }
}

#[test]
fn mistakes_stop_the_configuration_and_say_what_to_do() {
    let add = "fife_add_tune(game song.abc)";
    for (commands, args, message) in [
        ("fife_add_tune(game a.abc b.abc)", "", "takes one tune"),
        (
            "fife_add_tune(game song.abc BANK)",
            "",
            "a value after BANK",
        ),
        ("fife_add_tune(gane song.abc)", "", "no target `gane`"),
        (
            "fife_add_tune(game a/x.abc)\nfife_add_tune(game b/X.mid)",
            "",
            "NAME",
        ),
        (add, "-DFIFE_COMMAND=no-such-fife", "no-such-fife"),
        (add, "-DFIFE_VOICES=12", "prebuilt fife has 8 voices"),
        (
            add,
            "-DFIFE_RUST_TARGET=thumbv6m-none-eabi",
            "This package of fife is for",
        ),
    ] {
        Run::expecting(1, &mut configure(&project(commands), args)).says(message);
    }
}

/// Building the real command again would take minutes, so a script stands in for cargo.
#[test]
fn the_command_is_found_on_the_path_or_else_built_with_cargo() {
    let here = project("fife_add_tune(game song.abc)");
    let library = here.list("third party/lib").remove(0);
    let text = String::from_utf8(here.read("CMakeLists.txt")).unwrap();
    let checkout = format!(
        "set(FIFE_ARCHIVE \"third party/lib/{library}/libfife.a\")\nadd_subdirectory(\"{}\" fife)",
        checkout()
    );
    here.write(
        "CMakeLists.txt",
        text.replace("add_subdirectory(\"third party\")", &checkout),
    );
    here.write(
        "bin/cargo",
        format!(
            "#!/bin/sh\ngrep -q '^name = \"fife\"$' Cargo.toml || exit 1\nfor last; do :; done\n\
             mkdir -p \"${{last#*=}}/release\" && cp -u '{}' \"${{last#*=}}/release/fife\"",
            binary::DEFAULT.fife.display()
        ),
    );
    fs::set_permissions(here.path("bin/cargo"), fs::Permissions::from_mode(0o755)).unwrap();

    for is_on_path in [false, true] {
        let mut cmake = configure(&here, "-UFIFE_COMMAND");
        Run::expecting(
            0,
            cmake.env(
                "PATH",
                format!("{}:/usr/bin:/bin", here.path("bin").display()),
            ),
        );
        assert_eq!(
            build(&here, true).contains("Building the fife command"),
            !is_on_path
        );
        assert_holds(&here, &["song.abc"]);
        if !is_on_path {
            symlink(&binary::DEFAULT.fife, here.path("bin/fife")).unwrap();
        }
    }
}

#[test]
fn the_pico_recipe_plays_from_a_checkout_and_from_the_package() {
    // The recipe's PWM has 125 MHz / 32,000 Hz levels.
    const LEVELS: i32 = 3_906;
    let hard_float = "-DPICO_BOARD=pico2 -DPICO_HARD_FLOAT_ABI=1";
    for (args, triple, machine) in [
        ("-DPICO_BOARD=pico", "thumbv6m-none-eabi", CORTEX_M0),
        ("-DPICO_BOARD=pico2", "thumbv7em-none-eabi", CORTEX_M33),
        (hard_float, "thumbv7em-none-eabi", CORTEX_M33),
    ] {
        for is_packaged in [true, false] {
            let here = boards::recipe("The Pico SDK");
            let mut cmake = configure(&here, args);
            if is_packaged {
                use_library(&here, &boards::unpack(&here, "pico"));
            } else {
                use_library(&here, &checkout());
                let cargo = root().join("player/firmware/debian-cargo.sh");
                cmake.arg(format!("-DFIFE_CARGO={};{triple}", cargo.display()));
                cmake.arg(format!(
                    "-DFIFE_CARGO_TARGET_DIR={}",
                    boards::cross_target().display()
                ));
            }
            Run::expecting(0, &mut cmake);
            build(&here, true);
            fs::copy(here.path("my build/play"), here.path("play")).unwrap();
            let expected =
                boards::to_levels(&boards::rendered(&here, "song.abc --rate 32000"), LEVELS);
            assert!(machine.run(&here, "play") == expected, "{args}");
        }
    }
}
