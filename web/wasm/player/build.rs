fn main() {
    // The linker otherwise pads every address to five bytes.
    println!("cargo::rustc-link-arg-cdylib=--compress-relocations");
}
