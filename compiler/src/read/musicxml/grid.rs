//! Aligns the parts on shared measure lengths, and converts their positions to absolute times.

use std::ops::Range;

use fife_abc::{Fraction, Span};

use super::diagnostics::DiagnosticSink;
use super::ir::{Part, ScoreEvent, ScoreEventKind, ScorePosition};
use crate::codes;

/// What happens to a measure that is longer in one part than in another.
#[derive(Clone, Copy, PartialEq)]
pub enum Alignment {
    /// The shorter parts wait at the bar line, as musicians would.
    PadToLongest,
    /// Each part keeps its own length, as the voices of an ABC tune do, so the parts drift apart.
    AsNotated,
}

/// What all parts share: the length of each measure, and the score events of every part.
pub struct MeasureGrid {
    measures: Vec<SharedMeasure>,
    score_events: Vec<ScoreEvent>,
}

/// A measure as it is in the part where it is longest.
struct SharedMeasure {
    length: Fraction,
    span: Span,
}

/// The measures and the score events as one part plays them, timed from the start of the score.
pub struct PartTimeline {
    pub measures: Vec<TimedMeasure>,
    /// Part by part, in file order.
    pub score_events: Vec<TimedScoreEvent>,
}

pub struct TimedMeasure {
    pub times: Range<Fraction>,
    pub span: Span,
}

pub struct TimedScoreEvent {
    pub time: Fraction,
    /// The end of the measure that the event is written in.
    pub measure_end: Fraction,
    pub kind: ScoreEventKind,
    pub span: Span,
}

impl MeasureGrid {
    pub fn new(parts: &[Part]) -> Self {
        let shared_measure = |index: usize| {
            // Of equally long measures, `min_by_key` takes the first part's.
            let longest = parts
                .iter()
                .filter_map(|part| part.measures.get(index))
                .min_by_key(|measure| (-measure.content_length, -measure.nominal_length))?;
            let length = if longest.content_length > Fraction::ZERO {
                longest.content_length
            } else {
                longest.nominal_length
            };
            Some(SharedMeasure {
                length,
                span: longest.span,
            })
        };
        Self {
            measures: (0..).map_while(shared_measure).collect(),
            score_events: parts
                .iter()
                .flat_map(|part| &part.score_events)
                .copied()
                .collect(),
        }
    }

    /// Makes the times of `part`'s chords and staff events count from the start of the score.
    /// Whatever runs past the end of its measure is clamped to that end.
    pub fn align_part(
        &self,
        part: &mut Part,
        alignment: Alignment,
        sink: &mut DiagnosticSink,
    ) -> PartTimeline {
        let measures = self.time_measures(part, alignment, sink);
        let score_end = measures
            .last()
            .map_or(Fraction::ZERO, |last| last.times.end);
        // The time from a position to the end of its measure.
        let rest_of_measure = |position: ScorePosition| match measures.get(position.measure) {
            Some(TimedMeasure { times, .. }) => {
                (times.start + position.time).min(times.end)..times.end
            }
            None => score_end..score_end,
        };
        for chord in &mut part.chords {
            let rest = rest_of_measure(chord.position);
            chord.position.time = rest.start;
            chord.step = chord.step.min(rest.end - rest.start);
        }
        for event in &mut part.staff_events {
            event.position.time = rest_of_measure(event.position).start;
        }
        let score_events = self.score_events.iter().map(|event| {
            let rest = rest_of_measure(event.position);
            TimedScoreEvent {
                time: rest.start,
                measure_end: rest.end,
                kind: event.kind,
                span: event.span,
            }
        });
        PartTimeline {
            score_events: score_events.collect(),
            measures,
        }
    }

    /// Lays the measures end to end, and warns of each whose length in `part` is not the shared
    /// one.
    fn time_measures(
        &self,
        part: &Part,
        alignment: Alignment,
        sink: &mut DiagnosticSink,
    ) -> Vec<TimedMeasure> {
        let mut measures = Vec::new();
        let mut start = Fraction::ZERO;
        for (index, shared) in self.measures.iter().enumerate() {
            let mut length = shared.length;
            if let Some(own) = part.measures.get(index)
                && own.written_length != shared.length
                && own.written_length != Fraction::ZERO
            {
                warn_of_length(alignment, own.span, sink);
                if alignment == Alignment::AsNotated {
                    length = own.written_length;
                }
            }
            let end = start + length;
            measures.push(TimedMeasure {
                times: start..end,
                span: shared.span,
            });
            start = end;
        }
        measures
    }
}

fn warn_of_length(alignment: Alignment, measure: Span, sink: &mut DiagnosticSink) {
    let (message, hint) = match alignment {
        Alignment::PadToLongest => (
            "the parts differ in length here, so they wait for the longest",
            "check this measure in the notation program",
        ),
        Alignment::AsNotated => (
            "the parts differ in length here, so they drift apart",
            "mend this measure, or leave out --plain to keep them in step",
        ),
    };
    sink.warn(codes::MEASURE_LENGTH, message, measure, hint);
}
