//! A controller's far places, and its calls that lend memory or read meters.

use crate::loops::melody;
use crate::recording::{BLOCK_FRAMES, Recording};
use crate::*;
use fife_player::*;
use fife_tests::measure::*;
use fife_tests::playback::*;

/// Where the cue `far` is in [`long_tune`].
const FAR: Beats = Beats::new(400);

/// Two seconds of C, then thousands of notes that do not compress, and `EFGA` from [`FAR`].
fn long_tune() -> Vec<u8> {
    let mut state = 1u32;
    let filler: String = (0..398 * 16)
        .map(|_| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            note(72 + (state >> 28) as u8) + "/16 "
        })
        .collect();
    sines(&format!(
        "[I:fife cue opening] C2 {filler} [I:fife cue far] EFGA"
    ))
}

/// The melody of the `seconds` from the cue `far` on.
fn melody_from_far(heard: &Recording, seconds: usize) -> String {
    let arrival = heard.frames_of(EventKind::Cue("far"))[0];
    melody(&heard.samples[arrival..][..seconds * RATE as usize])
}

#[test]
fn play_and_a_far_seek_are_silent_until_the_place_is_reached() {
    let blob = long_tune();
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    controller.play(track(&blob)).unwrap();
    controller.seek(FAR).unwrap();
    let heard = Recording::through(&mut controller, &mut renderer, 7.0);
    let arrival = heard.frames_of(EventKind::Cue("far"))[0];
    assert!(arrival > 10 * BLOCK_FRAMES);
    assert_eq!(peak(&heard.samples[..arrival]), 0.0);
    assert_eq!(heard.events[0].0, arrival);
    assert!(heard.frames_of(EventKind::Cue("opening")).is_empty());
    assert_eq!(melody_from_far(&heard, 5), "EFGA-");
}

#[test]
fn a_far_seek_survives_the_calls_behind_it() {
    let (blob, next) = (long_tune(), sines("D"));
    for (call, expected) in [
        ("set_loop", "EFEFEF"),
        ("queue", "EFGAD-"),
        ("pause", "EFGA--"),
    ] {
        let mut channel: Channel = Channel::new();
        let (mut controller, mut renderer) = channel.split(Player::new(RATE));
        controller.play(track(&blob)).unwrap();
        controller.seek(FAR).unwrap();
        match call {
            "set_loop" => controller.set_loop(FAR..Beats::new(402), Looping::Endless),
            "queue" => controller.queue(track(&next), When::End),
            _ => {
                controller.pause().unwrap();
                let paused = Recording::through(&mut controller, &mut renderer, 2.0);
                assert_eq!((peak(&paused.samples), controller.position()), (0.0, FAR));
                controller.resume()
            }
        }
        .unwrap();
        let heard = Recording::through(&mut controller, &mut renderer, 8.0);
        assert_eq!(melody_from_far(&heard, 6), expected, "{call}");
    }
}

#[test]
fn a_jump_to_an_unknown_name_changes_nothing() {
    let blob = sines("CDEF");
    let [with_jump, without] = [true, false].map(|has_jump| {
        let mut channel: Channel = Channel::new();
        let (mut controller, mut renderer) = channel.split(playing(&blob));
        controller
            .set_loop(Beats::new(1)..Beats::new(3), Looping::Endless)
            .unwrap();
        if has_jump {
            controller.jump("nowhere", When::Beat).unwrap();
        }
        Recording::through(&mut controller, &mut renderer, 6.0)
    });
    assert_eq!(melody(&with_jump.samples), "CDEDED");
    assert!(with_jump.samples == without.samples && with_jump.events == without.events);
}

#[test]
fn the_old_place_plays_on_until_a_far_jump_arrives() {
    let blob = long_tune();
    for when in [When::Now, When::Beat] {
        let mut channel: Channel = Channel::new();
        let (mut controller, mut renderer) = channel.split(playing(&blob));
        Recording::through(&mut controller, &mut renderer, 0.9);
        controller.jump("far", when).unwrap();
        let heard = Recording::through(&mut controller, &mut renderer, 8.0);
        let arrival = heard.frames_of(EventKind::Cue("far"))[0];
        assert_eq!(heard.frames_of(EventKind::Switched), [arrival]);
        assert!(heard.amplitude(60, 0.1, 0.25) > 500.0);
        assert_eq!(melody_from_far(&heard, 5), "EFGA-");
        if when == When::Beat {
            // Reading takes about 1.3 s, so the jump misses the beats at 1 s and 2 s.
            assert_eq!(arrival, RATE as usize * 21 / 10);
        }
    }
}

