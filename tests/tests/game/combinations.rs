//! Calls that follow one another, as `docs/transport.md` lists them.

use crate::loops::melody;
use crate::recording::Recording;
use crate::*;
use fife_player::{Beats, EventKind, Instrument, Looping, Pitch, Player, Sound, Waveform, When};
use fife_tests::measure::*;
use fife_tests::playback::*;

const C: u8 = 60;
const E: u8 = 64;
const G: u8 = 67;

/// A player that is `elapsed` seconds into a cross-fade of four.
fn cross_fading<'a>(old: &'a [u8], new: &'a [u8], elapsed: f64) -> Player<'a> {
    let mut player = playing(old);
    take(&mut player, 1.0);
    player.cross_fade(track(new), When::Now, seconds(4.0));
    take(&mut player, elapsed);
    player
}

#[test]
fn a_cross_fade_goes_on_through_other_calls() {
    let [old, new, third] = ["C16", "E16", "G16"].map(sines);
    let undisturbed = Recording::of(&mut cross_fading(&old, &new, 1.0), 2.0);
    for call in ["set_loop", "queue", "pause", "cross_fade"] {
        let mut player = cross_fading(&old, &new, 1.0);
        match call {
            "set_loop" => player.set_loop(Beats::new(4)..Beats::new(8), Looping::Endless),
            "queue" => player.queue(track(&third), When::End),
            "cross_fade" => player.cross_fade(track(&third), When::End, seconds(1.0)),
            _ => {
                player.pause();
                assert_eq!(peak(during(&take(&mut player, 1.5), 0.2, 1.5)), 0.0);
                player.resume();
            }
        }
        let heard = Recording::of(&mut player, 2.0);
        for (midi, from) in [(C, 0.1), (C, 1.5), (E, 0.1), (E, 1.5)] {
            let [level, expected] =
                [&heard, &undisturbed].map(|it| it.amplitude(midi, from, from + 0.4));
            assert!(expected > 500.0);
            assert!(
                decibels(level / expected).abs() < 0.2,
                "{call}: {level} for {expected}"
            );
        }
    }
}

#[test]
fn a_track_queued_at_once_replaces_only_the_incoming_one() {
    let [old, new, third] = ["C16", "E16", "G16"].map(sines);
    let undisturbed = Recording::of(&mut cross_fading(&old, &new, 1.0), 1.0);
    let mut player = cross_fading(&old, &new, 1.0);
    player.queue(track(&third), When::Now);
    let after = Recording::of(&mut player, 1.0);
    assert_eq!(heard(&after.samples, 0.3, 1.0, &[C, E, G]), [C, G]);
    let ratio = after.amplitude(C, 0.3, 1.0) / undisturbed.amplitude(C, 0.3, 1.0);
    assert_near(decibels(ratio), 0.0, 0.5);
}

#[test]
fn with_three_tracks_the_faintest_makes_way() {
    let [old, new, third] = ["C16", "E16", "G16"].map(sines);
    for (elapsed, louder) in [(1.0, C), (3.0, E)] {
        let mut player = cross_fading(&old, &new, elapsed - 0.2);
        let before = Recording::of(&mut player, 0.2);
        player.cross_fade(track(&third), When::Now, seconds(4.0));
        let after = Recording::of(&mut player, 5.0);
        let ratio = after.amplitude(louder, 0.0, 0.2) / before.amplitude(louder, 0.0, 0.2);
        assert_near(decibels(ratio), 0.0, 1.0);
        assert_eq!(heard(&after.samples, 1.0, 2.0, &[C, E, G]), [louder, G]);
        assert_eq!(heard(&after.samples, 4.1, 5.0, &[C, E, G]), [G]);
        assert_smooth(&[before.samples, after.samples].concat());
    }
}

#[test]
fn a_fade_out_takes_both_tracks_of_a_cross_fade() {
    let [old, new] = ["C16", "E16"].map(sines);
    let mut player = cross_fading(&old, &new, 1.0);
    player.fade_out(seconds(1.0));
    let heard = Recording::of(&mut player, 2.0);
    for midi in [C, E] {
        let [early, late] = [0.0, 0.7].map(|from| heard.amplitude(midi, from, from + 0.3));
        assert!(late > 0.0 && late < early / 2.0, "{early} and then {late}");
    }
    assert_eq!(peak(during(&heard.samples, 1.2, 2.0)), 0.0);
    assert_eq!(heard.frames_of(EventKind::Finished).len(), 1);
    assert!(player.is_silent());
}

#[test]
fn calls_right_after_a_change_of_track_apply_to_the_new_one() {
    let [old, new] = ["C16", "DEF"].map(sines);
    let calls: [(fn(&mut Player), _); 3] = [
        (|player| player.set_looping(Looping::Times(2)), "DEFDEF-"),
        (|player| player.seek(Beats::new(1)), "EF-----"),
        (
            |player| player.set_loop(Beats::new(1)..Beats::new(3), Looping::Endless),
            "DEFEFEF",
        ),
    ];
    for (call, expected) in calls {
        let mut player = playing::<8>(&old);
        take(&mut player, 0.5);
        player.cross_fade(track(&new), When::Now, seconds(0.05));
        call(&mut player);
        assert_eq!(melody(&take(&mut player, 7.0)), expected);

        for when in [When::Now, When::Beat, When::Bar, When::End] {
            let mut idle = Player::new(RATE);
            idle.queue(track(&new), when);
            call(&mut idle);
            assert_eq!(melody(&take(&mut idle, 7.0)), expected, "{when:?}");
        }
    }
}

