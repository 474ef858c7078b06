//! The plugin, and the order of its systems.

use bevy_app::{App, Plugin, PostUpdate, PreUpdate};
use bevy_asset::AssetApp;
use bevy_ecs::prelude::*;
use fife_audio::{EventKind, Format, Samples};

use crate::asset::{BlobLoader, FifeTrack};
use crate::effect::{self, EffectSettings, Effects, SoundEffect};
use crate::events;
use crate::music::{self, Music, MusicSettings, MusicState};
use crate::player::FifePlayer;

/// Adds fife's assets, components and events. Add it after `DefaultPlugins`.
///
/// If the app has Bevy's `AudioPlugin`, the sound goes out through that. Otherwise it waits in
/// [`FifeSamples`].
#[derive(Clone, Copy, Debug)]
pub struct FifePlugin {
    /// The player's rate, which is 48,000 Hz by default. Bevy resamples it to the device's.
    pub sample_rate: u32,
}

impl Default for FifePlugin {
    fn default() -> Self {
        Self {
            sample_rate: 48_000,
        }
    }
}

/// The plugin's systems, to order others against.
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, SystemSet)]
#[non_exhaustive]
pub enum FifeSystems {
    /// In `PreUpdate`: takes the player's events, and passes them on to the game.
    ReceiveEvents,
    /// In `PostUpdate`: sends the changes of the components to the player.
    SendCommands,
}

/// The player's stereo samples, in an app without Bevy's own audio. Remove this resource, and give
/// them to another audio library or read them in a test. The music advances only as they are read.
#[derive(Debug, Resource)]
pub struct FifeSamples(std::sync::Mutex<Samples>);

impl FifeSamples {
    /// The samples, which can move to an audio thread.
    pub fn into_inner(self) -> Samples {
        // The mutex is there only because a resource must be `Sync`. It is never locked.
        self.0
            .into_inner()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

impl Plugin for FifePlugin {
    fn build(&self, app: &mut App) {
        let (samples, controller) = Samples::new(Format::stereo(self.sample_rate));
        connect(app, samples);
        app.init_asset_loader::<BlobLoader>();
        #[cfg(feature = "compile")]
        app.init_asset_loader::<crate::compile::TuneLoader>();

        events::register(app);
        // Bevy's automatic registration expands to a `cfg` that Rust 1.95 warns of.
        app.register_type::<Music>()
            .register_type::<MusicSettings>()
            .register_type::<MusicState>()
            .register_type::<SoundEffect>()
            .register_type::<EffectSettings>()
            .insert_resource(FifePlayer {
                controller,
                roles: Default::default(),
            })
            .init_resource::<Effects>()
            .add_systems(PreUpdate, receive_events.in_set(FifeSystems::ReceiveEvents))
            .add_systems(
                PostUpdate,
                // The effects come last, so that a burst of them leaves the music its room.
                (
                    music::send_commands,
                    music::update_states,
                    effect::send_commands,
                )
                    .chain_ignore_deferred()
                    .in_set(FifeSystems::SendCommands),
            );
    }
}

/// Gives the samples their way out, and registers the asset, which `add_audio_source` also does.
fn connect(app: &mut App, samples: Samples) {
    #[cfg(feature = "bevy_audio")]
    if app.is_plugin_added::<bevy_audio::AudioPlugin>() {
        return crate::output::connect(app, samples);
    }
    tracing::info!("fife's sound is not going through Bevy's audio: take it from `FifeSamples`");
    app.init_asset::<FifeTrack>()
        .insert_resource(FifeSamples(samples.into()));
}

fn receive_events(
    mut player: ResMut<FifePlayer>,
    mut effects: ResMut<Effects>,
    mut commands: Commands,
) {
    let FifePlayer { controller, roles } = &mut *player;
    // Read first, so that every event of those commands' blocks is among the ones taken.
    let applied = controller.commands_applied();
    while let Some(event) = controller.next_event() {
        match event.kind {
            EventKind::EffectFinished(handle) => effects.on_finished(handle, &mut commands),
            _ => roles.handle(event, &mut commands),
        }
    }
    roles.catch_up(applied);
}
