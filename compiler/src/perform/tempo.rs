//! Places tempo changes in played time.

use fife_abc::{Diagnostic, Element, Fraction, Sheet};

use super::expression::fermatas::Fermata;
use super::form::play_order::PlayOrder;
use super::limits::ExpansionLimit;
use super::performance::{Quarters, TempoChange};
use crate::sort::CompactSort;

pub const DEFAULT_QUARTERS_PER_MINUTE: i64 = 120;

/// The tempo changes in played time, starting at zero. A repeat or a jump restores the tempo that
/// is written at its target. The written ranges in `fermatas` are played more slowly.
pub fn unroll_changes(
    sheet: &Sheet,
    fermatas: &[Fermata],
    order: &PlayOrder,
    limit: ExpansionLimit,
) -> Result<Vec<TempoChange>, Diagnostic> {
    let written = with_fermatas(&collect_changes(sheet), fermatas);
    let mut counter = limit.counter("changes of tempo", sheet.span());
    let mut played = vec![written[0]];
    for segment in order.segments() {
        let opening = TempoChange {
            at: segment.range.start,
            quarters_per_minute: tempo_at(&written, segment.range.start),
        };
        let inside = segment.range.select(&written, |change| change.at);
        counter.add(inside.len())?;
        for &change in std::iter::once(&opening).chain(inside) {
            let at = change.at + segment.offset;
            push_change(&mut played, TempoChange { at, ..change });
        }
    }
    Ok(played)
}

/// The tempo changes of all voices in written time, starting at zero.
fn collect_changes(sheet: &Sheet) -> Vec<TempoChange> {
    let mut marks = vec![TempoChange {
        at: Quarters::ZERO,
        quarters_per_minute: DEFAULT_QUARTERS_PER_MINUTE.into(),
    }];
    for event in sheet.voices().flat_map(|voice| voice.events()) {
        if let Element::Tempo(tempo) = event.element
            && tempo.quarters_per_minute() > Quarters::ZERO
        {
            marks.push(TempoChange {
                at: event.at,
                quarters_per_minute: tempo.quarters_per_minute(),
            });
        }
    }
    marks.compact_sort_by_key(|mark| mark.at);
    let mut changes = Vec::new();
    for mark in marks {
        push_change(&mut changes, mark);
    }
    changes
}

/// `written` with the tempo slowed during each of `fermatas`, which are sorted and disjoint.
fn with_fermatas(written: &[TempoChange], fermatas: &[Fermata]) -> Vec<TempoChange> {
    let mut times: Vec<_> = written.iter().map(|change| change.at).collect();
    times.extend(
        fermatas
            .iter()
            .flat_map(|it| [it.range.start, it.range.end]),
    );
    times.compact_sort();
    let mut changes = Vec::new();
    for at in times {
        let tempo = tempo_at(written, at);
        let fermata = fermatas
            .get(fermatas.partition_point(|fermata| fermata.range.end <= at))
            .filter(|fermata| fermata.range.start <= at);
        let change = TempoChange {
            at,
            quarters_per_minute: fermata.map_or(tempo, |fermata| tempo * fermata.tempo_factor()),
        };
        push_change(&mut changes, change);
    }
    changes
}

/// The quarters per minute in force at `time`. `changes` are sorted, and start at zero.
pub fn tempo_at(changes: &[TempoChange], time: Quarters) -> Fraction {
    changes[changes.partition_point(|change| change.at <= time) - 1].quarters_per_minute
}

/// Appends `change`, replacing any change at the same time. A change to the tempo that is already
/// in force is left out.
pub fn push_change(changes: &mut Vec<TempoChange>, change: TempoChange) {
    changes.pop_if(|last| last.at == change.at);
    if changes
        .last()
        .is_none_or(|last| last.quarters_per_minute != change.quarters_per_minute)
    {
        changes.push(change);
    }
}
