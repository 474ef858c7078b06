//! The player on other processors: it gives the host's samples, and links no allocator, panic,
//! formatting or floating-point code.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::{cargo_in, target};

pub const ARM: &str = "thumbv6m-none-eabi";
const RISC_V: &str = "riscv32imc-unknown-none-elf";

/// The samples of the conformance sequence on the host, as little-endian bytes.
static HOST: LazyLock<Vec<u8>> = LazyLock::new(|| {
    Run::expecting(
        0,
        &mut cargo_in("player/firmware", "run --locked -p conformance"),
    )
    .0
    .stdout
});

/// Cross-compiles a package of `player/firmware`, and returns the folder that holds the result.
pub fn build(triple: &str, package: &str) -> PathBuf {
    let (here, out) = (root().join("player/firmware"), target().join("cross"));
    let mut cargo = Command::new(here.join("debian-cargo.sh"));
    cargo.current_dir(here).env("CARGO_TARGET_DIR", &out);
    Run::expecting(
        0,
        cargo.args([triple, "build", "--locked", "--release", "-p", package]),
    );
    out.join(triple).join("release")
}

/// Compares the firmware's samples with the host's, and searches its symbols for banned code.
fn check_in_qemu(triple: &str, qemu: &str, machine: &str) {
    let (firmware, here) = (build(triple, "qemu").join("qemu"), Sandbox::with_scale());
    let args = format!(
        "300 {qemu} {machine} -nographic -semihosting-config enable=on,target=native -kernel"
    );
    Run::expecting(0, here.command_of("timeout".as_ref(), &args).arg(&firmware));
    assert!(here.read("samples.raw") == *HOST);

    let symbols = Run::expecting(0, Command::new("nm").arg("--demangle").arg(firmware));
    assert!(symbols.stdout().contains("fife_player::"));
    // The soft-float routines: libgcc's names, such as `__addsf3`, and those of the ARM EABI.
    let is_float = |name: &str| {
        name.starts_with("__") && (name.contains("sf") || name.contains("df"))
            || ["__aeabi_f", "__aeabi_d"]
                .iter()
                .any(|prefix| name.starts_with(prefix))
    };
    let names = symbols
        .stdout()
        .lines()
        .filter_map(|line| line.splitn(3, ' ').nth(2));
    let banned: Vec<_> = names
        .filter(|name| {
            // The player's own allocator hands out voices, not memory.
            let name = &name.replace("fife_player::synth::allocator::", "");
            is_float(name)
                || ["alloc", "panic", "fmt", "float"]
                    .iter()
                    .any(|word| name.contains(word))
        })
        .collect();
    assert!(banned.is_empty(), "{banned:#?}");
}

#[test]
fn the_conformance_sequence_starts_as_fife_render_does_and_reaches_the_soft_clipper() {
    let here = Sandbox::with(
        "theme.abc",
        std::fs::read(root().join("corpus/skyward-run.abc")).unwrap(),
    );
    here.fife("render theme.abc --rate 22050", 0);
    let host: Vec<_> = HOST
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| i16::from_le_bytes(bytes))
        .collect();
    assert!(host[..400_000] == here.wav("theme.wav").1[..400_000]);
    assert!(
        host.len() > 5_000_000
            && host.iter().any(|&sample| sample > 28_000)
            && host
                .iter()
                .any(|sample| (-32_767..-28_000).contains(sample))
    );
}

#[test]
fn a_cortex_m0_gives_the_hosts_samples() {
    check_in_qemu(ARM, "qemu-system-arm", "-M microbit");
}

#[test]
fn risc_v_gives_the_hosts_samples() {
    check_in_qemu(RISC_V, "qemu-system-riscv32", "-M virt -bios none");
}

#[test]
fn webassembly_gives_the_hosts_samples() {
    let script = "const fs = require('fs'), blocks = [];
        const write_samples = (at, count) => blocks.push(new Uint8Array(exported.memory.buffer, at, 2 * count).slice());
        const exported = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(process.argv[2])), { host: { write_samples } }).exports;
        if (exported.run()) fs.writeFileSync('samples.raw', Buffer.concat(blocks));";
    let here = Sandbox::with("run.cjs", script);
    Run::expecting(
        0,
        here.command_of("node".as_ref(), "run.cjs")
            .arg(build("wasm32-unknown-unknown", "wasm").join("wasm.wasm")),
    );
    assert!(here.read("samples.raw") == *HOST);
}

#[test]
fn the_board_examples_link_with_their_music() {
    for (triple, package) in [(ARM, "rp2040"), (RISC_V, "esp32c3-board")] {
        let firmware = std::fs::read(build(triple, package).join(package)).unwrap();
        assert!(
            firmware.windows(11).any(|bytes| bytes == b"Skyward Run"),
            "{package}"
        );
    }
}
