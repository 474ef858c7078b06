//! An app with its own folder of assets, which the test steps and listens to.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use bevy::asset::{AssetLoadFailedEvent, AssetPath};
use bevy::prelude::*;
use fife_bevy::FifeSamples;
use fife_bevy::fife_audio::{Controller, Format, Samples, Track};
use fife_bevy::prelude::*;

pub const RATE: u32 = 12_800;
/// A frame of the game lasts a twentieth of a second, which is a whole number of the player's blocks.
const FRAMES_A_SECOND: u32 = 20;

/// In 4/4, with a bar to the second.
pub fn abc(music: &str) -> String {
    format!("X:1\nM:4/4\nL:1/4\nQ:1/4=240\n%%fife instrument sine\nK:C\n{music}\n")
}

pub fn compile(source: &[u8], options: &fife::Options) -> fife::Blob {
    let compilation = fife::compile(&fife::Source::from_bytes(source).unwrap(), options);
    compilation.tunes[0].blob().unwrap().clone()
}

pub fn blob(music: &str) -> Vec<u8> {
    compile(abc(music).as_bytes(), &default())
        .as_bytes()
        .to_vec()
}

pub fn track(music: &str) -> Track {
    Track::new(blob(music)).unwrap()
}

pub fn is_silent(samples: &[i16]) -> bool {
    samples.iter().all(|sample| sample.abs() < 10)
}

/// What observers have been told, and the errors of assets that did not load.
#[derive(Default, Resource)]
pub struct Log {
    pub events: Vec<(Entity, String)>,
    pub errors: Vec<String>,
}

pub struct Game {
    pub app: App,
    samples: Samples,
    folder: PathBuf,
    /// A player that the test drives by hand, and that renders whenever the game does.
    pub twin: Controller,
    twin_samples: Samples,
}

impl Game {
    pub fn new(files: &[(&str, &[u8])]) -> Self {
        let name = thread::current().name().unwrap().replace(':', "-");
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        for (name, bytes) in files {
            fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            fs::write(folder.join(name), bytes).unwrap();
        }
        let assets = AssetPlugin {
            file_path: folder.to_str().unwrap().into(),
            watch_for_changes_override: Some(!files.is_empty()),
            ..default()
        };
        let mut app = App::new();
        app.add_plugins((
            TaskPoolPlugin::default(),
            assets,
            FifePlugin { sample_rate: RATE },
        ))
        .init_resource::<Log>()
        .add_systems(Update, log_errors);
        observe::<MusicStarted>(&mut app, |_| "started".into());
        observe::<MusicCue>(&mut app, |cue| format!("cue {}", cue.name));
        observe::<MusicBar>(&mut app, |bar| format!("bar {}", bar.bar));
        observe::<MusicLooped>(&mut app, |_| "looped".into());
        observe::<MusicEnded>(&mut app, |_| "ended".into());
        observe::<EffectEnded>(&mut app, |_| "ended".into());
        let samples = app.world_mut().remove_resource::<FifeSamples>().unwrap();
        let (twin_samples, twin) = Samples::new(Format::stereo(RATE));
        Self {
            app,
            samples: samples.into_inner(),
            folder,
            twin,
            twin_samples,
        }
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn add(&mut self, music: &str) -> Handle<FifeTrack> {
        self.world().add_asset(FifeTrack(track(music)))
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world().spawn(bundle).id()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        // By a rename, so that the watcher never sees half a file.
        let temporary = self.folder.with_extension("new");
        fs::write(&temporary, bytes).unwrap();
        fs::rename(temporary, self.folder.join(name)).unwrap();
    }

    /// Runs frames, in which no sound passes, until other threads have made `is_done` true.
    #[track_caller]
    pub fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..20_000 {
            if is_done(self) {
                return;
            }
            self.app.update();
            thread::sleep(Duration::from_millis(5));
        }
        panic!("it never happened; errors: {:?}", self.log().errors);
    }

    pub fn log(&self) -> &Log {
        self.app.world().resource()
    }

    /// The events of one entity, with commas between them.
    pub fn events_of(&self, entity: Entity) -> String {
        let events = self
            .log()
            .events
            .iter()
            .filter(|(target, _)| *target == entity);
        Vec::from_iter(events.map(|(_, text)| text.as_str())).join(", ")
    }

    pub fn loaded(&self, handle: &Handle<FifeTrack>) -> Option<Track> {
        let assets = self.app.world().resource::<Assets<FifeTrack>>();
        assets.get(handle).map(|asset| asset.0.clone())
    }

    /// Waits until `handle` has loaded, or gives the error.
    pub fn finish_loading(&mut self, handle: &Handle<FifeTrack>) -> Result<Track, String> {
        let errors = self.log().errors.len();
        self.wait_until(|game| game.loaded(handle).is_some() || game.log().errors.len() > errors);
        self.loaded(handle)
            .ok_or_else(|| self.log().errors[errors].clone())
    }

    pub fn load(&mut self, path: impl Into<AssetPath<'static>>) -> Handle<FifeTrack> {
        self.world().resource::<AssetServer>().load(path)
    }

    /// Renders both players with no frame of the game, and checks that they agree.
    #[track_caller]
    pub fn listen(&mut self, seconds: f64) -> Vec<i16> {
        let length = 2 * (seconds * f64::from(RATE)).round() as usize;
        let heard: Vec<_> = self.samples.by_ref().take(length).collect();
        let is_same = heard
            .iter()
            .copied()
            .eq(self.twin_samples.by_ref().take(length));
        assert!(
            is_same,
            "the samples differ before frame {}",
            self.twin.frames()
        );
        heard
    }

    /// Runs the game for a time, and returns its samples. They must be those of the twin.
    #[track_caller]
    pub fn run(&mut self, seconds: f64) -> Vec<i16> {
        let mut heard = Vec::new();
        for _ in 0..(seconds * f64::from(FRAMES_A_SECOND)).round() as u32 {
            self.app.update();
            heard.extend(self.listen(f64::from(FRAMES_A_SECOND).recip()));
        }
        heard
    }
}

fn observe<E: EntityEvent>(app: &mut App, describe: fn(&E) -> String) {
    app.add_observer(move |event: On<E>, mut log: ResMut<Log>| {
        log.events.push((event.event_target(), describe(&event)));
    });
}

fn log_errors(mut failures: MessageReader<AssetLoadFailedEvent<FifeTrack>>, mut log: ResMut<Log>) {
    log.errors
        .extend(failures.read().map(|failure| failure.error.to_string()));
}
