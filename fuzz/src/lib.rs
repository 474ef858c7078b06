//! The checks that the fuzz targets share. `fuzz/run` runs the targets.

#[path = "../../tests/src/commands.rs"]
pub mod commands;

use std::io;
use std::num::NonZeroU8;

use fife::export::{self, AudioFormat, Channels, Renderer, Summary};
use fife::{Blob, Diagnostic, Dialect, Options, Source, SourceMap};

/// The folder in which a fuzzed tune or bank finds its samples.
pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus/cavern");

/// Compiles a file and checks the result. The file's length picks the options, so that any tune can
/// be a seed as it is.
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

/// Compiles, exports and sometimes converts to ABC. A tune must have either a blob or an error.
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

/// Asserts that each diagnostic's span lies in the source, and that none is an internal error.
pub fn check(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert!(
            source.text().get(diagnostic.span.range()).is_some(),
            "{diagnostic:?}"
        );
        assert_ne!(diagnostic.code, "internal", "{diagnostic:?}");
    }
}

/// Lists the blob's notes, writes it as MIDI and renders its first block.
pub fn export(blob: &Blob, map: Option<&SourceMap>) {
    let notes = export::notes(blob, map);
    assert_eq!(Summary::new(blob, map).notes, notes.len());
    assert!(
        notes
            .iter()
            .all(|note| note.origin.is_some() == map.is_some())
    );
    // The MIDI writer may return an error, but must not panic.
    let _ = export::write_midi(blob, map, io::sink());
    Renderer::new(blob, AudioFormat::new(4_000, Channels::Stereo)).next_block();
}
