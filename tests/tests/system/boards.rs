//! What the tests of C on microcontrollers share: QEMU's machines, the packages and the manual's recipes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use fife_tests::binary::{self, root};
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::target;

/// How many samples `tests/boards/machine` saves before it exits.
pub const SAMPLES: usize = 64_000;

/// A machine of QEMU, and where its memory starts.
pub struct Machine {
    qemu: &'static str,
    pub flash: u32,
    pub ram: u32,
}

pub const CORTEX_M0: Machine = Machine {
    qemu: "qemu-system-arm -M microbit -global nrf51-soc.sram-size=65536",
    flash: 0,
    ram: 0x2000_0000,
};
pub const CORTEX_M4: Machine = Machine {
    qemu: "qemu-system-arm -M mps2-an386",
    flash: 0,
    ram: 0x2000_0000,
};
pub const CORTEX_M33: Machine = Machine {
    qemu: "qemu-system-arm -M mps2-an505",
    flash: 0x1000_0000,
    ram: 0x3800_0000,
};
/// The ESP32-C3 has no atomic or floating-point instructions.
pub const RISC_V: Machine = Machine {
    qemu: "qemu-system-riscv32 -M virt -bios none -cpu rv32,a=off,f=off,d=off",
    flash: 0x8000_0000,
    ram: 0x8010_0000,
};

impl Machine {
    /// Runs a program that was linked with `tests/boards/machine`, and returns the samples that it played.
    #[track_caller]
    pub fn run(&self, here: &Sandbox, program: &str) -> Vec<i16> {
        let args = format!(
            "120 {} -nographic -semihosting-config enable=on,target=native -kernel {program}",
            self.qemu
        );
        Run::expecting(0, &mut here.command_of("timeout".as_ref(), &args));
        let samples = raw_samples(here, "samples.raw");
        fs::remove_file(here.path("samples.raw")).unwrap();
        samples
    }
}

/// Reads a file of little-endian 16-bit samples.
pub fn raw_samples(here: &Sandbox, name: &str) -> Vec<i16> {
    let bytes = here.read(name);
    let pairs = bytes.as_chunks().0.iter();
    pairs.map(|&pair| i16::from_le_bytes(pair)).collect()
}

/// The first `SAMPLES` samples of `fife render` with these arguments, for the library's 8 voices.
pub fn rendered(here: &Sandbox, args: &str) -> Vec<i16> {
    here.fife(&format!("render {args} --voices 8 -o expected.wav"), 0);
    let samples = here.wav("expected.wav").1[..SAMPLES].to_vec();
    assert!(samples.iter().any(|&sample| sample > 3_000));
    samples
}

/// Each sample as one of `levels` steps, as a PWM pin or a DAC plays it.
pub fn to_levels(samples: &[i16], levels: i32) -> Vec<i16> {
    let to_level = |&sample| (((i32::from(sample) + 32_768) * levels) >> 16) as i16;
    samples.iter().map(to_level).collect()
}

/// The folder in which cargo builds for other processors.
pub fn cross_target() -> PathBuf {
    target().join("cross")
}

/// Runs `package.sh KIND`, and returns the zip's path.
pub fn package(kind: &str) -> PathBuf {
    static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    let folder = target().join("packages").join(kind);
    let mut made = MADE.lock().unwrap();
    if let Some(zip) = made.iter().find(|zip| zip.starts_with(&folder)) {
        return zip.clone();
    }
    let mut script = Command::new(root().join("player/c/package.sh"));
    script.arg(kind).arg(&folder);
    script.env("FIFE", &binary::DEFAULT.fife);
    script.env("FIFE_DEBIAN_CARGO", "1");
    let is_desktop = kind == "desktop";
    script.env(
        "CARGO_TARGET_DIR",
        if is_desktop { target() } else { cross_target() },
    );
    let zip = PathBuf::from(Run::expecting(0, &mut script).stdout().trim_end());
    made.push(zip.clone());
    zip
}

/// Unpacks a package here, and returns the name of its folder.
pub fn unpack(here: &Sandbox, kind: &str) -> String {
    let mut cmake = here.command_of("cmake".as_ref(), "-E tar xvf");
    let listing = Run::expecting(0, cmake.arg(package(kind)));
    let first = listing.stdout().trim_start_matches("x ");
    first.split_once('/').unwrap().0.to_owned()
}

/// The names that `llvm-nm` lists in an archive, given one of its filters.
pub fn symbols(archive: &Path, filter: &str) -> Vec<String> {
    let mut nm = Command::new("llvm-nm");
    nm.args(["--extern-only", "--format=just-symbols", filter]);
    let listing = Run::expecting(0, nm.arg(archive));
    let lines = listing.stdout().lines();
    let names = lines.filter(|line| !line.is_empty() && !line.ends_with(':'));
    names.map(str::to_owned).collect()
}

/// Checks that an archive defines every function of the header, and nothing else.
#[track_caller]
pub fn assert_exports_only_the_header(archive: &Path) {
    let header = fs::read_to_string(root().join("player/c/fife.h")).unwrap();
    let mut declared: Vec<_> = (header.lines())
        .filter_map(|line| line.split_once('(')?.0.rsplit(' ').next())
        .filter(|name| name.starts_with("fife_"))
        .collect();
    declared.sort_unstable();
    assert_eq!(symbols(archive, "--defined-only"), declared);
}

/// A folder with the tune of docs/c.md, and the files of the section with this heading. A block
/// is a file if its first line is a comment that names one.
pub fn recipe(heading: &str) -> Sandbox {
    let here = Sandbox::with_scale();
    let sections = include_str!("../../../docs/c.md")
        .split("\n## ")
        .enumerate();
    for (_, section) in sections.filter(|&(index, text)| index == 0 || text.starts_with(heading)) {
        for block in section.split("```").skip(1).step_by(2) {
            let text = block.split_once('\n').unwrap().1;
            let comment = text.lines().next().unwrap().split_once(' ');
            if let Some(("#" | "//" | "%", name)) = comment {
                here.write(name, text);
            }
        }
    }
    here
}
