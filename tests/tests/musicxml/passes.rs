//! Notes, settings and jumps that apply on certain passes only.

use super::form::measures;
use super::*;

#[test]
fn a_note_is_played_only_on_its_passes() {
    let on_second =
        |music: &str| played(&(with_note_attribute(music, r#"time-only="2""#) + REPEAT_END));
    assert_eq!(on_second("{C4 24} @{D4 24}"), "0:60*2 4:60*2 6:62*2");
    assert_eq!(
        on_second("{C4 48} @{E4 48 <chord/>}"),
        "0:60*4 4:60*4 4:64*4"
    );
    assert_eq!(
        on_second("@{D4 0 <grace/>} {C4 48}"),
        "0:60*4 4:62*0.125 4.125:60*3.875"
    );
}

#[test]
fn a_pass_after_a_jump_counts_too() {
    let music = with_note_attribute("{C4 24} @{D4 24}", r#"time-only="1, 3""#);
    let music = format!(r#"{music}{REPEAT_END}|{{E4 48}}<sound dacapo="yes"/>"#);
    assert_eq!(letters(&music), "CDCECDE");
}

#[test]
fn a_tie_holds_only_on_its_passes() {
    for (start, stop) in [(r#"time-only="2""#, ""), ("", r#"time-only="2""#)] {
        let music = format!(
            r#"{{C4 24 <tie type="start" {start}/>}}{{C4 24 <tie type="stop" {stop}/>}}{REPEAT_END}"#
        );
        assert_eq!(played(&music), "0:60*2 2:60*2 4:60*4");
        assert_eq!(
            listing::diagnostics_of(&score(&music), &Options::default()),
            []
        );
    }
}

#[test]
fn a_tempo_holds_only_on_its_passes_and_into_their_ending() {
    let times = |plan| {
        let notes = notes_of(&score(&measures(plan)));
        notes.iter().map(|note| note.time).collect::<Vec<_>>()
    };
    assert_eq!(times("( tempo=60,time-only=1 C ) | D"), [0.0, 4.0, 6.0]);
    assert_eq!(
        times("( tempo=60,time-only=2 C | [1 D ] ) | [2 E ] | F"),
        [0.0, 2.0, 4.0, 8.0, 12.0]
    );
}

#[test]
fn a_dynamic_holds_only_on_its_passes() {
    let volumes = |music: &str| {
        let notes = notes_of(&score(music));
        notes.iter().map(|note| note.volume).collect::<Vec<_>>()
    };
    let echo = r#"<direction><direction-type><dynamics><p/></dynamics></direction-type>
        <sound time-only="2"/></direction>"#;
    let (loud, soft) = (
        "{dir <dynamics><f/></dynamics>}",
        "{dir <dynamics><p/></dynamics>}",
    );
    assert_eq!(
        volumes(&format!("{loud}{echo}{{C4 48}}{}", measures(")3"))),
        volumes(&format!("{loud}{{C4 48}}|{soft}{{C4 48}}|{loud}{{C4 48}}"))
    );
}

#[test]
fn a_jump_is_taken_only_on_its_passes() {
    let form = |plan| letters(&measures(plan));
    assert_eq!(form("( C tocoda=a,time-only=3 | D )3 | coda=a E"), "CDCDCE");
    assert_eq!(form("C fine=yes,time-only=2 | D ) | E"), "CDC");
    assert_eq!(
        form("C | [1 D ] ) | [2 E dacapo=yes,time-only=1 ]"),
        "CDCECE"
    );
    assert_eq!(
        letters(r#"{C4 48}<sound dacapo="yes" time-only="1, 2"/>|{D4 48}"#),
        "CCCD"
    );
}

/// A limit that every pass meets has the score written out, and must change nothing else.
#[test]
fn writing_a_score_out_keeps_its_settings_and_bars() {
    let describe = |text: &str| {
        let notes = notes_of(text).into_iter();
        let facts = notes.map(|it| (it.voice, it.bar, it.time, it.pitch, it.beats, it.volume));
        facts.collect::<Vec<_>>()
    };
    let settings = format!(
        r#"{{G4 12}}|{REPEAT_START}{{C4 48 <notations><ornaments><trill-mark/></ornaments></notations>}}|
        <attributes><key><fifths>-5</fifths></key><time><beats>2</beats><beat-type>4</beat-type></time>
        <transpose><chromatic>-2</chromatic></transpose></attributes><sound tempo="60"/>
        {{dir <dynamics><pp/></dynamics>}}{{D4 12}}{{E4 12}}{REPEAT_END}|{{F4 24}}"#
    );
    for text in [PAPER_BOATS, &score(&settings)] {
        let limited = text.replace("<note>", r#"<note time-only="1-9">"#);
        assert!(
            !abc::transcript(&limited, &Options::default())
                .abc
                .contains(":|")
        );
        assert_eq!(describe(&limited), describe(text));
    }
}

#[test]
fn a_value_that_cannot_be_read_draws_a_warning() {
    let mixer =
        |setting| format!(r#"<sound><midi-instrument id="a">{setting}</midi-instrument></sound>"#);
    for sound in [
        r#"<sound tempo="60" time-only="second"/>"#,
        r#"<sound pan="left"/>"#,
        &mixer("<pan>left</pan>"),
        &mixer("<volume>loud</volume>"),
    ] {
        let text = score(&format!("{sound}{{C4 48}}"));
        let diagnostics = listing::diagnostics_of(&text, &Options::default());
        assert_eq!((diagnostics.len(), diagnostics[0].0), (1, "ignored-value"));
    }
}
