//! `--voices`

use fife::Options;
use fife_tests::listing::{self, format_notes};
use fife_tests::measure::*;
use fife_tests::playback::*;

fn fitted(voices: u8) -> Options {
    let mut options = Options::default();
    options.voices = voices.try_into().ok();
    options
}

const CHOIR: &str = "L:1/4\nK:C\nV:1\n\"C\"[eg]4\nV:2\nc4\nV:3\n[G,c]4\nV:4\n[C,,C,]4\n";

#[test]
fn melody_and_bass_are_kept_longest_and_accompaniment_goes_first() {
    for (voices, kept) in [
        (1, &[79][..]),
        (2, &[36, 79]),
        (3, &[36, 72, 79]),
        (6, &[36, 48, 55, 72, 76, 79]),
    ] {
        let mut pitches: Vec<_> = listing::notes(CHOIR, &fitted(voices))
            .iter()
            .map(|it| it.pitch as u8)
            .collect();
        pitches.sort_unstable();
        assert_eq!(pitches, kept, "on {voices} voices");
    }
}

#[test]
fn an_inner_note_gives_way_to_the_melody_and_the_report_says_so() {
    let text = "L:1/4\nK:C\nV:1\nz2 g2\nV:2\nE4\nV:3\nC,4\n";
    assert_eq!(
        format_notes(&listing::notes(text, &fitted(2))),
        "0:64*2 0:48*4 2:79*2"
    );
    let tune = listing::tune(text, &fitted(2));
    assert_eq!(
        tune.diagnostics()[0].message,
        "to fit a player of 2 voices: 2 loses 0 of 1 notes, and 1 end early; 3 streams are merged into 2"
    );
}

#[test]
fn a_fitted_tune_plays_with_no_note_stolen() {
    let blob = fife_tests::blob(&format!("L:1/4\nK:C\n{FOUR_VOICE_TUNE}"), &fitted(3));
    let mut player = playing::<3>(&blob);
    assert!(peak(&take(&mut player, 7.0)) > 8_000.0);
    assert_eq!((player.stolen_notes(), track(&blob).streams()), (0, 3));
}

#[test]
fn a_tune_that_fits_is_left_alone() {
    assert_eq!(
        fife_tests::blob(CHOIR, &fitted(20)),
        fife_tests::blob(CHOIR, &Options::default())
    );
}
