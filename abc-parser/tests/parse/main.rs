//! Each rule of the notation, on a small tune.

mod files;
mod pitch;
mod problems;
mod rhythm;
mod signs;

use fife_abc::{Diagnostic, Element, Limits, Note, Sheet, Tunebook};

fn parse(text: &str) -> (Sheet, Vec<Diagnostic>) {
    Tunebook::split(text, Limits::default())
        .tunes()
        .next()
        .unwrap()
        .parse()
}

fn sheet(text: &str) -> Sheet {
    let (sheet, diagnostics) = parse(text);
    assert_eq!(diagnostics, [], "{text}");
    sheet
}

/// Something about each note, voice after voice.
fn describe(sheet: &Sheet, about: impl Fn(&Note) -> String) -> String {
    let chords = sheet.voices().flat_map(|voice| voice.chords());
    chords
        .flat_map(|chord| sheet.notes(chord))
        .map(about)
        .collect::<Vec<_>>()
        .join(" ")
}

fn spellings(text: &str) -> String {
    describe(&sheet(text), |note| note.spelling.to_string())
}

fn pitches(text: &str) -> String {
    describe(&sheet(text), |note| note.pitch().to_string())
}

fn lengths(text: &str) -> String {
    describe(&sheet(text), |note| note.length.to_string())
}

/// The first voice, after its opening meter, unit and key.
fn elements(text: &str) -> Vec<Element> {
    sheet(text)
        .voices()
        .next()
        .unwrap()
        .events()
        .skip(3)
        .map(|event| event.element.clone())
        .collect()
}
