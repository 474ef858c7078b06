//! A rhythm game in the terminal: press Enter on each beat. Four hits in a row bring in the melody,
//! and a miss takes it out. It has no window, so it needs none of Bevy's renderer.
//!
//! ```sh
//! cargo run --manifest-path bevy/Cargo.toml --features compile --example drummer
//! ```
//!
//! Edit `assets/song.abc` while it runs, and the new version plays on from the same bar.

use std::sync::{Mutex, mpsc};
use std::time::Duration;
use std::{io, thread};

use bevy::app::ScheduleRunnerPlugin;
use bevy::prelude::*;
use fife_bevy::prelude::*;

/// The melody's place among the song's voices.
const MELODY: usize = 1;
/// How far from a beat a press may be, in quarter notes.
const TOLERANCE: f32 = 0.25;

/// Gets a message each time that Enter is pressed.
#[derive(Resource)]
struct Presses(Mutex<mpsc::Receiver<()>>);

#[derive(Resource)]
struct Sounds {
    hit: Handle<FifeTrack>,
    miss: Handle<FifeTrack>,
}

#[derive(Default, Resource)]
struct Score {
    hits: u32,
    streak: u8,
}

fn main() -> AppExit {
    let (sender, presses) = mpsc::channel();
    thread::spawn(move || io::stdin().lines().try_for_each(|_| sender.send(())));
    let frames = ScheduleRunnerPlugin::run_loop(Duration::from_millis(5));
    App::new()
        .add_plugins((DefaultPlugins.set(frames), FifePlugin::default()))
        .insert_resource(Presses(presses.into()))
        .init_resource::<Score>()
        .add_systems(Startup, start)
        .add_systems(Update, (show_beats, judge_presses))
        .run()
}

fn start(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut player: ResMut<FifePlayer>,
) -> Result {
    println!("Listen for a bar, and then press Enter on each beat.");
    player
        .controller()
        .set_layer_volume(MELODY, Volume::SILENT)?;
    commands.insert_resource(Sounds {
        hit: assets.load("hit.abc"),
        miss: assets.load("miss.abc"),
    });
    commands
        .spawn(Music(assets.load("song.abc")))
        .observe(|cue: On<MusicCue>| println!("{}!", cue.name))
        .observe(finish);
    Ok(())
}

fn show_beats(mut beats: MessageReader<MusicBeat>) {
    for beat in beats.read() {
        println!("{}", "* ".repeat(beat.beat as usize));
    }
}

fn judge_presses(
    presses: Res<Presses>,
    sounds: Res<Sounds>,
    mut score: ResMut<Score>,
    mut player: ResMut<FifePlayer>,
    mut commands: Commands,
) -> Result {
    for () in presses.0.lock().unwrap().try_iter() {
        let quarters = player.position().fine() as f32 / Beats::new(1).fine() as f32;
        let is_hit = (quarters - quarters.round()).abs() < TOLERANCE;
        score.hits += u32::from(is_hit);
        score.streak = if is_hit { 4.min(score.streak + 1) } else { 0 };
        println!("{}", if is_hit { "hit" } else { "miss" });

        let sound = if is_hit { &sounds.hit } else { &sounds.miss };
        let settings = EffectSettings {
            pitch: PitchInterval::semitones(score.streak as i8),
            ..EffectSettings::DESPAWN
        };
        commands.spawn((SoundEffect(sound.clone()), settings));
        let melody = if score.streak == 4 {
            Volume::FULL
        } else {
            Volume::SILENT
        };
        player
            .controller()
            .fade_layer(MELODY, melody, Duration::from_millis(300))?;
    }
    Ok(())
}

fn finish(_: On<MusicEnded>, score: Res<Score>, mut exit: MessageWriter<AppExit>) {
    println!("Score: {}", score.hits);
    exit.write(AppExit::Success);
}
