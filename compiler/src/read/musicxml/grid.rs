//! Aligns the parts on shared measure lengths, and converts their positions to absolute times.
//!
//! Parts always stay in step: where a measure differs in length, the shorter parts wait at the bar
//! line. The exception is a part with a meter of its own, whose measures say `non-controlling`.

use std::ops::Range;

use fife_abc::{Fraction, Passes, Span};

use super::diagnostics::DiagnosticSink;
use super::ir::{Measure, Part, ScoreEventKind, ScorePosition};
use crate::codes;
use crate::sort::CompactSort;

/// What all parts share: the measures, and the score events of every part.
pub struct MeasureGrid {
    /// The measures of the controlling parts, end to end.
    pub measures: Vec<TimedMeasure>,
    /// Part by part, in file order.
    pub score_events: Vec<TimedScoreEvent>,
}

#[derive(Clone)]
pub struct TimedMeasure {
    pub times: Range<Fraction>,
    pub span: Span,
    /// See [`Measure::nominal_length`].
    nominal_length: Fraction,
}

/// A score event, timed from the start of the score.
pub struct TimedScoreEvent {
    pub time: Fraction,
    /// The index of the part that the event is written in.
    pub part: usize,
    /// The times of the measure that it is written in.
    pub measure: Range<Fraction>,
    /// When the last note or rest of that measure starts, in that part.
    pub last_onset: Fraction,
    pub passes: Option<Passes>,
    pub kind: ScoreEventKind,
    pub span: Span,
}

impl MeasureGrid {
    pub fn new(parts: &[Part]) -> Self {
        let mut controlling: Vec<_> = parts.iter().map(controlled_measures).collect();
        // If every part goes its own way, the first supplies the bar lines.
        let is_free = |part: &Part| controlled_measures(part).len() < part.measures.len();
        if !parts.is_empty() && parts.iter().all(is_free) {
            controlling[0] = &parts[0].measures;
        }
        let mut grid = Self {
            measures: Vec::new(),
            score_events: Vec::new(),
        };
        loop {
            let index = grid.measures.len();
            let versions: Vec<_> = controlling.iter().filter_map(|it| it.get(index)).collect();
            let Some((length, longest)) = shared_length(&versions) else {
                break;
            };
            let measure = TimedMeasure::new(end_of(&grid.measures), length, longest);
            grid.measures.push(measure);
        }
        let measures_by_part: Vec<_> = parts.iter().map(|part| grid.measures_of(part)).collect();
        // A part with its own meter may go on after the others.
        for measure in measures_by_part.iter().flatten() {
            let end = end_of(&grid.measures);
            if measure.times.end > end {
                grid.measures.push(TimedMeasure {
                    times: end..measure.times.end,
                    ..*measure
                });
            }
        }
        for (index, (part, measures)) in parts.iter().zip(&measures_by_part).enumerate() {
            for event in &part.score_events {
                let measure = times_of(measures, event.position);
                let written = part.measures.get(event.position.measure);
                grid.score_events.push(TimedScoreEvent {
                    time: rest_of_measure(measures, event.position).start,
                    part: index,
                    last_onset: measure.start + written.map_or(Fraction::ZERO, |it| it.last_onset),
                    measure,
                    passes: event.passes,
                    kind: event.kind.clone(),
                    span: event.span,
                });
            }
        }
        grid
    }

    /// Makes the times of `part`'s chords and staff events count from the start of the score.
    /// Whatever runs past the end of its measure is clamped to that end.
    pub fn align_part(&self, part: &mut Part, sink: &mut DiagnosticSink) {
        let measures = self.measures_of(part);
        for (own, timed) in part.measures.iter().zip(&measures) {
            let length = timed.times.end - timed.times.start;
            if own.written_length != length && own.written_length != Fraction::ZERO {
                let message = "the parts differ in length here, so they wait for the longest";
                let hint = "check this measure in the notation program";
                sink.warn(codes::MEASURE_LENGTH, message, own.span, hint);
            }
        }
        for chord in &mut part.chords {
            let rest = rest_of_measure(&measures, chord.position);
            chord.position.time = rest.start;
            chord.step = chord.step.min(rest.end - rest.start);
        }
        for event in &mut part.staff_events {
            event.position.time = rest_of_measure(&measures, event.position).start;
        }
        if controlled_measures(part).len() < part.measures.len() {
            part.own_bar_lines = measures.iter().map(|it| it.times.end).collect();
        }
    }

