//! A voice's settings over time.

use super::controllers::{Channel, Controllers};
use super::values::Settings;
use crate::perform::performance::Quarters;

/// A voice's settings from start to end.
///
/// The changes are in written order, and the first holds from event 0, so every lookup finds one.
pub struct SettingsTimeline {
    pub(super) changes: Vec<Change>,
    /// The controllers of each [`Channel`] after each change, with its written time, in source order.
    pub(super) controllers: Vec<(Quarters, [Controllers; 3])>,
}

/// The settings that hold from `start` until the next change.
pub(super) struct Change {
    pub start: ChangeStart,
    pub settings: Settings,
}

/// The point of a voice at which a [`Change`] takes effect.
#[derive(Clone, Copy, Default)]
pub(super) struct ChangeStart {
    /// An index into the voice's events.
    pub event: usize,
    /// The written time.
    pub time: Quarters,
}

impl SettingsTimeline {
    /// The settings for the event at this index in the voice.
    pub fn at_event(&self, event: usize) -> &Settings {
        let started = self
            .changes
            .partition_point(|change| change.start.event <= event);
        &self.changes[started - 1].settings
    }

    /// The settings at a written time. A time before the start gets the first settings.
    pub fn at_time(&self, time: Quarters) -> &Settings {
        let started = self
            .changes
            .partition_point(|change| change.start.time <= time);
        &self.changes[started.max(1) - 1].settings
    }

    /// Each state of the controllers of `channel`, after the written time at which it is set. They
    /// are in source order, and the first is at zero.
    pub fn controller_changes(
        &self,
        channel: Channel,
    ) -> impl Iterator<Item = (Quarters, Controllers)> {
        (self.controllers.iter()).map(move |&(at, all)| (at, all[channel as usize]))
    }

    /// Each set of settings, after the written time from which it holds.
    pub fn states(&self) -> impl Iterator<Item = (Quarters, &Settings)> {
        self.changes
            .iter()
            .map(|change| (change.start.time, &change.settings))
    }
}
