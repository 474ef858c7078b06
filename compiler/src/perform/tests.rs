use super::*;
use crate::read::read;
use fife_abc::Fraction;

/// Performs the first tune of `text` with no expression, and returns its warnings too.
fn try_file(text: &str) -> (Result<Performance, Diagnostic>, Vec<Diagnostic>) {
    let mut tune = read(text, &crate::Options::default().for_reading(), |_, tune| {
        tune
    })
    .tunes
    .remove(0);
    (
        perform(
            &tune.sheet,
            &PerformOptions {
                plain: true,
                ..PerformOptions::default()
            },
            &mut tune.diagnostics,
        ),
        tune.diagnostics,
    )
}

/// Plays `music` in quarters, two to the bar.
fn play(music: &str) -> Performance {
    try_file(&format!("X:1\nM:2/4\nL:1/4\n{music}")).0.unwrap()
}

/// The letters heard in each voice.
fn heard(music: &str) -> String {
    let letters = |voice: &PlayedVoice| -> String {
        voice
            .notes
            .iter()
            .map(|note| note.origin.spelling.unwrap().letter.to_char())
            .collect()
    };
    play(music)
        .voices
        .iter()
        .map(letters)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The length in quarters of each note of the first voice.
fn lengths(music: &str) -> Vec<i64> {
    play(music).voices[0]
        .notes
        .iter()
        .map(|note| note.length.round())
        .collect()
}

/// The time and the quarters per minute of each tempo change.
fn tempos(music: &str) -> Vec<(i64, i64)> {
    play(music)
        .tempos
        .iter()
        .map(|tempo| (tempo.at.round(), tempo.quarters_per_minute.round()))
        .collect()
}

/// The time, number and pass of each played bar.
fn bars(music: &str) -> Vec<(i64, u32, u32)> {
    play(music)
        .bars
        .iter()
        .map(|bar| (bar.at.round(), bar.number, bar.pass))
        .collect()
}

/// The code of each warning, and the text that it points at.
fn warnings(text: &str) -> Vec<(&'static str, &str)> {
    try_file(text)
        .1
        .iter()
        .map(|warning| (warning.code, &text[warning.span.range()]))
        .collect()
}

#[test]
fn a_repeat_goes_back_to_its_opening_sign() {
    assert_eq!(heard("A|:B||C:|D|"), "ABCBCD");
    assert_eq!(heard("|:A::B:||:C:|"), "AABBCC");
    assert_eq!(heard("|:::A:::|B|"), "AAAAB");
    assert_eq!(heard("A|:B|C|]"), "ABC");
}

#[test]
fn a_repeat_with_no_opening_sign_goes_back_to_the_last_boundary() {
    assert_eq!(heard("A|B:|C:|"), "ABABCC");
    assert_eq!(heard("A||B:|"), "ABB");
    assert_eq!(heard("A|\nP:B\nB:|"), "ABB");
    assert_eq!(heard("A|1B:|2C||D:|"), "ABACDD");
}

#[test]
fn endings_are_played_on_the_passes_that_they_name() {
    assert_eq!(heard("|:A|1,3B:|2C:|4D|]"), "ABACABAD");
    assert_eq!(heard("|:A|[1-2B:|[3C|]"), "ABABAC");
    assert_eq!(heard("|:A|1B:|C|"), "ABAC");
    assert_eq!(heard("A||[1B||C:|2D|]"), "ABCAD");
}

#[test]
fn parts_follow_the_order_in_the_header() {
    assert_eq!(heard("P:B(AB)2\nK:C\nG|\nP:A\n|:A:|\nP:B\nB|"), "GBAABAAB");
    assert_eq!(
        heard("P:BA\nK:C\nP:A\nV:1\nA|\nV:2\nC|\nP:B\nV:1\nB|\nV:2\nD|"),
        "BA DC"
    );
}

#[test]
fn an_order_with_an_unlabelled_part_is_ignored_with_a_warning() {
    let music = "P:BCA\nK:C\nP:A\nA|\nP:B\nB|";
    assert_eq!(
        (heard(music).as_str(), warnings(music)),
        ("AB", vec![("unknown-part", "BCA")])
    );
}

#[test]
fn after_a_jump_repeats_are_skipped_and_the_fine_stops() {
    assert_eq!(heard("|:A|1B:|2!fine!C||:D!D.C. al fine!:|"), "ABACDDAC");
    assert_eq!(heard("A|SB|HC!fine!|!D.S.!D|]"), "ABCDBC");
}

#[test]
fn after_a_jump_the_coda_is_taken_with_its_own_repeats() {
    assert_eq!(heard("A|B!dacoda!|C!D.C.!||:OD:|"), "ABCABDD");
    assert_eq!(heard("A|SBO|C!D.S.alcoda!||OD|]"), "ABCBD");
}

#[test]
fn a_jump_with_no_segno_is_ignored_with_a_warning() {
    let music = "A|B!D.S.!|]";
    assert_eq!(
        (heard(music).as_str(), warnings(music)),
        ("AB", vec![("missing-segno", "!D.S.!")])
    );
}

#[test]
fn a_voice_without_signs_follows_one_of_its_own_length() {
    assert_eq!(heard("K:C\nV:1\nA|B|\nV:2\nC:|D|\nV:3\nE|"), "AAB CCD E");
    assert_eq!(heard("K:C\nV:1\nA|B!D.C.!|\nV:2\nC|D|"), "ABAB CDCD");
}

#[test]
fn ties_join_in_played_order() {
    assert_eq!(lengths("|:^F-|1F2:|2F3|]"), [3, 4]);
    assert_eq!(lengths("|:A2B|A-:|B|"), [2, 1, 3, 1, 1, 1]);
}

#[test]
fn a_tie_joins_only_the_same_pitch_straight_after_it() {
    assert_eq!(lengths("A-B A-zA ^A-=A"), [1; 6]);
    assert_eq!(lengths("^C-_D [E-G][EG]"), [2, 2, 1, 1]);
}

#[test]
fn a_jump_back_restores_the_tempo_at_its_target() {
    assert_eq!(tempos("A"), [(0, 120)]);
    assert_eq!(
        tempos("Q:1/4=70\nK:C\nA[Q:1/2=45]B:|"),
        [(0, 70), (1, 90), (2, 70), (3, 90)]
    );
    assert_eq!(tempos("K:C\nV:1\nAB|\nV:2\nC[Q:60]D|"), [(0, 120), (1, 60)]);
}

#[test]
fn a_bar_split_by_a_repeat_sign_is_one_bar() {
    let expected = [
        (0, 0, 1),
        (1, 1, 1),
        (3, 2, 1),
        (5, 1, 2),
        (7, 2, 2),
        (9, 3, 1),
    ];
    assert_eq!(bars("A|BC|D:|E|FG|"), expected);
}

#[test]
fn the_length_counts_closing_rests_and_notes_that_ring_on() {
    assert_eq!(play("Az|Z3|").length, Fraction::from(8));
    assert_eq!(play("[CE5]").length, Fraction::from(5));
}

#[test]
fn an_instrument_belongs_to_its_voice_and_its_written_place() {
    let text = "%%fife instrument saw\nX:1\nK:C\nV:1\nA[I:fife instrument sine]B:|\nV:2\nC";
    let played = try_file(text).0.unwrap();
    let name = |note: &PlayedNote| match &played.instruments[note.instrument.0] {
        InstrumentRef::Named(name) => &text[name.span.range()],
        other => panic!("{other:?}"),
    };
    let names: Vec<_> = played
        .voices
        .iter()
        .flat_map(|voice| &voice.notes)
        .map(name)
        .collect();
    assert_eq!(names, ["saw", "sine", "saw", "sine", "saw"]);
}

#[test]
fn definitions_come_in_source_order() {
    let text = "%%fife define a x=1 % why\nX:1\nV:1\nV:2\nK:C\nV:2\n%%fife define b\nV:1\n[I:fife define c]A";
    let definitions = try_file(text).0.unwrap().definitions;
    let found: Vec<_> = definitions
        .iter()
        .map(|definition| (definition.value.as_str(), &text[definition.span.range()]))
        .collect();
    assert_eq!(found, [("a x=1", "a x=1"), ("b", "b"), ("c", "c")]);
}

#[test]
fn a_misspelt_directive_gets_a_suggestion() {
    let (_, diagnostics) = try_file("%%fife instrumnet saw\nA");
    assert_eq!(
        diagnostics[0].hint.as_deref(),
        Some("did you mean `instrument`?")
    );
}

#[test]
fn a_note_out_of_range_is_silent_with_a_warning() {
    assert_eq!(warnings("A c''''''"), [("pitch-out-of-range", "c''''''")]);
}

#[test]
fn a_tune_of_rests_is_an_error() {
    for text in ["", "X:1\nK:C\nz4|"] {
        assert_eq!(try_file(text).0.unwrap_err().code, "no-notes");
    }
}

#[test]
fn a_tune_that_plays_out_too_long_is_refused_by_the_limit_that_it_passes() {
    let many_notes = format!("P:A9999\nK:C\nP:A\n{}", "A/64".repeat(200));
    for (text, limit) in [
        (many_notes.as_str(), "1000000 notes"),
        ("A9999999", "6 hours"),
    ] {
        let error = try_file(text).0.unwrap_err();
        assert!(error.message.contains(limit), "{error}");
    }
}
