//! `docs/games.md`: each Rust fragment is compiled into a small program, whose sound is measured.
//!
//! The blocks that name a file make a whole crate, which `tests/tests/system/games.rs` builds.

use fife_tests::markdown::{blocks, blocks_of, section};
use fife_tests::measure::{Spectrum, during, heard, hertz};
use fife_tests::plain_blob;
use fife_tests::sandbox::{Run, Sandbox};

use super::compile_against_player;

const PAGE: &str = include_str!("../../../../docs/games.md");

const LAYERS: &str = "### Layers";
const REVERB: &str = "### Reverb";
const TRANSITIONS: &str = "## Transitions and loops";
const CONTROLLER: &str = "### The controller";

/// A bar lasts two seconds and holds one sine tone, so a pitch tells which bar is playing.
const HEADER: &str = "X:1\nM:4/4\nL:1/1\nQ:1/4=120\n%%fife instrument sine\nK:C\n";
const THEME: &str = "V:1\nc|d|[I:fife cue boss] e|f|]\nV:2\nC|C|C|C|]";
const BATTLE: &str = "a|a|]";
const THEME_BARS: [u8; 4] = [72, 74, 76, 77];
const THEME_SECOND_LAYER: u8 = 60;
const BATTLE_PITCH: u8 = 81;

/// Runs `body` with `theme` and `battle` in scope, and returns the samples that it gave to `output`.
fn run(body: &str) -> Vec<i16> {
    let here = Sandbox::with("theme.fife", plain_blob(&format!("{HEADER}{THEME}")));
    here.write("battle.fife", plain_blob(&format!("{HEADER}{BATTLE}")));
    let program = format!(
        r#"use fife_player::*;
        use std::{{io::Write, time::Duration}};

        fn output(samples: &[i16]) {{
            let bytes: Vec<_> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
            std::io::stdout().write_all(&bytes).unwrap();
        }}

        fn main() -> Result<(), Box<dyn std::error::Error>> {{
            let theme = MusicTrack::from_bytes(include_bytes!("theme.fife"))?;
            let battle = MusicTrack::from_bytes(include_bytes!("battle.fife"))?;
            {body}
            Ok(())
        }}"#
    );
    let run = Run::expecting(0, &mut compile_against_player(&here, &program));
    let pairs = run.0.stdout.as_chunks().0.iter();
    pairs.map(|&pair| i16::from_le_bytes(pair)).collect()
}

/// Six seconds of the theme, with `fragment` run after 0.8 of them.
fn run_during_theme(fragment: &str) -> Vec<i16> {
    run(&format!(
        "let mut player: Player = Player::new(22_050);
        let mut samples = vec![0; 6 * 22_050];
        let (before, after) = samples.split_at_mut(22_050 * 8 / 10);
        player.play(theme);
        player.render(before);
        {fragment}
        player.render(after);
        output(&samples);"
    ))
}

/// The pitches of the theme's melody and of the battle that sound in the 0.2 seconds from `time`.
fn melody_at(samples: &[i16], time: f64) -> Vec<u8> {
    let candidates = [&THEME_BARS[..], &[BATTLE_PITCH]].concat();
    heard(samples, time, time + 0.2, &candidates)
}

fn fragment_under(heading: &str) -> &'static str {
    let [fragment] = blocks_of(section(PAGE, heading), "rust")[..] else {
        panic!("{heading} must have one block of Rust");
    };
    fragment
}

#[test]
fn no_fragment_lacks_a_test() {
    let fragments: Vec<_> = blocks(PAGE)
        .filter(|block| block.language == "rust" && block.file_name().is_none())
        .map(|block| block.text)
        .collect();
    assert_eq!(
        fragments,
        [LAYERS, REVERB, TRANSITIONS, CONTROLLER].map(fragment_under)
    );
}

#[test]
fn the_first_bar_rings_on_in_the_reverb() {
    let [dry, wet] = ["", fragment_under(REVERB)].map(|fragment| {
        let samples = run_during_theme(fragment);
        let level = |time| {
            Spectrum::of(during(&samples, time, time + 0.2)).amplitude(hertz(THEME_BARS[0].into()))
        };
        level(2.2) / level(0.2)
    });
    assert!(dry < 0.001 && wet > 0.02, "{dry} {wet}");
}

#[test]
fn the_layer_drops_out_and_fades_back_in() {
    let samples = run_during_theme(fragment_under(LAYERS));
    let level = |time: f64| {
        Spectrum::of(during(&samples, time, time + 0.2)).amplitude(hertz(THEME_SECOND_LAYER.into()))
    };
    let full = level(0.2);
    assert!(level(0.9) < 0.2 * full);
    assert!((0.2 * full..0.8 * full).contains(&level(1.7)));
    assert!(level(3.0) > 0.95 * full);
}

#[test]
fn each_transition_does_what_its_comment_says() {
    let [first, second, boss, _] = THEME_BARS;
    // For each paragraph of the block: the pitches at 1.6, 2.2, 3.2 and 4.2 seconds.
    let expected: [[&[u8]; 4]; 5] = [
        [&[first], &[BATTLE_PITCH], &[BATTLE_PITCH], &[BATTLE_PITCH]],
        [
            &[first, BATTLE_PITCH],
            &[second, BATTLE_PITCH],
            &[BATTLE_PITCH],
            &[BATTLE_PITCH],
        ],
        [&[first], &[boss], &[boss], &[THEME_BARS[3]]],
        [&[first], &[first], &[first], &[first]],
        [&[first], &[second], &[second], &[boss]],
    ];
    let paragraphs: Vec<_> = fragment_under(TRANSITIONS).split("\n\n").collect();
    assert_eq!(paragraphs.len(), expected.len());
    for (paragraph, expected) in paragraphs.into_iter().zip(expected) {
        let samples = run_during_theme(paragraph);
        let pitches = [1.6, 2.2, 3.2, 4.2].map(|time| melody_at(&samples, time));
        assert_eq!(pitches, expected, "{paragraph}");
    }
}

#[test]
fn the_controller_starts_the_battle_a_beat_after_the_cue() {
    // Each frame of the game calls the audio callback once, so that the run does not depend on timing.
    let samples = run(&format!(
        "let callback = std::cell::RefCell::new(None::<Box<dyn FnMut(&mut [i16]) + Send>>);
        let start_audio = |render| *callback.borrow_mut() = Some(Box::new(render));
        let next_frame = || {{
            let mut block = [0; 256];
            callback.borrow_mut().as_mut().unwrap()(&mut block);
            output(&block);
        }};
        {}",
        fragment_under(CONTROLLER)
    ));
    assert_eq!(melody_at(&samples, 4.2), [THEME_BARS[2]]);
    assert_eq!(melody_at(&samples, 4.6), [BATTLE_PITCH]);
}
