//! What the standard allows and few files use.

use super::*;

#[test]
fn rarer_spellings_play_as_their_plain_twins() {
    for (rare, plain) in [
        (
            "C4|1D4:|2E4|\nF4|1G4:|2A4|]",
            "C4|1D4:|2E4||\nF4|1G4:|2A4|]",
        ),
        ("I:linebreak !\nCD!EF|!GA2z|", "CDEF|GA2z|"),
        ("+1+D E +0+F +2+G|", "DEFG|"),
        (
            "C2D2|E2F2|\nw:a b\n%%vocalfont Times\n+:c d\ns:!p! * | !ff! *",
            "!p!C2D2|!ff!E2F2|",
        ),
        ("C2D2|E2F2|\ns:!p! * |\n+:!ff! *", "!p!C2D2|!ff!E2F2|"),
        ("C2D2|\\\nE2F2|\ns:!p! * | !ff! *", "!p!C2D2|!ff!E2F2|"),
        ("Q:1/4=60\nQ:\"Allegro\"\nCDEF|", "Q:1/4=60\nCDEF|"),
        (".(CD.) E2|", "(CD) E2|"),
        ("U:h=!accent!\nCDEF|\nhG hA\nBc|", "CDEF|L G L A Bc|"),
        ("GABc|CD.|EF|GA[|]Bc|C4|", "GABc|CDEF|GABc|C4|"),
        ("\"B♮m\"C4|\"B\\u266d\"C4|", "\"Bm\"C4|\"Bb\"C4|"),
    ] {
        let [rare, plain] = [text(rare), text(plain)];
        assert_eq!(
            listing::diagnostics_of(&rare, &Options::default()),
            [],
            "{rare}"
        );
        let heard = |text| {
            listing::notes(text, &Options::default())
                .into_iter()
                .map(|it| (it.time, it.beats, it.pitch, it.volume))
        };
        assert_eq!(
            Vec::from_iter(heard(&rare)),
            Vec::from_iter(heard(&plain)),
            "{rare}"
        );
    }
}

#[test]
fn an_overlay_of_several_bars_draws_a_warning() {
    assert_eq!(
        listing::diagnostics_of(&text("g4|e4|&& d4|c4|"), &Options::default()),
        [("long-overlay", "&&")]
    );
}

#[test]
fn any_field_can_be_continued() {
    for (continued, whole) in [
        (
            "M:3/4\nL:\n+:1/8\nK:D % tonic\n% mode\n+:minor",
            "M:3/4\nL:1/8\nK:Dm",
        ),
        ("Q:\"Slow\"\n+:1/4=50\nK:C", "Q:1/4=50\nK:C"),
        ("M:\n+:2/4\nK:C", "M:2/4\nK:C"),
        ("P:B\n+:A\nK:C", "P:BA\nK:C"),
        ("V:1\n+:octave=-1\nK:C", "V:1 octave=-1\nK:C"),
        ("U:T=\r\n+:!staccato!\nK:C", "U:T=!staccato!\nK:C"),
        ("I:MIDI\n+:transpose\n+:2\nK:C", "%%MIDI transpose 2\nK:C"),
        ("K:C\n%%MIDI transpose\n+:2", "K:C\n%%MIDI transpose 2"),
    ] {
        let heard = |header: &str| {
            let text = format!("X:1\n{header}\nP:A\nTF2 B2\nP:B\nc2|]\n");
            assert_eq!(
                listing::diagnostics_of(&text, &Options::default()),
                [],
                "{header}"
            );
            let notes = listing::notes(&text, &Options::default());
            Vec::from_iter(notes.iter().map(|it| (it.time, it.beats, it.pitch)))
        };
        assert_eq!(heard(continued), heard(whole), "{continued}");
    }
}

#[test]
fn a_mistake_in_a_continuation_is_marked_on_its_own_line() {
    let text = "X:1\nK:D % é\n+:drian\nC|]";
    assert_eq!(
        listing::diagnostics_of(text, &Options::default()),
        [("unknown-key", "drian")]
    );
}
