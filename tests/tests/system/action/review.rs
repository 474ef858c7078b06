//! What the action reports, for each kind of change.

use std::path::Path;

use fife_tests::sandbox::tune;

use super::project::{CHECKOUT, Project};

const ON_LEAD: &str = "%%fife instrument my-lead\nCDEF|";
const BROKEN: &str = "[I:fife instrument sqaure] CDEF|";
const SAW_BANK: &str = "[my-lead]\nwave = \"saw\"\n";
const DRIP: &[u8] = include_bytes!("../../../../corpus/cavern/drip.wav");
const STRING: &[u8] = include_bytes!("../../../../corpus/cavern/string.wav");

/// A project whose one commit has the tune `a`.
fn with_tune(notes: &str) -> Project {
    let project = Project::new();
    project.write_tune("a", notes);
    project.commit();
    project
}

#[test]
fn a_change_gives_annotations_a_summary_and_a_page() {
    let project = with_tune("CDEF|GABc|");
    project.write_tune("a", "CDEF|GA_Bc|CDE|C4|");
    let step = project.push(&[], 0);
    step.logs("::warning file=music/a.abc,line=7,")
        .reports("melody, bar 2: B became B flat");
    for file in ["index.html", "a.wav", "baseline/a.wav"] {
        assert!(Path::new(step.output("folder")).join(file).is_file());
    }
}

#[test]
fn the_folder_may_be_new_or_deleted_but_not_misspelt() {
    let project = Project::new();
    project.commit();
    project.write_tune("a", "CDEF|");
    project.push(&[], 0).reports("1 tune: 1 new");
    (project.push(&[("FIFE_PATH", "musik")], 1)).logs("neither commit has: ./musik");
    project.shell("server", "rm -r music");
    project.push(&[], 0).reports("Every tune was removed");
}

#[test]
fn a_bank_may_be_added_edited_and_deleted() {
    let project = with_tune("%%fife instrument flute\nCDEF|");
    let banks = [("FIFE_BANKS", "sounds/bank.toml\n")];
    // It shadows a preset, so the tune would seem unchanged if the old side had it too.
    project.write("sounds/bank.toml", "[flute]\nwave = \"saw\"\n");
    project.push(&banks, 0).reports("1 tune: 1 changed");
    project.push(&banks, 0).reports("1 tune: 1 unchanged");
    project.write("sounds/bank.toml", "[flute]\nwave = \"triangle\"\n");
    project.push(&banks, 0).reports("1 tune: 1 changed");
    project.shell("server", "rm -r sounds");
    project.push(&banks, 0).reports("1 tune: 1 changed");
    project.push(&banks, 1).logs("neither commit has");
}

#[test]
fn several_banks_load_in_order_and_a_pattern_follows_a_rename() {
    let project = Project::new();
    project.write("my music/a tune.abc", tune(1, "A", ON_LEAD));
    project.write("base [1].toml", "[root]\nwave = \"saw\"\n");
    project.write("my banks/old name.toml", "[my-lead]\nfrom = \"root\"\n");
    project.commit();
    project.shell("server/my banks", "mv 'old name.toml' 'new name.toml'");
    let inputs = [
        ("FIFE_PATH", "my music/"),
        ("FIFE_BANKS", " base [1].toml\r\n\nmy banks\\*.toml\n"),
    ];
    project.push(&inputs, 0).reports("1 tune: 1 unchanged");
}

#[test]
fn each_commit_has_its_own_samples() {
    let project = with_tune("%%fife define hit sample=hit.wav\n%%fife instrument hit\nC4|");
    project.write_tune("b", ON_LEAD);
    project.write("banks/b.toml", "[my-lead]\nsample = \"../wav/b.wav\"\n");
    project.write(".gitattributes", "*.wav export-ignore\n");
    let inputs = [("FIFE_BANKS", "banks/b.toml"), ("FIFE_ALLOW_PATHS", "wav")];
    project.write("music/hit.wav", DRIP);
    project.write("wav/b.wav", DRIP);
    project.commit();
    project.write("music/hit.wav", STRING);
    project.write("wav/b.wav", STRING);
    project.push(&inputs, 0).reports("2 tunes: 2 changed");
    project.write("music/hit.wav", DRIP);
    (project.push(&[("FIFE_PATH", "music/a.abc")], 0)).reports("1 tune: 1 changed");
}

