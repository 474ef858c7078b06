//! Chooses one tempo for each time from the marks of all parts.

use std::collections::BTreeMap;

use fife_abc::{Element, Fraction, Passes, Tempo};

use super::grid::TimedScoreEvent;
use super::ir::{DirectionSource, ScoreEventKind, TimedElement};
use crate::sort::CompactSort;

/// The tempo of a score that has given none yet.
pub fn default_tempo() -> Tempo {
    Tempo::new(Fraction::ONE, 120.into())
}

/// The tempos of `events` in time order, each with the passes that it is limited to.
///
/// Words such as "Allegro" count only if the score gives no tempo as a number.
pub fn resolve(events: &[TimedScoreEvent]) -> Vec<(TimedElement, Option<Passes>)> {
    let has_numbers = events.iter().any(|event| {
        matches!(event.kind, ScoreEventKind::Tempo(_, source) if source > DirectionSource::Words)
    });
    let mut marks_by_time: BTreeMap<Fraction, Vec<&TimedScoreEvent>> = BTreeMap::new();
    for event in events {
        if source_of(event).is_some_and(|source| source > DirectionSource::Words || !has_numbers) {
            marks_by_time.entry(event.time).or_default().push(event);
        }
    }
    let mut tempos = Vec::new();
    let mut current = default_tempo();
    for (time, mut marks) in marks_by_time {
        // A mark at the very end of a measure gives way to one that opens the next. Then the more
        // reliable source wins, then the upper part, and then the later mark in that part.
        marks.compact_sort_by_key(|mark| {
            let upper_part = std::cmp::Reverse(mark.part);
            (mark.measure.start, source_of(mark), upper_part)
        });
        let previous = current;
        let (always, sometimes): (Vec<&TimedScoreEvent>, Vec<_>) =
            marks.iter().partition(|mark| mark.passes.is_none());
        let mut add = |tempo, mark: &TimedScoreEvent| {
            let timed = TimedElement {
                time,
                element: Element::Tempo(tempo),
                span: mark.span,
            };
            tempos.push((timed, mark.passes));
        };
        if let Some(best) = always.last() {
            // A `sound` always counts quarter notes. A metronome mark of the same speed is
            // preferred, because it says which note is the beat.
            let speed = tempo_of(best, previous).quarters_per_minute();
            let mut all = always.iter().map(|mark| tempo_of(mark, previous));
            let same_speed = all.find(|tempo| tempo.quarters_per_minute() == speed);
            current = same_speed.unwrap_or(previous);
            add(current, best);
        }
        for mark in sometimes {
            add(tempo_of(mark, previous), mark);
        }
    }
    tempos
}

/// `None` for an event that is no tempo.
fn source_of(event: &TimedScoreEvent) -> Option<DirectionSource> {
    match event.kind {
        ScoreEventKind::Tempo(_, source) => Some(source),
        ScoreEventKind::MetricModulation { .. } => Some(DirectionSource::Symbol),
        _ => None,
    }
}

/// The tempo that `event` sets, where the `previous` one was in force.
fn tempo_of(event: &TimedScoreEvent, previous: Tempo) -> Tempo {
    match event.kind {
        ScoreEventKind::Tempo(tempo, _) => tempo,
        ScoreEventKind::MetricModulation { old_beat, new_beat } => {
            // Hundredths keep a long chain of modulations from growing the fraction.
            let hundredths = previous.quarters_per_minute() / old_beat * 100.into();
            Tempo::new(new_beat, Fraction::new(hundredths.round().max(1), 100))
        }
        _ => previous,
    }
}