    /// The measures as `part` plays them.
    fn measures_of(&self, part: &Part) -> Vec<TimedMeasure> {
        let controlled = controlled_measures(part).len();
        if controlled == part.measures.len() {
            return self.measures.clone();
        }
        let mut measures = self.measures[..controlled].to_vec();
        for (index, own) in part.measures.iter().enumerate().skip(controlled) {
            let start = end_of(&measures);
            let mut length = shared_length(&[own]).map_or(Fraction::ZERO, |(length, _)| length);
            // Once the part is back in the meter of the others, it waits for them again.
            let next = part.measures.get(index + 1);
            let found = (self.measures).binary_search_by_key(&start, |shared| shared.times.start);
            if let Ok(shared) = found.map(|found| &self.measures[found])
                && shared.nominal_length == own.nominal_length
                && next.is_none_or(|next| next.is_controlling)
            {
                length = own.content_length.max(shared.times.end - start);
            }
            measures.push(TimedMeasure::new(start, length, own));
        }
        measures
    }
}

impl TimedMeasure {
    fn new(start: Fraction, length: Fraction, written: &Measure) -> Self {
        Self {
            times: start..start + length,
            span: written.span,
            nominal_length: written.nominal_length,
        }
    }
}

/// The measures of `part` that both start and end with those of the other parts: all of them, or
/// those before the first non-controlling bar line.
fn controlled_measures<'p>(part: &'p Part) -> &'p [Measure] {
    // The first measure starts with the score, whatever it says.
    let first_free = (part.measures.iter().skip(1)).position(|measure| !measure.is_controlling);
    &part.measures[..first_free.unwrap_or(part.measures.len())]
}

/// The length of a measure that the parts have in these `versions`, and the version with the most
/// content. `None` if there is no version.
///
/// Rests that run past the time signature take their time, unless most of the parts that play have
/// none. Programs that repair a faulty measure leave such rests behind, above all in silent parts.
fn shared_length<'m>(versions: &[&'m Measure]) -> Option<(Fraction, &'m Measure)> {
    // Of equally long measures, `min_by_key` takes the first part's.
    let longest = *versions
        .iter()
        .min_by_key(|measure| (-measure.content_length, -measure.nominal_length))?;
    if longest.content_length == Fraction::ZERO {
        return Some((longest.nominal_length, longest));
    }
    let playing = versions.iter().filter(|measure| measure.has_notes);
    let mut lengths: Vec<_> = playing.map(|measure| measure.written_length).collect();
    lengths.compact_sort();
    // If all parts rest, only the rests that they all have count.
    let shortest = versions
        .iter()
        .map(|measure| measure.written_length)
        .min()?;
    let with_rests = lengths.get(lengths.len() / 2).copied().unwrap_or(shortest);
    Some((longest.content_length.max(with_rests), longest))
}

fn end_of(measures: &[TimedMeasure]) -> Fraction {
    measures
        .last()
        .map_or(Fraction::ZERO, |last| last.times.end)
}

/// The times of the measure that `position` is in. Past the last measure, they are empty.
fn times_of(measures: &[TimedMeasure], position: ScorePosition) -> Range<Fraction> {
    match measures.get(position.measure) {
        Some(measure) => measure.times.clone(),
        None => end_of(measures)..end_of(measures),
    }
}

/// The time from `position` to the end of its measure.
fn rest_of_measure(measures: &[TimedMeasure], position: ScorePosition) -> Range<Fraction> {
    let times = times_of(measures, position);
    (times.start + position.time).min(times.end)..times.end
}
