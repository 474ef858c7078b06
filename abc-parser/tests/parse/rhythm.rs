use crate::{elements, lengths, sheet};
use fife_abc::Element;

fn onsets(text: &str) -> String {
    let sheet = sheet(text);
    let chords = sheet
        .voices()
        .flat_map(|voice| voice.events())
        .filter(|event| matches!(event.element, Element::Chord(_)));
    chords
        .map(|event| event.at.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn lengths_are_exact_multiples_of_the_unit() {
    assert_eq!(
        lengths("L:1/4\nA3 A/ A/// A5/ A13/17"),
        "3 1/2 1/8 5/2 13/17"
    );
}

#[test]
fn only_the_headers_meter_sets_the_default_unit() {
    assert_eq!(lengths("M:5/8\nK:C\nA[M:C]A"), "1/4 1/4");
    assert_eq!(lengths("K:C\nM:2/4\nA"), "1/2");
}

#[test]
fn a_unit_in_the_body_belongs_to_its_voice() {
    assert_eq!(lengths("K:C\nV:1\nL:1\nA\nV:2\nA"), "4 1/2");
}

#[test]
fn bar_rests_follow_the_meter() {
    assert_eq!(onsets("M:2+3/4\nK:C\nZ2|y A"), "0 5 10");
}

#[test]
fn broken_rhythm_scales_both_sides() {
    assert_eq!(lengths("L:1/4\nA>{g}\"D\"B A2<<B2"), "3/2 1/2 1/2 7/2");
    assert_eq!(lengths("L:1/4\n%%MIDI ratio 2 1\nA>B"), "4/3 2/3");
}

#[test]
fn tuplets_scale_their_members() {
    assert_eq!(lengths("L:1/4\n(3::2A2{g}B C"), "4/3 2/3 1");
    assert_eq!(lengths("L:1/4\n(5::1A [M:9/8](5::1A"), "2/5 3/5");
    assert_eq!(lengths("L:1/4\n(3:2:3A(2BC D"), "2/3 1 1 1");
}

#[test]
fn a_chord_steps_by_its_first_note_or_with_a_rest_by_its_shortest() {
    assert_eq!(lengths("L:1/4\n[C2E]3 +CE+"), "6 3 1 1");
    assert_eq!(onsets("L:1/4\n[C2E] [C4z] C"), "0 2 3");
    assert_eq!(onsets("L:1/4\n%%part-name Lute\n[C2E] C"), "0 1");
}

#[test]
fn an_overlay_rewinds_to_the_bar_line_or_its_bracket() {
    assert_eq!(onsets("L:1/4\nA|BC&D|E"), "0 1 2 1 3");
    assert_eq!(onsets("L:1/4\nA(&B|C&D|E&)F"), "0 1 2 1 2 3");
}

#[test]
fn every_form_of_tempo_gives_quarters_a_minute() {
    for (mark, speed) in [
        ("3/8=40", 60),
        ("\"Slow\" 1/4 1/8 = 50", 75),
        ("C3=40", 30),
        ("96.0", 96),
        ("\"Poco Adagio\"", 59),
    ] {
        let Element::Tempo(tempo) = elements(&format!("Q:{mark}\nL:1/16\nK:C\nA"))[0] else {
            panic!("{mark}")
        };
        assert_eq!(tempo.quarters_per_minute(), speed.into(), "{mark}");
    }
}
