//! Plays *rit.*, *accel.*, *a tempo* and the other words that change the tempo.
//!
//! Unlike the passes on notes, this one works in played time. A *rit.* in a first ending must not
//! slow the second ending, although that is written after it. A gradual change becomes a few steps
//! of tempo, which every player reads.
//!
//! `marks` lists the words and numbers in played order, and `shape` works out the tempo from them.

mod marks;
mod shape;

use std::collections::BTreeSet;

use fife_abc::{Diagnostic, Sheet, TempoWord};

use crate::perform::form::play_order::PlayOrder;
use crate::perform::limits::ExpansionLimit;
use crate::perform::performance::{PlayedBar, TempoChange};
use crate::perform::tempo::{push_change, tempo_at};
use crate::sort::CollectByInsertion;
use marks::{collect_marks, drop_restatements, stated_tempos, unroll_marks};

/// `tempos` with the words of `sheet` applied. `tempos` and `bars` are in played time.
pub fn apply(
    sheet: &Sheet,
    tempos: Vec<TempoChange>,
    order: &PlayOrder,
    bars: &[PlayedBar],
    limit: ExpansionLimit,
) -> Result<Vec<TempoChange>, Diagnostic> {
    let mut events = sheet.voices().flat_map(|voice| voice.events());
    if !events.any(|event| TempoWord::of(&event.element).is_some()) {
        return Ok(tempos);
    }
    let written = collect_marks(sheet);
    let mut counter = limit.counter("changes of tempo", sheet.span());
    let stated = stated_tempos(&written);
    let mut marks = unroll_marks(written, &stated, order, &mut counter)?;
    drop_restatements(&mut marks, bars);
    let opening = stated[0].quarters_per_minute;
    let factors = shape::factors(&marks, bars, order.length(), opening, &mut counter)?;

    // The words scale the stated tempo, so that a fermata still halves whatever they lead to.
    let times: BTreeSet<_> = tempos
        .iter()
        .chain(&factors)
        .map(|each| each.at)
        .collect_by_insertion();
    let mut shaped = Vec::new();
    for at in times {
        let change = TempoChange {
            at,
            quarters_per_minute: tempo_at(&tempos, at) * tempo_at(&factors, at),
        };
        push_change(&mut shaped, change);
    }
    Ok(shaped)
}
