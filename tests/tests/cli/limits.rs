//! Input past the limits of `docs/limits.md`.

use fife_tests::sandbox::{Sandbox, tune};

#[track_caller]
fn refuses(contents: impl AsRef<[u8]>, reason: &str) {
    let here = Sandbox::with("in.abc", contents);
    here.write("out/in.fife", "old");
    let run = here.fife("build in.abc -o out", 1);
    assert!(run.says(reason).stderr().len() < 9_000);
    assert_eq!(
        (here.list("out").len(), here.read("out/in.fife")),
        (1, b"old".into())
    );
}

#[test]
fn a_tune_past_a_limit_is_refused_by_its_name() {
    let numbered = |line: &str, count| {
        (0..count)
            .map(|number: u32| line.replace('#', &number.to_string()))
            .collect::<String>()
    };
    for (header, music, reason) in [
        ("P:((((A99)99)99)99)99", "P:A\nC", "limit of 10000 parts"),
        (
            "P:A9999\nQ:9999",
            &format!("P:A\n{}", "C".repeat(101)),
            "limit of 1000000 notes",
        ),
        ("Q:1", "C999", "limit of 6 hours"),
        ("Q:1/4=0", "C", "tempo must be above the limit of zero"),
        ("m: ~n2 = ~n2 ~n2", "~C2", "calls itself"),
        (
            &format!("m:W={}", "`".repeat(4_000)),
            &"W".repeat(1_001),
            "limit of 4000000 bytes from macros",
        ),
        (
            &numbered("%%fife define a# from=saw\n", 1_001),
            "C",
            "limit of 1000 definitions",
        ),
        ("M:4/4", "CZ999999999", "limit of 99999999"),
        ("M:4/4", "CZ99999999", "limit of 2000000 chords and signs"),
        ("M:4/4", "C12345678901234567890", "limit of 99999999"),
        ("M:4/4", "A/0", "limit of zero"),
        ("M:4/4", "(0ABC", "limit of zero"),
        (
            "M:4/4",
            &"[".repeat(100_000),
            "limit of 16 opening brackets",
        ),
        (
            "M:4/4",
            &"(".repeat(100_000),
            "limit of 16 opening brackets",
        ),
        ("M:4/4", &"(3".repeat(100_000), "limit of 16 nested tuplets"),
        (
            "M:4/4",
            &format!("[{}]", "C".repeat(129)),
            "limit of 128 notes",
        ),
        ("M:4/4", &numbered("[V:#]C", 65), "the limit is 64"),
    ] {
        refuses(
            format!("X:1\nL:1/4\n{}\nK:C\n{music}\n", header.trim_end()),
            reason,
        );
    }
}

#[test]
fn a_file_past_a_limit_is_refused_by_its_name() {
    refuses("", "no notes");
    refuses(
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0\0\0\x01\0\x08\x06\0\0\0",
        "not text",
    );
    refuses(vec![b'C'; (64 << 20) + 1], "limit of 64 MiB");
    refuses(vec![b'C'; (16 << 20) + 1], "limit of 16777216 bytes of ABC");
    refuses("X:1\nK:C\nC\n".repeat(50_001), "limit of 50000 tunes");
    refuses(
        format!("<score-partwise>{}", "<a>".repeat(200_000)),
        "limit of 64 levels",
    );
    refuses(
        format!("<score-partwise>{}", "<a/>".repeat(2_000_001)),
        "limit of 2000000 XML elements",
    );
}

#[test]
fn the_tunes_of_a_book_share_the_limit_on_notes() {
    let long = format!("X:1\nQ:999\nP:A999\nK:C\nP:A\n{}\n\n", "C".repeat(30));
    let here = Sandbox::with("alone.abc", &long);
    here.write("book.abc", long + &tune(2, "Short", "C4|").repeat(99));
    here.fife("check alone.abc", 0);
    here.fife("check book.abc", 1)
        .says("passes the limit of 15700 notes")
        .says("100 tunes: 1 error");
}

#[test]
fn a_bank_past_a_limit_is_refused_by_its_name() {
    let here = Sandbox::with(
        "many.toml",
        (0..1_001)
            .map(|number| format!("[a{number}]\n"))
            .collect::<String>(),
    );
    here.write("large.toml", " ".repeat((4 << 20) + 1));
    here.fife("instruments --bank many.toml", 1)
        .says("limit of 1000 definitions");
    here.fife("instruments --bank large.toml", 1)
        .says("limit of 4 MiB");
}
