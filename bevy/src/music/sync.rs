//! Sends the commands that bring the player into line with the music's components.

use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use fife_audio::{CommandError, Controller, Looping, When};

use super::components::{Music, MusicSettings, MusicState};
use super::roles::{Playing, Roles, SentChange};
use crate::asset::FifeTrack;
use crate::events::{MusicEnded, announce};
use crate::player::FifePlayer;

/// The most commands that the music sends in one frame. With less room it waits, so that no change
/// is half made.
const MAX_COMMANDS: usize = 8;

type MusicQuery<'w, 's> = Query<'w, 's, (&'static Music, Option<&'static MusicSettings>)>;

pub(crate) fn send_commands(
    mut player: ResMut<FifePlayer>,
    // The player keeps these from one track to the next.
    mut applied: Local<MusicSettings>,
    changed: Query<Entity, Changed<Music>>,
    music: MusicQuery,
    tracks: Res<Assets<FifeTrack>>,
) {
    let FifePlayer { controller, roles } = &mut *player;
    let requested = changed.iter().last().or(roles.requested);
    roles.requested = requested.filter(|&entity| music.contains(entity));
    if controller.room() < MAX_COMMANDS {
        return;
    }
    // With room for every command, the only error is that the game has dropped the samples.
    let _ = controller.batch(|controller| {
        let mut sync = Sync {
            controller,
            roles,
            music: &music,
            tracks: &tracks,
        };
        sync.change_track()?;
        sync.apply_settings(&mut applied)
    });
}

struct Sync<'a, 'w, 's> {
    controller: &'a mut Controller,
    roles: &'a mut Roles,
    music: &'a MusicQuery<'w, 's>,
    tracks: &'a Assets<FifeTrack>,
}

impl Sync<'_, '_, '_> {
    /// `None` if the entity has gone, or has no music now.
    fn settings_of(&self, entity: Entity) -> Option<MusicSettings> {
        let (_, settings) = self.music.get(entity).ok()?;
        Some(settings.copied().unwrap_or_default())
    }

    fn has_gone(&self, role: &Option<Playing>) -> bool {
        role.as_ref()
            .is_some_and(|playing| !self.music.contains(playing.entity))
    }

    /// Makes at most one change of track.
    fn change_track(&mut self) -> Result<(), CommandError> {
        if self.roles.sent.is_some() {
            return Ok(());
        }
        if let Some(next) = self.take_loaded_request() {
            self.start(next)
        } else if self.has_gone(&self.roles.queued) {
            self.controller.cancel_queued()?;
            self.note_sent(When::Now, None);
            Ok(())
        } else if self.has_gone(&self.roles.current) {
            match self.roles.queued.take() {
                Some(next) => self.start(next),
                None => self.stop(),
            }
        } else if self.roles.queued.is_none() {
            self.reload()
        } else {
            Ok(())
        }
    }

    fn take_loaded_request(&mut self) -> Option<Playing> {
        let (Music(handle), _) = self.music.get(self.roles.requested?).ok()?;
        let FifeTrack(track) = self.tracks.get(handle)?;
        Some(Playing {
            entity: self.roles.requested.take()?,
            asset: handle.id(),
            track: track.clone(),
            looping: None,
            loops: 0,
            fade_out: Default::default(),
            reloaded_at: None,
        })
    }

    fn start(&mut self, next: Playing) -> Result<(), CommandError> {
        let MusicSettings {
            mut when,
            mut fade_in,
            ..
        } = self.settings_of(next.entity).unwrap_or_default();
        // Paused music would never reach the moment, and must not be heard again in a cross-fade.
        if self.controller.is_paused() {
            self.controller.stop()?;
            when = When::Now;
        }
        match &self.roles.current {
            Some(current) if self.music.contains(current.entity) => {}
            Some(despawned) => {
                when = When::Now;
                fade_in = fade_in.max(despawned.fade_out);
            }
            None => when = When::Now,
        }
        self.controller.cross_fade(&next.track, when, fade_in)?;
        self.note_sent(when, Some(next));
        Ok(())
    }

    fn note_sent(&mut self, when: When, queued: Option<Playing>) {
        let command = self.controller.commands_sent();
        self.roles.sent = Some(SentChange {
            command,
            when,
            queued,
        });
    }

    fn stop(&mut self) -> Result<(), CommandError> {
        let time = self.roles.current.take().map(|current| current.fade_out);
        match time.filter(|time| !time.is_zero() && !self.controller.is_paused()) {
            Some(time) => self.controller.fade_out(time),
            None => self.controller.stop(),
        }
    }

    /// Plays on from the same bar, if the current track's asset has changed.
    fn reload(&mut self) -> Result<(), CommandError> {
        let Some(current) = &mut self.roles.current else {
            return Ok(());
        };
        let Some(FifeTrack(track)) = self.tracks.get(current.asset) else {
            return Ok(());
        };
        if track.ptr_eq(&current.track) {
            return Ok(());
        }
        let earlier = std::mem::replace(&mut current.track, track.clone());
        // An edit of a comment gives the same blob, and should not be heard.
        if track.view() == earlier.view() {
            return Ok(());
        }
        let position = current.reloaded_at.unwrap_or(self.controller.position());
        let bar = track.start_of_same_bar(&earlier, position);
        self.controller.play(track)?;
        self.roles.reload_command = self.controller.commands_sent();
        current.reloaded_at = Some(bar);
        self.controller.seek(bar)?;
        match current.looping {
            Some(Looping::Times(passes)) => self
                .controller
                .set_looping(Looping::Times(passes.saturating_sub(current.loops))),
            Some(looping) => self.controller.set_looping(looping),
            None => Ok(()),
        }
    }

    fn apply_settings(&mut self, applied: &mut MusicSettings) -> Result<(), CommandError> {
        let entity = self.roles.addressed().map(|playing| playing.entity);
        let settings = entity.and_then(|entity| self.settings_of(entity));
        let (Some(settings), Some(playing)) = (settings, self.roles.addressed()) else {
            return Ok(());
        };
        let controller = &mut *self.controller;
        playing.fade_out = settings.fade_out;
        if playing.looping != settings.looping {
            let as_written = match playing.track.view().loop_end() {
                Some(_) => Looping::Endless,
                None => Looping::Once,
            };
            controller.set_looping(settings.looping.unwrap_or(as_written))?;
            playing.looping = settings.looping;
            playing.loops = 0;
        }
        if applied.volume != settings.volume {
            controller.set_music_volume(settings.volume)?;
        }
        if applied.speed != settings.speed {
            controller.set_speed(settings.speed)?;
        }
        if applied.transpose != settings.transpose {
            controller.set_transpose(settings.transpose)?;
        }
        *applied = settings;
        match settings.paused {
            true if controller.is_playing() => controller.pause(),
            false if controller.is_paused() => controller.resume(),
            _ => Ok(()),
        }
    }
}

/// Sets each entity's [`MusicState`], and follows up those that have ended.
pub(crate) fn update_states(
    player: Res<FifePlayer>,
    mut states: Query<(Entity, &mut MusicState, Option<&MusicSettings>)>,
    mut commands: Commands,
) {
    for (entity, mut state, settings) in &mut states {
        if state.set_if_neq(player.roles.state_of(entity)) && *state == MusicState::Ended {
            announce(&mut commands, MusicEnded { entity });
            let on_end = settings.map(|settings| settings.on_end).unwrap_or_default();
            on_end.apply::<(Music, MusicSettings, MusicState)>(commands.entity(entity));
        }
    }
}
