//! The Pico's two firmwares in the rp2040js emulator, judged by their pins alone.

use std::fs;

use fife_tests::binary::root;
use fife_tests::measure::assert_near;
use fife_tests::sandbox::{Run, Sandbox};
use serde_json::Value;

use crate::boards::to_levels;
use crate::targets::{ARM, build};

const RATE: usize = 32_000;
/// When the button goes down, and when the run ends, in seconds from reset.
const PRESS: f64 = 1.7;
const END: f64 = 1.8;
/// The theme has four beats in a bar, at 152 a minute.
const BAR_SECONDS: f64 = 4.0 * 60.0 / 152.0;

/// Runs a firmware, and checks its rate and its LED. Returns what its pins played, `per_sample` values
/// for each sample, and the theme as `fife render` gives it with `render_args`.
fn capture(
    program: &str,
    wiring: &str,
    per_sample: usize,
    render_args: &str,
) -> (Vec<i16>, Vec<i16>) {
    let here = Sandbox::with(
        "theme.abc",
        fs::read(root().join("corpus/skyward-run.abc")).unwrap(),
    );
    let mut objcopy = here.command_of("llvm-objcopy".as_ref(), "-O binary");
    Run::expecting(
        0,
        objcopy
            .arg(build(ARM, "rp2040").join(program))
            .arg("flash.bin"),
    );
    let mut node = here.command_of("timeout".as_ref(), "600 node");
    node.arg(root().join("tests/boards/rp2040js/capture.js"));
    node.args(["flash.bin", wiring, &END.to_string(), &PRESS.to_string()]);
    let capture = Run::expecting(0, &mut node).json().remove(0);

    let number = |value: &Value| value.as_f64().unwrap();
    let list = |name: &str| capture[name].as_array().unwrap().iter().map(number);
    let values: Vec<_> = list("values").map(|value| value as i16).collect();
    let seconds = number(&capture["end"]) - number(&capture["start"]);
    assert_near(
        values.len() as f64 / per_sample as f64 / seconds,
        RATE as f64,
        1.0,
    );

    // The game looks at its events 60 times a second, and they come up to 16 ms ahead of the sound.
    let flashes: Vec<_> = list("flashes").collect();
    assert_eq!(flashes.len(), 2);
    assert_near(flashes[1] - flashes[0], BAR_SECONDS, 0.035);

    here.fife(
        &format!("render theme.abc --rate {RATE} --voices 8 {render_args}"),
        0,
    );
    (values, here.wav("theme.wav").1)
}

/// Checks that `played` is silence, then exactly the theme until the button goes down, and then not.
#[track_caller]
fn assert_plays_theme_then_coin(played: &[i16], theme: &[i16], silence: i16, channels: usize) {
    let start = |values: &[i16]| values.iter().position(|&value| value != silence).unwrap();
    let (played_start, theme_start) = (start(played), start(theme));
    // A swap of left and right would move the start by one value.
    assert_eq!(played_start % channels, theme_start % channels);
    let mut pairs = played[played_start..].iter().zip(&theme[theme_start..]);
    let matching = pairs
        .position(|(left, right)| left != right)
        .expect("the coin sounds");
    let first_difference = (played_start + matching) as f64 / (channels * RATE) as f64;
    assert!(
        (PRESS - 0.005..PRESS + 0.04).contains(&first_difference),
        "{first_difference}"
    );
}

#[test]
fn the_pwm_pin_plays_what_fife_render_writes() {
    const PULSES: usize = 4;
    const LEVELS: i32 = 1_000;
    let (widths, theme) = capture("pwm", "pwm", PULSES, "");
    let silence = to_levels(&[0], LEVELS)[0];
    let start = widths.iter().position(|&width| width != silence).unwrap();
    let samples = widths[start % PULSES..].as_chunks::<PULSES>().0;
    assert!(samples.iter().all(|pulses| *pulses == [pulses[0]; PULSES]));
    let levels: Vec<_> = samples.iter().map(|pulses| pulses[0]).collect();
    assert_plays_theme_then_coin(&levels, &to_levels(&theme, LEVELS), silence, 1);
}

#[test]
fn the_i2s_pins_play_what_fife_render_writes() {
    let (words, theme) = capture("rp2040", "i2s", 2, "--stereo");
    assert_plays_theme_then_coin(&words, &theme, 0, 2);
}