#[test]
fn the_folder_may_be_a_link() {
    let project = with_tune("CDEF|");
    project.shell("server", "mv music assets; ln -s assets music");
    project.commit();
    project.write_tune("a", "CD_EF|");
    project.push(&[], 0).reports("E became E flat");
}

#[test]
fn a_tune_that_no_longer_compiles_fails_the_step_and_the_rest_is_reviewed() {
    let project = with_tune("CDEF|");
    project.write_tune("a", BROKEN);
    project.write_tune("b", "GABc|");
    let step = project.push(&[], 1);
    step.logs("::error file=music/a.abc,line=7,")
        .reports("2 tunes: 1 failed, 1 new")
        .reports("    ./music/a.abc:7:");
    assert_ne!(step.output("folder"), "");
}

#[test]
fn a_broken_bank_fails_the_change_that_breaks_it_and_not_the_one_that_mends_it() {
    let project = with_tune(ON_LEAD);
    let banks = [("FIFE_BANKS", "bank.toml")];
    project.write("bank.toml", "[my-lead\n");
    let step = project.push(&banks, 1);
    step.reports("    ./bank.toml:1:");
    assert_eq!(step.output("folder"), "");
    project.write("bank.toml", SAW_BANK);
    (project.push(&banks, 0))
        .reports("1 tune: 1 new")
        .reports("does not compile");
}

#[test]
fn options_reach_their_commands() {
    let project = with_tune("CDEF|");
    project.write_tune("Two Words", "GABc|");
    let inputs = [
        ("FIFE_OPTIONS", "--tune 'Two Words'\n--rate 8000"),
        ("FIFE_CHECK_OPTIONS", "--max-bytes 5"),
        ("FIFE_REVIEW_OPTIONS", "--reverb"),
    ];
    project.commit();
    let step = project.push(&inputs, 1);
    step.reports("error[max-bytes]")
        .reports("1 tune: 1 unchanged");
    let wav = hound::WavReader::open(Path::new(step.output("folder")).join("Two Words.wav"));
    assert_eq!(wav.unwrap().spec().sample_rate, 8000);
    (project.review(&[("FIFE_CHECK_OPTIONS", "--loud")], 1)).reports("'--loud'");
    (project.review(&[("FIFE_OPTIONS", "--bank=b.toml")], 1)).logs("`banks`");
    (project.review(&[("FIFE_OPTIONS", "--tune 'a")], 1)).logs("not closed");
}

#[test]
fn no_input_is_run_as_a_command() {
    let project = with_tune("CDEF|");
    let text = "$(touch ran)`touch ran`;touch ran";
    project.write(&format!("-{text}/a.abc"), tune(1, "A", "CDEF|"));
    (project.push(&[("FIFE_PATH", &format!("-{text}"))], 0)).reports("1 new");
    for name in [
        "FIFE_BANKS",
        "FIFE_OPTIONS",
        "FIFE_CHECK_OPTIONS",
        "FIFE_REVIEW_OPTIONS",
        "FIFE_BASE",
    ] {
        project.review(&[(name, text)], 1);
    }
    project.review(&[("FIFE_ALLOW_PATHS", text)], 0);
    (project.review(&[("FIFE_PATH", "../server/music")], 1)).logs("without `..`");
    assert_eq!(project.shell(CHECKOUT, "git status --porcelain"), "");
}

#[test]
fn titles_stay_text_and_the_summary_stays_within_its_limit() {
    let project = with_tune("CDEF|");
    let title = "<img src=x> [a](b) | **b** ``` @someone ".repeat(400);
    let book: String = (1..=100).map(|number| tune(number, &title, "C|")).collect();
    project.write("music/book.abc", book);
    let step = project.push(&[("FIFE_CHECK_OPTIONS", "--max-bytes 5")], 1);
    step.reports("more lines.").reports("The page has 75 more.");
    assert!(step.summary.len() < 1 << 20);
    // An indented line is a code block, in which nothing is markup.
    for line in (step.summary.lines()).filter(|line| !line.starts_with("    ")) {
        for markup in ["<img", "[a]", "**b**", "```", "@someone"] {
            assert!(!line.contains(markup), "{line}");
        }
    }
}
