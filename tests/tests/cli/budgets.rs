//! Budgets of cycles and bytes: `check`, `BuildScript`, and the cost in `diff` and `review`.

use std::env;

use fife::BuildScript;
use fife_tests::markdown::blocks_of;
use fife_tests::sandbox::{Run, Sandbox, tune};

/// A flute throughout, and in bar 3 a chord on a dear instrument.
const PIECE: &str = "%%fife define brass wave=fm feedback=2 cutoff=2kHz\n\
    V:tune\n%%MIDI program 73\ncdef|gfed|c4|d4|]\n\
    V:horns\n%%fife instrument brass\nz4|z4|[C,G,CEG]2z2|z4|]";

fn piece() -> Sandbox {
    Sandbox::with("music/a.abc", tune(1, "A", PIECE))
}

/// The worst block that `info` gives with these arguments, rounded up.
fn worst_block(here: &Sandbox, arguments: &str) -> u32 {
    let facts = here.fife(&format!("info {arguments} --json"), 0).json();
    facts[0]["cycles"]["worst_block"].as_f64().unwrap().ceil() as u32
}

#[test]
fn max_cycles_names_the_dearest_bar_and_instrument() {
    let here = piece();
    let worst = worst_block(&here, "music");
    here.fife(&format!("check music --max-cycles {worst}"), 0);
    let over = format!("--max-cycles {} --message-format short", worst - 1);
    here.fife(&format!("check music {over}"), 1)
        .says(&format!("error[max-cycles]: `A` needs {worst} cycles"))
        .says(&format!("over in bar 3 ({worst})"))
        .says("the dearest in bar 3: `brass` in voice `horns`")
        .says("a.abc:13:");

    here.fife("build music/a.abc", 0);
    here.fife(&format!("check a.fife {over}"), 1)
        .says("the dearest in bar 3: instrument 2 in voice `2`");
    here.fife(&format!("check music --max-cycles {worst} --stereo"), 1)
        .says("in stereo at 22050 Hz");
    here.fife("check a.fife --rate 8000 --stereo --deny-warnings", 0);
}

#[test]
fn max_bytes_names_the_largest_instrument_and_the_bar_with_most_new_notes() {
    piece()
        .fife("check music --max-bytes 50 --message-format short", 1)
        .says("most for `concert-flute`");
    let repeated = "CDEF|CDEF|C/E/G/c/B/A/F/D/|C/E/G/c/B/A/F/D/|]";
    let here = Sandbox::with("a.abc", tune(1, "A", repeated));
    let run = here.fife("check a.abc --max-bytes 9 --message-format short", 1);
    let (_, bars) = run.stderr().split_once("most in ").unwrap();
    assert!(bars.starts_with("bar 3 ("), "{bars}");
    assert!(bars.find("bar 1 (") < bars.find("bar 4 ("), "{bars}");
}

#[test]
fn a_build_script_fails_on_either_budget() {
    // A build script reads its environment and prints to cargo, so this test runs itself as one.
    const BUDGET: &str = "FIFE_TEST_BUDGET";
    if let Ok(budget) = env::var(BUDGET) {
        let budget: u32 = budget.parse().unwrap();
        let script = BuildScript::new("music").max_cycles(budget);
        return script.max_bytes(budget as usize).run();
    }
    let here = piece();
    let printed = |budget| {
        let arguments = "a_build_script_fails_on_either_budget --nocapture";
        let mut script = here.command_of(&env::current_exe().unwrap(), arguments);
        script.env(BUDGET, budget).env("OUT_DIR", here.path("out"));
        Run::expecting(0, &mut script).stdout().to_owned()
    };
    assert!(!printed("9000").contains("cargo::error"));
    let tight = printed("90");
    for code in ["max-cycles", "max-bytes"] {
        let is_error = |line: &str| line.contains("cargo::error") && line.contains(code);
        assert!(tight.lines().any(is_error), "{tight}");
    }
}

#[test]
fn fit_cycles_builds_a_blob_that_passes_the_check_for_the_same_device() {
    let here = piece();
    for device in ["", "--voices 6 --rate 32000 --stereo"] {
        let max = worst_block(&here, &format!("music {device}")) / 2;
        here.fife(&format!("build music/a.abc {device} --fit-cycles {max}"), 0)
            .says("simplified");
        here.fife(&format!("check a.fife {device} --max-cycles {max}"), 0);
        here.fife(&format!("render a.fife {device} -o blob.wav"), 0);
        let fitted = format!("render music/a.abc {device} --fit-cycles {max} -o source.wav");
        here.fife(&fitted, 0);
        assert!(here.read("blob.wav") == here.read("source.wav"), "{device}");
    }
    here.fife("check a.fife --fit-cycles 100", 0)
        .says("already-built");
    here.fife("notes music --rate 8000", 2).says("--fit-cycles");
    here.fife("notes music --rate 8000 --fit-cycles 9000", 0);
}

#[test]
fn diff_and_review_tell_the_change_in_cycles() {
    let here = piece();
    here.write("old/a.abc", tune(1, "A", &PIECE.replace("[C,G,CEG]", "C")));
    let [old, new] = ["old", "music"].map(|it| worst_block(&here, &format!("{it} --rate 8000")));
    let told = format!("and {old} in the worst block became {new}");
    let run = here.fife("diff old music --rate 8000", 1);
    assert!(run.stdout().trim_end().ends_with(&told), "{run:?}");

    here.fife("review music --baseline old --rate 8000 -o page", 0);
    let summary = String::from_utf8(here.read("page/summary.md")).unwrap();
    assert!(summary.contains(&told) && summary.contains(&format!("| {new} cycles |")));

    let page = String::from_utf8(here.read("page/index.html")).unwrap();
    let (_, data) = page.split_once("\"application/json\">").unwrap();
    let data: serde_json::Value = data.split("</script>").next().unwrap().parse().unwrap();
    let plot = &data["takes"][0];
    let columns = plot["cycles"].as_array().unwrap();
    let peak = columns.iter().position(|cycles| *cycles == new).unwrap();
    let seconds = plot["length"].as_f64().unwrap() / 1000.0 * peak as f64 / columns.len() as f64;
    assert!(
        (3.9..5.2).contains(&seconds),
        "the chord is not at {seconds} s"
    );
}

#[test]
fn the_commands_of_the_manual_work() {
    let here = piece();
    let page = include_str!("../../../docs/budgets.md");
    let lines: Vec<_> = (blocks_of(page, "sh").into_iter().flat_map(str::lines)).collect();
    let run = |line: &str, status| here.fife(line.strip_prefix("fife ").unwrap(), status);
    let [info, review, check, build] = lines[..] else {
        panic!("{lines:?}");
    };
    run(info, 0);
    run(review, 0);
    run(check, 1).says("max-cycles");
    run(build, 0);
    run(&check.replace("music", "assets"), 0);
}

#[test]
fn the_changes_to_every_fitted_tune_are_reported() {
    let chords = "%%MIDI program 48\n[CEGc]2 [DFAd]2|]";
    let book: String = (1..=4).map(|number| tune(number, "A", chords)).collect();
    let run = Sandbox::with("book.abc", book).fife("check book.abc --fit-cycles 250", 0);
    assert_eq!(run.stderr().matches("note[simplified]").count(), 4);
}
