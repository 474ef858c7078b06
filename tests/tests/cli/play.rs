//! `fife play` on Linux, with stand-ins for the programs that it pipes to.

use fife_player::{MusicTrack, Player};
use fife_tests::sandbox::{Run, Sandbox, tune};
use std::os::unix::fs::symlink;

/// Makes `bin/<program>` behave as `script` says, from the fixed scripts in `stand-ins/`.
pub fn install(here: &Sandbox, program: &str, script: &str) {
    let script = fife_tests::binary::root()
        .join("tests/stand-ins")
        .join(script);
    std::fs::create_dir_all(here.path("bin")).unwrap();
    symlink(script, here.path("bin").join(program)).unwrap();
}

fn play(here: &Sandbox, status: i32) -> Run {
    Run::expecting(
        status,
        here.command("play scale.abc").env("PATH", here.path("bin")),
    )
}

#[test]
fn each_program_gets_the_rendered_samples_and_their_format() {
    for program in ["pw-play", "paplay", "aplay"] {
        let here = Sandbox::with_scale();
        install(&here, program, "record.sh");
        play(&here, 0).says("Playing Scale (0:04.0)");

        here.fife("render scale.abc --rate 48000 --stereo", 0);
        let rendered = here
            .wav("scale.wav")
            .1
            .into_iter()
            .flat_map(i16::to_ne_bytes);
        assert!(rendered.eq(here.read(&format!("{program}.raw"))));
        let args = String::from_utf8(here.read(&format!("{program}.args"))).unwrap();
        assert!(args.starts_with("--rate=48000 --channels=2 "), "{args}");
    }
}

#[test]
fn a_reverb_is_played_as_it_is_rendered() {
    let here = Sandbox::with_scale();
    install(&here, "aplay", "record.sh");
    let mut command = here.command("play scale.abc --reverb");
    Run::expecting(0, command.env("PATH", here.path("bin")));
    here.fife("render scale.abc --rate 48000 --stereo --reverb", 0);
    let rendered = here.wav("scale.wav").1;
    assert!(rendered.len() > 5 * 2 * 48_000);
    assert!((rendered.into_iter().flat_map(i16::to_ne_bytes)).eq(here.read("aplay.raw")));
}

#[test]
fn with_voices_a_source_or_a_blob_is_played_as_a_player_of_that_size_plays_it() {
    let ringing = "%%fife define ring release=3s\n%%fife instrument ring\n%%fife pan 0.5\nCEGc|]";
    let here = Sandbox::with("a.abc", tune(1, "A", ringing));
    install(&here, "aplay", "record.sh");
    let played = |args: &str| {
        let mut command = here.command(&format!("play {args}"));
        Run::expecting(0, command.env("PATH", here.path("bin")));
        here.read("aplay.raw")
    };
    here.fife("build a.abc", 0);
    let blob = here.read("a.fife");
    let mut player: Player<2> = Player::new(48_000);
    player.play(MusicTrack::from_bytes(&blob).unwrap());
    let mut frames = vec![[0; 2]; 8 * 48_000];
    player.render_stereo(&mut frames);
    let samples = frames.into_iter().flatten();
    let expected: Vec<_> = samples.flat_map(i16::to_ne_bytes).collect();

    for file in ["a.abc", "a.fife"] {
        let heard = played(&format!("{file} --voices 2"));
        let rest = expected.strip_prefix(&heard[..]).expect(file);
        assert!(rest.iter().all(|&byte| byte == 0), "{file} ends early");
    }
    assert!(!expected.starts_with(&played("a.fife")));
}

#[test]
fn a_program_without_its_server_gives_way_to_the_next() {
    let here = Sandbox::with_scale();
    install(&here, "pw-play", "refuse.sh");
    install(&here, "paplay", "record.sh");
    install(&here, "aplay", "record.sh");
    assert!(!play(&here, 0).stderr().contains("refused"));
    assert!(here.read("paplay.raw").len() >= 4 * 48_000 * 4);
    assert!(!here.path("aplay.raw").exists());
}

#[test]
fn when_every_program_fails_their_reasons_are_shown() {
    let here = Sandbox::with_scale();
    install(&here, "paplay", "refuse.sh");
    play(&here, 1).says("paplay failed (Connection refused)");
}

#[test]
fn with_no_program_the_fix_is_named() {
    play(&Sandbox::with_scale(), 1)
        .says("alsa-utils")
        .says("--features alsa");
}

#[test]
fn from_and_tempo_choose_where_and_how_fast() {
    let here = Sandbox::with_scale();
    install(&here, "aplay", "record.sh");
    for (args, seconds) in [
        ("--from 2", 2.0),
        ("--tempo 240", 2.0),
        ("--from 2 --tempo 80%", 2.5),
    ] {
        Run::expecting(
            0,
            here.command(&format!("play scale.abc {args}"))
                .env("PATH", here.path("bin")),
        );
        let heard = here.read("aplay.raw").len() as f64 / (4.0 * 48_000.0);
        assert!(
            (seconds..seconds + 0.25).contains(&heard),
            "{args}: {heard}"
        );
    }
    here.fife("play scale.abc --from 3", 1)
        .says("its last is bar 2");
}
