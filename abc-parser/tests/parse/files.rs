use crate::{describe, parse, sheet, spellings};
use fife_abc::{Limits, Tunebook};

const TUNE: &str = "X:4\nT:Two Steps\nK:G\nEF|\\\nGA|\n";

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    for text in [
        TUNE.replace('\n', "\r\n"),
        TUNE.replace('\n', "\r"),
        TUNE.replace('\n', "\r\r\n"),
        TUNE.replace('\n', " \n\t"),
        TUNE.replace(' ', "\u{a0}"),
        TUNE.replace("K:G\n", "K:G\n\n% a b\n%%begintext\nbad\n\n%%endtext\n"),
        format!("\u{feff}{}\u{1a}", TUNE.trim_end()),
        format!("Dear Ada,\n```abc\n{TUNE}```\nBe glad"),
    ] {
        let sheet = sheet(&text);
        assert_eq!(
            (sheet.number(), sheet.title()),
            ("4", "Two Steps"),
            "{text:?}"
        );
        assert_eq!(spellings(&text), "E4 F#4 G4 A4", "{text:?}");
    }
}

#[test]
fn tunes_inherit_the_file_header_and_nothing_from_each_other() {
    let book = Tunebook::split(
        "L:1/2\nM:what\nX:1\nL:1/4\nK:F\nB\nX:2\nK:C\nB",
        Limits::default(),
    );
    let found: Vec<_> = book.tunes().map(|tune| tune.parse()).collect();
    let notes = |index: usize| {
        describe(&found[index].0, |note| {
            format!("{} {}", note.spelling, note.length)
        })
    };
    assert_eq!([notes(0), notes(1)], ["Bb4 1", "B4 2"]);
    assert_eq!((book.diagnostics().len(), found[1].1.len()), (1, 0));
}

#[test]
fn a_note_before_a_repeat_sign_is_not_a_field() {
    assert_eq!(spellings("K:C\nA:|\nw:bad egg\nB::"), "A4 B4");
}

#[test]
fn titles_are_unescaped_and_continued() {
    let sheet = sheet("T:F\\^ete \\u00e0 G&ouml;ta\n+:100\\% % aside\nK:C\nA");
    assert_eq!(sheet.title(), "Fête à Göta 100%");
}

#[test]
fn notes_keep_their_spans() {
    let text = "X:1\nT:é\nm:W=GA\nK:C\n“C”[^C,2e']W";
    assert_eq!(
        describe(&parse(text).0, |note| text[note.span.range()].into()),
        "^C,2 e' W W"
    );
}
