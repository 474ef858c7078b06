use std::time::Duration;

use bevy::prelude::*;
use fife_bevy::fife_audio::MusicTrack;
use fife_bevy::prelude::*;

use crate::game::{Game, RATE, blob, is_silent, track};

const FIRST: &str = "C4 | D4 | E4 | F4 |";
const SECOND: &str = "[I:fife cue second] c4 | d4 |";
const AT_BAR: MusicSettings = MusicSettings {
    when: When::Bar,
    ..MusicSettings::AS_WRITTEN
};

/// A game that has played `FIRST` for half a bar.
fn playing_first(settings: MusicSettings) -> (Game, Entity) {
    let mut game = Game::new(&[]);
    let handle = game.add(FIRST);
    let entity = game.spawn((Music(handle), settings));
    game.twin.play(&track(FIRST)).unwrap();
    assert!(!is_silent(&game.run(0.5)));
    (game, entity)
}

fn spawn_second(game: &mut Game, settings: MusicSettings) -> Entity {
    let handle = game.add(SECOND);
    game.spawn((Music(handle), settings))
}

fn state(game: &mut Game, entity: Entity) -> MusicState {
    *game.world().get(entity).unwrap()
}

#[test]
fn a_blob_gives_the_players_samples_and_its_beats_and_cues_reach_systems_and_observers() {
    #[derive(Default, Resource)]
    struct Heard(Vec<u32>);

    let music = "[I:fife pan -0.5] C2 [I:fife cue turn] E2 | G |";
    let bytes = blob(music);
    let mut game = Game::new(&[("theme.fife", &bytes)]);
    game.app.init_resource::<Heard>().add_systems(
        Update,
        |mut beats: MessageReader<MusicBeat>, mut heard: ResMut<Heard>| {
            heard.0.extend(beats.read().map(|beat| beat.beat));
        },
    );
    let handle = game.load("theme.fife");
    let entity = game.spawn((Music(handle.clone()), MusicSettings::DESPAWN));
    game.finish_loading(&handle).unwrap();
    game.twin.play(&track(music)).unwrap();
    let heard = game.run(2.0);

    let mut player = fife_player::Player::<8>::new(RATE);
    let mut expected = vec![0; heard.len()];
    player.play(MusicTrack::from_bytes(&bytes).unwrap());
    player.render_stereo(expected.as_chunks_mut().0);
    assert!(heard == expected && !is_silent(&heard));
    assert_eq!(game.world().resource::<Heard>().0, [1, 2, 3, 4, 1]);
    assert_eq!(
        game.events_of(entity),
        "started, bar 1, cue turn, bar 2, ended"
    );
    assert!(game.world().get_entity(entity).is_err());
}

#[test]
fn despawning_stops_the_music_and_so_does_removing_its_component() {
    let (mut game, entity) = playing_first(default());
    game.world().despawn(entity);
    game.twin.stop().unwrap();
    assert!(is_silent(&game.run(0.5)[RATE as usize / 2..]));

    let fade_out = Duration::from_millis(300);
    let second = spawn_second(
        &mut game,
        MusicSettings {
            fade_out,
            ..default()
        },
    );
    game.twin.play(&track(SECOND)).unwrap();
    game.run(0.5);
    game.world().entity_mut(second).remove::<Music>();
    game.twin.fade_out(fade_out).unwrap();
    assert!(!is_silent(&game.run(0.5)) && is_silent(&game.run(0.5)));
    assert_eq!(state(&mut game, second), MusicState::Ended);
}

#[test]
fn new_music_takes_over_at_the_bar_and_the_events_go_to_the_right_entity() {
    let (mut game, first) = playing_first(MusicSettings {
        on_end: OnEnd::Remove,
        ..default()
    });
    let fade_in = Duration::from_millis(400);
    let second = spawn_second(&mut game, MusicSettings { fade_in, ..AT_BAR });
    game.twin
        .cross_fade(&track(SECOND), When::Bar, fade_in)
        .unwrap();
    game.run(0.2);
    assert_eq!(
        [first, second].map(|entity| state(&mut game, entity)),
        [MusicState::Playing, MusicState::Queued]
    );
    game.run(1.0);
    assert_eq!(game.events_of(first), "started, bar 1, ended");
    assert_eq!(game.events_of(second), "started, cue second, bar 1");
    assert!(!game.world().entity(first).contains::<Music>());
    assert_eq!(
        game.world().resource::<FifePlayer>().current_music(),
        Some(second)
    );
}

