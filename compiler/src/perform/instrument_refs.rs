//! Numbers the instruments that notes ask for.

use std::collections::HashMap;

use super::performance::{InstrumentRef, InstrumentRefId};

/// The distinct instruments that the notes so far ask for, in order of first use.
#[derive(Default)]
pub struct InstrumentRefs {
    list: Vec<InstrumentRef>,
    /// The ids of named instruments. Two mentions of a name differ in their spans, so they would
    /// not compare equal in `list`.
    by_name: HashMap<String, InstrumentRefId>,
}

impl InstrumentRefs {
    /// The id of `instrument`, which is added to the list if it is new.
    pub fn intern(&mut self, instrument: InstrumentRef) -> InstrumentRefId {
        let next = InstrumentRefId(self.list.len());
        let id = match &instrument {
            InstrumentRef::Named(name) => *self.by_name.entry(name.value.clone()).or_insert(next),
            _ => self
                .list
                .iter()
                .position(|known| *known == instrument)
                .map_or(next, InstrumentRefId),
        };
        if id == next {
            self.list.push(instrument);
        }
        id
    }

    /// The instruments, indexed by [`InstrumentRefId`].
    pub fn into_list(self) -> Vec<InstrumentRef> {
        self.list
    }
}
