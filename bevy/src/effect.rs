//! Sound effects as components.

use bevy_asset::{Assets, Handle};
use bevy_ecs::entity::{EntityHashMap, EntityIndexSet};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use fife_audio::{CommandError, Controller, Interval, Pan, Sound, Volume};

use crate::asset::FifeTrack;
use crate::events::{EffectEnded, announce};
use crate::on_end::OnEnd;
use crate::player::FifePlayer;

/// Plays a track over the music, once it has loaded. One that marks a loop loops.
///
/// Despawning the entity, or removing the component, stops the effect. Inserting it again starts it
/// again. With [16](fife_audio::MAX_EFFECTS) playing, a new effect displaces the oldest of the
/// lowest priority.
#[derive(Clone, Component, Debug, Default, Reflect)]
#[reflect(Clone, Component, Debug, Default, no_auto_register)]
#[require(EffectSettings)]
pub struct SoundEffect(pub Handle<FifeTrack>);

/// How a [`SoundEffect`] plays. A change to any but the priority takes effect while it plays.
#[derive(Clone, Component, Copy, Debug, PartialEq, Reflect)]
#[reflect(opaque)]
#[reflect(Clone, Component, Debug, Default, PartialEq, no_auto_register)]
pub struct EffectSettings {
    /// The effect's volume.
    pub volume: Volume,
    /// Its place between the speakers.
    pub pan: Pan,
    /// The interval from its written pitch. Its length stays.
    pub pitch: Interval,
    /// It never takes a voice from an effect of higher priority, or displaces one.
    pub priority: u8,
    /// What becomes of the entity when the effect has died away.
    pub on_end: OnEnd,
}

impl EffectSettings {
    /// The default: full volume, in the centre, at the written pitch and with priority 128.
    pub const AS_WRITTEN: Self = Self {
        volume: Volume::FULL,
        pan: Pan::CENTER,
        pitch: Interval::UNISON,
        priority: 128,
        on_end: OnEnd::Keep,
    };

    /// Despawns the entity when the effect has died away.
    pub const DESPAWN: Self = Self {
        on_end: OnEnd::Despawn,
        ..Self::AS_WRITTEN
    };

    fn sound(&self) -> Sound {
        let sound = Sound::new().volume(self.volume).pan(self.pan);
        sound.pitch(self.pitch).priority(self.priority)
    }
}

impl Default for EffectSettings {
    fn default() -> Self {
        Self::AS_WRITTEN
    }
}

#[derive(Debug)]
struct Playing {
    handle: fife_audio::Handle,
    /// The settings that the player was last told of.
    settings: EffectSettings,
}

impl Playing {
    fn apply(
        &mut self,
        settings: EffectSettings,
        controller: &mut Controller,
    ) -> Result<(), CommandError> {
        self.settings.on_end = settings.on_end;
        if self.settings.volume != settings.volume {
            controller.set_sound_volume(self.handle, settings.volume)?;
        }
        if self.settings.pan != settings.pan {
            controller.set_sound_pan(self.handle, settings.pan)?;
        }
        if self.settings.pitch != settings.pitch {
            controller.set_sound_pitch(self.handle, settings.pitch)?;
        }
        self.settings = settings;
        Ok(())
    }
}

#[derive(Debug, Default, Resource)]
pub(crate) struct Effects {
    /// The entities that wait for their asset or for room in the queue, oldest first.
    requested: EntityIndexSet,
    playing: EntityHashMap<Playing>,
}

impl Effects {
    pub fn on_finished(&mut self, handle: fife_audio::Handle, commands: &mut Commands) {
        for (entity, playing) in self
            .playing
            .extract_if(|_, playing| playing.handle == handle)
        {
            // One that is about to start again is not over.
            if self.requested.contains(&entity) {
                continue;
            }
            let on_end = playing.settings.on_end;
            commands.queue(move |world: &mut World| {
                if world.get::<SoundEffect>(entity).is_some() {
                    let mut commands = world.commands();
                    announce(&mut commands, EffectEnded { entity });
                    on_end.apply::<(SoundEffect, EffectSettings)>(commands.entity(entity));
                    world.flush();
                }
            });
        }
    }
}

/// A command that meets a full queue leaves the state as it was, so it is sent in a later frame.
pub(crate) fn send_commands(
    mut player: ResMut<FifePlayer>,
    mut effects: ResMut<Effects>,
    changed: Query<Entity, Changed<SoundEffect>>,
    components: Query<(&SoundEffect, Option<&EffectSettings>)>,
    tracks: Res<Assets<FifeTrack>>,
) {
    let Effects { requested, playing } = &mut *effects;
    requested.extend(&changed);
    player.controller.batch(|controller| {
        playing.retain(|entity, playing| match components.get(*entity) {
            Ok((_, settings)) if !requested.contains(entity) => {
                let _ = playing.apply(settings.copied().unwrap_or_default(), controller);
                true
            }
            _ => controller.cut(playing.handle).is_err(),
        });
        requested.retain(|&entity| {
            let Ok((SoundEffect(asset), settings)) = components.get(entity) else {
                return false;
            };
            let settings = settings.copied().unwrap_or_default();
            let started = (tracks.get(asset).filter(|_| !playing.contains_key(&entity)))
                .and_then(|FifeTrack(track)| controller.play_effect(track, settings.sound()).ok());
            if let Some(handle) = started {
                playing.insert(entity, Playing { handle, settings });
            }
            started.is_none()
        });
    });
}
