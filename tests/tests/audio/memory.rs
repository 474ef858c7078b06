//! When blobs are freed, and by which thread. `render` checks that the audio side never allocates.

use std::sync::LazyLock;
use std::thread;

use fife_audio::*;
use fife_tests::measure::peak;
use fife_tests::playback::RATE;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::allocator::{bytes_in_use, forbid};
use crate::{events, render, seconds, sines};

/// Far more than the controller's own queues hold, so that its absence shows.
const LARGE: usize = 1 << 20;

/// They have cues, a loop, wavetables and ramps.
static BLOBS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let tunes = [
        "%%MIDI program 48\n[I:fife cue go][CE]/ [I:fife loop][I:fife cue on][DF]/",
        "%%MIDI program 0\n[I:fife cue go]c/4 [I:fife cue on]e/4",
        "%%fife instrument saw\n[I:fife cue go]!pp!!<(!C-!<)!!ff!C/",
    ];
    let compile = |tune| fife_tests::blob(&format!("L:1/4\nK:C\n{tune}"), &Default::default());
    tunes.map(compile).into()
});

/// A track whose blob takes `LARGE` bytes of memory.
fn large_track(blob: &[u8]) -> Track {
    let mut bytes = Vec::with_capacity(LARGE);
    bytes.extend(blob);
    Track::new(bytes).unwrap()
}

/// How many large tracks this thread has made and not freed, since `bytes_in_use` gave `start`.
fn large_tracks_since(start: isize) -> isize {
    (bytes_in_use() - start + LARGE as isize / 2) / LARGE as isize
}

#[test]
fn a_dropped_track_is_freed_by_the_game_after_its_last_tail() {
    let ringing = sines("%%fife define bell table=0,9,3,-4 release=1s\n%%fife instrument bell\nC8");
    let next = Track::new(sines("z7 C")).unwrap();
    let (mut controller, mut renderer) = channel(RATE);
    let start = bytes_in_use();
    controller.play(&large_track(&ringing)).unwrap();
    render(&mut renderer, 0.1);
    controller.queue(&next, When::Now).unwrap();
    assert!(peak(&render(&mut renderer, 0.2)[4_000..]) > 100.0);
    controller.free_unused();
    assert_eq!(large_tracks_since(start), 1);

    render(&mut renderer, 1.5);
    assert_eq!(large_tracks_since(start), 1);
    controller.next_event();
    assert_eq!(large_tracks_since(start), 0);
}

#[test]
fn stopped_music_can_be_sought_while_the_game_has_it_and_is_freed_once_it_has_not() {
    let blob = sines("C8");
    let (mut controller, mut renderer) = channel(RATE);
    let start = bytes_in_use();
    let track = large_track(&blob);
    controller.play(&track).unwrap();
    controller.stop().unwrap();
    render(&mut renderer, 0.1);
    controller.seek(Beats::new(1)).unwrap();
    assert!(peak(&render(&mut renderer, 0.1)) > 1_000.0);

    controller.stop().unwrap();
    drop(track);
    render(&mut renderer, 0.1);
    controller.seek(Beats::new(1)).unwrap();
    assert_eq!(large_tracks_since(start), 0);
    render(&mut renderer, 0.1);
    assert!(!controller.is_playing());
}

#[test]
fn cue_names_outlive_their_track_and_the_renderer() {
    for drops_renderer_early in [false, true] {
        let (mut controller, mut renderer) = channel(RATE);
        controller
            .play(&Track::new(sines("[I:fife cue boss]C/4")).unwrap())
            .unwrap();
        render(&mut renderer, if drops_renderer_early { 0.1 } else { 1.0 });
        drop(renderer);
        let cue = EventKind::Cue("boss".into());
        assert!(
            events(&mut controller)
                .iter()
                .any(|event| event.kind == cue)
        );
    }
}

#[test]
fn everything_is_freed_whichever_end_is_dropped_first() {
    LazyLock::force(&BLOBS);
    for is_controller_first in [false, true] {
        let start = bytes_in_use();
        let (mut controller, mut renderer) = channel(RATE);
        controller.set_reverb(Reverb::new()).unwrap();
        controller.play(&large_track(&BLOBS[0])).unwrap();
        render(&mut renderer, 0.1);
        controller
            .play_effect(&large_track(&BLOBS[1]), Sound::new())
            .unwrap();
        if is_controller_first {
            drop(controller);
            assert!(peak(&render(&mut renderer, 3.0)[60_000..]) > 100.0);
            drop(renderer);
        } else {
            drop(renderer);
            assert_eq!(controller.stop(), Err(CommandError::Disconnected));
            assert!(controller.is_silent() && !controller.is_playing());
            drop(controller);
        }
        assert_eq!(bytes_in_use(), start);
    }
}

