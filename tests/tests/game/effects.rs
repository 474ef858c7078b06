use crate::*;
use fife_player::{Interval, Pan, Player, Sound, Volume};
use fife_tests::measure::*;
use fife_tests::playback::*;

const NOTES: [u8; 6] = [48, 55, 64, 72, 76, 79];

fn next<const N: usize>(player: &mut Player<N>, seconds: f64) -> Vec<u8> {
    heard(&take(player, seconds), 0.1, seconds, &NOTES)
}

#[test]
fn effects_play_together_over_the_music() {
    let (music, first, second) = (sines("E4"), sines("c"), sines("g2"));
    let mut player = playing::<8>(&music);
    let quiet = Sound::new().volume(Volume::percent(50));
    let handles = [&first, &second].map(|blob| player.play_effect(track(blob), quiet));
    assert_eq!(
        [(); 3].map(|()| next(&mut player, 1.0)),
        [vec![64, 72, 79], vec![64, 79], vec![64]]
    );
    assert!(!handles.iter().any(|&handle| player.is_sounding(handle)));
}

#[test]
fn an_effect_has_its_own_volume_pan_and_pitch_and_its_handle_changes_them() {
    let blob = sines("A,8");
    let full = peak(during(&take(&mut playing::<8>(&blob), 1.0), 0.5, 1.0));
    let mut player: Player = Player::new(RATE);
    let sound = Sound::new()
        .volume(Volume::percent(50))
        .pan(Pan::LEFT)
        .pitch(Interval::semitones(12));
    let handle = player.play_effect(track(&blob), sound);
    let [mut left, mut right] = take_stereo(&mut player, 1.0);
    assert_eq!(
        (peak(&right), heard(&left, 0.0, 1.0, &[57, 69])),
        (0.0, vec![69])
    );
    assert_near(level_at(&left, 0.5) / full, 0.5, 0.01);
    player.set_sound_volume(handle, Volume::FULL);
    player.set_sound_pan(handle, Pan::RIGHT);
    player.set_sound_pitch(handle, Interval::cents(-100));
    for (side, more) in [&mut left, &mut right]
        .into_iter()
        .zip(take_stereo(&mut player, 1.0))
    {
        side.extend(more);
        assert!(largest_jump(side) < 0.13 * full);
    }
    assert_eq!(
        (
            peak(during(&left, 1.5, 2.0)),
            heard(&right, 1.2, 2.0, &[56, 57])
        ),
        (0.0, vec![56])
    );
    assert_near(level_at(&right, 1.5) / full, 1.0, 0.01);
}

#[test]
fn a_stale_handle_does_nothing() {
    let (short, long) = (sines("c/"), sines("g4"));
    let mut player: Player<1, 1> = Player::new(RATE);
    let stale = player.play_effect(track(&short), Sound::new());
    player.render(&mut [0; RATE as usize]);
    let fresh = player.play_effect(track(&long), Sound::new());
    player.set_sound_volume(stale, Volume::SILENT);
    player.cut(stale);
    let mut samples = [0; RATE as usize];
    player.render(&mut samples);
    assert_eq!(heard(&samples, 0.1, 1.0, &NOTES), [79]);
    player.cut(fresh);
    player.render(&mut samples);
    assert!(player.is_silent());
}

#[test]
fn an_effect_steals_from_the_last_stream_and_the_held_note_comes_back() {
    // The melody has the least time left.
    let (music, effect) = (sines("V:1\nE3 z3\nV:2\nG,6\nV:3\nC,6"), sines("c/ z/4 c/4"));
    let mut player = playing::<3>(&music);
    take(&mut player, 0.5);
    player.play_effect(track(&effect), Sound::new().volume(Volume::percent(50)));
    assert_eq!(
        [(); 2].map(|()| next(&mut player, 1.0)),
        [[55, 64, 72], [48, 55, 64]]
    );
    assert_eq!(player.stolen_notes(), 1);
}

#[test]
fn reserved_voices_stay_with_the_music() {
    let (music, effect) = (sines("[C,G,]4"), sines("[ce]4"));
    for (reserved, of_music) in [(2, 2), (1, 1), (0, 0)] {
        let mut player: Player<2> = Player::new(RATE);
        player.reserve_voices(reserved);
        player.play_effect(track(&effect), Sound::new());
        take(&mut player, 0.1);
        player.play(track(&music));
        let heard = next(&mut player, 1.0);
        assert_eq!(
            (heard.len(), heard.iter().filter(|&&midi| midi < 60).count()),
            (2, of_music)
        );
    }
}

#[test]
fn priority_decides_between_effects() {
    let (first, second) = (sines("c4"), sines("g4"));
    for (priority, winner) in [(99, 72), (100, 79), (101, 79)] {
        let mut player: Player<1> = Player::new(RATE);
        player.play_effect(track(&first), Sound::new().priority(100));
        take(&mut player, 0.1);
        player.play_effect(track(&second), Sound::new().priority(priority));
        assert_eq!(next(&mut player, 1.0), [winner]);
    }
}

#[test]
fn with_every_slot_taken_the_oldest_of_the_weakest_gives_way() {
    let blob = sines("c4");
    let mut player: Player<8, 2> = Player::new(RATE);
    let handles = [5, 5, 9, 1]
        .map(|priority| player.play_effect(track(&blob), Sound::new().priority(priority)));
    assert_eq!(
        handles.map(|handle| player.is_sounding(handle)),
        [false, true, true, false]
    );
}

#[test]
fn a_looping_effect_goes_on_until_it_is_released_whatever_the_music_does() {
    let hum = sines("[I:fife loop] c");
    let mut player: Player = Player::new(RATE);
    let handle = player.play_effect(track(&hum), Sound::new());
    player.stop();
    take(&mut player, 3.0);
    assert_eq!(next(&mut player, 0.5), [72]);
    player.release(handle);
    take(&mut player, 0.3);
    assert!(player.is_silent());
}
