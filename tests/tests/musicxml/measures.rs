//! How long a measure lasts, and when its attributes take effect.

use super::*;

fn meter(beats: u8) -> String {
    format!("<attributes><time><beats>{beats}</beats><beat-type>4</beat-type></time></attributes>")
}

#[test]
fn a_rest_past_the_time_signature_takes_its_time() {
    let long = "{C4 48}{r 12}|{D4 48}";
    assert_eq!(played(long), "0:60*4 5:62*4");
    let text = score_of(&[("A", "", long), ("B", "", "{C3 48}|{D3 48}")]);
    assert_eq!(
        format_notes(&notes_of(&text)),
        "0:60*4 0:48*4 5:62*4 5:50*4"
    );
}

#[test]
fn a_whole_rest_and_a_forward_do_not_lengthen_a_measure() {
    let whole_rest = meter(3) + "{C4 36}|{r 48 <type>whole</type>}|{D4 36}";
    assert_eq!(played(&whole_rest), "0:60*3 6:62*3");
    let forward = "{C4 48}<forward><duration>12</duration></forward>|{D4 48}";
    assert_eq!(played(forward), "0:60*4 4:62*4");
}

#[test]
fn a_part_with_its_own_meter_goes_its_own_way_until_it_rejoins() {
    let in_three = format!(
        "{}{{C5 36}}|{{D5 36}}|{}{{E5 48}}|{{F5 48}}",
        meter(3),
        meter(4)
    );
    let in_two = format!(
        r#"{}{{C3 24}}|FREE{{D3 24}}|FREE<sound tempo="60"/>{{E3 24}}|{}{{F3 36}}|{{G3 48}}"#,
        meter(2),
        meter(4)
    );
    let text = score_of(&[("A", "", &in_three), ("B", "", &in_two)])
        .replace(">FREE", r#" non-controlling="yes">"#);
    let notes = notes_of(&text);
    let of = |voice| format_notes(notes.iter().filter(|note| note.voice == voice));
    assert_eq!(of("A"), "0:72*3 3:74*3 6:76*4 10:77*4");
    assert_eq!(of("B"), "0:48*2 2:50*2 4:52*2 6:53*3 10:55*4");
    assert_eq!(notes.last().unwrap().time, 8.0);
}

#[test]
fn a_transposition_acts_at_its_time_in_every_voice() {
    let change = "<attributes><transpose><chromatic>-2</chromatic></transpose></attributes>";
    let upper = |change| format!("{{C5 24}}{change}{{C5 24}}");
    let lower = |change| format!("{{C4 24 <voice>2</voice>}}{change}{{C4 24 <voice>2</voice>}}");
    for (upper, lower) in [(upper(change), lower("")), (upper(""), lower(change))] {
        assert_eq!(
            played(&format!("{upper}{{back 48}}{lower}|{{C5 48}}")),
            "0:72*2 0:60*2 2:70*2 2:58*2 4:70*4"
        );
    }
}

#[test]
fn surplus_rests_in_silent_parts_hold_nobody_up() {
    let silent = "{r 48}{r 48}|{r 48}";
    let text = score_of(&[
        ("A", "", "{C4 48}|{D4 48}"),
        ("B", "", silent),
        ("C", "", silent),
    ]);
    assert_eq!(format_notes(&notes_of(&text)), "0:60*4 4:62*4");
}
