//! The components of an entity that plays music.

use std::time::Duration;

use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use fife_audio::{Interval, Looping, Speed, Volume, When};

use crate::asset::FifeTrack;
use crate::on_end::OnEnd;

/// Plays a track as the music, once it has loaded.
///
/// There is one music at a time, so the entity that last got this component takes over, as its
/// [`MusicSettings`] say. Despawning the entity, or removing the component, stops the music. If the
/// asset is reloaded, the new version plays on from the start of the same bar.
#[derive(Clone, Component, Debug, Default, Reflect)]
#[reflect(Clone, Component, Debug, Default, no_auto_register)]
#[require(MusicSettings, MusicState)]
pub struct Music(pub Handle<FifeTrack>);

/// How [`Music`] starts, plays and ends. A change takes effect while it plays.
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
#[reflect(opaque)]
#[reflect(Clone, Component, Debug, Default, PartialEq, no_auto_register)]
pub struct MusicSettings {
    /// When it takes over from music that is playing.
    pub when: When,
    /// How long it takes to fade in. Any earlier music fades out meanwhile.
    pub fade_in: Duration,
    /// How long it takes to fade out when it is despawned.
    pub fade_out: Duration,
    /// How often it goes round its loop. With `None`, a track that marks a loop loops endlessly,
    /// and any other plays once.
    pub looping: Option<Looping>,
    /// The volume of the music. Effects have their own.
    pub volume: Volume,
    /// The factor on its tempo. The pitch stays.
    pub speed: Speed,
    /// The interval from its written pitch. The tempo stays.
    pub transpose: Interval,
    /// Whether it is paused.
    pub paused: bool,
    /// What becomes of the entity when the music ends, or is replaced.
    pub on_end: OnEnd,
}

impl MusicSettings {
    /// The default: it starts at once, and plays as it is written.
    pub const AS_WRITTEN: Self = Self {
        when: When::Now,
        fade_in: Duration::ZERO,
        fade_out: Duration::ZERO,
        looping: None,
        volume: Volume::FULL,
        speed: Speed::NORMAL,
        transpose: Interval::UNISON,
        paused: false,
        on_end: OnEnd::Keep,
    };

    /// Loops endlessly. A track that marks no loop loops whole.
    pub const LOOP: Self = Self {
        looping: Some(Looping::Endless),
        ..Self::AS_WRITTEN
    };

    /// Plays once through, and despawns the entity.
    pub const DESPAWN: Self = Self {
        looping: Some(Looping::Once),
        on_end: OnEnd::Despawn,
        ..Self::AS_WRITTEN
    };
}

impl Default for MusicSettings {
    fn default() -> Self {
        Self::AS_WRITTEN
    }
}

/// How far an entity's [`Music`] has got. The plugin sets it.
#[derive(Clone, Component, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Component, Debug, Default, PartialEq, no_auto_register)]
#[non_exhaustive]
pub enum MusicState {
    /// Its asset has yet to load. Any earlier music plays on, even if loading fails.
    #[default]
    Loading,
    /// It waits for its moment.
    Queued,
    /// It is the music, though it may be paused.
    Playing,
    /// It has reached its end, or has been replaced.
    Ended,
}