#[test]
fn queued_music_that_is_despawned_never_starts() {
    let (mut game, first) = playing_first(default());
    let second = spawn_second(&mut game, AT_BAR);
    game.run(0.2);
    game.world().despawn(second);
    game.run(1.0);
    assert_eq!(game.events_of(first), "started, bar 1, bar 2");
}

#[test]
fn queued_music_starts_at_once_if_the_current_music_is_despawned() {
    let (mut game, first) = playing_first(default());
    let second = spawn_second(&mut game, AT_BAR);
    game.run(0.2);
    game.world().despawn(first);
    game.twin.queue(&track(SECOND), When::Now).unwrap();
    game.run(0.2);
    assert_eq!(state(&mut game, second), MusicState::Playing);
}

#[test]
fn a_switch_that_overtakes_a_later_request_is_not_taken_for_it() {
    let (mut game, _) = playing_first(default());
    let second = spawn_second(&mut game, AT_BAR);
    game.twin.queue(&track(SECOND), When::Bar).unwrap();
    game.run(0.2);

    // The audio thread passes the bar line in the middle of the game's frame.
    game.world().run_schedule(PreUpdate);
    game.listen(0.5);
    let handle = game.add(FIRST);
    let third = game.spawn((Music(handle), AT_BAR));
    game.world().run_schedule(PostUpdate);
    game.twin.queue(&track(FIRST), When::Bar).unwrap();
    game.run(1.0);
    assert_eq!(game.events_of(second), "started, cue second, bar 1, ended");
    assert_eq!(game.events_of(third), "started, bar 1");
}

#[test]
fn a_new_handle_on_the_same_entity_changes_the_track_and_does_not_end_it() {
    let (mut game, entity) = playing_first(MusicSettings::DESPAWN);
    let handle = game.add(SECOND);
    game.world().entity_mut(entity).insert(Music(handle));
    game.twin.queue(&track(SECOND), When::Now).unwrap();
    game.run(0.5);
    assert_eq!(
        game.events_of(entity),
        "started, bar 1, started, cue second, bar 1"
    );
}

#[test]
fn settings_take_effect_while_the_music_plays() {
    let (mut game, entity) = playing_first(default());
    let mut settings = MusicSettings {
        volume: Volume::percent(50),
        speed: Speed::percent(400),
        transpose: PitchInterval::semitones(3),
        ..MusicSettings::LOOP
    };
    game.world().entity_mut(entity).insert(settings);
    game.twin.set_looping(Looping::Endless).unwrap();
    game.twin.set_music_volume(settings.volume).unwrap();
    game.twin.set_speed(settings.speed).unwrap();
    game.twin.set_transpose(settings.transpose).unwrap();
    game.run(1.5);
    assert!(game.events_of(entity).contains("bar 4, looped, bar 1"));

    settings.paused = true;
    game.world().entity_mut(entity).insert(settings);
    game.twin.pause().unwrap();
    assert!(is_silent(&game.run(0.5)[RATE as usize / 2..]));

    // Music that follows does not wait for a bar that will never come, and has its own settings.
    spawn_second(&mut game, AT_BAR);
    game.twin.play(&track(SECOND)).unwrap();
    game.twin.set_music_volume(Volume::FULL).unwrap();
    game.twin.set_speed(Speed::NORMAL).unwrap();
    game.twin.set_transpose(PitchInterval::UNISON).unwrap();
    assert!(!is_silent(&game.run(0.5)));
}

#[test]
fn a_jump_goes_to_a_cue_that_the_track_has() {
    let music = "C4 | D4 | [I:fife cue boss] E4 |";
    let mut game = Game::new(&[]);
    let handle = game.add(music);
    let entity = game.spawn(Music(handle));
    game.twin.play(&track(music)).unwrap();
    game.run(0.5);
    let mut player = game.world().resource_mut::<FifePlayer>();
    assert!(!player.jump("nowhere", When::Bar) && player.jump("boss", When::Bar));
    game.twin.jump("boss", When::Bar).unwrap();
    game.run(1.0);
    assert_eq!(game.events_of(entity), "started, bar 1, cue boss, bar 3");
}
