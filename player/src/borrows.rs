//! Finds and clears the references that a player holds into one blob.
//!
//! Each struct that borrows from a blob has a `visit_borrows` method, which passes every such slice
//! to a [`BorrowVisitor`]. Those methods name all of their struct's fields, so a new field does not
//! compile until it has been considered. An owner frees memory on the strength of this, so a field
//! may be skipped only if it cannot point into a blob.

use core::ops::RangeInclusive;

/// Whether the player may read a slice again.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Usage {
    Live,
    /// It is left over, and is overwritten before it is next read.
    Stale,
}

impl Usage {
    pub fn live_if(is_live: bool) -> Self {
        if is_live { Self::Live } else { Self::Stale }
    }
}

#[derive(PartialEq)]
enum Pass {
    Searching,
    FoundLive,
    Clearing,
}

pub(crate) struct BorrowVisitor {
    addresses: RangeInclusive<usize>,
    pass: Pass,
}

impl BorrowVisitor {
    /// Empties every slice that starts at one of `addresses`, unless one of them is live. Returns
    /// whether it did. `visit_all` must pass each slice to the visitor.
    pub fn clear_unless_live(
        addresses: RangeInclusive<usize>,
        mut visit_all: impl FnMut(&mut Self),
    ) -> bool {
        let mut visitor = Self {
            addresses,
            pass: Pass::Searching,
        };
        visit_all(&mut visitor);
        if visitor.pass == Pass::FoundLive {
            return false;
        }
        visitor.pass = Pass::Clearing;
        visit_all(&mut visitor);
        true
    }

    pub fn visit<T>(&mut self, slice: &mut &[T], usage: Usage) {
        if !self.addresses.contains(&slice.as_ptr().addr()) {
            return;
        }
        if self.pass == Pass::Clearing {
            *slice = &[];
        } else if usage == Usage::Live {
            self.pass = Pass::FoundLive;
        }
    }
}
