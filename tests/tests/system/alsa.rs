//! `fife play` on an ALSA device that writes what it is given to a file.

use fife_tests::binary::{self, Build};
use fife_tests::sandbox::{Run, Sandbox};
use std::path::Path;
use std::sync::LazyLock;

/// Apart from the default build, which other tests are running, but from the same compiled crates.
static WITH_ALSA: LazyLock<Build> = LazyLock::new(|| {
    let target = concat!("--target-dir=", env!("CARGO_TARGET_TMPDIR"), "/alsa");
    let shared = concat!(
        "--config=build.build-dir='",
        env!("CARGO_TARGET_TMPDIR"),
        "/..'"
    );
    Build::with(&["--features=fife/alsa", target, shared])
});

const CAPTURE: &str =
    r#"pcm.!default { type file; slave.pcm { type null }; file "heard.wav"; format "wav" }"#;

fn play(here: &Sandbox, fife: &Path, alsa_config: &str, status: i32) -> Run {
    here.write("alsa.conf", alsa_config);
    // The device takes samples as fast as they come, so a run that does not end would fill the disk.
    let mut command = here.command_of("/usr/bin/timeout".as_ref(), "20");
    command.arg(fife).args(["play", "scale.abc"]);
    command.env("ALSA_CONFIG_PATH", here.path("alsa.conf"));
    Run::expecting(status, command.env("PATH", here.path("bin")))
}

/// Checks that the device got the samples of `fife render`, with only silence around them.
fn assert_heard_whole(here: &Sandbox, decode: fn(&[u8]) -> Vec<i16>) {
    let capture = here.read("heard.wav");
    let (header, data) = capture.split_at(44);
    let (channels, rate) = (
        header[22],
        u32::from_le_bytes(header[24..28].try_into().unwrap()),
    );
    assert_eq!(channels, 2);

    here.fife(&format!("render scale.abc --stereo --rate {rate}"), 0);
    assert!(trimmed(&decode(data)) == trimmed(&here.wav("scale.wav").1));
}

fn trimmed(samples: &[i16]) -> &[i16] {
    let first = samples.iter().position(|&it| it != 0).unwrap();
    let last = samples.iter().rposition(|&it| it != 0).unwrap();
    &samples[first..=last]
}

#[test]
fn rodio_sends_the_device_the_rendered_samples() {
    let here = Sandbox::with_scale();
    play(&here, &WITH_ALSA.fife, CAPTURE, 0);
    assert_heard_whole(&here, |data| {
        let floats = data.as_chunks().0.iter().map(|&it| f32::from_ne_bytes(it));
        floats.map(|it| (it * 32_768.0) as i16).collect()
    });
}

#[test]
fn rodio_without_a_device_names_the_fix() {
    let run = play(&Sandbox::with_scale(), &WITH_ALSA.fife, "", 1);
    run.says("no-speaker").says("fife render");
}

#[test]
fn the_real_aplay_sends_the_device_the_rendered_samples() {
    let here = Sandbox::with_scale();
    std::fs::create_dir(here.path("bin")).unwrap();
    std::os::unix::fs::symlink("/usr/bin/aplay", here.path("bin/aplay")).unwrap();
    play(&here, &binary::DEFAULT.fife, CAPTURE, 0);
    assert_heard_whole(&here, |data| {
        (data.as_chunks().0.iter().map(|&it| i16::from_ne_bytes(it))).collect()
    });
}
