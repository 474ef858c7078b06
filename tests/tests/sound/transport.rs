use fife_player::{Looping, MusicTrack, Player, Volume};

use fife_tests::measure::*;
use fife_tests::playback::*;

fn drone() -> Vec<u8> {
    blob(&(instrument("wave=triangle release=2s") + "C,9"))
}

#[test]
fn stop_fades_out_quickly_without_a_click() {
    let blob = drone();
    let mut player = playing::<8>(&blob);
    let before = take(&mut player, 0.502);
    player.stop();
    assert!(!player.is_playing());
    let after = take(&mut player, 0.2);
    assert!(largest_jump(&[&before[..], &after].concat()) < peak(&before) / 20.0);
    assert!(peak(during(&after, 0.02, 0.2)) < peak(&before) / 30.0);
    assert!(player.is_silent());
}

#[test]
fn volume_glides_to_its_share() {
    let blob = drone();
    let mut player = playing::<8>(&blob);
    let before = take(&mut player, 0.502);
    player.set_volume(Volume::percent(25));
    let after = take(&mut player, 0.6);
    assert!(largest_jump(&[&before[..], &after].concat()) < peak(&before) / 20.0);
    assert!((rms(during(&after, 0.1, 0.6)) / rms(&before) - 0.25).abs() < 0.005);
}

#[test]
fn a_volume_set_in_silence_holds_from_the_first_sample() {
    let blob = drone();
    let mut player = playing::<8>(&blob);
    player.set_volume(Volume::SILENT);
    assert_eq!(peak(&take(&mut player, 0.1)), 0.0);
}

#[test]
fn is_playing_until_the_written_end_with_its_rests() {
    let blob = blob("A z");
    let mut player = playing::<8>(&blob);
    take(&mut player, 1.999);
    assert!(player.is_playing());
    take(&mut player, 0.002);
    assert!(!player.is_playing());
}

#[test]
fn a_counted_loop_plays_that_many_times() {
    let blob = blob("A/ z/");
    let mut player = playing::<8>(&blob);
    player.set_looping(Looping::Times(3));
    assert_eq!(onsets(&take(&mut player, 6.0)).len(), 3);
}

#[test]
fn a_rate_out_of_range_is_taken_as_the_nearest() {
    let blob = blob("A");
    let render = |rate| {
        let (mut player, mut samples): (Player, _) = (Player::new(rate), [0; 500]);
        player.play(MusicTrack::from_bytes(&blob).unwrap());
        player.render(&mut samples);
        samples
    };
    assert_eq!(
        (render(0), render(u32::MAX)),
        (render(4_000), render(192_000))
    );
}
