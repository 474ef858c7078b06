//! A Bevy plugin that plays fife's music and sound effects.
//!
//! Load a [`FifeTrack`], and spawn it as [`Music`] or as a [`SoundEffect`]. Despawning the entity
//! stops the sound. The music's beats and cues arrive both as messages and as entity events.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use fife_bevy::prelude::*;
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, FifePlugin::default()))
//!     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
//!         commands.spawn(Music(assets.load("theme.fife")));
//!     })
//!     .add_observer(|cue: On<MusicCue>| println!("cue {}", cue.name))
//!     .run();
//! ```
//!
//! | Cargo feature | Adds |
//! | --- | --- |
//! | `bevy_audio`, a default | output through Bevy's own audio. Without it, the game takes the samples from [`FifeSamples`]. |
//! | `compile` | ABC, MusicXML and MIDI files as assets, with `TuneSettings`. It links the compiler. |

mod asset;
#[cfg(feature = "compile")]
mod compile;
mod effect;
mod events;
mod music;
mod on_end;
#[cfg(feature = "bevy_audio")]
mod output;
mod player;
mod plugin;

pub use asset::{BlobLoader, FifeTrack};
#[cfg(feature = "compile")]
pub use compile::{TuneError, TuneLoader, TuneSettings};
pub use effect::{EffectSettings, SoundEffect};
pub use events::{
    EffectEnded, MusicBar, MusicBeat, MusicCue, MusicEnded, MusicLooped, MusicPart, MusicStarted,
};
pub use fife_audio;
pub use music::{Music, MusicSettings, MusicState};
pub use on_end::OnEnd;
#[cfg(feature = "bevy_audio")]
pub use output::{FifeDecoder, FifeOutput};
pub use player::FifePlayer;
pub use plugin::{FifePlugin, FifeSamples, FifeSystems};

/// What most games need. Bevy's prelude has an `Interval` too, so fife's is `PitchInterval` here.
pub mod prelude {
    pub use fife_audio::{Beats, Interval as PitchInterval, Looping, Pan, Speed, Volume, When};

    pub use crate::{
        EffectEnded, EffectSettings, FifePlayer, FifePlugin, FifeTrack, Music, MusicBar, MusicBeat,
        MusicCue, MusicEnded, MusicLooped, MusicPart, MusicSettings, MusicStarted, MusicState,
        OnEnd, SoundEffect,
    };
}
