//! If two versions of a tune give different samples or events, their comparison is not empty.
//!
//! A tune is a template with slots, and each slot has a few choices. The second version chooses
//! again in one or two of them.

use fife::diff::{self, ChangeKind};
use fife::{Options, Tune};
use fife_player::{Looping, Player};
use fife_tests::listing;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Low, to keep the test quick. Every note of the tunes is below half of it.
const RATE: u32 = 8_000;
/// Enough to reach the second pass of the longest tune.
const SECONDS: usize = 10;

/// Joined in order, with one choice from each, these make a tune.
const SLOTS: &[&[&str]] = &[
    &["X:1\nL:1/4\n"],
    &["M:4/4\n", "M:C\n", "M:2/2\n", "M:8/8\n", "M:none\n"],
    &["Q:1/4=240\n", "Q:1/2=120\n", "Q:1/4=241\n"],
    &["%%fife define lead wave="],
    &["pulse", "saw", "sine"],
    &["", " attack=9ms", " level=-1dB", " pan=0.5", " program=3"],
    &["", " vibrato=9cents", " transpose=1cents", " glide=50ms"],
    &["\n", "\n%%fife define kick from=kick level=0dB\n"],
    &["K:C\n", "K:Am\n", "K:G\n"],
    &["V:1\n%%fife instrument lead\n"],
    &["", "%%fife swing 3:2\n", "%%fife pan -0.25\n"],
    &["", "P:A\n", "P:B\n"],
    &["", "!mf!", "!p!"],
    &["", "\"C\"", "\"Am\""],
    &[
        "C D",
        "(C D)",
        ".C D",
        "C>D",
        "C-C",
        "!accent!C D",
        "{E}C D",
    ],
    &[
        "",
        "[I:fife cue a]",
        "[I:fife cue b]",
        "[I:fife cue a][I:fife cue b]",
    ],
    &["[EG]2", "[GE]2", "[E^/G]2", "TE2", "HE2", "E/F/G", "(3EFG"],
    &["|", "||", ":|", "|[I:fife loop]", "[I:fife loop end]|"],
    &["", "[P:C]", "[Q:1/4=240]", "[Q:1/4=200]", "[M:2/2]"],
    &["", "[I:fife instrument flute]", "[I:fife cue a]"],
    &[
        "c4",
        "c2 z2",
        "c3",
        "c2|c2",
        "c2-c2",
        "c2-[I:MIDI control 11 100]c2",
        "c2-[I:MIDI control 11 101]c2",
        "c3-[I:MIDI pitchbend 70 0]c",
        "c3-[I:MIDI control 10 90]c",
        "!<(!c3 !<)!c",
        "!-(!c2 !-)!e2",
        "\"^rit.\"c2 c2",
        "c2 [I:fife loop] c2",
    ],
    &["|]\n", "[I:fife cue end]|]\n", "|z4|]\n"],
    &["V:2\n", "V:low\n"],
    &["", "%%MIDI channel 10\n", "%%MIDI program 33\n"],
    &["", "%%MIDI control 7 126\n", "%%MIDI control 10 70\n"],
    &["C,,4|D,,4|]", "C,,4|D,,2 D,,2|]", "z4|z4|]", "C,,4-|C,,4|]"],
];

fn text_of(choices: &[usize]) -> String {
    let chosen = SLOTS.iter().zip(choices);
    chosen
        .map(|(slot, choice)| slot[choice % slot.len()])
        .collect()
}

/// The stereo samples of a looping player, and its events as text.
fn playback(tune: &Tune) -> (Vec<[i16; 2]>, Vec<String>) {
    let mut player: Player = Player::new(RATE);
    player.set_looping(Looping::Endless);
    player.play(tune.blob().unwrap().track());
    let mut frames = vec![[0; 2]; SECONDS * RATE as usize];
    let mut events = Vec::new();
    player.render_with_events(&mut frames, |event| {
        events.push(format!("{event:?}"));
    });
    (frames, events)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn versions_that_play_differently_have_a_change(
        choices in prop::collection::vec(0..840usize, SLOTS.len()),
        edits in prop::collection::vec((0..SLOTS.len(), 1..840usize), 1..=2),
    ) {
        let mut edited = choices.clone();
        for (slot, step) in edits {
            edited[slot] += step;
        }
        let texts = [text_of(&choices), text_of(&edited)];
        let sources = texts.each_ref().map(|text| listing::tune(text, &Options::default()));
        let blobs = sources.each_ref().map(|tune| Tune::from(tune.blob().unwrap().clone()));
        let play_alike = playback(&sources[0]) == playback(&sources[1]);
        let [old_text, new_text] = &texts;
        for [old, new] in [&sources, &blobs] {
            let changes = diff::compare(old, new, None).unwrap().changes;
            prop_assert!(play_alike || !changes.is_empty(), "{old_text}\n\n{new_text}");
            // This kind does not say what changed.
            let is_named = changes.iter().all(|change| change.kind != ChangeKind::OtherInstruments);
            prop_assert!(is_named, "{old_text}\n\n{new_text}");
        }
    }
}
