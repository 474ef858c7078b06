//! What `fife notes` and `fife info` print.

use crate::BROKEN;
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
    assert_eq!(here.fife("info a.abc", 0).stdout(), expected);
}
