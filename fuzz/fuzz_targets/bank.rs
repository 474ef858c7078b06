//! Any bank is read or refused, and each instrument of it compiles and sounds.

#![no_main]

use fife::{Options, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::from_bytes(bytes) else {
        return;
    };
    let mut options = Options::default();
    options.core = bytes.len().is_multiple_of(8);
    let source = source.in_folder(fife_fuzz::FOLDER);
    fife_fuzz::check(&source, &options.bank.add(&source, &[]));
    let names = source
        .text()
        .lines()
        .filter_map(|line| line.strip_prefix('[')?.strip_suffix(']'));
    for preset in names.filter_map(|name| options.bank.preset(name).ok()) {
        let tune = format!(
            "L:1/16\nK:C\n%%fife instrument {}\n(C,,,,,c'''')[CEG].A",
            preset.name
        );
        fife_fuzz::compile_with(&Source::new(tune), &options);
    }
});
