//! What a pass in played time needs to know about that time.

use fife_abc::Fraction;

use super::form::play_order::PlayOrder;
use super::performance::{Quarters, TempoChange};

/// A voice's play order, and the tune's tempos.
#[derive(Clone, Copy)]
pub struct PlayedTime<'a> {
    pub order: &'a PlayOrder,
    /// In time order. The first is at zero.
    pub tempos: &'a [TempoChange],
}

impl PlayedTime<'_> {
    /// The quarter notes that pass in `millis` milliseconds, at the tempo of the played time `at`.
    pub fn quarters_in(self, millis: i64, at: Quarters) -> Quarters {
        let started = self.tempos.partition_point(|tempo| tempo.at <= at);
        let per_minute = self.tempos[started.max(1) - 1].quarters_per_minute;
        // A whole tempo keeps the denominators small.
        Fraction::new(per_minute.round().max(1), 60_000) * millis.into()
    }
}
