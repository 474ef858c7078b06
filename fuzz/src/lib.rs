//! What the fuzz targets check. `fuzz/run` runs them.

#[path = "../../tests/src/commands.rs"]
pub mod commands;

use std::io;
use std::num::NonZeroU8;

use fife::export::{self, AudioFormat, Channels, Renderer, Summary};
use fife::{Blob, Diagnostic, Dialect, Options, Source, SourceMap};

/// Where samples are looked for.
pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus/cavern");

/// Compiles a file as the command could. Its length picks the options.
pub fn compile(bytes: &[u8]) {
    let Ok(source) = Source::from_bytes(bytes) else {
        return;
    };
    let mut options = Options::default();
    match bytes.len() % 16 {
        0 => options.plain = true,
        1 => options.core = true,
        2..=4 => options.voices = NonZeroU8::new(bytes.len() as u8 % 5),
        5 => options.swing = "3:2".parse().ok(),
        6 => {
            options.dialect = [Dialect::Lotro, Dialect::Starbound, Dialect::TinyBit]
                .get(bytes.len() % 3)
                .copied()
        }
        _ => {}
    }
    compile_with(&source.in_folder(FOLDER), &options);
}

pub fn compile_with(source: &Source, options: &Options) {
    let compilation = fife::compile(source, options);
    check(source, &compilation.diagnostics);
    for tune in &compilation.tunes {
        check(source, tune.diagnostics());
        assert_eq!(
            tune.blob().is_none(),
            tune.diagnostics().iter().any(Diagnostic::is_error)
        );
        if let Some(blob) = tune.blob() {
            export(blob, tune.source_map());
        }
    }
    if source.text().len().is_multiple_of(3) {
        for transcript in fife::to_abc(source, &compilation, options) {
            check(source, &transcript.diagnostics);
        }
    }
}

/// Each must mark text of the source, and none may be a fault of fife's own.
pub fn check(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert!(
            source.text().get(diagnostic.span.range()).is_some(),
            "{diagnostic:?}"
        );
        assert_ne!(diagnostic.code, "internal", "{diagnostic:?}");
    }
}

pub fn export(blob: &Blob, map: Option<&SourceMap>) {
    let notes = export::notes(blob, map);
    assert_eq!(Summary::new(blob, map).notes, notes.len());
    assert!(
        notes
            .iter()
            .all(|note| note.origin.is_some() == map.is_some())
    );
    // It may refuse, but must not panic.
    let _ = export::write_midi(blob, map, io::sink());
    Renderer::new(blob, AudioFormat::new(4_000, Channels::Stereo)).next_block();
}