#[test]
fn the_memory_of_replaced_echoes_and_reverbs_is_freed() {
    let (mut controller, mut renderer) = channel(RATE);
    let start = bytes_in_use();
    for _ in 0..300 {
        controller.set_reverb(Reverb::new()).unwrap();
        controller
            .set_echo(seconds(0.5), Volume::FULL, Volume::SILENT)
            .unwrap();
        render(&mut renderer, 0.001);
    }
    controller.remove_echo().unwrap();
    controller.remove_reverb().unwrap();
    render(&mut renderer, 0.001);
    controller.free_unused();
    assert!(bytes_in_use() - start < 1_000);
}

/// Makes one of the calls that start, move or end a sound.
fn call(
    controller: &mut Controller,
    track: &Track,
    kind: u8,
    number: u8,
) -> Result<(), CommandError> {
    let when = [When::Now, When::Beat, When::Bar, When::End][usize::from(number % 4)];
    let time = seconds(f64::from(number) / 1_000.0);
    match kind {
        0 => controller.play(track),
        1 => controller.queue(track, when),
        2 => controller.cross_fade(track, when, time),
        3 | 4 => controller.play_effect(track, Sound::new()).map(drop),
        5 => controller
            .note_on_from(track, 0, Pitch::from_midi(60), Sound::new())
            .map(drop),
        6 => controller.cut_all(),
        7 => controller.stop(),
        8 => controller.fade_out(time),
        9 => controller.set_loop(Beats::new(0)..Beats::from_fine(1_024), Looping::Endless),
        10 => controller.set_echo(time, Volume::percent(30), Volume::SILENT),
        11 => controller.cancel_queued(),
        // These two would start stopped music again only if its track had been kept.
        12 if controller.is_playing() => controller.seek_time(time),
        13 if controller.is_playing() => controller.jump("on", when),
        _ => controller.set_reverb(Reverb::new()),
    }
}

const CALL_KINDS: u8 = 15;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 60, ..ProptestConfig::default() })]

    #[test]
    fn tracks_that_are_dropped_at_once_sound_as_static_ones_do_and_are_all_freed(
        calls in prop::collection::vec((0..CALL_KINDS, any::<u8>(), prop_oneof![Just(0.0), 0.0..0.1]), 1..40),
    ) {
        LazyLock::force(&BLOBS);
        let (mut controller, mut renderer) = channel(RATE);
        let (mut twin, mut twin_renderer) = channel(RATE);
        let start = bytes_in_use();
        for (kind, number, length) in calls {
            let blob = &BLOBS[usize::from(number) % BLOBS.len()];
            call(&mut controller, &large_track(blob), kind, number).unwrap();
            call(&mut twin, &Track::new(&blob[..]).unwrap(), kind, number).unwrap();
            prop_assert!(render(&mut renderer, length) == render(&mut twin_renderer, length));
        }
        prop_assert_eq!(events(&mut controller), events(&mut twin));
        controller.stop().unwrap();
        controller.cut_all().unwrap();
        render(&mut renderer, 0.05);
        controller.free_unused();
        prop_assert_eq!(large_tracks_since(start), 0);
    }
}

#[test]
fn an_audio_thread_never_allocates_while_the_game_loads_and_drops_tracks() {
    LazyLock::force(&BLOBS);
    let (mut controller, mut renderer) = channel(RATE);
    let audio = thread::spawn(move || {
        forbid(|| {
            while !renderer.is_finished() {
                renderer.render(&mut [[0i16; 2]; 32]);
            }
        });
    });
    let mut cues = 0;
    for round in 0..3_000u32 {
        let [.., kind, number] = round.wrapping_mul(2_654_435_761).to_le_bytes();
        let track = Track::new(BLOBS[round as usize % BLOBS.len()].clone()).unwrap();
        // Every so often the renderer catches up, and in between the two race.
        while round % 100 == 0 && controller.commands_applied() < controller.commands_sent() {
            thread::yield_now();
        }
        call(&mut controller, &track, kind % CALL_KINDS, number).unwrap();
        for event in events(&mut controller) {
            if let EventKind::Cue(name) = event.kind {
                assert!(name == "go" || name == "on", "{name:?}");
                cues += 1;
            }
        }
        if round % 100 == 99 {
            controller.play(&track).unwrap();
        }
    }
    controller.stop().unwrap();
    controller.cut_all().unwrap();
    drop(controller);
    audio.join().unwrap();
    assert!(cues >= 29);
}
