//! The WAV files that `fife render` writes.

use fife_player::{MusicTrack, Player};
use fife_tests::sandbox::{Sandbox, tune};

fn peak(samples: &[i16]) -> u16 {
    samples.iter().map(|it| it.unsigned_abs()).max().unwrap()
}

fn render(notes: &str) -> Vec<i16> {
    let here = Sandbox::with("a.abc", tune(1, "A", notes));
    here.fife("render a.abc --rate 8000", 0);
    here.wav("a.wav").1
}

#[test]
fn the_default_is_16_bit_mono_at_44100_hz() {
    let here = Sandbox::with_scale();
    here.fife("render scale.abc", 0);
    let (spec, samples) = here.wav("scale.wav");
    assert_eq!(
        (spec.bits_per_sample, spec.channels, spec.sample_rate),
        (16, 1, 44_100)
    );
    assert!(
        (4 * 44_100..5 * 44_100).contains(&samples.len()),
        "{}",
        samples.len()
    );
}

#[test]
fn the_samples_are_those_that_a_game_gets_until_they_fall_silent() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    here.fife("render scale.fife --rate 22050", 0);
    let (blob, wav) = (here.read("scale.fife"), here.wav("scale.wav").1);

    let mut player: Player = Player::new(22_050);
    player.play(MusicTrack::from_bytes(&blob).unwrap());
    let mut game = vec![0; wav.len() + 22_050];
    game.chunks_mut(100)
        .for_each(|buffer| player.render(buffer));

    assert!(peak(&wav) > 3_000);
    assert!(game[..wav.len()] == wav);
    assert_eq!(peak(&game[wav.len()..]), 0);
}

#[test]
fn rests_at_both_ends_are_kept() {
    let samples = render("z2 C z|z4|z4|]");
    assert_eq!(samples.len(), 6 * 8000);
    assert_eq!(peak(&samples[..7990]), 0);
    assert!(peak(&samples[8000..12_000]) > 3_000);
}

#[test]
fn a_long_release_rings_out_past_the_written_end() {
    let samples = render("%%fife define pad wave=saw release=1500ms\n%%fife instrument pad\nA4|]");
    assert!(peak(&samples[18_000..20_000]) > 300);
    assert!(peak(&samples[samples.len() - 50..]) < 100);
    assert!(samples.len() < 5 * 8000);
}

#[test]
fn stereo_has_the_mono_sound_on_both_sides() {
    let here = Sandbox::with_scale();
    here.fife("render scale.abc -o mono.wav", 0);
    here.fife("render scale.abc -o stereo.wav --stereo", 0);
    let (spec, stereo) = here.wav("stereo.wav");
    assert_eq!(spec.channels, 2);
    assert!(
        here.wav("mono.wav")
            .1
            .iter()
            .flat_map(|&it| [it, it])
            .eq(stereo)
    );
}

#[test]
fn standard_output_gets_the_same_bytes_as_a_file() {
    let here = Sandbox::with_scale();
    here.fife("render scale.abc", 0);
    assert!(here.fife("render scale.abc -o -", 0).0.stdout == here.read("scale.wav"));
}

#[test]
fn voices_past_the_eighth_are_heard() {
    // Each voice has one note, a second after the voice before.
    let voice = |n| format!("V:{n}\n{}A z|]\n", "z2 ".repeat(n));
    let samples = render(&format!(
        "M:none\n{}",
        (0..12).map(voice).collect::<String>()
    ));
    for second in 0..12 {
        assert!(
            peak(&samples[second * 8000 + 1000..][..2000]) > 1_000,
            "voice {second}"
        );
    }
}

#[test]
fn a_sound_too_long_for_a_wav_file_is_refused() {
    let here = Sandbox::with(
        "a.abc",
        tune(1, "A", &format!("Q:1/4=30\n{}", "C4|".repeat(720))),
    );
    here.fife("render a.abc --rate 192000 --stereo", 1)
        .says("4 GiB");
    assert_eq!(here.list("."), ["a.abc"]);
}

#[test]
fn stems_have_a_voice_each_and_add_up_to_the_whole() {
    let here = Sandbox::with(
        "duet.abc",
        "L:1/4\nK:C\nV:high\n!p!c2z2|\nV:low\n!p!zC,2z|\n",
    );
    here.fife("render duet.abc", 0);
    here.fife("render duet.abc --stems -o stems", 0);
    assert_eq!(here.list("stems"), ["duet-high.wav", "duet-low.wav"]);
    let [whole, high, low] =
        ["duet.wav", "stems/duet-high.wav", "stems/duet-low.wav"].map(|name| here.wav(name).1);
    assert_eq!([high.len(), low.len()], [whole.len(); 2]);
    assert!(
        low[..22_000].iter().all(|&it| it == 0) && high[55_000..].iter().all(|it| it.abs() < 3)
    );
    assert!((0..whole.len()).all(|at| (whole[at] - high[at] - low[at]).abs() <= 2));
}

#[test]
fn a_reverb_is_that_of_a_player_with_the_same_settings() {
    use fife_player::{Reverb, Volume};
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    let blob = here.read("scale.fife");
    let cave = (Reverb::new().level(Volume::percent(60)))
        .decay(std::time::Duration::from_secs(3))
        .damping(Volume::SILENT);
    for (options, reverb) in [
        ("--reverb", Reverb::new()),
        (
            "--reverb-level 60% --reverb-decay 3s --reverb-damping 0",
            cave,
        ),
    ] {
        here.fife(&format!("render {options} scale.fife --rate 8000"), 0);
        let wav = here.wav("scale.wav").1;
        let mut memory = [0; Reverb::memory_len(8_000)];
        let mut player: Player = Player::new(8_000);
        player.set_reverb(&mut memory, reverb);
        player.play(MusicTrack::from_bytes(&blob).unwrap());
        let mut game = vec![0; wav.len() + 8_000];
        player.render(&mut game);
        assert!(wav.len() > 5 * 8_000 && wav == game[..wav.len()]);
        assert_eq!(peak(&game[wav.len()..]), 0);

        here.fife(
            &format!("review scale.fife -o page --rate 8000 {options}"),
            0,
        );
        assert!(here.wav("page/scale.wav").1 == wav);
    }
    here.fife("render scale.abc --reverb-decay 30s", 2)
        .says("from 100ms to 20s");
    here.fife("render scale.abc --reverb-level 120%", 2)
        .says("from 0% to 100%");
}

#[test]
fn stems_with_a_reverb_are_of_one_length() {
    let here = Sandbox::with("duet.abc", "L:1/4\nK:C\nV:high\nc2z2|\nV:low\nz2!ff!C,2|\n");
    here.fife("render duet.abc --reverb --rate 8000", 0);
    here.fife("render duet.abc --reverb --rate 8000 --stems -o stems", 0);
    let [whole, high, low] =
        ["duet.wav", "stems/duet-high.wav", "stems/duet-low.wav"].map(|name| here.wav(name).1);
    assert!(high.len() == low.len() && low.len() >= whole.len());
    assert!(peak(&low[17_000..]) > 100);
}
