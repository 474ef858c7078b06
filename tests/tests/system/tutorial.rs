//! The tutorial's program, built from the page and heard through an ALSA device that writes to a file.

use std::fs;

use fife_tests::binary::root;
use fife_tests::markdown::blocks;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::standalone::{cargo_in, target};

const CAPTURE: &str =
    r#"pcm.!default { type file; slave.pcm { type null }; file "heard.wav"; format "wav" }"#;

fn without_silent_ends(samples: &[i16]) -> &[i16] {
    let first = samples.iter().position(|&sample| sample != 0).unwrap();
    let last = samples.iter().rposition(|&sample| sample != 0).unwrap();
    &samples[first..=last]
}

#[test]
fn the_program_plays_the_intro_and_two_passes_on_the_speaker() {
    let here = Sandbox::with("alsa.conf", CAPTURE);
    for block in blocks(include_str!("../../../docs/tutorial.md")) {
        if let Some(name) = block.file_name() {
            here.write(
                name,
                block.text.replace("../fife", root().to_str().unwrap()),
            );
        }
    }
    // The example game has the same dependencies, so its lock file pins them.
    let lock_file = root().join("examples/hopper/Cargo.lock");
    fs::copy(lock_file, here.path("Cargo.lock")).unwrap();
    Run::expecting(0, &mut cargo_in(here.path(""), "build"));

    // The device takes samples as fast as they come, so a run that does not end would fill the disk.
    let mut program = here.command_of("timeout".as_ref(), "120");
    program.arg(target().join("debug/ferry"));
    Run::expecting(0, program.env("ALSA_CONFIG_PATH", here.path("alsa.conf")));

    // ALSA writes a 44-byte header with the rate at byte 24, and then rodio's floats.
    let capture = here.read("heard.wav");
    let rate = u32::from_le_bytes(capture[24..28].try_into().unwrap());
    let floats = capture[44..].as_chunks().0.iter();
    let heard: Vec<_> = floats
        .map(|&bytes| (f32::from_ne_bytes(bytes) * 32_768.0) as i16)
        .collect();
    here.fife(
        &format!("render music/ferry.abc --loops 2 --stereo --rate {rate}"),
        0,
    );
    assert!(without_silent_ends(&heard) == without_silent_ends(&here.wav("ferry.wav").1));
}
