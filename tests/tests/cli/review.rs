//! `fife review`, as files. `system/browser.rs` drives the page.

use std::process::Command;

use crate::BROKEN;
use fife_tests::sandbox::{Run, Sandbox, tune};

fn text(here: &Sandbox, name: &str) -> String {
    String::from_utf8(here.read(name)).unwrap()
}

#[test]
fn it_writes_a_page_a_summary_and_the_samples_of_render() {
    let here = Sandbox::with(
        "book.abc",
        tune(1, "Reel", "CDEF|GAB|c4|") + &tune(2, "Reel", "[CEG]4|"),
    );
    here.fife("review book.abc -o out", 0)
        .says("Reviewed 2 tunes");
    assert_eq!(
        here.list("out"),
        ["index.html", "reel-2.wav", "reel.wav", "summary.md"]
    );
    here.fife("render book.abc --tune 2 -o two.wav", 0);
    assert!(here.read("out/reel-2.wav") == here.read("two.wav"));

    let peak = here
        .wav("two.wav")
        .1
        .iter()
        .map(|it| it.unsigned_abs())
        .max()
        .unwrap();
    let peak = format!(
        "peak {:.1} dB",
        20.0 * libm::log10(f64::from(peak) / 32_768.0)
    );
    let page = text(&here, "out/index.html");
    for wanted in [
        &peak,
        "3 voices",
        "bar 2 has 3 beats",
        "CDEF|<mark>GAB</mark>|c4|",
    ] {
        assert!(page.contains(wanted), "{wanted}");
    }
}

#[test]
fn failed_and_changed_tunes_come_first() {
    let book = |third, fourth| {
        tune(1, "Kept", "C4|") + &tune(3, "Edited", third) + &tune(4, "Spoilt", fourth)
    };
    let here = Sandbox::with("old.abc", book("E4|", "F4|") + &tune(5, "Dropped", "G2G2|"));
    here.write("new.abc", tune(2, "Added", "DEFG|") + &book("_E4|", BROKEN));
    here.fife("review new.abc --baseline old.abc -o out", 1);
    let page = text(&here, "out/index.html");
    let titles: Vec<_> = page
        .split("<h2>")
        .skip(1)
        .map(|it| it.split('<').next().unwrap())
        .collect();
    assert_eq!(titles, ["Spoilt", "Edited", "Added", "Dropped", "Kept"]);
    assert_eq!(here.list("out/baseline"), ["dropped.wav", "edited.wav"]);
    let summary = text(&here, "out/summary.md");
    assert!(
        summary.contains("melody, bar 1: E became E flat") && !summary.contains("Kept"),
        "{summary}"
    );
}

#[test]
fn a_run_with_nothing_to_show_leaves_the_last_review() {
    let here = Sandbox::with_scale();
    here.fife("review scale.abc -o out", 0);
    let page = here.read("out/index.html");
    here.fife("review missing.abc -o out", 1);
    here.fife("review scale.abc --baseline missing -o out", 1)
        .says("baseline");
    assert!(here.read("out/index.html") == page);
}

/// Runs the `run:` steps of the manual's workflow that do not install, as GitHub would for a pull request.
fn follow_the_recipe(base: &[(&str, String)], head: &[(&str, String)]) -> (Sandbox, String) {
    let here = Sandbox::with("README", "");
    let shell = |script: &str| {
        let folder = fife_tests::binary::DEFAULT.fife.parent().unwrap();
        let mut bash = Command::new("bash");
        bash.current_dir(here.path(""))
            .args(["-euo", "pipefail", "-c", script]);
        bash.env(
            "PATH",
            format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()),
        );
        bash.env("GITHUB_STEP_SUMMARY", "step-summary")
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        Run::expecting(0, &mut bash).stdout().to_owned()
    };
    for files in [base, head] {
        files
            .iter()
            .for_each(|(name, contents)| here.write(name, contents));
        shell(
            "git init -q && git add . && git -c user.name=test -c user.email=test commit -qm edit",
        );
    }
    let recipe = include_str!("../../../docs/review.md")
        .split("```yaml\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let steps = recipe
        .lines()
        .filter_map(|line| line.trim_start_matches([' ', '-']).strip_prefix("run: "));
    let printed = steps
        .filter(|step| !step.starts_with("cargo install"))
        .map(shell)
        .collect();
    (here, printed)
}

#[test]
#[cfg(unix)]
fn the_recipe_checks_and_compares_with_the_base_branch() {
    let base = [
        ("music/a.abc", tune(1, "A", "CDEF|GABc|")),
        ("music/b.abc", tune(1, "B", "C4|")),
    ];
    let (here, printed) = follow_the_recipe(
        &base,
        &[("music/a.abc", tune(1, "A", "CDEF|GA_Bc|CDE|C4|"))],
    );
    assert!(
        printed.contains("::warning file=music/a.abc,line=7,"),
        "{printed}"
    );
    assert!(text(&here, "step-summary").contains("melody, bar 2: B became B flat"));
    assert_eq!(
        here.list("review"),
        ["a.wav", "b.wav", "baseline", "index.html", "summary.md"]
    );
}

#[test]
#[cfg(unix)]
fn the_recipe_works_for_the_first_tune_of_a_project() {
    let (here, _) = follow_the_recipe(&[], &[("music/a.abc", tune(1, "A", "CDEF|"))]);
    assert!(text(&here, "step-summary").contains("1 tune: 1 new"));
}
