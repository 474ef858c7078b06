use fife_player::{MusicTrack, Player};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use fife_tests::measure::*;
use fife_tests::playback::*;

const SLOW: &str = "attack=200ms decay=400ms sustain=0.5 release=300ms";

fn assert_levels(samples: &[i16], expected: &[(f64, f64)]) {
    let top = rms(during(&sound("", "a", 1.0), 0.5, 0.9));
    for &(time, share) in expected {
        let heard = rms(during(samples, time - 0.005, time + 0.005)) / top;
        assert!(
            (heard - share).abs() < 0.03,
            "at {time} s the level is {heard}, not {share}"
        );
    }
}

#[test]
fn follows_attack_decay_sustain_and_release() {
    let levels = [
        (0.1, 0.5),
        (0.2, 1.0),
        (0.4, 0.75),
        (0.6, 0.5),
        (0.99, 0.5),
        (1.15, 0.25),
        (1.31, 0.0),
    ];
    assert_levels(&sound(SLOW, "a", 1.5), &levels);
}

#[test]
fn a_short_note_releases_from_wherever_it_has_got_to() {
    assert_levels(
        &sound(SLOW, "a/10 z", 1.0),
        &[(0.05, 0.25), (0.25, 0.25), (0.41, 0.0)],
    );
}

#[test]
fn no_attack_is_at_full_level_on_the_first_sample() {
    for wave in ["pulse", "saw"] {
        let samples = sound(&format!("wave={wave} attack=0ms"), "a", 0.5);
        let first = f64::from(samples[onsets(&samples)[0]]);
        assert!(
            first > 0.95 * peak(during(&samples, 0.3, 0.5)),
            "{wave} starts at {first}"
        );
    }
}

#[test]
fn a_fast_attack_and_release_are_ramps_and_not_stairs() {
    // The pulse is so low that no edge falls in either stage.
    let samples = sound("attack=2ms release=5ms", "C,,,,/64", 0.03);
    assert!(largest_jump(&samples) < peak(&samples) / 35.0);
}

#[test]
fn the_output_is_zero_soon_after_the_last_release() {
    let blob = blob(FOUR_VOICE_TUNE);
    let mut player = playing::<8>(&blob);
    let samples = take(&mut player, 8.0);
    let end = 4.0 * 60.0 / 133.0 + 7.0 * 60.0 / 97.0;
    assert!(peak(during(&samples, end - 0.1, end)) > 1000.0);
    assert_eq!(peak(during(&samples, end + 0.13, 8.0)), 0.0);
    assert!(player.is_silent());
}

fn random_note() -> impl Strategy<Value = String> {
    let wave = prop::sample::select(vec!["pulse", "triangle", "saw", "noise", "short-noise"]);
    let time = || prop::sample::select(vec![0, 1, 3, 20, 150]);
    (wave, 1..100, [time(), time(), time()], 0..=4, 0..128u8, 1..40).prop_map(
        |(wave, duty, [attack, decay, release], sustain, midi, length)| {
            let name = format!("{wave}{duty}x{midi}");
            format!(
                "%%fife define {name} wave={wave} duty={duty}/100 attack={attack}ms decay={decay}ms \
                 sustain={sustain}/4 release={release}ms\n%%fife instrument {name}\n[z/64{}{length}/64]\n",
                note(midi)
            )
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), cases: 64, ..ProptestConfig::default() })]

    /// Any slope that a voice failed to take back would stay in the integrator for ever.
    #[test]
    fn random_play_with_stealing_ends_in_exact_silence(
        notes in prop::collection::vec(random_note(), 1..120),
        rate in 4_000..192_000u32,
    ) {
        let blob = blob(&notes.concat());
        let mut player: Player<3> = Player::new(rate);
        player.play(MusicTrack::from_bytes(&blob).unwrap());
        let mut samples = vec![0; 4 * rate as usize];
        player.render(&mut samples);
        prop_assert!(player.is_silent());
        prop_assert_eq!(peak(&samples[samples.len() - 500..]), 0.0);
    }
}
