//! What `fife notes` and `fife info` print.

use crate::BROKEN;
use fife_tests::measure::assert_near;
use fife_tests::sandbox::{Sandbox, tune};
use serde_json::{Value, json};

fn column(tune: &Value, field: &str) -> Value {
    (tune["notes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|note| note[field].clone()))
    .collect()
}

#[test]
fn json_gives_each_note_its_time_and_pitch() {
    let here = Sandbox::with("a.abc", tune(1, "A", "C ^F/ z/ [Q:1/4=60] c2-|c G z2|]"));
    here.fife("build a.abc --plain", 0);
    let listed = &here.fife("notes a.abc --json --plain", 0).json()[0];

    assert_eq!(
        (&listed["file"], &listed["index"]),
        (&json!("a.abc"), &json!(0))
    );
    assert_eq!(listed["seconds"], 7.0);
    assert_eq!(listed["bytes"], here.read("a.fife").len());
    assert_eq!(column(listed, "beat"), json!([0.0, 1.0, 2.0, 5.0]));
    assert_eq!(column(listed, "beats"), json!([1.0, 0.5, 3.0, 1.0]));
    assert_eq!(column(listed, "time"), json!([0.0, 0.5, 1.0, 4.0]));
    assert_eq!(column(listed, "pitch"), json!([60.0, 66.0, 72.0, 67.0]));
    assert!((0.3..=1.0).contains(&listed["notes"][0]["volume"].as_f64().unwrap()));
}

#[test]
fn a_source_names_voices_and_written_bars_and_a_blob_numbers_them() {
    let here = Sandbox::with("a.abc", tune(1, "A", "V:top\nG|:C4|D4:|[M:3/4]E3|F3|]"));
    here.fife("build a.abc", 0);
    let listed = here.fife("notes a.abc a.fife --json", 0).json();

    assert_eq!(listed[0]["notes"][0]["voice"], "top");
    assert_eq!(column(&listed[0], "bar"), json!([0, 1, 2, 1, 2, 3, 4]));
    assert_eq!(listed[1]["notes"][0]["voice"], "1");
    assert_eq!(column(&listed[1], "bar"), json!([0, 1, 2, 3, 4, 5, 6]));
}

#[test]
fn a_failed_tune_keeps_its_line_in_the_json() {
    let here = Sandbox::with("a.abc", tune(1, "Bad", BROKEN) + &tune(2, "Good", "C4|]"));
    let listed = here.fife("notes a.abc --json", 1).json();
    assert!(listed[0]["error"].as_str().unwrap().contains("sqaure"));
    assert_eq!(
        (&listed[1]["index"], &listed[1]["title"]),
        (&json!(1), &json!("Good"))
    );
}

#[test]
fn a_large_tunebook_keeps_its_order() {
    let text: String = (0..200)
        .map(|n| tune(n, "A", &"C4|".repeat(200 - n as usize)))
        .collect();
    let listed = Sandbox::with("a.abc", text)
        .fife("notes a.abc --json", 0)
        .json();
    let lengths = listed
        .iter()
        .map(|tune| tune["notes"].as_array().unwrap().len());
    assert!(lengths.eq((1..=200).rev()));
}

#[test]
fn the_table_has_a_row_for_each_note() {
    let run = Sandbox::with_scale().fife("notes scale.abc --plain", 0);
    let rows: Vec<Vec<_>> = (run.stdout().lines().skip(2))
        .map(|row| row.split_whitespace().collect())
        .collect();
    assert_eq!(rows.len(), 8);
    assert_eq!(rows[7][..5], ["3.500", "2", "7.000", "1.000", "C5"]);
}

#[test]
fn info_tells_size_length_and_needs() {
    let here = Sandbox::with("a.abc", tune(3, "Duet", "V:hi\n[ce]4|]\nV:lo\nC2 G2|]"));
    here.fife("build a.abc", 0);
    let size = here.read("a.fife").len();
    let expected = format!(
        "Duet (a.abc, X:3)
  size      {size} bytes
  length    0:02.0
  notes     4
  streams   2 (hi, lo)
  voices    3 held at once
  features  none beyond the core
"
    );
    let info = here.fife("info a.abc", 0);
    let (needs, cost) = info.stdout().split_once("  cycles    ").unwrap();
    assert_eq!(needs, expected);
    assert!(
        cost.ends_with("a Player<8> in mono at 22050 Hz\n"),
        "{cost}"
    );
}

/// A note whose last beat is a semitone higher and at half the volume, and then a steady one.
const WITH_RAMPS: &str = "C2-C-[I:MIDI pitchbend 96 0][I:MIDI control 11 64]C|D4|]";

#[test]
fn ramps_are_listed_only_for_a_note_that_has_them() {
    let here = Sandbox::with("a.abc", tune(1, "A", WITH_RAMPS));
    let ramps = column(&here.fife("notes a.abc --json", 0).json()[0], "ramps");
    assert_eq!(ramps[1], Value::Null);
    let [first, .., last] = &ramps[0].as_array().unwrap()[..] else {
        panic!("{ramps}")
    };
    let number = |point: &Value, field: &str| point[field].as_f64().unwrap();
    assert_eq!(
        [number(first, "after"), number(first, "pitch")],
        [0.0, 60.0]
    );
    assert_near(number(last, "after"), 1.5, 0.01);
    assert_eq!(number(last, "pitch"), 61.0);
    assert_near(number(last, "volume") / number(first, "volume"), 0.5, 0.01);

    let table = here.fife("notes a.abc", 0);
    let rows: Vec<_> = table.stdout().lines().skip(2).collect();
    assert!(
        rows[0].ends_with("volume 0.71 > 0.36  pitch C4 > C#4"),
        "{rows:?}"
    );
    assert!(!rows[1].contains('>'), "{rows:?}");
}

#[test]
fn info_and_build_name_the_optional_features() {
    let here = Sandbox::with("a.abc", tune(1, "A", WITH_RAMPS));
    here.fife("build a.abc", 0)
        .says("For the full sound of `A`, keep these features of fife-player on: `automation`");
    let info = here.fife("info a.fife", 0);
    let needs = "  features  none beyond the core\n  optional  automation, for the full sound\n";
    assert!(info.stdout().contains(needs), "{info:?}");

    let steady = Sandbox::with_scale().fife("build scale.abc", 0);
    assert!(!steady.stderr().contains("full sound"), "{steady:?}");
}
