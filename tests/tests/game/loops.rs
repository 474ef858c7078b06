use crate::*;
use fife_player::{Beats, Looping, Player};
use fife_tests::measure::*;
use fife_tests::playback::*;

/// The note of each second.
pub fn melody(samples: &[i16]) -> String {
    let letter = |second: &[i16]| match heard(second, 0.1, 0.9, &[60, 62, 64, 65, 67, 69])[..] {
        [] => '-',
        [midi] => "C.D.EF.G.A".as_bytes()[usize::from(midi - 60)].into(),
        _ => '+',
    };
    samples.chunks_exact(RATE as usize).map(letter).collect()
}

#[test]
fn a_marked_loop_follows_its_intro_endlessly_or_counted() {
    let blob = sines("C [I:fife loop] D E [I:fife loop end] G");
    assert_eq!(melody(&take(&mut playing::<8>(&blob), 8.0)), "CDEDEDED");
    for (looping, expected) in [(Looping::Times(2), "CDEDEG--"), (Looping::Once, "CDEG----")] {
        let mut player = playing::<8>(&blob);
        player.set_looping(looping);
        assert_eq!(melody(&take(&mut player, 8.0)), expected);
    }
}

#[test]
fn every_pass_has_the_instrument_dynamic_and_tempo_of_the_loops_start() {
    let intro = "V:1\n[Q:1/4=120]!pp![I:fife instrument saw] C [Q:1/4=60] C [I:fife pan left] C";
    let body = "D [Q:1/4=30]!ff![I:fife instrument square] E/";
    let blob =
        |music: String| fife_tests::blob(&format!("L:1/4\nK:C\n{music}"), &Default::default());
    let looped = blob(format!("{intro} [I:fife loop] {body}\nV:2\nG,2 z5/2"));
    let [left, right] = take_stereo(&mut playing::<8>(&looped), 8.5);
    assert!(during(&left, 4.5, 6.5) == during(&left, 6.5, 8.5));
    assert!(during(&left, 3.0, 4.5) == during(&left, 5.0, 6.5));
    assert_eq!(peak(during(&right, 2.0, 8.5)), 0.0);
}

#[test]
fn a_loop_can_be_set_at_play_time() {
    let blob = sines("C D [Q:1/4=120] E2 G2");
    let mut player = playing::<8>(&blob);
    player.set_loop(Beats::new(1)..Beats::new(4), Looping::Times(3));
    assert_eq!(melody(&take(&mut player, 9.0)), "CDEDEDEG-");
}

#[test]
fn a_loop_has_not_drifted_after_an_hour() {
    let blob = clicks("[Q:1/4=133] C [I:fife loop] (3CCC C");
    let mut player: Player = Player::new(8_000);
    player.play(track(&blob));
    let mut minute = vec![0; 60 * 8_000];
    (0..61).for_each(|_| player.render(&mut minute));
    // A pass is 3 quarters, and 7,980 have gone by: 1 of intro, 2,659 passes, and 2 more.
    let third = 8_000.0 * 60.0 / 133.0 / 3.0;
    let thirds = (0..132).flat_map(|pass| [0, 3, 5, 7].map(|at| 9 * pass + at));
    let onsets = onsets(&minute);
    assert!(onsets.len() > 170);
    for (onset, thirds) in onsets.into_iter().zip(thirds) {
        assert_near(onset as f64 - 2.0, f64::from(thirds) * third, 1.0);
    }
}
