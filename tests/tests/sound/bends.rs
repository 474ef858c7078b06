//! Glissandi, bends, scoops, plops, falls and doits.

use fife::Options;
use fife_tests::listing;
use fife_tests::measure::*;

use crate::performed::*;

/// From C up to A, in the last three of four seconds.
const SLIDE: [(f64, f64); 4] = [(0.5, 60.0), (1.5, 61.5), (3.5, 67.5), (4.5, 69.0)];

#[test]
fn a_glissando_slides_to_the_next_note_without_a_click() {
    for music in [
        "!-(!C4 !-)!A",
        "!~(!C4 !~)!A",
        "!-(!C2-C2 !-)!A",
        "!-(!C4 A",
    ] {
        let samples = render(&abc(music), 5.0);
        assert_pitches(&samples, &SLIDE);
        let [around_the_join, after] =
            [(3.9, 4.1), (4.5, 4.7)].map(|(from, to)| during(&samples, from, to));
        assert!(largest_jump(around_the_join) < 1.1 * largest_jump(after));
    }
}

#[test]
fn a_glissando_reaches_whichever_ending_comes_next() {
    let samples = render(&abc("|:!-(!A4|1!-)!c:|2E|]"), 10.0);
    assert_pitches(&samples, &[(3.0, 71.0), (8.5, 69.0 - 25.0 / 6.0)]);
}

#[test]
fn the_notes_of_a_chord_slide_to_their_own_targets() {
    let samples = render(&abc("!-(![Cc]4 !-)![Ge']"), 4.0);
    let spectrum = Spectrum::of(during(&samples, 2.45, 2.55));
    assert_near(
        cents(spectrum.centroid(200.0, 500.0), hertz(63.5)),
        0.0,
        10.0,
    );
    assert_near(
        cents(spectrum.centroid(500.0, 2000.0), hertz(80.0)),
        0.0,
        10.0,
    );
}

#[test]
fn a_grace_note_can_slide_into_its_note() {
    let samples = render(&abc("%%MIDI grace 1/2\n{!-(!A}!-)!c2 C"), 2.0);
    assert_pitches(&samples, &[(0.1, 69.0), (0.75, 71.0), (1.9, 72.0)]);
}

#[test]
fn keyboards_mallets_and_harps_play_a_glissando_by_steps() {
    let (piano, marimba, organ, harp) = (0, 12, 19, 46);
    for (program, music, run) in [
        (piano, "[K:D]!~(!D4 !~)!A", [62.0, 64.0, 65.0, 67.0]),
        (marimba, "!-(!G4 !-)!C", [67.0, 65.0, 64.0, 62.0]),
        (organ, "!~(!^C4 !~)!^A", [61.0, 63.0, 66.0, 68.0]),
        (harp, "[K:D]!~(!D4 !~)!A", [62.0, 64.0, 66.0, 67.0]),
    ] {
        let samples = render(&abc_on(&format!("program={program}"), music), 4.0);
        for (second, pitch) in (0..).map(f64::from).zip(run) {
            assert_pitches(&samples, &[(second + 0.2, pitch), (second + 0.9, pitch)]);
        }
    }
}

#[test]
fn a_glissando_with_no_second_pitch_draws_a_warning() {
    for (music, marked) in [
        ("!-(!C z D", "!-(!"),
        ("C !~)!D", "!~)!"),
        ("C !~(!D", "!~(!"),
    ] {
        assert_eq!(
            listing::diagnostics_of(&format!("X:1\nK:C\n{music}\n"), &Options::default()),
            [("unplayed-notation", marked)]
        );
    }
}

#[test]
fn scoops_plops_falls_and_doits_move_one_end_of_a_note() {
    for (name, element, time, pitch) in [
        ("scoop", "scoop", 0.075, 68.0),
        ("plop", "plop", 0.075, 70.5),
        ("fall", "falloff", 1.8, 66.5),
        ("doit", "doit", 1.8, 71.5),
    ] {
        let in_score = note(
            'A',
            2,
            &format!("<articulations><{element}/></articulations>"),
        );
        for blob in [abc(&format!("!{name}!A-A")), score(&in_score)] {
            assert_pitches(
                &render(&blob, 2.0),
                &[(time, pitch), (0.5, 69.0), (1.5, 69.0)],
            );
        }
    }
    assert_levels(&render(&abc("!fall!A2"), 2.0), &[(1.0, 90.0), (1.8, 67.5)]);
}

#[test]
fn a_bend_of_a_stated_size_holds_through_a_tie() {
    let samples = render(&abc("!bend+3!A2-A-!bend-2.5!A2 A"), 6.0);
    assert_pitches(
        &samples,
        &[(0.75, 70.5), (2.5, 72.0), (4.5, 69.5), (5.5, 69.0)],
    );
}

#[test]
fn bendstring_and_bendvelocity_shape_a_bend() {
    let samples = render(
        &abc("%%MIDI bendstring 4096 4096 -2048 -8192\n!bend!A2-A2 A !shape!A"),
        6.0,
    );
    assert_pitches(
        &samples,
        &[
            (0.5, 70.0),
            (1.5, 71.0),
            (2.5, 70.5),
            (3.5, 68.5),
            (4.5, 69.0),
            (5.1, 70.0),
        ],
    );
    // The wheel is at 1000, 1500, 1500, 1000, 0, -1500, -3500 and -6000.
    let samples = render(&abc("%%MIDI bendvelocity 1000 -500\n!bend!A8"), 8.0);
    assert_pitches(&samples, &[(1.5, 69.366), (4.0, 69.0), (7.5, 67.535)]);
    assert_pitches(&render(&abc("!bend!A4"), 4.0), &[(0.05, 69.0), (3.8, 71.0)]);
}

#[test]
fn a_score_plays_its_glissandi_and_slides() {
    for name in ["glissando", "slide"] {
        let [start, stop] = ["start", "stop"].map(|kind| format!(r#"<{name} type="{kind}"/>"#));
        let blob = score(&(note('C', 4, &start) + &note('A', 1, &stop)));
        assert_pitches(&render(&blob, 5.0), &SLIDE);
    }
}

#[test]
fn a_score_plays_its_bends_pre_bends_and_releases() {
    let bend = |size, kind| format!("<bend><bend-alter>{size}</bend-alter>{kind}</bend>");
    let release = "<release/>";
    for (bends, pitches) in [
        (bend(4, ""), [70.0, 72.5, 73.0]),
        (bend(2, "") + &bend(-2, release), [70.0, 71.0, 69.0]),
        (bend(2, "") + &bend(0, release), [70.0, 71.0, 69.0]),
        (
            bend(1, "<pre-bend/>") + &bend(1, release),
            [70.0, 70.0, 69.0],
        ),
        (
            bend(-2, "<pre-bend/>") + &bend(-2, release),
            [69.0, 69.0, 67.0],
        ),
    ] {
        let blob = score(&note('A', 4, &format!("<technical>{bends}</technical>")));
        let expected: Vec<_> = [0.5, 1.75, 3.5].into_iter().zip(pitches).collect();
        assert_pitches(&render(&blob, 4.0), &expected);
    }
}
