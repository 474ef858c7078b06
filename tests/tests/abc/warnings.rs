//! What draws a warning, and what does not.

use crate::text;
use fife::Options;
use fife_tests::listing;
use fife_tests::sandbox::{self, Sandbox};

fn diagnostics_of(music: &str) -> Vec<String> {
    let text = text(music);
    let diagnostics = listing::diagnostics_of(&text, &Options::default());
    diagnostics
        .iter()
        .map(|(code, marked)| format!("{code} {marked}"))
        .collect()
}

#[test]
fn a_bar_of_the_wrong_length_is_marked() {
    assert_eq!(
        diagnostics_of("C4|DEF|G4|AB3c|C4|"),
        ["bar-length DEF", "bar-length AB3c"]
    );
}

#[test]
fn pickups_and_bars_split_by_a_repeat_are_fine() {
    assert_eq!(
        diagnostics_of("C|C4|C3:|:D|D4|1D3:|2D4||E|E4|E3|]"),
        [""; 0]
    );
}

#[test]
fn a_short_voice_is_marked_at_its_end() {
    assert_eq!(diagnostics_of("V:1\nC4|D4|\nV:2\nE4|"), ["voice-length E4"]);
}

#[test]
fn what_would_sound_but_is_skipped_is_marked() {
    assert_eq!(
        diagnostics_of("%%MIDI control 91 64\nC"),
        ["unplayed-directive control 91 64"]
    );
    assert_eq!(
        diagnostics_of("%%MIDI program loud\nC"),
        ["bad-directive MIDI program loud"]
    );
    assert_eq!(diagnostics_of("\"C17\"C"), ["unknown-chord \"C17\""]);
    assert_eq!(diagnostics_of("C\"^D.C.\"C"), ["jump-as-text \"^D.C.\""]);
}

#[test]
fn a_repeat_that_a_long_last_ending_swallows_is_marked() {
    assert_eq!(diagnostics_of("C4|1D4:|2E4|F4|G4:|"), ["idle-repeat :|"]);
    for sound in [
        "C4|1D4:|2E4:|",
        "C4|1D4:|2E4|:F4|G4:|",
        "C4|1D4:|2E4|F4|G4|]",
        "C4|1,3D4:|2E4|F4|G4:|",
    ] {
        assert_eq!(diagnostics_of(sound), [""; 0], "{sound}");
    }
}

#[test]
fn layout_directives_draw_no_warning() {
    assert_eq!(
        diagnostics_of("%%scale 0.7\n%%score (1)\nI:linebreak $\n%%titlefont Times 20\nC"),
        [""; 0]
    );
}

#[test]
fn one_run_reports_every_slip_with_a_suggestion() {
    let music =
        "%%MIDI progam 3\n%%fife define a atack=1ms\n%%fife instrument sqare\nK:Dmxi\n!trll!C";
    let tune = listing::tune(&text(music), &Options::default());
    let hints: Vec<_> = tune
        .diagnostics()
        .iter()
        .map(|it| it.hint.as_deref().unwrap())
        .collect();
    assert_eq!(hints.len(), 5, "{hints:?}");
    for (hint, word) in hints
        .iter()
        .zip(["program", "attack", "square", "mix", "trill"])
    {
        assert!(
            hint.starts_with("did you mean") && hint.contains(word),
            "{hint}"
        );
    }
}

#[test]
fn a_tunebooks_warnings_are_summed_up() {
    let book: String = (1..=30)
        .map(|x| sandbox::tune(x, "Slip", "C4|C|C4|"))
        .collect();
    let here = Sandbox::with("book.abc", book);
    let shown = |args| here.fife(args, 0).stderr().matches("[bar-length]").count();
    here.fife("info book.abc", 0)
        .says("28 warnings not shown: 28 bar-length");
    assert_eq!(
        (
            shown("info book.abc"),
            shown("info book.abc --all-warnings")
        ),
        (2, 30)
    );
}

#[test]
fn a_sharp_after_its_note_is_marked_with_the_right_spelling() {
    assert_eq!(
        diagnostics_of("C# [Df#] \"F#m\"G2|"),
        ["sharp-after-note C", "sharp-after-note f"]
    );
    let here = Sandbox::with("a.abc", sandbox::tune(1, "A", "c'#4|"));
    here.fife("notes a.abc", 0).says("`^c'`");
}

#[test]
fn a_decoration_that_is_not_played_draws_one_warning() {
    assert_eq!(
        diagnostics_of("!snap!C !snap!D !3!E !editorial!F|"),
        ["unknown-decoration !snap!"]
    );
    assert_eq!(
        diagnostics_of("+1+D E +++F +2+G|"),
        ["unknown-decoration +++"]
    );
    assert_eq!(crate::played("+1+D E +++F +2+G|"), crate::played("DEFG|"));
    for (music, marked) in [
        ("!trill(!C4|", "!trill(!"),
        ("C !trem1!D3|", "D3"),
        ("MPC4|", "C4"),
    ] {
        assert_eq!(
            diagnostics_of(music),
            [format!("unplayed-notation {marked}")]
        );
    }
}
