//! What `IN`, `--tune` and `--instrument` accept.

use crate::BROKEN;
use fife_tests::sandbox::{Run, Sandbox, tune};
use std::fs::File;

fn titles(run: &Run) -> Vec<String> {
    (run.json()
        .iter()
        .map(|tune| tune["title"].as_str().unwrap().to_owned()))
    .collect()
}

fn book() -> Sandbox {
    Sandbox::with(
        "book.abc",
        tune(7, "Morning Air", "C4|]") + &tune(9, "Evening Air", "D4|]"),
    )
}

#[test]
fn content_decides_the_kind_of_file_and_not_its_name() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    here.write("blob.abc", here.read("scale.fife"));
    here.write("text.fife", here.read("scale.abc"));
    assert_eq!(
        titles(&here.fife("notes --json blob.abc text.fife", 0)),
        ["Scale", "Scale"]
    );
}

#[test]
fn a_tunebook_may_open_with_the_letters_of_a_blob() {
    let here = Sandbox::with(
        "a.abc",
        format!("FIFE AND DRUM\n\n{}", tune(1, "March", "C4|]")),
    );
    assert_eq!(titles(&here.fife("notes --json a.abc", 0)), ["March"]);
}

#[test]
fn a_dash_reads_standard_input_and_writes_standard_output() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    let source = File::open(here.path("scale.abc")).unwrap();
    let run = Run::expecting(0, here.command("build - -o -").stdin(source));
    assert_eq!(run.0.stdout, here.read("scale.fife"));
}

#[test]
fn a_folder_gives_its_sources_in_order_of_name() {
    let here = Sandbox::with("in/c.abc", tune(1, "Third", "C4|]"));
    here.write("in/b/deep.ABC", tune(1, "Second", "C4|]"));
    here.write("in/a.abc", tune(1, "First", "C4|]"));
    here.write("in/.backup/a.abc", tune(1, "Hidden", "C4|]"));
    here.write("in/notes.txt", "not music");
    here.fife("build in -o in", 0);
    assert_eq!(
        titles(&here.fife("notes --json in", 0)),
        ["First", "Second", "Third"]
    );
}

#[test]
fn a_folder_without_sources_gives_its_blobs() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc -o blobs/", 0);
    assert_eq!(titles(&here.fife("notes --json blobs", 0)), ["Scale"]);
}

#[test]
fn input_without_a_tune_is_an_error() {
    let here = Sandbox::with("empty.abc", "");
    here.write("folder/notes.txt", "");
    here.write(
        "picture.abc",
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x06\0\0\0",
    );
    for name in ["empty.abc", "folder", "picture.abc", "missing.abc"] {
        let run = here.fife(&format!("notes --json {name}"), 1);
        assert!(run.says(name).json()[0]["error"].is_string());
    }
}

#[test]
fn a_damaged_blob_is_refused() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    let mut blob = here.read("scale.fife");
    *blob.last_mut().unwrap() ^= 1;
    here.write("scale.fife", blob);
    here.fife("render scale.fife", 1).says("bad-blob");
    assert_eq!(here.list("."), ["scale.abc", "scale.fife"]);
}

#[test]
fn a_bad_tune_or_file_does_not_stop_the_others() {
    let text = tune(1, "One", "C4|]") + &tune(2, "Two", BROKEN) + &tune(3, "Three", "E4|]");
    let here = Sandbox::with("book.abc", text);
    here.fife("build missing.abc book.abc -o out", 1);
    assert_eq!(here.list("out"), ["one.fife", "three.fife"]);
    here.fife("build book.abc --tune 3 -o three.fife", 0);
}

#[test]
fn a_tune_is_chosen_by_number_or_title() {
    let here = book();
    assert_eq!(
        titles(&here.fife("notes --json book.abc --tune 7", 0)),
        ["Morning Air"]
    );
    let run = Run::expecting(
        0,
        here.command("notes --json book.abc --tune")
            .arg("evening air"),
    );
    assert_eq!(titles(&run), ["Evening Air"]);
    assert_eq!(run.json()[0]["index"], 1);
}

#[test]
fn an_unknown_tune_gets_a_suggestion() {
    (book().fife("info book.abc --tune evening", 1)).says("did you mean `Evening Air`?");
}

#[test]
fn the_instrument_flag_does_what_the_directive_does() {
    let voices = |directive| tune(1, "Duet", &format!("V:hi\nc4|]\nV:lo\n{directive}C4|]"));
    let here = Sandbox::with("bare.abc", voices(""));
    here.write("named.abc", voices("%%fife instrument saw\n"));
    let sound = |args| here.fife(&format!("render -o - {args}"), 0).0.stdout;
    assert!(sound("bare.abc --instrument lo=saw") == sound("named.abc"));
    assert!(sound("bare.abc") != sound("named.abc"));
}

#[test]
fn compile_flags_on_a_blob_draw_a_warning() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    here.fife("info scale.fife --instrument saw", 0)
        .says("already-built");
}
