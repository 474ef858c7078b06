use crate::{describe, parse};
use fife_abc::{Limits, Tunebook};

#[test]
fn a_slip_is_marked_and_the_notes_around_it_survive() {
    for (text, code, marked) in [
        ("A ==/ B", "stray-character", "==/"),
        ("A/4/ B", "stray-character", "/"),
        ("A [B", "stray-character", "["),
        ("A0 B", "bad-length", "A0"),
        ("(3:0AB", "bad-tuplet", "(3:0"),
        ("A|[99 B", "bad-ending", "[99"),
        ("A\"Dm|B", "unclosed-quote", "\"Dm"),
        ("A!tril!B", "unknown-decoration", "!tril!"),
        ("Q:1/4=\nAB", "bad-tempo", "1/4="),
        ("L:0/8\nAB", "bad-unit", "0/8"),
        ("M:3/x\nAB", "bad-meter", "3/x"),
        ("K:H\nAB", "unknown-key", "H"),
        ("K:C doiran\nAB", "unknown-key", "doiran"),
        ("K:C octave=low\nAB", "bad-setting", "octave=low"),
        ("X:1\na bad cafe\nK:C\nAB", "text-in-header", "a bad cafe"),
        ("AB\n\nC|D|", "after-end-of-tune", "C|D|"),
    ] {
        let (sheet, diagnostics) = parse(text);
        let found: Vec<_> = diagnostics
            .iter()
            .map(|problem| {
                (
                    problem.code,
                    &text[problem.span.range()],
                    problem.is_error(),
                )
            })
            .collect();
        assert_eq!(found, [(code, marked, false)], "{text}");
        assert_eq!(
            describe(&sheet, |note| note.spelling.to_string()),
            "A4 B4",
            "{text}"
        );
    }
}

#[test]
fn passing_a_limit_is_an_error() {
    let voices: String = (0..200).map(|id| format!("[V:{id}]A")).collect();
    let macros = format!("m:W={}\n{}", "A".repeat(9000), "W".repeat(9));
    for text in [
        "P:((((A99)99)99)99)99\nA",
        "Z99999999",
        "A99999999999999999999",
        &"(3".repeat(99),
        &voices,
        &macros,
    ] {
        let mut limits = Limits::default();
        limits.macro_bytes = 50_000;
        let (_, diagnostics) = Tunebook::split(text, limits)
            .tunes()
            .next()
            .unwrap()
            .parse();
        assert!(
            diagnostics
                .iter()
                .any(|problem| problem.is_error() && problem.code == "limit-exceeded"),
            "{text:.40}"
        );
    }
}

#[test]
fn a_full_pool_keeps_what_was_read() {
    let mut limits = Limits::default();
    limits.notes = 2;
    let (sheet, diagnostics) = Tunebook::split("CDEF", limits)
        .tunes()
        .next()
        .unwrap()
        .parse();
    assert_eq!(describe(&sheet, |note| note.spelling.to_string()), "C4 D4");
    assert_eq!(diagnostics[0].span.range(), 2..3);
}

#[test]
fn a_macro_does_not_call_itself() {
    assert_eq!(
        describe(&parse("m:A=AB\nA").0, |note| note.spelling.to_string()),
        "A4 B4"
    );
}

#[test]
fn a_flood_of_warnings_is_summed_up() {
    let (_, diagnostics) = parse(&"[ ".repeat(100_000));
    assert_eq!(
        (diagnostics.len(), diagnostics[100].code),
        (101, "too-many-warnings")
    );
}
