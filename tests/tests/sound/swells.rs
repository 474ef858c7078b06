//! Hairpins, *cresc.*, *fp* and *sfz* on held notes.

use fife_tests::measure::*;

use crate::performed::*;

/// From piano to fortissimo over four seconds, and then steady.
const CRESCENDO: [(f64, f64); 4] = [(1.0, 75.0), (2.0, 90.0), (3.0, 105.0), (4.5, 120.0)];

#[test]
fn a_held_or_tied_note_follows_a_hairpin() {
    for music in ["!p!!<(!A4 !<)!!ff!B", "!p!!<(!A-A2-A-!<)!!ff!A"] {
        assert_levels(&render(&abc(music), 5.0), &CRESCENDO);
    }
}

#[test]
fn words_make_a_hairpin() {
    for words in [
        "\"cresc.\"",
        "\"_poco a poco Cresc\"",
        "!cresc!",
        "\"cresc.\"!<(!",
    ] {
        let samples = render(&abc(&format!("!p!{words}A4 !ff!B")), 5.0);
        assert_levels(&samples, &CRESCENDO);
    }
    let samples = render(&abc("!ff!\"dim.\"A4 !p!B"), 5.0);
    assert_levels(&samples, &[(1.0, 105.0), (3.0, 75.0), (4.5, 60.0)]);
}

#[test]
fn words_with_no_dynamic_after_them_last_sixteen_quarters() {
    let samples = render(&abc("\"^dim.\"A24"), 24.0);
    assert_levels(&samples, &[(8.0, 77.5), (16.5, 65.0), (23.0, 65.0)]);
}

#[test]
fn a_hairpin_may_start_and_end_on_one_note() {
    let samples = render(&abc("!<(!!<)!A4 B4"), 8.0);
    assert_levels(&samples, &[(2.0, 102.5), (4.5, 115.0), (7.5, 115.0)]);
}

#[test]
fn a_struck_sound_does_not_swell() {
    let [swelling, steady] = ["!p!!<(!A4!<)!!ff!z", "!p!A4z"]
        .map(|music| render(&abc_on("sustain=0 decay=9s", music), 3.0));
    assert!(peak(&steady) > 1000.0);
    assert_eq!(swelling, steady);
}

#[test]
fn a_roll_on_a_struck_sound_grows() {
    let roll = abc_on("sustain=0 decay=100ms", "!p!!<(!!/!A4!<)!!ff!z");
    let samples = render(&roll, 4.0);
    assert_levels(&samples, &[(0.03, 60.0), (2.03, 90.0), (3.53, 112.5)]);
}

#[test]
fn a_loud_attack_falls_to_its_dynamic() {
    for (mark, attack, after) in [
        ("fp", 105.0, 60.0),
        ("sfp", 120.0, 60.0),
        ("sfpp", 120.0, 45.0),
        ("sfz", 120.0, 90.0),
    ] {
        let samples = render(&abc(&format!("A !{mark}!A2 A")), 4.0);
        assert_levels(
            &samples,
            &[(0.5, 90.0), (1.1, attack), (1.5, after), (3.5, after)],
        );
    }
}

#[test]
fn a_crescendo_may_follow_fp_on_one_note() {
    let samples = render(&abc("!fp!!<(!A4!<)!!ff!B"), 5.0);
    assert_levels(&samples, &CRESCENDO);
}

#[test]
fn a_repeat_starts_again_from_the_level_written_there() {
    let samples = render(&abc("|:!p!!<(!A4!<)!!ff!:|"), 8.0);
    assert_levels(
        &samples,
        &[(1.0, 75.0), (3.0, 105.0), (5.0, 75.0), (7.0, 105.0)],
    );
}

#[test]
fn wedges_and_words_in_a_score_swell_a_held_note() {
    let [piano, fortissimo] =
        ["p", "ff"].map(|mark| direction(&format!("<dynamics><{mark}/></dynamics>"), 0));
    for start in [
        r#"<wedge type="crescendo"/>"#,
        "<words>cresc. molto</words>",
    ] {
        let start = direction(start, 0);
        let (held, last) = (note('A', 4, ""), note('B', 1, ""));
        let blob = score(&format!("{piano}{start}{held}{fortissimo}{last}"));
        assert_levels(&render(&blob, 5.0), &CRESCENDO);
    }
}

#[test]
fn one_note_of_a_score_can_swell_and_fade() {
    let wedges = [
        ("crescendo", 0),
        ("stop", 2),
        ("diminuendo", 2),
        ("stop", 4),
    ]
    .map(|(kind, at)| direction(&format!(r#"<wedge type="{kind}"/>"#), at));
    let samples = render(&score(&(wedges.concat() + &note('A', 6, ""))), 6.0);
    assert_levels(
        &samples,
        &[(1.0, 102.5), (2.0, 115.0), (3.0, 102.5), (5.0, 90.0)],
    );
}

#[test]
fn dashes_end_a_hairpin_in_words() {
    let words = direction(r#"<words>dim.</words><dashes type="start"/>"#, 0);
    let stop = direction(r#"<dashes type="stop"/>"#, 2);
    let samples = render(&score(&(words + &stop + &note('A', 6, ""))), 6.0);
    assert_levels(&samples, &[(1.0, 77.5), (2.5, 65.0), (5.5, 65.0)]);
}

#[test]
fn fp_in_a_score_falls_to_piano() {
    let mark = direction("<dynamics><fp/></dynamics>", 0);
    let samples = render(&score(&(mark + &note('A', 2, ""))), 2.0);
    assert_levels(&samples, &[(0.1, 105.0), (1.0, 60.0)]);
}
