//! `--voices` as the size of the player: its samples, its cost, and the notes that it cuts.

use fife_player::{MusicTrack, Player};
use fife_tests::sandbox::{Sandbox, tune};
use serde_json::json;

/// Each note rings on under the next three.
const RINGING: &str = "%%fife define ring release=3s\n%%fife instrument ring\nz4|CEGc|]";

#[test]
fn render_and_review_give_the_samples_of_the_player_for_a_source_or_a_blob() {
    let here = Sandbox::with("a.abc", tune(1, "A", RINGING));
    here.fife("build a.abc", 0);
    let blob = here.read("a.fife");
    for (command, wav) in [
        ("render a.abc -o source.wav", "source.wav"),
        ("render a.fife -o blob.wav", "blob.wav"),
        ("review a.abc -o page", "page/a.wav"),
    ] {
        let run = here.fife(&format!("{command} --voices 2 --rate 8000"), 0);
        assert!(!run.stderr().contains("warning"), "{run:?}");
        let (_, samples) = here.wav(wav);
        let mut player: Player<2> = Player::new(8_000);
        let mut expected = vec![0; samples.len()];
        player.play(MusicTrack::from_bytes(&blob).unwrap());
        player.render(&mut expected);
        assert!(samples.len() > 32_000 && samples == expected, "{command}");
    }
    here.fife("render a.fife --rate 8000", 0);
    assert!(here.wav("a.wav").1 != here.wav("blob.wav").1);
}

#[test]
fn check_names_the_bars_in_which_the_player_cuts_a_note() {
    let here = Sandbox::with("a.abc", tune(1, "A", RINGING));
    here.fife("check a.abc --voices 2 --deny-warnings", 0)
        .says("cut-tails")
        .says("a `Player<2>` cuts 2 ringing tails of `A` in bar 2");
    let roomy = here.fife("check a.abc --voices 4", 0);
    assert!(!roomy.stderr().contains("cut"), "{roomy:?}");

    here.write("b.abc", tune(1, "B", "C4|[CEG]4|D4|[DFA]4|]"));
    here.fife("build b.abc", 0);
    here.fife("check b.fife --voices 2 --deny-warnings", 1)
        .says("cut-notes")
        .says("cuts 2 held notes of `B` in bars 2 and 4")
        .says("play it on a `Player<3>`");
}

#[test]
fn a_blob_with_too_many_streams_is_not_thinned_in_silence() {
    let here = Sandbox::with("a.abc", tune(1, "A", "V:1\nC4|z4|]\nV:2\nz4|E2G2|]"));
    here.fife("build a.abc", 0);
    here.fife("check a.fife --voices 1", 0)
        .says("reads only 1 stream of `A`, and leaves out 2 notes from bar 2 on");
    here.fife("build a.fife --voices 1 -o b.fife", 0)
        .says("already-built");
}

#[test]
fn info_gives_the_cycles_of_the_device_as_text_and_as_json() {
    let book = tune(7, "A", RINGING) + &tune(8, "Broken", crate::BROKEN);
    let here = Sandbox::with("a.abc", book);
    let options = "a.abc --voices 3 --rate 32000 --stereo";
    let lines = here.fife(&format!("info {options} --json"), 1).json();
    let (facts, cycles) = (&lines[0], &lines[0]["cycles"]);
    let expected = json!({
        "file": "a.abc", "index": 0, "title": "A", "number": 7, "bytes": facts["bytes"], "seconds": 4.0,
        "notes": 4, "streams": ["1"], "voices": 1, "features": [], "optional_features": [],
        "device": {"voices": 3, "rate": 32_000, "stereo": true}, "cycles": cycles,
    });
    assert_eq!(facts, &expected);
    assert!(lines[1]["error"].is_string() && lines.len() == 2);

    let [mean, worst] = ["mean", "worst_block"].map(|name| cycles[name].as_f64().unwrap());
    assert!(0.0 < mean && mean < worst);
    let text = here.fife(&format!("info {options}"), 1);
    let worst = worst.ceil();
    let line = format!("  cycles    {mean:.0} a sample, and up to {worst} in the worst block\n");
    assert!(text.stdout().contains(&line), "{text:?}");
    assert!(
        text.stdout()
            .ends_with("a Player<3> in stereo at 32000 Hz\n")
    );
}
