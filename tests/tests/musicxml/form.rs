use super::*;

/// The letters that [`measures`] plays.
#[track_caller]
fn form(plan: &str) -> String {
    letters(&measures(plan))
}

/// Bars of one note, with signs between them. `name=value,…` is a `sound` with those attributes.
pub fn measures(plan: &str) -> String {
    let barline =
        |location, inside: &str| format!(r#"<barline location="{location}">{inside}</barline>"#);
    let element = |word: &str| match word {
        "|" => "|".to_owned(),
        "(" => barline("left", r#"<repeat direction="forward"/>"#),
        ")" => barline("right", r#"<repeat direction="backward"/>"#),
        ")3" => barline("right", r#"<repeat direction="backward" times="3"/>"#),
        ")again" => barline(
            "right",
            r#"<repeat direction="backward" after-jump="yes"/>"#,
        ),
        _ if word.starts_with('{') => word.replace('_', " "),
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
        _ if word.contains('=') => {
            format!(
                r#"<sound {}"/>"#,
                word.replace('=', "=\"").replace(',', "\" ")
            )
        }
        _ => format!(r#"<sound {word}="yes"/>"#),
    };
    plan.split(' ').map(element).collect()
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

#[test]
fn endings_may_stand_in_the_middle_of_a_repeat() {
    assert_eq!(form("( C | [1 D ] | [2 E ] | F ) | G"), "CDFCEFG");
    assert_eq!(form("( C | [1,3 D ] | [2 E ] | F )"), "CDFCEFCDF");
    assert_eq!(form("( C | [2 D ] | E )3 | F"), "CECDECEF");
    assert_eq!(form("( [1 C ] | D | [1 E ] ) | [2 F ]"), "CDEDF");
}

#[test]
fn a_short_bracket_still_leads_to_the_next_ending() {
    assert_eq!(form("( C | [1 D ] | E ) | [2 F ] | G"), "CDECFG");
}

#[test]
fn a_last_ending_may_start_the_next_repeat() {
    assert_eq!(form("( C | [1 D ] ) | [2 ( E ] | F )"), "CDCEFEF");
}

#[test]
fn a_jump_that_closes_an_ending_leads_to_the_next() {
    assert_eq!(form("C | [1 D dacapo ] | [2 E ] | F )"), "CDCEFF");
    assert_eq!(form("C | segno D | [1,2 E dalsegno ] | [3 F ]"), "CDEDEDF");
    assert_eq!(
        form("G ) | ( C | [1 D ] ) | [2 E dacapo ] | [3 F ]"),
        "GGCDCEGCF"
    );
    assert_eq!(form("C | [1 D dacapo ] | E"), "CDCE");
}

#[test]
fn jumps_go_to_the_sign_of_their_name() {
    assert_eq!(form("segno=a C | segno=b D | E dalsegno=a"), "CDECDE");
    assert_eq!(form("segno=a C | segno=b D | E dalsegno=z"), "CDEDE");
    assert_eq!(form("C tocoda=b | D dacapo | coda=a E | coda=b F"), "CDCF");
    assert_eq!(
        form("C tocoda=b | D tocoda=a | E dacapo | coda=a F dacapo | coda=b G"),
        "CDECDFCG"
    );
    let on_bar_line = r#"{C4 48}|<barline location="left" segno="a"/>{D4 48}|<sound segno="b"/>
        {E4 48}<sound dalsegno="a"/>"#;
    assert_eq!(letters(on_bar_line), "CDEDE");
}

#[test]
fn to_coda_is_taken_the_second_time_unless_it_waits_for_a_jump() {
    assert_eq!(form("( C tocoda | D ) | coda E"), "CDCE");
    assert_eq!(form("( C tocoda | D )3 | F | coda E"), "CDCE");
    assert_eq!(form("( C tocoda | D ) | F dacapo | coda E"), "CDCDFCE");
}

#[test]
fn a_repeat_is_taken_after_a_jump_only_on_request() {
    assert_eq!(form("C )again | D ) | E dacapo"), "CCDDECCDE");
    assert_eq!(form("C fine )again | D dacapo"), "CCDCC");
    assert_eq!(
        form("C | [1 D ] )again | [2 E fine ] | F dacapo"),
        "CDCEFCDCE"
    );
}

#[test]
fn a_fine_in_a_first_ending_is_reached_after_the_jump() {
    assert_eq!(form("C | [1 D fine ] ) | [2 E ] | F dacapo"), "CDCEFCD");
}

#[test]
fn a_fine_may_give_the_last_note_another_length() {
    let last = |length| {
        let plan = format!("{{C4_12}} {{D4_36}} fine={length} | E dacapo");
        played(&measures(&plan))
    };
    assert_eq!(last(12), "0:60*1 1:62*3 4:64*4 8:60*1 9:62*1");
    assert_eq!(last(60), "0:60*1 1:62*3 4:64*4 8:60*1 9:62*5");
}

#[test]
fn a_jump_may_be_written_in_pieces() {
    let ending = |words: &str| {
        letters(&format!(
            "{{C4 48}}{{dir <words>Fine</words>}}|{{D4 48}}{{dir {words}}}"
        ))
    };
    assert_eq!(
        ending("<words>D.</words><words>C. al </words><words>Fine</words>"),
        "CDC"
    );
    let apart = "<words>D.C. al</words></direction-type><direction-type><words>Fine</words>";
    assert_eq!(ending(apart), "CDC");
    let with_signs = "{C4 48}{dir <words>To </words><coda/>}|{D4 48}
        {dir <words>D.C. al </words><coda/>}|{dir <coda/>}{E4 48}";
    assert_eq!(letters(with_signs), "CDCE");
}

#[test]
fn only_a_form_that_abc_has_no_signs_for_is_written_out() {
    let abc = |plan| abc::transcript(&score(&measures(plan)), &Options::default()).abc;
    assert!(abc("( C | [1 D ] ) | [2 E fine ] | F dacapo").contains(":|"));
    assert!(!abc("( C | [1 D ] | [2 E ] | F )").contains(":|"));
}

#[test]
fn bars_that_are_written_out_keep_their_numbers() {
    let music = measures("{G4_12} | ( C | [1 D ] | [2 E ] | F )");
    let bars: Vec<_> = notes_of(&score(&music)).iter().map(|it| it.bar).collect();
    assert_eq!(bars, [0, 1, 2, 4, 1, 3, 4]);
}

#[test]
fn a_form_that_expands_too_far_is_refused() {
    let bar = r#"{C4 48}<barline><repeat direction="backward" times="255" after-jump="yes"/></barline>
        <sound dacapo="yes"/>|"#;
    let text = score(&bar.repeat(200));
    let compilation = fife::compile(&fife::Source::new(&text), &Options::default());
    assert_eq!(compilation.diagnostics[0].code, "limit-exceeded");
}

#[test]
fn a_tempo_at_the_end_of_a_measure_gives_way_to_the_next() {
    let next = |mark: &str| {
        let music = format!(r#"{{C4 48}}<sound tempo="30"/>|{mark}{{D4 12}}{{E4 12}}"#);
        notes_of(&score(&music))[2].time
    };
    assert_eq!(next(""), 4.0);
    assert_eq!(next(r#"<sound tempo="60"/>"#), 3.0);
    let metronome = "<beat-unit>quarter</beat-unit><per-minute>60</per-minute>";
    assert_eq!(
        next(&format!("{{dir <metronome>{metronome}</metronome>}}")),
        3.0
    );
}

#[test]
fn a_metric_modulation_scales_the_tempo_once_on_each_pass() {
    let times = |mark: &str| {
        let music = format!("{{C4 48}}{{dir <metronome>{mark}</metronome>}}{{D4 48}}{REPEAT_END}")
            .replace("}{dir", "}|{dir");
        let notes = notes_of(&score_of(&[("A", "", &music), ("B", "", &music)]));
        let times = notes.iter().filter(|note| note.voice == "A");
        times.map(|note| note.time).collect::<Vec<_>>()
    };
    let unit = |name| format!("<beat-unit>{name}</beat-unit>");
    assert_eq!(
        times(&(unit("quarter") + &unit("half"))),
        [0.0, 2.0, 3.0, 5.0]
    );
    let dotted = unit("quarter") + "<beat-unit-dot/>" + &unit("quarter");
    assert_eq!(times(&dotted), [0.0, 2.0, 5.0, 7.0]);
    let triplet = "<metronome-note><metronome-type>eighth</metronome-type></metronome-note>
        <metronome-relation>equals</metronome-relation>
        <metronome-note><metronome-type>eighth</metronome-type><metronome-tuplet type=\"start\">
        <actual-notes>3</actual-notes><normal-notes>2</normal-notes></metronome-tuplet></metronome-note>";
    assert_eq!(times(triplet), [0.0, 2.0, 5.0, 7.0]);
}

#[test]
fn a_first_ending_with_no_start_is_one_bar_long() {
    assert_eq!(
        form("C | D ] ) | [2 E ] | ( F | G ] ) | [2 A ]"),
        "CDCEFGFA"
    );
}

#[test]
fn a_jump_that_several_parts_state_is_taken_once() {
    let parts = ["a", "b"].map(|name| measures(&format!("C | segno={name} D dalsegno={name}")));
    let text = score_of(&[("A", "", &parts[0]), ("B", "", &parts[1])]);
    assert_eq!(notes_of(&text).len(), 6);
}
