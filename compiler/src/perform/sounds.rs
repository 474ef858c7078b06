//! Numbers the sounds that notes ask for.

use std::collections::HashMap;

use super::{Sound, SoundId};

/// Only those that some note uses.
#[derive(Default)]
pub struct Sounds {
    pub used: Vec<Sound>,
    /// By name, so that a name is one sound wherever it is written.
    named: HashMap<String, SoundId>,
}

impl Sounds {
    pub fn id(&mut self, sound: Sound) -> SoundId {
        let next = SoundId(self.used.len());
        let id = match &sound {
            Sound::Named(name) => *self.named.entry(name.value.clone()).or_insert(next),
            _ => self
                .used
                .iter()
                .position(|used| *used == sound)
                .map_or(next, SoundId),
        };
        if id == next {
            self.used.push(sound);
        }
        id
    }
}
