//! Text from a file stays text, wherever it is shown.

use fife_tests::sandbox::{Sandbox, tune};

const TITLES: [&str; 8] = [
    "</script><script>alert(1)</script>",
    "../../x",
    "CON",
    "::error::boo",
    "##[error]boo",
    "\u{1b}]0;boo\u{7}\u{1b}[2J\u{9b}2J\u{202e}",
    "*/ #include <x> ??/",
    "[a](http://example.com) | @all `x` <b>",
];

/// Each text is a title, a voice's name and a cue, and stands in a warning.
fn book(notes: &str) -> String {
    let music = |title| {
        format!(
            "V:1 name=\"{title}\"\n%%fife cue {}\n!{title}!{notes}|",
            str::replace(title, ' ', "")
        )
    };
    (1..)
        .zip(TITLES)
        .map(|(number, title)| tune(number, title, &music(title)))
        .collect()
}

fn sandbox() -> Sandbox {
    let here = Sandbox::with("new.abc", book("CDEF"));
    here.write("old.abc", book("CDEG"));
    here
}

#[test]
fn no_message_steers_a_terminal_or_a_ci_runner() {
    let here = sandbox();
    for (args, status) in [
        ("info new.abc", 0),
        ("notes new.abc", 0),
        ("notes new.abc --json", 0),
        ("build new.abc -o out", 0),
        ("diff old.abc new.abc", 1),
        ("check new.abc --max-bytes 1", 1),
        ("check new.abc --max-bytes 1 --message-format short", 1),
        ("check new.abc --max-bytes 1 --message-format json", 1),
        ("check new.abc --max-bytes 1 --message-format github", 1),
    ] {
        let run = here.fife(&format!("{args} --all-warnings"), status);
        let said = [run.stdout(), run.stderr()].concat();
        assert!(said.contains("boo"), "{args}");
        for line in said.lines() {
            let is_own = args.ends_with("github") && line.contains(" file=new.abc,");
            assert!(
                is_own || !line.trim_start().starts_with("::"),
                "{args}: {line}"
            );
            assert!(
                !line.contains("##[")
                    && !line.contains(|it: char| it.is_control() || it == '\u{202e}'),
                "{args}: {line:?}"
            );
        }
    }
}

#[test]
fn files_stay_in_their_folder_under_plain_names() {
    let here = sandbox();
    for args in [
        "build new.abc -o a/b/out",
        "render new.abc --stems -o a/b/out",
        "convert new.abc --to midi -o a/b/out",
        "review new.abc -o a/b/out",
    ] {
        here.fife(args, 0);
    }
    assert_eq!(
        [here.list("."), here.list("a"), here.list("a/b")].concat(),
        ["a", "new.abc", "old.abc", "b", "out"]
    );
    let names = here.list("a/b/out");
    assert_eq!(names.len(), 4 * TITLES.len() + 2);
    for name in names {
        let stem = name.rsplit_once('.').unwrap().0;
        assert!(
            stem != "con"
                && stem
                    .chars()
                    .all(|it| it.is_ascii_alphanumeric() || it == '-'),
            "{name}"
        );
    }
}

#[test]
fn the_page_and_the_summary_gain_no_markup() {
    let here = sandbox();
    here.fife("review new.abc --baseline old.abc -o out", 0);
    let [page, summary] = ["out/index.html", "out/summary.md"]
        .map(|name| String::from_utf8(here.read(name)).unwrap());
    assert!(page.contains("<h2>&lt;/script&gt;&lt;script&gt;alert(1)&lt;/script&gt;</h2>"));
    assert_eq!(page.matches("</script>").count(), TITLES.len() + 1);
    let rows: Vec<_> = summary
        .lines()
        .filter(|line| line.contains("**changed**"))
        .collect();
    assert_eq!(rows.len(), TITLES.len());
    for row in rows
        .iter()
        .map(|row| row.replace("<br>", "").replace("**changed**", ""))
    {
        assert_eq!(row.matches('|').count(), 7, "{row}");
        assert!(
            !row.contains(['<', '[', '`', '@', '*', '\u{1b}'])
                && !row.contains("://")
                && !row.contains("::"),
            "{row}"
        );
    }
}

#[test]
fn a_c_header_gains_no_code() {
    let here = sandbox();
    let code = |number| {
        here.fife(&format!("build new.abc --tune {number} -o song.h"), 0);
        let header = String::from_utf8(here.read("song.h")).unwrap();
        assert!(
            !header.contains("??") && !header.contains(|it: char| it.is_control() && it != '\n'),
            "{header}"
        );
        let uncommented: String = header
            .split("/*")
            .map(|part| part.split_once("*/").map_or(part, |(_, code)| code))
            .collect();
        let lines = uncommented
            .lines()
            .filter(|line| !line.trim_start().starts_with("0x"));
        // The size and the include guard depend on the tune's bytes.
        let without_hash = |line: &str| match line.split_once("FIFE_BLOB_song_") {
            Some((before, hash)) if hash.chars().all(|it| it.is_ascii_hexdigit()) => {
                before.to_owned()
            }
            _ => line.replace(char::is_numeric, ""),
        };
        lines.map(without_hash).collect::<String>()
    };
    for number in 1..=TITLES.len() {
        assert_eq!(code(number), code(3));
    }
}
