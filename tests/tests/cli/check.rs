//! `fife check`

use crate::BROKEN;
use fife_tests::sandbox::{Sandbox, tune};
use serde_json::json;

fn with_a_short_bar() -> Sandbox {
    Sandbox::with(
        "music/a,b.abc",
        tune(1, "Short", "CDEF|\n\"^é\"GA B|cdef|]"),
    )
}

#[test]
fn it_writes_nothing_and_fails_on_warnings_only_if_asked() {
    let here = with_a_short_bar();
    here.fife("check music", 0)
        .says("bar-length")
        .says("Checked 1 tune: 0 errors, 1 warning");
    here.fife("check music --deny-warnings", 1)
        .says("--deny-warnings");
    here.fife("check scale.abc", 1).says("unreadable");
    assert_eq!((here.list(".").len(), here.list("music").len()), (1, 1));
    Sandbox::with_scale().fife("check scale.abc --deny-warnings", 0);
    Sandbox::with("a.abc", tune(1, "A", BROKEN)).fife("check a.abc", 1);
}

#[test]
fn a_budget_may_be_met_but_not_passed() {
    let here = Sandbox::with("a.abc", tune(1, "Triad", "[CEG]4|]"));
    here.fife("build a.abc", 0);
    let size = here.read("a.fife").len();
    here.fife(&format!("check a.abc --max-bytes {size} --max-voices 3"), 0);
    here.fife(&format!("check a.abc --max-bytes {}", size - 1), 1)
        .says(&format!("needs {size} bytes"));
    here.fife("check a.fife --max-voices 2", 1)
        .says("needs 3 voices");
}

#[test]
fn every_format_gives_file_line_and_column() {
    let here = with_a_short_bar();
    let check = |format| here.fife(&format!("check music --message-format {format}"), 0);
    let [found] = &check("json").json()[..] else {
        panic!()
    };
    let place = [
        "file",
        "line",
        "column",
        "end_line",
        "end_column",
        "severity",
        "code",
    ]
    .map(|key| &found[key]);
    assert_eq!(
        json!(place),
        json!(["music/a,b.abc", 8, 5, 8, 9, "warning", "bar-length"])
    );
    check("human").says("music/a,b.abc:8:5");
    assert!(
        check("short")
            .stderr()
            .starts_with("music/a,b.abc:8:5: warning[bar-length]: bar 2 ")
    );
    assert!(check("github").stdout().starts_with(
        "::warning file=music/a%2Cb.abc,line=8,col=5,endColumn=9,title=bar-length::bar 2 "
    ));
}

#[test]
fn a_format_for_programs_leaves_no_warning_out() {
    let book: String = (1..=9)
        .map(|number| tune(number, "T", "CDEF|GAB|cdef|]"))
        .collect();
    let run = Sandbox::with("book.abc", book).fife("check book.abc --message-format json", 0);
    let lines: Vec<_> = run
        .json()
        .iter()
        .map(|it| it["line"].as_u64().unwrap())
        .collect();
    assert_eq!(lines, Vec::from_iter((7..).step_by(8).take(9)));
}
