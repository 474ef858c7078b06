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
        ("+1+D E +++F +2+G|", "DEFG|"),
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
