use crate::*;
use fife_player::{Interval, Player, Speed, Volume};
use fife_tests::measure::*;
use fife_tests::playback::*;

/// A second, then `change`, and two seconds more.
fn around(blob: &[u8], change: impl FnOnce(&mut Player)) -> Vec<i16> {
    let mut player = playing(blob);
    let mut samples = take(&mut player, 1.003);
    change(&mut player);
    samples.extend(take(&mut player, 2.0));
    samples
}

#[test]
fn a_pause_holds_the_place_and_resumes_the_held_note() {
    let blob = sines("C2 E2");
    let mut player = playing::<8>(&blob);
    let mut samples = take(&mut player, 1.0);
    player.pause();
    samples.extend(take(&mut player, 1.0));
    assert!(player.is_paused() && !player.is_playing() && player.is_silent());
    player.resume();
    samples.extend(take(&mut player, 2.0));
    assert_eq!(peak(during(&samples, 1.2, 2.0)), 0.0);
    assert_eq!(
        [
            heard(&samples, 2.05, 2.95, &[60, 64]),
            heard(&samples, 3.05, 3.95, &[60, 64])
        ],
        [[60], [64]]
    );
    assert_smooth(&samples);
}

#[test]
fn a_resumed_note_goes_on_with_its_envelope() {
    let blob = blob(&(instrument("wave=sine decay=2s sustain=0") + "a4"));
    let paused = around(&blob, |player| {
        player.pause();
        take(player, 0.5);
        player.resume();
    });
    assert_near(
        level_at(&paused, 1.5) / level_at(&around(&blob, |_| ()), 1.5),
        1.0,
        0.02,
    );
}

#[test]
fn the_music_volume_glides_and_a_fade_is_even() {
    let blob = sines("A4");
    let set = around(&blob, |player| player.set_music_volume(Volume::percent(25)));
    assert_near(level_at(&set, 1.03) / level_at(&set, 0.5), 0.25, 0.01);
    assert_smooth(&set);
    let faded = around(&blob, |player| {
        player.fade_music(Volume::percent(20), seconds(1.0))
    });
    for (time, share) in [(1.25, 0.8), (1.5, 0.6), (2.5, 0.2)] {
        assert_near(level_at(&faded, time) / level_at(&faded, 0.5), share, 0.015);
    }
}

#[test]
fn a_fade_out_stops_the_track_and_spares_the_next() {
    let blob = sines("A4");
    let mut player = playing::<8>(&blob);
    player.fade_out(seconds(1.0));
    let faded = take(&mut player, 1.3);
    assert!(player.is_silent());
    player.play(track(&blob));
    assert_near(
        level_at(&faded, 0.5) / peak(during(&take(&mut player, 1.0), 0.5, 1.0)),
        0.5,
        0.015,
    );
}

#[test]
fn speed_changes_the_tempo_at_once_and_not_the_pitch() {
    let blob = clicks("CCCCC");
    for change in [
        |player: &mut Player| player.set_speed(Speed::percent(200)),
        |player: &mut Player| player.set_bpm(120),
    ] {
        let mut player = playing(&blob);
        let mut samples = take(&mut player, 0.5);
        change(&mut player);
        samples.extend(take(&mut player, 2.0));
        let onsets = onsets(&samples);
        assert_eq!(onsets.len(), 5);
        for (onset, time) in onsets.into_iter().zip([0.0, 0.75, 1.25, 1.75, 2.25]) {
            assert_near(onset as f64 - 2.0, time * f64::from(RATE), 1.0);
        }
    }
    assert_eq!(
        heard(
            &around(&sines("A8"), |it| it.set_speed(Speed::percent(150))),
            1.5,
            2.5,
            &[69, 76]
        ),
        [69]
    );
}

#[test]
fn transposition_moves_held_notes_and_leaves_drums() {
    let blob =
        sines("V:1\nC4\nV:2\n%%fife define drum wave=sine pitch=A3\n%%fife instrument drum\nC4");
    let samples = around(&blob, |player| player.set_transpose(Interval::semitones(7)));
    assert_eq!(heard(&samples, 1.1, 2.9, &[57, 60, 64, 67]), [57, 67]);
    assert_smooth(&samples);
}

#[test]
fn layers_are_muted_levelled_and_faded_in_the_middle_of_a_note() {
    let blob = sines("V:1\nC8\nV:2\nG8");
    let mut player = playing::<8>(&blob);
    player.set_layer_muted(1, true);
    let mut samples = take(&mut player, 1.0);
    player.set_layer_muted(1, false);
    player.set_layer_volume(0, Volume::percent(50));
    samples.extend(take(&mut player, 1.0));
    assert_near(
        f64::from(player.layer_level(0).fine()) / f64::from(player.layer_level(1).fine()),
        0.5,
        0.01,
    );
    player.fade_layer(1, Volume::SILENT, seconds(1.0));
    player.set_layer_volume(99, Volume::SILENT);
    samples.extend(take(&mut player, 2.0));
    let level = |time: f64, midi| {
        Spectrum::of(during(&samples, time - 0.1, time + 0.1)).amplitude(hertz(midi))
    };
    for (time, low, high) in [
        (0.1, 1.0, 0.0),
        (1.5, 0.5, 1.0),
        (2.5, 0.5, 0.5),
        (3.5, 0.5, 0.0),
    ] {
        assert_near(level(time, 60.0) / level(0.5, 60.0), low, 0.02);
        assert_near(level(time, 67.0) / level(0.5, 60.0), high, 0.02);
    }
    assert_smooth(&samples);
}

#[test]
fn cents_round_to_the_nearest_step_and_agree_with_semitones() {
    for semitones in -127..=127 {
        assert_eq!(
            Interval::cents(100 * i16::from(semitones)),
            Interval::semitones(semitones)
        );
    }
    for cents in i16::MIN..=i16::MAX {
        // An interval shows its steps of 1/256 semitone only in its `Debug` form.
        let steps = (f64::from(cents.clamp(-12_700, 12_700)) * 2.56).round() as i32;
        assert_eq!(
            format!("{:?}", Interval::cents(cents)),
            format!("Interval({steps})")
        );
    }
}
