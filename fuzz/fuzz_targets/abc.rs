//! Any text parses without a panic, and every span can be cut from it.
//!
//! Run with `cargo fuzz run --sanitizer none abc`.

#![no_main]

use fife_abc::{Element, Fraction, Limits, Span, Tunebook};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = |span: Span| &text[span.range()];
    // Small pools keep each run short, and are filled often.
    let mut limits = Limits::default();
    (limits.events, limits.notes, limits.macro_bytes) = (2_000, 1_000, 10_000);

    let book = Tunebook::split(text, limits);
    for tune in book.tunes() {
        let (sheet, diagnostics) = tune.parse();
        for diagnostic in diagnostics.iter().chain(book.diagnostics()) {
            source(diagnostic.span);
        }
        for event in sheet.voices().flat_map(|voice| voice.events()) {
            source(event.span);
            assert!(event.at >= Fraction::ZERO);
            match &event.element {
                Element::Chord(chord) => sheet
                    .notes(chord)
                    .for_each(|note| assert!(!source(note.span).is_empty())),
                Element::Directive(directive) => {
                    assert_eq!(source(directive.text.span), directive.text.value)
                }
                _ => {}
            }
        }
    }
});
