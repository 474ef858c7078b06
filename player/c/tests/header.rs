//! The committed header is the one that the source gives.

use std::{env, fs};

#[test]
fn the_header_is_up_to_date() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/lib.rs")
        .generate()
        .unwrap();
    let mut header = Vec::new();
    bindings.write(&mut header);
    // cbindgen has no setting for an attribute on every enum.
    let header = String::from_utf8(header)
        .unwrap()
        .replace("typedef enum ", "typedef enum FIFE_ENUM_LAYOUT ");
    if env::var_os("UPDATE").is_some() {
        fs::write("fife.h", &header).unwrap();
    }
    assert!(
        fs::read_to_string("fife.h").unwrap() == header,
        "run `UPDATE=1 cargo test` in player/c"
    );
}
