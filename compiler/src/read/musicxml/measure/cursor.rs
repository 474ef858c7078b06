//! Tracks the current time in a measure, and how long the measure turns out to be.

use std::collections::HashMap;

use fife_abc::{Fraction, Meter};
use roxmltree::Node;

use crate::read::musicxml::ir::{Measure, ScorePosition};
use crate::read::musicxml::node::NodeExt;

/// The length of a note in quarter notes. The two values differ where the file's divisions are too
/// coarse for a tuplet, so that its `duration` was rounded.
#[derive(Clone, Copy, Default)]
pub struct NoteLength {
    /// As the `duration` element states it.
    pub stated: Fraction,
    pub exact: Fraction,
}

/// MusicXML's time counter for one measure. Notes and `forward` advance it, and `backup` moves it
/// back to the start of another voice.
#[derive(Default)]
pub struct MeasureCursor {
    pub position: ScorePosition,
    /// The current time by the stated lengths, in which `backup` and `forward` count.
    stated_time: Fraction,
    /// The exact time for each stated time at which a note or rest ends.
    exact_times: HashMap<Fraction, Fraction>,
    /// See [`Measure::content_length`].
    content_length: Fraction,
    /// Where the last rest ends, leaving out whole-measure rests.
    rests_end: Fraction,
    has_notes: bool,
    /// See [`Measure::last_onset`].
    last_onset: Fraction,
    /// The length of the measure's whole-measure rest, if it has one.
    measure_rest: Option<Fraction>,
}

impl MeasureCursor {
    /// Whether nothing that takes time has been read in this measure yet.
    pub fn is_measure_empty(&self) -> bool {
        self.content_length == Fraction::ZERO && self.measure_rest.is_none()
    }

    /// Moves by a stated duration, which is negative for a `backup`, but never before the start of
    /// the measure. Arriving where a note ends restores that note's exact time.
    pub fn move_by(&mut self, duration: Fraction, meter: Option<Meter>) {
        self.stated_time = (self.stated_time + duration).max(Fraction::ZERO);
        let exact_time = self.exact_times.get(&self.stated_time);
        self.position.time = *exact_time.unwrap_or(&self.stated_time);
        if duration > Fraction::ZERO {
            self.count_silence(meter);
        }
    }

    /// Advances past `note`, a `note` element that starts a chord or is a rest.
    pub fn advance(&mut self, note: Node, length: NoteLength, meter: Option<Meter>) {
        self.last_onset = self.last_onset.max(self.position.time);
        self.stated_time += length.stated;
        self.position.time += length.exact;
        self.exact_times
            .insert(self.stated_time, self.position.time);
        let end = self.position.time;
        let starts_measure = end == length.exact;
        // Some programs give that rest the length of a whole note in any meter.
        let overfills_bar =
            note.child_value("type") == Some("whole") && clamp_to_bar(end, meter) < end;
        match note.child("rest") {
            // A whole-measure rest often has the length of a full bar even in a pickup, so it does
            // not count as content.
            Some(rest)
                if starts_measure
                    && (rest.attribute_is("measure", "yes")
                        || !note.has_child("type")
                        || overfills_bar) =>
            {
                self.measure_rest = Some(if overfills_bar {
                    clamp_to_bar(end, meter)
                } else {
                    end
                });
            }
            Some(_) => {
                self.rests_end = self.rests_end.max(end);
                self.count_silence(meter);
            }
            None => {
                self.has_notes = true;
                self.content_length = self.content_length.max(end);
            }
        }
    }

    /// Extends the content to the cursor, but not past the meter's length. A `forward` beyond that
    /// serves only to position a direction, and the grid decides whether a rest there counts.
    fn count_silence(&mut self, meter: Option<Meter>) {
        self.content_length = self
            .content_length
            .max(clamp_to_bar(self.position.time, meter));
    }

    /// Returns the lengths of `measure`, which has been read, and moves to the start of the next.
    pub fn finish_measure(&mut self, measure: Node, meter: Option<Meter>) -> Measure {
        // A measure may be short on purpose if it is a pickup, or if a repeat sign or a double bar
        // splits it. In any other, a whole-measure rest completes a voice that stops early.
        let has_barline = |node: Node| node.has_child("barline");
        let may_be_short = self.position.measure == 0
            || measure.attribute_is("implicit", "yes")
            || has_barline(measure)
            || measure.prev_sibling_element().is_some_and(has_barline);
        let mut content_length = self.content_length;
        if let Some(rest) = self.measure_rest
            && !may_be_short
            && content_length > Fraction::ZERO
        {
            content_length = content_length.max(clamp_to_bar(rest, meter));
        }
        let finished = Measure {
            content_length,
            written_length: self.rests_end.max(content_length),
            nominal_length: self
                .measure_rest
                .or(meter.map(Meter::bar_length))
                .unwrap_or_default(),
            has_notes: self.has_notes,
            last_onset: self.last_onset,
            is_controlling: !measure.attribute_is("non-controlling", "yes"),
            span: measure.span(),
        };
        *self = Self {
            position: ScorePosition {
                measure: self.position.measure + 1,
                time: Fraction::ZERO,
            },
            ..Self::default()
        };
        finished
    }
}

/// Limits `time` to the length of a bar. Free time has no limit.
fn clamp_to_bar(time: Fraction, meter: Option<Meter>) -> Fraction {
    meter.map_or(time, |meter| time.min(meter.bar_length()))
}
