//! The recipes of `docs/engines.md` and the Bevy example, heard through an ALSA device that writes to
//! a file. `.ci/engines.sh` installs what they need, and runs these.

use std::fs::{self, File};
use std::path::Path;

use fife_tests::binary::root;
use fife_tests::markdown::{blocks, section};
use fife_tests::measure::{Spectrum, assert_near, cents, decibels, rms};
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::{cargo_in, target};

const PAGE: &str = include_str!("../../../docs/engines.md");
const CAPTURE: &str =
    r#"pcm.!default { type file; slave.pcm { type null }; file "heard.wav"; format "wav" }"#;

/// Saves the tune and the files under `heading`, and builds them with the versions in `lock_file`.
fn build(heading: &str, lock_file: &str) -> Sandbox {
    let here = Sandbox::with("alsa.conf", CAPTURE);
    for block in blocks(section(PAGE, "## The tune")).chain(blocks(section(PAGE, heading))) {
        if let Some(name) = block.file_name() {
            here.write(
                name,
                block.text.replace("../fife", root().to_str().unwrap()),
            );
        }
    }
    fs::copy(root().join(lock_file), here.path("Cargo.lock")).unwrap();
    Run::expecting(0, &mut cargo_in(here.path(""), "build"));
    here
}

/// Runs a program whose assets are in `package`, with `input` as its standard input.
fn run(here: &Sandbox, program: &str, package: &Path, input: &str) -> Run {
    here.write("input.txt", input);
    // The device takes samples as fast as they come, so a run that does not end would fill the disk.
    let mut command = here.command_of("timeout".as_ref(), "120");
    command
        .arg(target().join("debug").join(program))
        .env("ALSA_CONFIG_PATH", here.path("alsa.conf"))
        .env("CARGO_MANIFEST_DIR", package)
        .stdin(File::open(here.path("input.txt")).unwrap());
    Run::expecting(0, &mut command)
}

/// The rate and the stereo samples that the device got. ALSA writes a 44-byte header, and then floats.
fn capture(here: &Sandbox) -> (u32, Vec<i16>) {
    let capture = here.read("heard.wav");
    let rate = u32::from_le_bytes(capture[24..28].try_into().unwrap());
    let floats = capture[44..].as_chunks().0.iter();
    let samples = floats.map(|&bytes| (f32::from_ne_bytes(bytes) * 32_768.0) as i16);
    (rate, samples.collect())
}

/// The first 3.9 seconds of sound. A program may end while the last of its four are in a buffer.
fn opening(samples: &[i16], rate: u32) -> &[i16] {
    let first = samples.iter().position(|&sample| sample != 0).unwrap();
    &samples[first..][..2 * rate as usize * 39 / 10]
}

/// Runs a recipe. Returns the device's rate, what it heard, and what `fife render` gives at that rate.
fn hear_recipe(heading: &str, program: &str, lock_file: &str) -> (u32, [Vec<i16>; 2]) {
    let here = build(heading, lock_file);
    let run = run(&here, program, &here.path(""), "");
    assert_eq!(run.stdout(), "cue boss\n");
    let (rate, heard) = capture(&here);
    here.fife(
        &format!("render assets/theme.abc --stereo --rate {rate}"),
        0,
    );
    let both = [heard, here.wav("theme.wav").1];
    (rate, both.map(|samples| opening(&samples, rate).to_vec()))
}

/// For a player whose rate need not be the device's: each eighth note has the right pitch and level.
fn assert_alike((rate, both): (u32, [Vec<i16>; 2])) {
    let [heard, rendered] = both.map(|samples| Vec::from_iter(samples.into_iter().step_by(2)));
    let eighth = rate as usize / 4;
    for (heard, rendered) in heard.chunks(eighth).zip(rendered.chunks(eighth)) {
        let [heard_pitch, pitch] = [heard, rendered].map(|note| Spectrum::of(note).strongest());
        assert_near(cents(heard_pitch, pitch), 0.0, 2.0);
        assert_near(decibels(rms(heard) / rms(rendered)), 0.0, 0.5);
    }
}

#[test]
fn the_rodio_recipe_plays_the_tune_and_prints_its_cue() {
    let (_, [heard, rendered]) =
        hear_recipe("## rodio", "rodio-game", "examples/hopper/Cargo.lock");
    assert!(heard == rendered);
}

#[test]
fn the_kira_recipe_plays_the_tune_and_prints_its_cue() {
    // The player's 48,000 Hz is the rate that kira's version of cpal chooses.
    let (rate, [heard, rendered]) = hear_recipe("## kira", "kira-game", "Cargo.lock");
    assert!(heard == rendered, "at {rate} Hz");
}

#[test]
fn the_callback_recipe_plays_the_tune_and_prints_its_cue() {
    let (_, [heard, rendered]) = hear_recipe("## Your own callback", "cpal-game", "Cargo.lock");
    assert!(heard == rendered);
}

#[test]
fn the_bevy_recipe_plays_the_tune_and_prints_its_cue() {
    // Bevy opens this device at 44,100 Hz, and resamples.
    assert_alike(hear_recipe("## Bevy", "bevy-game", "bevy/Cargo.lock"));
}

#[test]
fn the_bevy_example_judges_each_press_and_ends_with_its_song() {
    let mut cargo = cargo_in(
        "bevy",
        "build --locked --features compile --example drummer",
    );
    Run::expecting(0, &mut cargo);
    let here = Sandbox::with("alsa.conf", CAPTURE);
    let run = run(&here, "examples/drummer", &root().join("bevy"), "\n\n\n");
    let count = |wanted: &[&str]| {
        run.stdout()
            .lines()
            .filter(|line| wanted.contains(line))
            .count()
    };
    assert_eq!(
        [
            count(&["hit", "miss"]),
            count(&["go!"]),
            count(&["* * * * "])
        ],
        [3, 2, 9]
    );
    assert!(
        run.stdout()
            .ends_with(&format!("Score: {}\n", count(&["hit"])))
    );
    assert!(
        !run.stderr().contains("WARN") && !run.stderr().contains("ERROR"),
        "{}",
        run.stderr()
    );
    assert!(capture(&here).1.iter().any(|&sample| sample > 3_000));
}