#[test]
fn a_seek_or_a_jump_after_a_fade_out_is_as_after_a_stop() {
    let blob = sines("C D [I:fife cue turn] E F");
    let calls: [fn(&mut Player); 3] = [
        |player| player.seek(Beats::new(2)),
        |player| assert!(player.jump("turn", When::Now)),
        |player| assert!(player.jump("turn", When::Bar)),
    ];
    for call in calls {
        let [mut faded, mut stopped] = [playing::<8>(&blob), playing(&blob)];
        faded.fade_out(seconds(0.3));
        stopped.stop();
        let [faded, stopped] = [&mut faded, &mut stopped].map(|player| {
            take(player, 1.0);
            call(player);
            Recording::of(player, 3.0)
        });
        assert_eq!(melody(&faded.samples), "EF-");
        assert_eq!(faded.form(), stopped.form());
        assert_eq!(faded.frames_of(EventKind::Finished), [2 * RATE as usize]);
        assert_near(rms(&faded.samples) / rms(&stopped.samples), 1.0, 0.01);
    }
}

#[test]
fn a_note_held_past_a_loops_end_sounds_once() {
    let blob = sines("z A15");
    let single = level_at(&take(&mut playing::<8>(&blob), 2.0), 1.5);
    for start in [0, 1] {
        let mut player = playing::<8>(&blob);
        player.set_loop(Beats::new(start)..Beats::new(2), Looping::Endless);
        let samples = take(&mut player, 12.0);
        for second in (1..12).step_by(2) {
            assert_near(
                level_at(&samples, f64::from(second) + 0.5) / single,
                1.0,
                0.02,
            );
        }
        assert_eq!(
            melody(&samples),
            ["-A-A-A-A-A-A", "-AAAAAAAAAAA"][start as usize]
        );
    }
}

#[test]
fn a_note_held_at_a_loops_start_sounds_on_every_pass() {
    let blob = sines("A3 C");
    for (end, expected) in [(4, "AAACAACAAC"), (2, "AAAAAAAAAA")] {
        let mut player = playing::<8>(&blob);
        player.set_loop(Beats::new(1)..Beats::new(end), Looping::Endless);
        assert_eq!(melody(&take(&mut player, 10.0)), expected);
    }
}

#[test]
fn a_place_saved_in_the_last_samples_of_a_loop_resumes() {
    for music in [
        "C [I:fife loop] D E",
        "C [I:fife loop] D E [I:fife loop end] G",
    ] {
        let blob = sines(music);
        for samples_left in 0..8 {
            let mut player = playing::<8>(&blob);
            player.render(&mut vec![0; 3 * RATE as usize - samples_left]);
            let place = player.position();
            player.play(track(&blob));
            player.seek(place);
            assert_eq!(melody(&take(&mut player, 3.0)), "DED", "{samples_left}");
        }
    }
}

#[test]
fn every_effect_finishes_exactly_once() {
    let blob = sines("A/");
    // Equal priorities displace the oldest, and falling ones get no slot.
    for (priority_step, gap) in [(0, 0.0), (0, 0.03), (1, 0.0), (1, 0.03)] {
        let (mut player, mut events) = (Player::new(RATE), Vec::new());
        let mut handles = Vec::new();
        for index in 0..12 {
            let sound = Sound::new().priority(100 - index * priority_step);
            handles.push(player.play_effect(track(&blob), sound));
            events.extend(Recording::of(&mut player, gap).events);
        }
        events.extend(Recording::of(&mut player, 1.0).events);
        assert_eq!(events.len(), handles.len());
        for handle in handles {
            assert!(
                events
                    .iter()
                    .any(|event| event.1 == EventKind::EffectFinished(handle))
            );
        }
    }
}

#[test]
fn a_held_note_returns_after_a_live_note_took_its_voice() {
    let blob = sines("V:1\nC8\nV:2\nE8");
    for is_cut in [false, true] {
        let mut player = playing::<2>(&blob);
        take(&mut player, 0.5);
        let note = player.note_on(
            Instrument::new(Waveform::Sine),
            Pitch::from_midi(G),
            Sound::new(),
        );
        assert_eq!(heard(&take(&mut player, 1.0), 0.2, 1.0, &[C, E, G]), [C, G]);
        if is_cut {
            player.cut(note)
        } else {
            player.release(note)
        }
        assert_eq!(heard(&take(&mut player, 1.0), 0.2, 1.0, &[C, E, G]), [C, E]);
    }
}

#[test]
fn a_rest_in_a_fading_track_is_not_silence() {
    let blob = sines("C/4 z7/4 E8");
    let mut player = playing::<8>(&blob);
    player.fade_out(seconds(4.0));
    assert_eq!(peak(during(&take(&mut player, 1.5), 1.0, 1.5)), 0.0);
    assert!(!player.is_silent());
    assert_eq!(heard(&take(&mut player, 3.0), 0.6, 1.5, &[C, E]), [E]);
    assert!(player.is_silent());
}
