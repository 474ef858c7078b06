//! The player on other processors: the same samples, and nothing linked that it promises to do without.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::{cargo_in, target};

const ARM: &str = "thumbv6m-none-eabi";
const RISC_V: &str = "riscv32imc-unknown-none-elf";

static HOST: LazyLock<Vec<u8>> = LazyLock::new(|| {
    Run::expecting(
        0,
        &mut cargo_in("player/firmware", "run --locked -p recital"),
    )
    .0
    .stdout
});

/// Returns the folder that the package is built into.
fn build(triple: &str, package: &str) -> PathBuf {
    let (here, out) = (root().join("player/firmware"), target().join("cross"));
    let mut cargo = Command::new(here.join("debian-cargo.sh"));
    cargo.current_dir(here).env("CARGO_TARGET_DIR", &out);
    Run::expecting(
        0,
        cargo.args([triple, "build", "--locked", "--release", "-p", package]),
    );
    out.join(triple).join("release")
}

fn plays_in_qemu(triple: &str, qemu: &str, machine: &str) {
    let (firmware, here) = (build(triple, "qemu").join("qemu"), Sandbox::with_scale());
    let args = format!(
        "300 {qemu} {machine} -nographic -semihosting-config enable=on,target=native -kernel"
    );
    Run::expecting(0, here.command_of("timeout".as_ref(), &args).arg(&firmware));
    assert!(here.read("samples.raw") == *HOST);

    let symbols = Run::expecting(0, Command::new("nm").arg("--demangle").arg(firmware));
    assert!(symbols.stdout().contains("fife_player::"));
    let is_float = |name: &str| {
        name.starts_with("__") && (name.contains("sf") || name.contains("df"))
            || ["__aeabi_f", "__aeabi_d"]
                .iter()
                .any(|it| name.starts_with(it))
    };
    let names = symbols
        .stdout()
        .lines()
        .filter_map(|line| line.splitn(3, ' ').nth(2));
    let banned: Vec<_> = names
        .filter(|name| {
            is_float(name)
                || ["alloc", "panic", "fmt", "float"]
                    .iter()
                    .any(|it| name.contains(it))
        })
        .collect();
    assert!(banned.is_empty(), "{banned:#?}");
}

#[test]
fn the_recital_starts_as_fife_render_does_and_reaches_the_knee() {
    let here = Sandbox::with(
        "theme.abc",
        std::fs::read(root().join("corpus/skyward-run.abc")).unwrap(),
    );
    here.fife("render theme.abc --rate 22050", 0);
    let host: Vec<_> = HOST
        .as_chunks()
        .0
        .iter()
        .map(|&it| i16::from_le_bytes(it))
        .collect();
    assert!(host[..400_000] == here.wav("theme.wav").1[..400_000]);
    assert!(
        host.len() > 5_000_000
            && host.iter().any(|&it| it > 28_000)
            && host.iter().any(|&it| (-32_767..-28_000).contains(&it))
    );
}

#[test]
fn a_cortex_m0_gives_the_hosts_samples() {
    plays_in_qemu(ARM, "qemu-system-arm", "-M microbit");
}

#[test]
fn risc_v_gives_the_hosts_samples() {
    plays_in_qemu(RISC_V, "qemu-system-riscv32", "-M virt -bios none");
}

#[test]
fn webassembly_gives_the_hosts_samples() {
    let script = "const fs = require('fs'), blocks = [];
        const listen = (at, count) => blocks.push(new Uint8Array(exported.memory.buffer, at, 2 * count).slice());
        const exported = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(process.argv[2])), { host: { listen } }).exports;
        if (exported.perform()) fs.writeFileSync('samples.raw', Buffer.concat(blocks));";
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
            firmware.windows(11).any(|it| it == b"Skyward Run"),
            "{package}"
        );
    }
}
