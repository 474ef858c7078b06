//! The controller's commands and events, and what a track tells.

use std::thread;

use fife_audio::*;
use fife_tests::measure::{heard, peak};
use fife_tests::playback::{RATE, playing, take};

use crate::{events, render, seconds, sine_track, sines};

#[test]
fn the_renderer_gives_the_players_samples_and_events() {
    let blob = sines("C [I:fife cue turn] E");
    let (mut controller, mut renderer) = channel(RATE);
    render(&mut renderer, 1.0);
    controller.play(&Track::new(blob.clone()).unwrap()).unwrap();
    assert!(controller.is_playing() && !controller.is_silent());
    let mut player = fife_player::Player::<64>::new(RATE);
    take(&mut player, 1.0);
    player.play(fife_tests::playback::track(&blob));
    assert!(render(&mut renderer, 2.5) == take(&mut player, 2.5));

    let heard: Vec<_> = (events(&mut controller).into_iter())
        .map(|event| {
            (
                event.frame / u64::from(RATE),
                event.commands_applied,
                event.kind,
            )
        })
        .collect();
    let expected = [
        (1, 1, EventKind::Bar(1)),
        (1, 1, EventKind::Beat(1)),
        (2, 1, EventKind::Cue("turn".into())),
        (2, 1, EventKind::Beat(2)),
        (3, 1, EventKind::Finished),
    ];
    assert_eq!(heard, expected);
    assert!(controller.is_silent() && !renderer.is_finished());
    drop(controller);
    assert!(renderer.is_finished());
}

#[test]
fn the_renderer_runs_on_during_a_batch_and_gets_its_commands_together() {
    let (mut controller, mut renderer) = channel(RATE);
    controller.batch(|controller| {
        controller.play(&sine_track("C E")).unwrap();
        assert_eq!(peak(&render(&mut renderer, 0.1)), 0.0);
        controller.seek(Beats::new(1)).unwrap();
    });
    assert_eq!(
        heard(&render(&mut renderer, 0.2), 0.0, 0.2, &[60, 64]),
        [64]
    );
}

#[test]
fn a_full_queue_refuses_commands_until_the_next_block() {
    let (mut controller, mut renderer) = channel(RATE);
    let blob = sines("C");
    let mut play = || controller.play(&Track::new(blob.clone()).unwrap());
    assert_eq!((0..300).take_while(|_| play().is_ok()).count(), 255);
    assert_eq!(
        (play(), controller.room()),
        (Err(CommandError::QueueFull), 0)
    );
    assert!(render(&mut renderer, 0.1) == take(&mut playing::<64>(&blob), 0.1));
    assert_eq!(controller.stop(), Ok(()));
}

#[test]
fn a_game_that_looks_away_loses_notes_and_beats_but_not_the_end() {
    let (mut controller, mut renderer) = channel(RATE);
    controller.send_note_events(true);
    controller
        .play(&sine_track(&format!(
            "Q:1/4=960\nM:none\n{}",
            "C/16".repeat(600)
        )))
        .unwrap();
    render(&mut renderer, 3.0);
    let events = events(&mut controller);
    assert!(
        events
            .iter()
            .any(|event| matches!(event.kind, EventKind::NoteStart(_)))
    );
    assert_eq!(events.last().unwrap().kind, EventKind::Finished);
    assert!(controller.lost_events() > 400);
}

#[test]
fn an_echo_repeats_after_its_delay() {
    let (mut controller, mut renderer) = channel(RATE);
    controller
        .set_echo(seconds(0.5), Volume::FULL, Volume::SILENT)
        .unwrap();
    controller.play(&sine_track("C/4")).unwrap();
    let samples = render(&mut renderer, 1.0);
    assert!(peak(&samples[9_000..11_000]) < 10.0);
    assert_eq!(heard(&samples, 0.5, 0.7, &[60, 64]), [60]);
}

#[test]
fn a_channel_is_made_on_a_small_stack_and_its_controller_can_be_a_resource() {
    fn resource(_: impl Send + Sync + 'static) {}
    // The main thread has this much on Windows.
    let small = thread::Builder::new().stack_size(1 << 20);
    resource(small.spawn(|| channel(RATE)).unwrap().join().unwrap().0);
}

#[test]
fn a_damaged_blob_is_refused() {
    let mut blob = sines("C");
    *blob.last_mut().unwrap() ^= 1;
    assert_eq!(Track::new(blob).unwrap_err(), TrackError::Damaged);
    assert_eq!(Track::new(b"RIFF").unwrap_err(), TrackError::NotABlob);
}

#[test]
fn a_duration_follows_the_changes_of_tempo() {
    let track = sine_track("C2 [Q:1/4=120] D2 | [Q:1/4=30] E z");
    assert!(track.duration().unwrap().abs_diff(seconds(7.0)) < seconds(1e-6));
}

#[test]
fn the_same_bar_is_found_across_pickups_and_changes_of_meter() {
    let earlier = sine_track("C | D4 | E4 | F4 | G4 |");
    let later = sine_track("D4 | [M:3/4] E3 | F3 |");
    let resume = |quarter| {
        later
            .start_of_same_bar(&earlier, Beats::new(quarter))
            .whole()
    };
    assert_eq!([0, 1, 4, 5, 8, 9, 13].map(resume), [0, 0, 0, 4, 4, 7, 0]);
}
