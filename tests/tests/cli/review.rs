//! `fife review`, as files. `system/browser.rs` drives the page.

use crate::BROKEN;
use fife_tests::sandbox::{Sandbox, tune};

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
