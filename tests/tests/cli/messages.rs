//! Errors, warnings and exit statuses.

use crate::BROKEN;
use fife_tests::sandbox::{Run, Sandbox, tune};

#[test]
fn an_error_shows_the_line_marks_the_place_and_says_what_to_do() {
    let run = Sandbox::with("bad.abc", tune(1, "Bad", BROKEN)).fife("build bad.abc", 1);
    run.says("bad.abc:7:20").says("`square`");
    assert_eq!(run.stdout(), "");

    let mut lines = run
        .stderr()
        .lines()
        .skip_while(|line| !line.contains(BROKEN));
    let (line, mark) = (lines.next().unwrap(), lines.next().unwrap());
    let marked: String = (line.chars().zip(mark.chars()))
        .filter_map(|(above, below)| matches!(below, '^' | '─').then_some(above))
        .collect();
    assert_eq!(marked, "sqaure");
}

#[test]
fn a_very_long_line_is_clipped_around_the_mark() {
    let bars = "C/|".repeat(25_000);
    let here = Sandbox::with(
        "a.abc",
        tune(1, "A", &format!("{bars}{BROKEN}{bars}").replace("|]", "|")).replace("4/4", "none"),
    );
    let run = here.fife("build a.abc", 1);
    run.says("a.abc:7:75020")
        .says("C/|[I:fife instrument sqaure]");
    assert!(run.stderr().len() < 1_000);
}

#[test]
fn terminal_escapes_in_a_tune_are_never_printed() {
    let title = "A\u{1b}[2J\u{9b}1m\u{202e}";
    let text = tune(1, title, "C4|]") + &tune(2, "B", &format!("{BROKEN} % {title}"));
    let here = Sandbox::with("a.abc", text);
    for command in ["build", "info", "notes", "notes --json"] {
        let run = here.fife(&format!("{command} a.abc"), 1);
        let printed = [run.stdout(), run.stderr()].concat();
        assert!(
            !printed.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{printed:?}"
        );
    }
}

#[test]
fn a_fault_in_the_file_header_is_reported_once() {
    let tunes = [1, 2].map(|number| tune(number, "A", "[I:fife instrument x] C4|]"));
    let here = Sandbox::with(
        "a.abc",
        format!("%%fife define x wave=pluse\n\n{}", tunes.concat()),
    );
    assert_eq!(
        here.fife("build a.abc", 1)
            .stderr()
            .matches("a.abc:1:")
            .count(),
        1
    );
}

#[test]
fn build_warns_of_more_than_eight_streams() {
    let build = |voices| {
        let notes: String = (1..=voices).map(|n| format!("V:{n}\nC4|]\n")).collect();
        Sandbox::with("a.abc", tune(1, "A", &notes)).fife("build a.abc", 0)
    };
    assert_eq!(build(8).stderr(), "");
    build(9).says("Player<9>");
}

#[test]
fn wrong_usage_exits_with_2() {
    let here = Sandbox::with_scale();
    for args in [
        "",
        "build",
        "render scale.abc --rate 100",
        "info scale.abc --instrument 1=",
    ] {
        assert_eq!(here.fife(args, 2).stdout(), "");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let here = Sandbox::with_scale();
    for args in ["notes", "notes --json", "info", "build", "render -o -"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::expecting(0, here.command(args).arg("scale.abc").stdout(writer));
        assert_eq!(run.stderr(), "");
    }
}

#[test]
fn convert_warns_of_what_a_midi_file_cannot_hold() {
    let here = Sandbox::with("a.abc", tune(1, "Slow", "[Q:1/4=3] C|]"));
    here.fife("convert a.abc -o a.mid", 0)
        .says("unfaithful")
        .says("`Slow` goes below MIDI's slowest tempo");
}
