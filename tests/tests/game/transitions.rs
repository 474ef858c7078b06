use crate::loops::melody;
use crate::*;
use fife_player::{Beats, Speed, When};
use fife_tests::measure::*;
use fife_tests::playback::*;

#[test]
fn position_counts_beats_and_written_time() {
    let blob = sines("C2 [Q:1/4=120] D8");
    let mut player = playing::<8>(&blob);
    take(&mut player, 1.3);
    player.set_speed(Speed::percent(200));
    take(&mut player, 0.6);
    assert_near(f64::from(player.position().fine()) / 4_096.0, 3.0, 0.001);
    assert_near(player.time().as_secs_f64(), 2.5, 0.000_1);
}

#[test]
fn after_a_seek_held_notes_sound_and_later_ones_are_on_time() {
    let blob = sines("V:1\n[Q:1/4=120] C2 [Q:1/4=60] D3 E\nV:2\nz6");
    for by_time in [false, true] {
        let mut player = playing::<8>(&blob);
        let mut samples = take(&mut player, 1.0);
        if by_time {
            player.seek_time(seconds(2.0))
        } else {
            player.seek(Beats::new(3))
        }
        assert_eq!(player.position().fine().abs_diff(3 * 4_096) / 2, 0);
        samples.extend(take(&mut player, 4.0));
        assert_eq!(melody(&samples), "CDDE-");
        assert_smooth(&samples);
    }
}

#[test]
fn a_seek_lands_within_a_sample_even_between_ticks() {
    let blob = clicks("CCCC");
    for (quarters, first) in [(1.0, 0.0), (1.25, 0.75)] {
        let mut player = playing::<8>(&blob);
        player.seek(Beats::from_fine((quarters * 4_096.0) as u32));
        assert_near(
            onsets(&take(&mut player, 1.0))[0] as f64 - 2.0,
            first * f64::from(RATE),
            1.0,
        );
    }
}

#[test]
fn a_stopped_track_resumes_at_a_saved_place_and_a_seek_past_the_end_ends_it() {
    let blob = sines("CDEF");
    let mut player = playing::<8>(&blob);
    take(&mut player, 2.0);
    let place = player.position();
    player.stop();
    take(&mut player, 0.5);
    player.seek(place);
    assert_eq!(melody(&take(&mut player, 1.0)), "E");
    player.seek(Beats::new(99));
    assert!(!player.is_playing());
}

#[test]
fn a_queued_track_starts_on_its_beat_bar_or_end_with_no_gap() {
    let (first, second) = (sines("C|DDDD|EE"), sines("GA"));
    for (when, expected) in [
        (When::Beat, "CDGA------"),
        (When::Bar, "CDDDDGA---"),
        (When::End, "CDDDDEEGA-"),
    ] {
        let mut player = playing::<8>(&first);
        let mut samples = take(&mut player, 1.5);
        player.queue(track(&second), when);
        samples.extend(take(&mut player, 8.5));
        assert_eq!(melody(&samples), expected);
    }
}

#[test]
fn a_chain_of_tracks_keeps_exact_time() {
    let blob = clicks("[Q:1/4=133] C");
    let (mut player, mut samples) = (playing::<8>(&blob), Vec::new());
    for _ in 0..400 {
        player.queue(track(&blob), When::End);
        samples.extend(take(&mut player, 0.3));
    }
    let onsets = onsets(&samples);
    assert_eq!(onsets.len(), 266);
    for (count, onset) in onsets.into_iter().enumerate() {
        assert_near(
            onset as f64 - 2.0,
            count as f64 * 60.0 / 133.0 * f64::from(RATE),
            1.0,
        );
    }
}

#[test]
fn the_end_of_a_looping_track_is_the_end_of_its_pass() {
    let (first, second) = (sines("[I:fife loop] CD"), sines("G"));
    let mut player = playing::<8>(&first);
    let mut samples = take(&mut player, 2.5);
    player.queue(track(&second), When::End);
    samples.extend(take(&mut player, 3.5));
    assert_eq!(melody(&samples), "CDCDG-");
}

#[test]
fn a_jump_goes_to_a_part_or_a_cue() {
    let blob = sines("P:A\nCCCC|DDDD|\nP:B\nEE [I:fife cue boss] GA|");
    for (name, is_known, expected) in [
        ("B", true, "CCCCEEG"),
        ("boss", true, "CCCCGA-"),
        ("bos", false, "CCCCDDD"),
    ] {
        let mut player = playing::<8>(&blob);
        let mut samples = take(&mut player, 0.5);
        assert_eq!(player.jump(name, When::Bar), is_known);
        samples.extend(take(&mut player, 6.5));
        assert_eq!(melody(&samples), expected);
    }
}

#[test]
fn a_cross_fade_keeps_its_power() {
    let (first, second) = (sines("C8"), sines("G8"));
    let mut player = playing::<8>(&first);
    let mut samples = take(&mut player, 1.0);
    player.cross_fade(track(&second), When::Now, seconds(2.0));
    samples.extend(take(&mut player, 3.0));
    assert_eq!(melody(&samples), "C++G");
    for time in [1.2, 1.9, 2.5, 3.5] {
        assert_near(
            decibels(rms(during(&samples, time, time + 0.2)) / rms(during(&samples, 0.5, 0.7))),
            0.0,
            0.8,
        );
    }
    assert_smooth(&samples);
}
