//! The Arduino library: its archives and its sketch, linked by C toolchains and run in QEMU.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};

use crate::boards::{self, CORTEX_M0, CORTEX_M4, Machine, RISC_V};

/// A compiler with its flags for a board, the library's folder for that board, and a machine like it.
struct Toolchain {
    compiler: &'static str,
    folder: &'static str,
    machine: Machine,
}

const GCC_M0: Toolchain = Toolchain {
    compiler: "arm-none-eabi-gcc -mcpu=cortex-m0plus",
    folder: "cortex-m0plus",
    machine: CORTEX_M0,
};
const GCC_M4_HARD: Toolchain = Toolchain {
    compiler: "arm-none-eabi-gcc -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard",
    folder: "cortex-m4/fpv4-sp-d16-hard",
    machine: CORTEX_M4,
};
const GCC_M4_SOFTFP: Toolchain = Toolchain {
    compiler: "arm-none-eabi-gcc -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=softfp",
    folder: "cortex-m4/fpv4-sp-d16-softfp",
    machine: CORTEX_M4,
};
const CLANG_M4: Toolchain = Toolchain {
    compiler: "clang --target=thumbv7em-none-eabi -fuse-ld=lld -fno-unwind-tables",
    folder: "cortex-m4",
    machine: CORTEX_M4,
};
const CLANG_RISC_V: Toolchain = Toolchain {
    compiler: "clang --target=riscv32-unknown-elf -march=rv32imc -mno-relax -fuse-ld=lld",
    folder: "esp32c3",
    machine: RISC_V,
};

impl Toolchain {
    /// Builds a file of `tests/boards` with the library that is unpacked here, and returns what it plays.
    #[track_caller]
    fn play(&self, here: &Sandbox, source: &str, flags: &str) -> Vec<i16> {
        let (program, board_flags) = self.compiler.split_once(' ').unwrap();
        let Machine { flash, ram, .. } = self.machine;
        let stand_ins = root().join("tests/boards");
        let flags = format!(
            "{board_flags} {flags} -Os -Wall -Wextra -Werror -fno-exceptions -ffreestanding -nostdlib -Ifife/src \
             -Wl,--gc-sections,--fatal-warnings,--defsym=FLASH={flash},--defsym=RAM={ram} -o program"
        );
        let mut compiler = here.command_of(program.as_ref(), &flags);
        compiler.arg("-I").arg(stand_ins.join("machine"));
        compiler.arg("-I").arg(stand_ins.join("arduino"));
        compiler.arg("-T").arg(stand_ins.join("machine/machine.ld"));
        compiler.arg(stand_ins.join("machine/machine.c"));
        compiler.arg(stand_ins.join(source));
        compiler.args([&format!("-Lfife/src/{}", self.folder), "-lfife"]);
        compiler.args(program.ends_with("gcc").then_some("-lgcc"));
        Run::expecting(0, &mut compiler);
        self.machine.run(here, "program")
    }
}

fn with_library() -> Sandbox {
    let here = Sandbox::with_scale();
    assert_eq!(boards::unpack(&here, "arduino"), "fife");
    here
}

#[test]
fn a_c_program_gives_the_hosts_samples_with_each_archive() {
    let here = with_library();
    here.write(
        "song.abc",
        "M:4/4\nL:1/4\nQ:120\nK:C\nV:1\n%%MIDI program 24\nCE [I:fife cue turn] Gc|c4|\n\
         V:2\n%%fife instrument bell\nC,2 G,2|C,4|",
    );
    here.fife("build song.abc -o song.h", 0);
    let expected = boards::rendered(&here, "song.abc --rate 32000");
    for (toolchain, flags) in [
        (GCC_M0, "-I."),
        (GCC_M0, "-I. -fno-short-enums -Wl,--no-enum-size-warning"),
        (GCC_M4_HARD, "-I."),
        (GCC_M4_SOFTFP, "-I."),
        (CLANG_M4, "-I."),
        (CLANG_M4, "-I. -fshort-enums"),
        (CLANG_RISC_V, "-I."),
    ] {
        let played = toolchain.play(&here, "render.c", flags);
        assert!(played == expected, "{} {flags}", toolchain.compiler);
    }
}

#[test]
fn the_sketch_plays_its_tune_on_each_core() {
    let here = with_library();
    let sketch = "fife/examples/PlayTune";
    let play = |toolchain: Toolchain, core| {
        toolchain.play(&here, "arduino/main.cpp", &format!("-I{sketch} {core}"))
    };
    let at_rate = |rate| boards::rendered(&here, &format!("{sketch}/song.abc --rate {rate}"));

    let expected = at_rate(32_000);
    assert!(play(GCC_M0, "-DARDUINO_ARCH_RP2040") == expected);
    for core in [
        "-DARDUINO_ARCH_ESP32 -DESP_ARDUINO_VERSION_MAJOR=2",
        "-DARDUINO_ARCH_ESP32 -DESP_ARDUINO_VERSION_MAJOR=3",
    ] {
        assert!(play(CLANG_RISC_V, core) == expected, "{core}");
    }
    assert!(play(GCC_M4_HARD, "-DARDUINO_ARCH_SAMD") == boards::to_levels(&at_rate(15_625), 1_024));
}

#[test]
fn each_archive_exports_only_the_header_and_needs_nothing() {
    let here = with_library();
    for folder in ["cortex-m0plus", "cortex-m4", "cortex-m33", "esp32c3"] {
        let archive = here.path(&format!("fife/src/{folder}/libfife.a"));
        boards::assert_exports_only_the_header(&archive);
        assert_eq!(boards::symbols(&archive, "--undefined-only"), [""; 0]);
    }
}

#[test]
fn the_manifests_have_the_version_and_name_files_that_exist() {
    let here = with_library();
    let version = env!("CARGO_PKG_VERSION");
    let properties = String::from_utf8(here.read("fife/library.properties")).unwrap();
    assert!(properties.contains(&format!("\nversion={version}\n")));
    assert!(properties.contains("\nprecompiled=true\n"));

    let json: serde_json::Value = serde_json::from_slice(&here.read("fife/library.json")).unwrap();
    assert_eq!(json["version"], version);
    let script = json["build"]["extraScript"].as_str().unwrap();
    for file in [script, "src/fife.h", "LICENSE-MIT", "LICENSE-APACHE"] {
        assert!(here.path("fife").join(file).is_file(), "{file}");
    }
}
