//! Gives the linker the memory map of the emulated Cortex-M0+.

fn main() {
    println!("cargo::rerun-if-changed=m0.ld");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "none") {
        println!(
            "cargo::rustc-link-arg=-T{}/m0.ld",
            env!("CARGO_MANIFEST_DIR")
        );
    }
}
