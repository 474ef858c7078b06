//! Follows which entity's track the player is playing, and which it has queued.
//!
//! The audio thread runs on its own, so a queued track can start just before the command that would
//! replace it arrives. Each event says how many commands had been applied, which settles the order.
//! Only one change of track is on its way at a time, so a `Switched` event has only one meaning.

use std::time::Duration;

use bevy_asset::AssetId;
use bevy_ecs::prelude::*;
use fife_audio::{Beats, Event, EventKind, Looping, Track, When};

use super::components::MusicState;
use crate::asset::FifeTrack;
use crate::events::{
    MusicBar, MusicBeat, MusicCue, MusicLooped, MusicPart, MusicStarted, announce,
};

/// One playing of an entity's music.
#[derive(Debug)]
pub(crate) struct Playing {
    pub entity: Entity,
    pub asset: AssetId<FifeTrack>,
    pub track: Track,
    /// The setting that the player was last told of.
    pub looping: Option<Looping>,
    /// The passes through the loop that have ended since then.
    pub loops: u16,
    /// A copy of the setting, which is needed when the entity has gone.
    pub fade_out: Duration,
    /// Where a reload has sent it, until a beat shows that it has arrived.
    pub reloaded_at: Option<Beats>,
}

/// A command that changes the queued track, and that the audio thread may not have applied yet.
#[derive(Debug)]
pub(crate) struct SentChange {
    /// The command's number.
    pub command: u64,
    pub when: When,
    /// `None` cancels the queued track.
    pub queued: Option<Playing>,
}

/// Music passes through these fields in order.
#[derive(Debug, Default)]
pub(crate) struct Roles {
    pub requested: Option<Entity>,
    pub sent: Option<SentChange>,
    pub queued: Option<Playing>,
    pub current: Option<Playing>,
    /// The number of the command that last reloaded the current track.
    pub reload_command: u64,
}

impl Roles {
    /// Notes that `commands` have been applied, and that all earlier events have been handled.
    pub fn catch_up(&mut self, commands: u64) {
        if let Some(sent) = self.sent.take_if(|sent| sent.command <= commands) {
            self.queued = sent.queued;
        }
    }

    /// Follows one of the player's events, and passes it on to the game.
    pub fn handle(&mut self, event: Event, commands: &mut Commands) {
        self.catch_up(event.commands_applied);
        if event.kind == EventKind::Switched
            && let Some(started) = self.queued.take()
        {
            announce(
                commands,
                MusicStarted {
                    entity: started.entity,
                },
            );
            self.current = Some(started);
        }
        let Some(current) = &mut self.current else {
            return;
        };
        let (entity, is_after_reload) = (
            current.entity,
            event.commands_applied >= self.reload_command,
        );
        match event.kind {
            EventKind::Beat(beat) => {
                current.reloaded_at.take_if(|_| is_after_reload);
                announce(commands, MusicBeat { entity, beat });
            }
            EventKind::Bar(bar) => announce(commands, MusicBar { entity, bar }),
            EventKind::Cue(name) => announce(commands, MusicCue { entity, name }),
            EventKind::Part(label) => announce(commands, MusicPart { entity, label }),
            EventKind::Loop => {
                current.loops = current.loops.saturating_add(1);
                announce(commands, MusicLooped { entity });
            }
            EventKind::Finished if is_after_reload => self.current = None,
            _ => {}
        }
    }

    /// Whether another track is about to take over.
    pub fn is_changing(&self) -> bool {
        self.sent.is_some() || self.queued.is_some()
    }

    /// The playing that a command would act on, were it sent now.
    pub fn addressed(&mut self) -> Option<&mut Playing> {
        match &mut self.sent {
            Some(SentChange {
                when: When::Now,
                queued: Some(next),
                ..
            }) => Some(next),
            _ => self.current.as_mut(),
        }
    }

    /// An entity whose handle has been changed has two roles, and its newer track gives its state.
    pub fn state_of(&self, entity: Entity) -> MusicState {
        let has = |role: &Option<Playing>| {
            role.as_ref()
                .is_some_and(|playing| playing.entity == entity)
        };
        if self.requested == Some(entity) {
            MusicState::Loading
        } else if has(&self.queued) || self.sent.as_ref().is_some_and(|sent| has(&sent.queued)) {
            MusicState::Queued
        } else if has(&self.current) {
            MusicState::Playing
        } else {
            MusicState::Ended
        }
    }
}
