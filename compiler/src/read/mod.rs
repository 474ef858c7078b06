//! The first stage: parses the text of a file into its tunes as they are written.
//!
//! The input is the decoded text of a [`Source`](crate::Source). The output is a [`ParsedTune`] for
//! each tune, which holds a [`Sheet`](fife_abc::Sheet) whatever the format. Repeats are not yet
//! unrolled, and ornaments are still signs. Every span is a byte range of the input. A reader opens
//! no file, keeps within [`Limits`], and answers bad input with a diagnostic. Start at [`read`],
//! below, and then read `parsed.rs`.
//!
//! # Adding an input format
//!
//! 1. Write a module beside `abc.rs` and `musicxml/` that fills a
//!    [`SheetBuilder`](fife_abc::SheetBuilder). The builder enforces the limits on size. Push a
//!    program, volume, pan or swing as a [`Control`](fife_abc::Control), never as directive text.
//!    Add the codes of any new diagnostics to `codes.rs`.
//! 2. Add a variant to `Format` in `parsed.rs`. Handle it in `parts_to_select` and
//!    `adapt_diagnostics`.
//! 3. Recognise the format by its content in [`read`], which never sees a file name. ABC has no
//!    signature, so it stays the fallback. Test for an XML format before `is_xml`, which claims any
//!    text that starts with `<?xml`.
//! 4. Add the file extension to `NOTATION_EXTENSIONS` in `files/detect.rs`, so that a search of a
//!    folder finds the format.
//! 5. Add a target in `fuzz/fuzz_targets/`, a `[[bin]]` for it in `fuzz/Cargo.toml`, and its name and
//!    seeds in `fuzz/run`. Put the format's tests in a new suite beside `tests/tests/musicxml/`.
//! 6. Name the format in the manual, and in the command's help and messages: `args.rs`,
//!    `input/args.rs`, `input/find.rs` and `commands/play.rs` in `bin/fife/`.
//!
//! No later stage changes, since each sees only the sheet.
//!
//! MIDI goes another way, since it is not notation. [`midi`] parses its bytes into events, and
//! `perform/midi/` makes those a performance with no sheet between. For another format of events,
//! follow that: `source/midi.rs` recognises the bytes, and `compile/` chooses the path.

mod abc;
pub mod midi;
mod musicxml;
mod options;
mod parsed;

use fife_abc::Limits;

pub use musicxml::{is_score, is_xml};
pub use options::{ReadOptions, SheetForm};
use parsed::Format;
pub use parsed::{ParsedFile, ParsedTune};

/// Detects the format of `text`, and reads every tune in it.
///
/// Each tune is passed to `process` with its index as soon as it is parsed, and only the results
/// are kept, so the sheets of a large tunebook are never all in memory. `process` may run on
/// several threads at once.
pub fn read<T: Send>(
    text: &str,
    options: &ReadOptions,
    process: impl Fn(usize, ParsedTune) -> T + Sync,
) -> ParsedFile<T> {
    if is_xml(text) {
        read_musicxml(text, options, process)
    } else {
        abc::read(text, options, process)
    }
}

/// Reads a MusicXML score as a file of one tune, or of none if an error stops the reader.
fn read_musicxml<T>(
    text: &str,
    options: &ReadOptions,
    process: impl Fn(usize, ParsedTune) -> T,
) -> ParsedFile<T> {
    match musicxml::read(text, options) {
        Ok(score) => {
            let tune = ParsedTune {
                sheet: score.sheet,
                diagnostics: score.diagnostics,
                format: Format::MusicXml(score.measure_index),
                max_notes: Limits::default().notes,
            };
            ParsedFile {
                tunes: vec![process(0, tune)],
                diagnostics: Vec::new(),
            }
        }
        Err(error) => ParsedFile {
            tunes: Vec::new(),
            diagnostics: vec![error],
        },
    }
}
