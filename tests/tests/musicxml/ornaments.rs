//! The details of trills, mordents, turns, tremolos and arpeggios.

use super::rendered::sounded;
use super::*;

fn ornaments(signs: &str) -> String {
    format!("<notations><ornaments>{signs}</ornaments></notations>")
}

/// The pitch of each note of a listing.
fn pitches(listing: &str) -> String {
    let pitches = listing
        .split(' ')
        .filter_map(|note| note.split([':', '*']).nth(1));
    pitches.collect::<Vec<_>>().join(" ")
}

/// A quarter note G5, which is 79, with these ornaments.
#[track_caller]
fn ornamented(signs: &str) -> String {
    sounded(&format!("{{G5 12 {}}}", ornaments(signs)))
}

fn tuplet(actual: u8, normal: u8) -> String {
    format!(
        "<time-modification><actual-notes>{actual}</actual-notes><normal-notes>{normal}</normal-notes></time-modification>"
    )
}

#[test]
fn an_accidental_alters_its_neighbour() {
    let mark = |placement, name| format!("<accidental-mark {placement}>{name}</accidental-mark>");
    let (above, below) = (r#"placement="above""#, r#"placement="below""#);
    for (signs, expected) in [
        (format!("<mordent/>{}", mark(above, "sharp")), "79 78 79"),
        (
            format!("<inverted-mordent/>{}", mark("", "flat")),
            "79 80 79",
        ),
        (
            format!("<trill-mark/>{}", mark(below, "flat")),
            "80 79 80 79 80 79 80 79",
        ),
        (format!("<turn/>{}", mark(below, "sharp")), "81 79 78 79"),
        (
            format!("<turn/>{}{}", mark("", "flat"), mark("", "sharp")),
            "80 79 78 79",
        ),
        (
            format!(
                "<inverted-turn/>{}{}",
                mark(below, "sharp"),
                mark(above, "flat")
            ),
            "78 79 80 79",
        ),
    ] {
        assert_eq!(pitches(&ornamented(&signs)), expected, "{signs}");
    }
    let natural = ornaments(&format!("<inverted-mordent/>{}", mark("", "natural")));
    let in_f =
        format!("<attributes><key><fifths>-1</fifths></key></attributes> {{A5 12 {natural}}}");
    assert_eq!(pitches(&sounded(&in_f)), "81 83 81");
}

#[test]
fn attributes_choose_the_notes_of_an_ornament() {
    for (sign, expected) in [
        (
            r#"<trill-mark trill-step="half"/>"#,
            "80 79 80 79 80 79 80 79",
        ),
        (r#"<trill-mark start-note="main"/>"#, "79 81 79 81 79 81 79"),
        (
            r#"<trill-mark start-note="below"/>"#,
            "77 79 81 79 81 79 81 79",
        ),
        (
            r#"<trill-mark two-note-turn="half"/>"#,
            "81 79 81 79 81 79 78 79",
        ),
        ("<trill-mark/><turn/>", "81 79 81 79 81 79 77 79"),
        (r#"<mordent trill-step="half"/>"#, "79 78 79"),
        (r#"<mordent long="yes"/>"#, "79 77 79 77 79"),
        (
            r#"<inverted-mordent long="yes" approach="below"/>"#,
            "77 79 81 79 81 79",
        ),
        (r#"<inverted-mordent departure="below"/>"#, "79 81 79 77 79"),
        (r#"<turn start-note="main"/>"#, "79 81 79 77 79"),
    ] {
        assert_eq!(pitches(&ornamented(sign)), expected, "{sign}");
    }
}

#[test]
fn attributes_give_the_rhythm_of_an_ornament() {
    assert_eq!(
        ornamented(r#"<trill-mark beats="4" second-beat="50" last-beat="75"/>"#),
        "0:81*0.5 0.5:79*0.125 0.625:81*0.125 0.75:79*0.25"
    );
    assert_eq!(
        ornamented(r#"<mordent beats="3"/>"#),
        "0:79*0.12 0.12:77*0.12 0.24:79*0.76"
    );
    // Percentages that leave a note no time are replaced.
    assert_eq!(
        ornamented(r#"<trill-mark second-beat="100" last-beat="10"/>"#),
        "0:81*0.25 0.25:79*0.25 0.5:81*0.25 0.75:79*0.25"
    );
}

#[test]
fn a_delayed_turn_ends_its_note() {
    assert_eq!(
        sounded(&format!(
            "{{G5 36 {}}}",
            ornaments("<delayed-inverted-turn/>")
        )),
        "0:79*2.5 2.5:77*0.125 2.625:79*0.125 2.75:81*0.125 2.875:79*0.125"
    );
}

#[test]
fn a_trill_lasts_as_long_as_its_line() {
    let start = ornaments(r#"<trill-mark/><wavy-line type="start"/>"#);
    let stop = ornaments(r#"<wavy-line type="stop"/>"#);
    let music = |stop| format!("{{C5 3 {start}}} {{E5 3}} {{G5 3 {stop}}} {{C6 3}}");
    assert_eq!(
        pitches(&sounded(&music(stop.as_str()))),
        "74 72 77 76 81 79 84"
    );
    // A line that never stops does not trill the rest of the score.
    assert_eq!(pitches(&sounded(&music(""))), "74 72 76 79 84");
    let own_stop = ornaments(r#"<trill-mark/><wavy-line type="start"/><wavy-line type="stop"/>"#);
    assert_eq!(
        pitches(&sounded(&music(own_stop.as_str()))),
        "74 72 76 81 79 84"
    );
}

#[test]
fn a_trill_keeps_its_accidental_over_a_tie() {
    let start = ornaments(
        r#"<trill-mark/><accidental-mark>flat</accidental-mark><wavy-line type="start"/>"#,
    );
    let music = format!(r#"{{G5 3 <tie type="start"/>{start}}} {{G5 3 <tie type="stop"/>}}"#);
    assert_eq!(pitches(&sounded(&music)), "80 79 80 79");
}

#[test]
fn a_tuplet_scales_a_tremolo() {
    let tremolo = ornaments("<tremolo>1</tremolo>");
    let triplet = format!("<type>quarter</type>{}{tremolo}", tuplet(3, 2));
    let music = format!(
        "{{C5 8 {triplet}}} {{E5 16 <type>half</type>{}}}",
        tuplet(3, 2)
    );
    assert_eq!(sounded(&music), "0:72*0.333 0.333:72*0.333 0.667:76*1.333");
    let duplet = format!("{{C5 9 <type>eighth</type>{}{tremolo}}}", tuplet(2, 3));
    assert_eq!(sounded(&duplet), "0:72*0.375 0.375:72*0.375");
}

#[test]
fn the_beams_of_two_notes_add_to_their_tremolo() {
    let music = |duration, printed: &str| {
        let end = |end| {
            let tremolo = ornaments(&format!(r#"<tremolo type="{end}">1</tremolo>"#));
            format!("{duration} {printed}{}{tremolo}", tuplet(2, 1))
        };
        format!("{{C5 {}}} {{G5 {}}}", end("start"), end("stop"))
    };
    assert_eq!(
        sounded(&music(3, "<type>eighth</type>")),
        "0:72*0.25 0.25:79*0.25"
    );
    let beamed_half = music(12, "<type>half</type><beam>begin</beam>");
    assert_eq!(pitches(&sounded(&beamed_half)), "72 79 72 79 72 79 72 79");
    assert_eq!(
        played(&music(9, "<type>quarter</type><dot/>")),
        "0:72*0.5 0.5:79*0.5 1:72*0.5"
    );
}

#[test]
fn a_tie_carries_a_roll_on() {
    let tremolo = ornaments("<tremolo>1</tremolo>");
    let music = |second: &str| {
        format!(r#"{{C5 12 <tie type="start"/>{tremolo}}} {{C5 12 <tie type="stop"/>{second}}}"#)
    };
    assert_eq!(
        played(&music(&tremolo)),
        "0:72*0.5 0.5:72*0.5 1:72*0.5 1.5:72*0.5"
    );
    assert_eq!(played(&music("")), "0:72*0.5 0.5:72*1.5");
}

#[test]
fn an_arpeggio_follows_its_arrow_and_its_number() {
    let music = |upper: &str, lower: &str| {
        let sign = |attributes| format!("<notations><arpeggiate {attributes}/></notations>");
        let staff = "<voice>2</voice><staff>2</staff>";
        let [upper, lower] = [sign(upper), sign(lower)];
        let measure = format!(
            "{{G5 12 {upper}}} {{C6 12 <chord/>{upper}}} {{back 12}} {{C5 12 {staff}{lower}}} {{E5 12 <chord/>{staff}{lower}}}"
        );
        sounded(&measure)
    };
    let (one, two) = (r#"number="1""#, r#"number="2""#);
    assert_eq!(
        music(one, one),
        "0:72*1 0.063:76*0.938 0.125:79*0.875 0.188:84*0.813"
    );
    let down = r#"number="1" direction="down""#;
    assert_eq!(pitches(&music(down, down)), "84 79 76 72");
    let separate = "0:79*1 0:72*1 0.063:84*0.938 0.063:76*0.938";
    assert_eq!(music(one, two), separate);
    assert_eq!(music("", ""), separate);
}

#[test]
fn an_arpeggio_does_not_strike_a_tied_note_again() {
    let sign = "<notations><arpeggiate/></notations>";
    let music = format!(
        r#"{{G5 12 <tie type="start"/>}} {{C5 12 {sign}}} {{E5 12 <chord/>}} {{G5 12 <chord/><tie type="stop"/>}}"#
    );
    assert_eq!(sounded(&music), "0:79*2 1:72*1 1.063:76*0.938");
}
