//! Tells the crate which of its hand-written loops suit the target. `thumb1` means that it has only the
//! 16-bit Thumb instructions, which no `cfg` shows, and `avx2` that its processor may have AVX2.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(thumb1, avx2)");
    let target = std::env::var("TARGET").unwrap_or_default();
    if target.starts_with("thumbv6m") || target.starts_with("thumbv8m.base") {
        println!("cargo::rustc-cfg=thumb1");
    }
    // Kernels and boot loaders have no vector registers, and an enclave cannot ask for the features.
    let features = std::env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has_vectors = features.split(',').any(|feature| feature == "sse2");
    if target.starts_with("x86_64") && has_vectors && !target.ends_with("sgx") {
        println!("cargo::rustc-cfg=avx2");
    }
}
