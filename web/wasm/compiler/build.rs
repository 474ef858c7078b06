fn main() {
    // As much stack as the command's main thread has, so that the same files compile.
    println!("cargo::rustc-link-arg-cdylib=-zstack-size=8388608");
    // The linker otherwise pads every address to five bytes.
    println!("cargo::rustc-link-arg-cdylib=--compress-relocations");
}
