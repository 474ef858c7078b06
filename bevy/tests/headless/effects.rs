use bevy::audio::Decodable;
use bevy::prelude::*;
use fife_bevy::fife_audio::{Format, Sound, TrackSamples};
use fife_bevy::prelude::*;

use crate::game::{Game, RATE, is_silent, track};

#[test]
fn an_effect_plays_over_the_music_with_its_settings_and_then_despawns() {
    let mut game = Game::new(&[]);
    let [music, coin] = ["C4", "g c'"].map(|notes| game.add(notes));
    game.spawn(Music(music));
    game.twin.play(&track("C4")).unwrap();
    let settings = EffectSettings {
        pan: Pan::LEFT,
        ..EffectSettings::DESPAWN
    };
    let entity = game.spawn((SoundEffect(coin), settings));
    let handle = game
        .twin
        .play_effect(&track("g c'"), Sound::new().pan(Pan::LEFT))
        .unwrap();
    game.run(0.2);

    let (pitch, volume, pan) = (PitchInterval::semitones(5), Volume::percent(40), Pan::RIGHT);
    game.world().entity_mut(entity).insert(EffectSettings {
        pitch,
        volume,
        pan,
        ..settings
    });
    game.twin.set_sound_volume(handle, volume).unwrap();
    game.twin.set_sound_pan(handle, pan).unwrap();
    game.twin.set_sound_pitch(handle, pitch).unwrap();
    game.run(0.8);
    assert_eq!(game.events_of(entity), "ended");
    assert!(game.world().get_entity(entity).is_err());
}

#[test]
fn inserting_an_effect_again_restarts_it_and_despawning_stops_it() {
    let hum = "[I:fife loop] C D";
    let mut game = Game::new(&[]);
    let effect = SoundEffect(game.add(hum));
    let entity = game.spawn((effect.clone(), EffectSettings::DESPAWN));
    let first = game.twin.play_effect(&track(hum), Sound::new()).unwrap();
    game.run(0.3);

    game.world().entity_mut(entity).insert(effect);
    game.twin.cut(first).unwrap();
    let second = game.twin.play_effect(&track(hum), Sound::new()).unwrap();
    assert!(!is_silent(&game.run(1.5)[2 * RATE as usize..]));

    assert!(game.world().despawn(entity));
    game.twin.cut(second).unwrap();
    assert!(is_silent(&game.run(0.5)[RATE as usize / 2..]));
    assert_eq!(game.events_of(entity), "");
}

#[test]
fn more_effects_than_the_queue_holds_all_end() {
    let mut game = Game::new(&[]);
    let effect = SoundEffect(game.add("C/"));
    let silent = EffectSettings {
        volume: Volume::SILENT,
        ..EffectSettings::DESPAWN
    };
    game.world().spawn_batch(vec![(effect, silent); 1_000]);
    game.run(1.0);
    assert_eq!(game.log().events.len(), 1_000);
    assert_eq!(
        game.world()
            .query::<&SoundEffect>()
            .iter(game.app.world())
            .count(),
        0
    );
}

#[test]
fn bevys_own_audio_player_gets_the_track_once_through() {
    let asset = FifeTrack(track("[I:fife loop] C D"));
    let expected = TrackSamples::new(&asset.0, Format::stereo(48_000)).looping(Looping::Once);
    let decoded = asset.decoder().map(|sample| (sample * 32_768.0) as i16);
    assert!(decoded.eq(expected));
}
