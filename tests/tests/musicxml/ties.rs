//! Which notes a tie joins.

use super::form::measures;
use super::*;

/// Writes `~>` as the start of a tie, and `<~` as its stop.
fn tied(music: &str) -> String {
    let music = music.replace("~>", r#"<tie type="start"/>"#);
    music.replace("<~", r#"<tie type="stop"/>"#)
}

fn codes(music: &str) -> Vec<&'static str> {
    let text = score(music);
    let diagnostics = listing::diagnostics_of(&text, &Options::default());
    diagnostics.into_iter().map(|(code, _)| code).collect()
}

#[test]
fn a_tie_reaches_over_other_notes() {
    let broken_chord = "{C4 12 ~>}{E4 12 ~>}{C4 24 <~~>}{E4 24 <chord/><~}|{C4 12 <~}";
    assert_eq!(played(&tied(broken_chord)), "0:60*5 1:64*3");
}

#[test]
fn a_stray_start_and_a_stray_stop_make_no_tie() {
    let far_apart = "{C4 48 ~>}|{D4 48}|{D4 48}|{C4 48 <~}";
    assert_eq!(played(&tied(far_apart)), "0:60*4 4:62*4 8:62*4 12:60*4");
    let struck_between = tied("{C4 12 ~>}{C4 12}{C4 24 <~}");
    assert_eq!(played(&struck_between), "0:60*1 1:60*1 2:60*2");
    assert_eq!(codes(&struck_between), ["unended-tie"]);
}

#[test]
fn a_grace_and_the_note_that_it_is_tied_to_are_struck_once() {
    assert_eq!(played(&tied("{C4 0 <grace/>~>}{C4 48 <~}")), "0:60*4");
    assert_eq!(
        played(&tied(
            "{C4 0 <grace/>~>}{E4 0 <grace/>~>}{G4 48}{C4 48 <chord/><~}{E4 48 <chord/><~}"
        )),
        "0:60*4 0.125:64*3.875 0.25:67*3.75"
    );
    assert_eq!(
        played(&tied("{C4 0 <grace/>~>}{C4 48}")),
        "0:60*0.125 0.125:60*3.875"
    );
    assert_eq!(
        played(&tied("{C4 24 ~>}{C4 0 <grace/><~}{D4 24}")),
        "0:60*2 2:62*2"
    );
}

#[test]
fn a_grace_does_not_break_the_tie_that_it_stands_in() {
    assert_eq!(
        played(&tied("{C4 24 ~>}{G4 0 <grace/>}{E4 24}{C4 24 <chord/><~}")),
        "0:60*4 2:67*0.125 2.125:64*1.875"
    );
}

#[test]
fn each_ending_decides_for_itself_whether_a_tie_stops() {
    let music = |first: &str, second: &str| {
        tied(&measures(&format!(
            "{{C4_48_~>}} | [1 {{C4_48_{first}}} ] ) | [2 {{C4_48_{second}}} ]"
        )))
    };
    assert_eq!(played(&music("<~", "<~")), "0:60*8 8:60*8");
    assert_eq!(played(&music("<~", "")), "0:60*8 8:60*4 12:60*4");
    assert_eq!(played(&music("", "<~")), "0:60*4 4:60*4 8:60*8");
    assert_eq!(codes(&music("", "<~")), [""; 0]);
    let other_voice = music("<~", "<voice>2</voice><~");
    assert_eq!(played(&other_voice), "0:60*8 8:60*8");
    assert!(
        abc::transcript(&score(&music("<~", "<~")), &Options::default())
            .abc
            .contains(":|")
    );
}

#[test]
fn a_tie_over_a_repeat_sign_holds_only_where_it_stops() {
    let music = tied(&measures("{C4_48_<~~>} ) | C"));
    assert_eq!(played(&music), "0:60*8 8:60*4");
    let into_repeat = tied(&measures("{C4_48_~>} | ( {C4_48_<voice>2</voice><~} )"));
    assert_eq!(played(&into_repeat), "0:60*8 8:60*4");
}

#[test]
fn a_tie_holds_where_lines_share_a_voice_name() {
    let on_staves = "{D4 48 <staff>1</staff>~>}{back 48}{D4 48 <staff>2</staff>}|
        {D4 48 <staff>1</staff><~}{back 48}{G3 48 <staff>2</staff>}";
    assert_eq!(played(&tied(on_staves)), "0:62*8 0:62*4 4:55*4");
    let on_one_staff = "{G4 48}{back 48}{C4 48 ~>}|{A4 48}{back 48}{C4 48 <~}";
    assert_eq!(played(&tied(on_one_staff)), "0:67*4 0:60*8 4:69*4");
}
