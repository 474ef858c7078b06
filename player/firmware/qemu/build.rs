//! Gives the linker the machine's memory map.

fn main() {
    let here = env!("CARGO_MANIFEST_DIR");
    let arch = std::env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    println!("cargo::rerun-if-changed={arch}");
    println!("cargo::rustc-link-search={here}/{arch}");
    // cortex-m-rt's script includes the map by itself.
    if arch == "riscv32" {
        println!("cargo::rustc-link-arg=-Tmemory.x");
    }
    println!("cargo::rustc-link-arg=-Tlink.x");
}
