//! Numbers the sounds that notes ask for.

use std::collections::HashMap;

use super::{InstrumentRef, InstrumentRefId};

/// Only those that some note uses.
#[derive(Default)]
pub struct InstrumentRefs {
    pub used: Vec<InstrumentRef>,
    /// By name, so that a name is one sound wherever it is written.
    named: HashMap<String, InstrumentRefId>,
}

impl InstrumentRefs {
    pub fn id(&mut self, sound: InstrumentRef) -> InstrumentRefId {
        let next = InstrumentRefId(self.used.len());
        let id = match &sound {
            InstrumentRef::Named(name) => *self.named.entry(name.value.clone()).or_insert(next),
            _ => self
                .used
                .iter()
                .position(|used| *used == sound)
                .map_or(next, InstrumentRefId),
        };
        if id == next {
            self.used.push(sound);
        }
        id
    }
}
