//! Places the changes of tempo. A jump takes up the tempo written at its target.

use super::form::{Route, Stretch};
use super::limits::ExpansionLimit;
use super::{Quarters, TempoChange};
use fife_abc::{Diagnostic, Element, Sheet};

const DEFAULT_QUARTERS_PER_MINUTE: i64 = 120;

/// `holds` are the written times that go at half speed.
pub fn changes(
    sheet: &Sheet,
    holds: &[Stretch],
    route: &Route,
    limit: ExpansionLimit,
) -> Result<Vec<TempoChange>, Diagnostic> {
    let written = with_holds(&written(sheet), holds);
    let mut budget = limit.of("changes of tempo", sheet.span());
    let mut played = vec![written[0]];
    for (stretch, delay) in route.legs() {
        let in_force = written[written.partition_point(|change| change.at <= stretch.from) - 1];
        let inside = stretch.select(&written, |change| change.at);
        budget.add(inside.len())?;
        for change in [&TempoChange {
            at: stretch.from,
            ..in_force
        }]
        .into_iter()
        .chain(inside)
        {
            append(
                &mut played,
                TempoChange {
                    at: change.at + delay,
                    ..*change
                },
            );
        }
    }
    Ok(played)
}

/// The changes in all voices, in written time. The first is at zero.
fn written(sheet: &Sheet) -> Vec<TempoChange> {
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
    marks.sort_by_key(|change| change.at);
    let mut changes = Vec::new();
    marks
        .into_iter()
        .for_each(|mark| append(&mut changes, mark));
    changes
}

fn with_holds(written: &[TempoChange], holds: &[Stretch]) -> Vec<TempoChange> {
    let edges = holds.iter().flat_map(|hold| [hold.from, hold.to]);
    let mut times: Vec<_> = written
        .iter()
        .map(|change| change.at)
        .chain(edges)
        .collect();
    times.sort();
    let mut changes = Vec::new();
    for at in times {
        let tempo =
            written[written.partition_point(|change| change.at <= at) - 1].quarters_per_minute;
        let is_held = holds
            .get(holds.partition_point(|hold| hold.to <= at))
            .is_some_and(|hold| hold.from <= at);
        append(
            &mut changes,
            TempoChange {
                at,
                quarters_per_minute: if is_held { tempo / 2.into() } else { tempo },
            },
        );
    }
    changes
}

/// Keeps only the last change at any one time, and only if it changes something.
fn append(changes: &mut Vec<TempoChange>, change: TempoChange) {
    changes.pop_if(|last| last.at == change.at);
    if changes
        .last()
        .is_none_or(|last| last.quarters_per_minute != change.quarters_per_minute)
    {
        changes.push(change);
    }
}
