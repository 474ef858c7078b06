//! Ramps are smooth, and keep their place through the game's calls.

use std::time::Duration;

use fife_player::{Looping, Speed};
use fife_tests::measure::*;
use fife_tests::playback::{playing, take, track};

use crate::performed::*;

/// Rises from level 60 to 120 in four seconds, and by three semitones in the last three.
fn swelling_slide() -> Vec<u8> {
    abc("!p!!<(!!-(!A4 !<)!!ff!!-)!c")
}

/// Checks that `samples` are those of [`swelling_slide`] from `start` seconds on, at `speed`.
#[track_caller]
fn assert_continues_from(samples: &[i16], start: f64, speed: f64) {
    let whole = render(&swelling_slide(), 4.0);
    for time in [0.2, 0.5] {
        let written = start + time * speed;
        assert_pitches(samples, &[(time, 68.0 + written.max(1.0))]);
        let level = |samples, at: f64| rms(during(samples, at - 0.02, at + 0.02));
        assert_near(
            decibels(level(samples, time) / level(&whole, written)),
            0.0,
            0.3,
        );
    }
}

#[test]
fn a_fast_swell_has_no_zipper_noise() {
    for wave in ["sine", "triangle"] {
        // The band between the fundamental and the third harmonic, where steps would put sidebands.
        let [swelling, steady] = ["!ppp!!<(!A/ !<)!!fff!z", "!mp!A/ z"].map(|music| {
            let samples = render(&abc_on(&format!("wave={wave}"), music), 0.5);
            let spectrum = Spectrum::of(during(&samples, 0.05, 0.45));
            spectrum.band(520.0, 1240.0) / spectrum.amplitude(440.0)
        });
        let added = decibels((swelling * swelling - steady * steady).max(1e-12).sqrt());
        assert!(added < -60.0, "{wave}: {added} dB");
    }
}

#[test]
fn a_sudden_change_of_volume_does_not_click() {
    // A quarter of a cycle off the second, so that the change falls on a peak of the wave.
    let samples = render(&abc("A1761/1760-[I:MIDI control 7 10]A"), 2.0);
    let steady = largest_jump(during(&samples, 0.5, 0.6));
    assert!(largest_jump(during(&samples, 0.9, 1.1)) < 1.1 * steady);
}

#[test]
fn a_slide_has_no_audible_steps() {
    let samples = render(&abc("!-(!A !-)!a"), 1.0);
    for pair in cycles(during(&samples, 0.3, 0.95)).windows(2) {
        assert_near(cents(pair[1].1, pair[0].1), 3.0, 8.0);
    }
}

#[test]
fn a_seek_lands_in_the_middle_of_a_ramp() {
    let blob = swelling_slide();
    let mut player = playing::<8>(&blob);
    for target in [3.0, 1.5] {
        player.seek_time(Duration::from_secs_f64(target));
        assert_continues_from(&take(&mut player, 0.6), target, 1.0);
    }
}

#[test]
fn a_ramp_waits_during_a_pause() {
    let blob = swelling_slide();
    let mut player = playing::<8>(&blob);
    take(&mut player, 2.0);
    player.pause();
    take(&mut player, 1.0);
    let paused_at = player.time().as_secs_f64();
    assert_near(paused_at, 2.0, 0.05);
    player.resume();
    assert_continues_from(&take(&mut player, 0.6), paused_at, 1.0);
}

#[test]
fn every_pass_of_a_loop_has_its_ramps() {
    let blob = swelling_slide();
    let mut player = playing::<8>(&blob);
    player.set_looping(Looping::Endless);
    take(&mut player, 12.0);
    assert_continues_from(&take(&mut player, 0.6), 2.0, 1.0);
}

#[test]
fn a_controller_is_restored_when_a_loop_goes_back() {
    let blob = abc("A-[I:MIDI control 7 64][I:MIDI pitchbend 96 0]A");
    let mut player = playing::<8>(&blob);
    player.set_looping(Looping::Endless);
    let samples = take(&mut player, 4.0);
    assert_levels(
        &samples,
        &[(0.5, 127.0), (1.5, 64.0), (2.5, 127.0), (3.5, 64.0)],
    );
    assert_pitches(&samples, &[(1.5, 70.0), (2.5, 69.0), (3.5, 70.0)]);
}

#[test]
fn ramps_follow_the_speed() {
    let blob = swelling_slide();
    let mut player = playing::<8>(&blob);
    player.set_speed(Speed::percent(200));
    take(&mut player, 1.0);
    assert_continues_from(&take(&mut player, 0.6), 2.0, 2.0);
}

#[test]
fn the_length_of_a_buffer_does_not_change_a_ramp() {
    let blob = swelling_slide();
    let whole = render(&blob, 2.0);
    let mut player = playing::<8>(&blob);
    let mut pieces = vec![0; whole.len()];
    pieces.chunks_mut(37).for_each(|piece| player.render(piece));
    assert!(pieces == whole);
}

#[test]
fn ramps_add_no_feature_that_a_player_must_have() {
    let (ramped, steady) = (swelling_slide(), abc("A4 c"));
    assert_eq!(track(&ramped).features(), track(&steady).features());
    assert_ne!(
        track(&ramped).optional_features(),
        track(&steady).optional_features()
    );
}
