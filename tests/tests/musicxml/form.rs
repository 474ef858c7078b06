use super::*;

/// Bars of one note, with signs between them.
fn form(plan: &str) -> String {
    let barline =
        |location, inside: &str| format!(r#"<barline location="{location}">{inside}</barline>"#);
    let element = |word: &str| match word {
        "|" => "|".to_owned(),
        "(" => barline("left", r#"<repeat direction="forward"/>"#),
        ")" => barline("right", r#"<repeat direction="backward"/>"#),
        ")3" => barline("right", r#"<repeat direction="backward" times="3"/>"#),
        "=" => barline("right", "<bar-style>light-light</bar-style>"),
        "]" => barline("right", r#"<ending number="" type="stop"/>"#),
        _ if word.starts_with('[') => barline(
            "left",
            &format!(r#"<ending number="{}" type="start"/>"#, &word[1..]),
        ),
        _ if word.starts_with('"') => {
            format!("{{dir <words>{}</words>}}", word[1..].replace('_', " "))
        }
        _ if word.starts_with('<') => format!("{{dir {word}}}"),
        _ if word.len() == 1 => format!("{{{word}4 48}}"),
        _ => format!(r#"<sound {word}="yes"/>"#),
    };
    letters(&plan.split(' ').map(element).collect::<String>())
}

#[test]
fn repeats_count_their_times_and_go_back_past_a_double_bar() {
    assert_eq!(form("C | ( D | E )3 | F"), "CDEDEDEF");
    assert_eq!(form("C = | D ) | E = | F )"), "CDCDEFEF");
    assert_eq!(form("C | forward-repeat D )"), "CDD");
}

#[test]
fn endings_are_taken_in_turn() {
    assert_eq!(form("( C | [1,2 D ] ) | [3 E ] | F"), "CDCDCEF");
    assert_eq!(form("C | [1 D = | E ] ) | [2 F ] | G | A )"), "CDECFGAGA");
    assert_eq!(form("C | [ D ] ) | [ E ]"), "CDCE");
}

#[test]
fn jumps_are_taken_from_sound() {
    assert_eq!(form("C ) | fine D | dacapo E"), "CCDECD");
    assert_eq!(
        form("C | segno D | E tocoda | F dalsegno | coda G"),
        "CDEFDEG"
    );
    assert_eq!(
        form("C | [1 D ] ) | [2 E ] tocoda | F dacapo | coda G"),
        "CDCEFCEG"
    );
}

#[test]
fn jumps_are_taken_from_signs_and_words_where_there_is_no_sound() {
    assert_eq!(form(r#"C | "Fine D | "D.C._al_Fine E"#), "CDECD");
    assert_eq!(
        form(r#"C | <segno/> D <coda/> | E "D.S._al_Coda | <coda/> F"#),
        "CDEDF"
    );
    assert_eq!(form(r#"C "To_Coda | D "Da_Capo_al_Coda | "Coda E"#), "CDCE");
    let text = score("{C4 48} {dir <words>Menuetto da capo</words>}");
    assert_eq!(
        listing::diagnostics_of(&text, &Options::default()),
        [("jump-as-text", "<words")]
    );
}

#[test]
fn a_repeat_sign_may_stand_inside_a_measure() {
    let music =
        r#"{C4 24} <barline location="middle"><repeat direction="backward"/></barline> {D4 24}"#;
    assert_eq!(played(music), "0:60*2 2:60*2 4:62*2");
}

#[test]
fn tempo_comes_from_sound_then_a_metronome_then_words() {
    let second = |mark: &str| notes_of(&score(&format!("{mark} {{C4 12}} {{D4 12}}")))[1].time;
    let metronome = "{dir <metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 40</per-minute></metronome>}";
    assert_eq!(second(metronome), 1.0);
    assert_eq!(
        second(&format!(r#"{metronome} <sound tempo="239.9996"/>"#)),
        0.25
    );
    assert_eq!(second("{dir <words>Presto assai</words>}"), 60.0 / 192.0);
}

#[test]
fn a_tempo_in_another_part_takes_effect_inside_a_held_note() {
    let text = score_of(&[
        ("A", "", "{C5 48}|{D5 48}"),
        ("B", "", r#"{C3 24} <sound tempo="60"/> {r 24}"#),
    ]);
    let notes = notes_of(&text);
    assert_eq!(
        (format_notes(&notes).as_str(), notes[2].time),
        ("0:72*4 0:48*2 4:74*4", 3.0)
    );
}
