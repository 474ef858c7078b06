//! `fife render --loops`, `--fade` and `--seamless`.

use fife_tests::measure::*;
use fife_tests::sandbox::{Sandbox, tune};

/// Half a second for each note.
fn sandbox(music: &str) -> Sandbox {
    Sandbox::with(
        "a.abc",
        tune(
            1,
            "A",
            &format!("%%fife define a wave=sine release=400ms\n%%fife instrument a\n{music}"),
        ),
    )
}

fn render(here: &Sandbox, args: &str) -> Vec<i16> {
    here.fife(&format!("render a.abc --rate 22050 -o a.wav {args}"), 0);
    here.wav("a.wav").1
}

#[test]
fn loops_repeat_the_loop_and_go_on_to_the_end() {
    let samples = render(
        &sandbox("C [I:fife loop] E [I:fife loop end] G"),
        "--loops 3",
    );
    let heard: Vec<_> = (0..5)
        .flat_map(|at| {
            heard(
                &samples,
                0.5 * f64::from(at) + 0.38,
                0.5 * f64::from(at) + 0.5,
                &[60, 64, 67],
            )
        })
        .collect();
    assert_eq!(heard, [60, 64, 64, 64, 67]);
    assert_near(samples.len() as f64 / 22_050.0, 2.95, 0.06);
}

#[test]
fn a_fade_follows_the_last_pass() {
    let samples = render(&sandbox("A2"), "--loops 2 --fade 4s");
    assert_near(samples.len() as f64 / 22_050.0, 6.0, 0.05);
    for (time, share) in [(1.75, 1.0), (3.75, 0.5625), (5.75, 0.0625)] {
        assert_near(
            level_at(&samples, time) / level_at(&samples, 0.75),
            share,
            0.01,
        );
    }
}

/// The first and the last frame of the loop in the `smpl` chunk.
fn marked(here: &Sandbox) -> [usize; 2] {
    let file = here.read("a.wav");
    let word = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap()) as usize;
    assert_eq!(
        (&file[file.len() - 68..][..4], word(4)),
        (&b"smpl"[..], file.len() - 8)
    );
    [word(file.len() - 16), word(file.len() - 12)]
}

#[test]
fn a_seamless_file_wraps_its_tail_round() {
    let here = sandbox("C G");
    let samples = render(&here, "--seamless");
    assert_eq!(marked(&here), [0, 22_049]);
    assert!(samples == render(&here, "--loops 3")[22_050..44_100]);
    assert_eq!(heard(&samples, 0.0, 0.2, &[60, 67]), [60, 67]);
}

#[test]
fn a_seamless_file_wraps_its_reverb_round() {
    let here = sandbox("C G");
    let samples = render(&here, "--seamless --reverb-decay 3s");
    let settled = &render(&here, "--loops 12 --reverb-decay 3s")[10 * 22_050..];
    assert_eq!(samples.len(), 22_050);
    assert!((samples.iter().zip(settled)).all(|(one, other)| one.abs_diff(*other) <= 8));
}

#[test]
fn an_engine_that_obeys_the_mark_hears_what_the_player_would_play() {
    let here = sandbox("C [I:fife loop] E G");
    let samples = render(&here, "--seamless");
    let [first, last] = marked(&here);
    let engine = [&samples[..], &samples[first..=last], &samples[first..=last]].concat();
    let player = render(&here, "--loops 5");
    assert!(
        engine
            .iter()
            .zip(&player)
            .all(|(one, other)| one.abs_diff(*other) <= 1)
    );
}

/// The white notes heard in each half second, with `args` and two passes of the loop.
fn looped(music: &str, args: &str) -> String {
    let samples = render(
        &sandbox(&format!("M:1/4\n{music}")),
        &format!("--loops 2 {args}"),
    );
    let half_seconds = (samples.len() / 11_025) as u32;
    (0..half_seconds)
        .map(|at| 0.5 * f64::from(at))
        .flat_map(|time| heard(&samples, time + 0.38, time + 0.5, &[60, 64, 67, 71]))
        .map(|pitch| char::from(b"C?D?EF?G?A?B"[usize::from(pitch % 12)]))
        .collect()
}

#[test]
fn loop_bars_replace_the_loop_of_the_tune() {
    let music = "[I:fife loop] C|E|G|B|]";
    assert_eq!(looped(music, "--loop-bars 3"), "CEGBGB");
    assert_eq!(looped(music, "--loop-bars 2..3"), "CEGEGB");
    assert_eq!(looped(music, "--loop-bars 2..2 --plain"), "CEEGB");
}

#[test]
fn loop_bars_include_the_repeats_inside_them() {
    assert_eq!(looped("C|:E|G:|B|]", "--loop-bars 2..3"), "CEGEGEGEGB");
    assert_eq!(looped("|:C|E:|G|]", "--loop-bars 2..2"), "CEECEG");
}

#[test]
fn loop_bars_apply_to_a_midi_file() {
    let here = Sandbox::with_scale();
    here.fife("convert scale.abc -o scale.mid", 0);
    let seconds = |args: &str| {
        here.fife(&format!("render scale.mid --rate 8000 -o a.wav {args}"), 0);
        here.wav("a.wav").1.len() as f64 / 8000.0
    };
    assert_near(seconds("--loop-bars 2 --loops 4") - seconds(""), 6.0, 0.05);
}

#[test]
fn loop_bars_that_cannot_be_played_are_refused() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc --loop-bars 1..3", 1)
        .says("no-such-bar")
        .says("from 1 to 2");
    for wrong in ["2..1", "x", "..2", "1-2"] {
        here.fife(&format!("build scale.abc --loop-bars {wrong}"), 2)
            .says("`5..12`");
    }
    assert_eq!(here.list(""), ["scale.abc"]);
    here.fife("convert scale.abc --loop-bars 2 -o copy.abc", 0)
        .says("unfaithful");
}