#[test]
fn a_loop_with_a_far_start_is_read_while_the_music_plays() {
    let blob = long_tune();
    let mut player = playing(&blob);
    player.seek(FAR);
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(player);
    controller
        .set_loop(Beats::new(401)..Beats::new(403), Looping::Times(3))
        .unwrap();
    let heard = Recording::through(&mut controller, &mut renderer, 9.0);
    assert_eq!(melody(&heard.samples), "EFGFGFGA-");
    assert_eq!(heard.form(), r#"Cue("far")@0 Loop@3 Loop@5 Finished@8"#);
}

#[test]
fn commands_wait_behind_a_search_for_a_name_that_spans_blocks() {
    let blob = long_tune();
    for (name, is_known) in [("far", true), ("nowhere", false)] {
        let mut channel: Channel = Channel::new();
        let (mut controller, mut renderer) = channel.split(playing(&blob));
        controller.jump(name, When::Now).unwrap();
        controller.pause().unwrap();
        Recording::through(&mut controller, &mut renderer, 0.01);
        assert!(controller.is_paused() && !renderer.player().is_paused());
        Recording::through(&mut controller, &mut renderer, 2.0);
        assert!(renderer.player().is_paused());
        assert_eq!(
            controller.position().whole(),
            if is_known { 400 } else { 0 }
        );
    }
}

#[test]
fn an_echo_sounds_as_on_a_player_and_its_lines_come_back() {
    let blob = sines("A/8 z A/8");
    let (level, feedback) = (Volume::percent(60), Volume::percent(50));
    let [mut first, mut second, mut direct_first, mut direct_second] =
        [3_000, 2_000, 3_000, 2_000].map(|length| vec![77; length]);
    let mut direct = playing::<8>(&blob);
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(playing(&blob));

    for (line, direct_line, reclaimed) in [
        (&mut first, &mut direct_first, None),
        (&mut second, &mut direct_second, Some(3_000)),
    ] {
        controller.set_echo(line, level, feedback).unwrap();
        direct.set_echo(direct_line, level, feedback);
        let heard = Recording::through(&mut controller, &mut renderer, 0.8);
        assert!(heard.samples == take(&mut direct, 0.8));
        assert!(peak(during(&heard.samples, 0.7, 0.8)) > 0.0);
        assert_eq!(
            controller.reclaim_echo_line().map(|line| line.len()),
            reclaimed
        );
    }
    controller.take_echo().unwrap();
    assert!(controller.reclaim_echo_line().is_none());
    let heard = Recording::through(&mut controller, &mut renderer, 0.1);
    assert_eq!(peak(&heard.samples[64..]), 0.0);
    assert_eq!(
        controller.reclaim_echo_line().map(|line| line.len()),
        Some(2_000)
    );
}

#[test]
fn a_full_queue_gives_a_line_or_a_source_back() {
    let (mut line, mut source) = ([7; 10], |samples: &mut [i16]| samples.fill(5));
    let mut channel: Channel<8, 4, 2> = Channel::new();
    let (mut controller, _renderer) = channel.split(Player::new(RATE));
    controller.stop().unwrap();
    let (_, line) = controller
        .set_echo(&mut line, Volume::SILENT, Volume::SILENT)
        .unwrap_err();
    assert_eq!(line, [7; 10]);
    let (_, source) = controller.set_source(&mut source).unwrap_err();
    source.fill(line);
    assert_eq!((line[0], controller.refused_commands()), (5, 2));
}

#[test]
fn a_source_sent_by_a_controller_is_heard() {
    let mut wave = sine(440.0, RATE, u32::MAX);
    let mut source =
        |samples: &mut [i16]| samples.fill_with(|| (9_000.0 * wave.next().unwrap()) as i16);
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    assert!(controller.set_source(&mut source).is_ok());
    let supplied = Instrument::new(Waveform::Supplied);
    controller
        .note_on(supplied, Pitch::from_midi(60), Sound::new())
        .unwrap();
    let heard = Recording::through(&mut controller, &mut renderer, 1.0);
    assert_near(heard.amplitude(69, 0.1, 1.0), 9_000.0, 200.0);
}

#[test]
fn a_controller_knows_the_sample_rate() {
    for (asked, rate) in [(48_000, 48_000), (1, 4_000)] {
        let mut channel: Channel = Channel::new();
        assert_eq!(channel.split(Player::new(asked)).0.sample_rate(), rate);
    }
}

#[test]
fn take_peak_covers_every_block_since_the_last_call() {
    let blob = sines("A/4 z3/4 A/4 z3/4");
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(playing(&blob));
    let [loud, soft] = [100, 30].map(|percent| {
        controller.set_volume(Volume::percent(percent)).unwrap();
        let heard = Recording::through(&mut controller, &mut renderer, 1.0);
        assert_eq!(controller.peak(), Volume::SILENT);
        assert_eq!(
            f64::from(controller.take_peak().fine()),
            peak(&heard.samples)
        );
        assert_eq!(controller.take_peak(), Volume::SILENT);
        peak(&heard.samples)
    });
    assert!(loud > soft && soft > 0.0);
}
