//! Drops the files of a folder that were made from its other files.

use super::file::Input;
use fife::files::{FileKind, FlatNames, KnownTunes};
use std::collections::HashSet;

/// Removes the MIDI files that are exports of notation, and the blobs that were built from MIDI
/// files. A file that the command line names always stays.
pub fn remove_copies(inputs: &mut Vec<Input>) {
    if !inputs.iter().any(Input::is_found_midi) {
        return;
    }
    let mut notation = KnownTunes::default();
    let mut names_of_midi = HashSet::new();
    let mut names = FlatNames::default();
    for input in inputs.iter() {
        match input.kind {
            Some(FileKind::Notation) => notation.add(&input.path, &input.compilation),
            Some(FileKind::Midi) => {
                // The stem counts too, so that a file with an error is not replaced by its old blob.
                let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
                names_of_midi.insert(stem.to_lowercase());
                let names = input.output_names(&mut names);
                names_of_midi.extend(names.iter().map(|name| name.to_lowercase()));
            }
            _ => {}
        }
    }
    inputs.retain(|input| match input.kind {
        Some(FileKind::Midi) => !notation.has_source_of(&input.path, &input.compilation),
        Some(FileKind::Blob) => {
            let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
            !names_of_midi.contains(&stem.to_lowercase())
        }
        _ => true,
    });
}
