//! Unrolls D.C. and D.S., with the fine or coda that follows. A jump in any voice applies to all.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Included};

use fife_abc::{Decoration, Diagnostic, Element, Sheet, Span, Voice};

use crate::codes;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;
use crate::sort::CollectByInsertion;

/// The jump marks of a tune, in written time. A mark is a [`Decoration`] in the sheet.
///
/// A mark at which playback jumps or stops (D.C., D.S., fine, "to coda") acts at the end of its note,
/// and a mark that is a target acts at the start.
#[derive(Default)]
pub struct Jumps {
    /// Each D.C. and D.S., by the time that it leaves from.
    jumps: BTreeMap<Quarters, Jump>,
    fines: BTreeSet<Quarters>,
    to_codas: BTreeSet<Quarters>,
    /// The start and end of the note under each coda mark. Both are needed, because the same mark
    /// can stand for the coda itself or the place to leave for it.
    coda_marks: BTreeMap<Quarters, Quarters>,
}

struct Jump {
    /// The time to go back to: zero, or that of a segno.
    target: Quarters,
    kind: Decoration,
}

/// The forward jump to a coda, after a D.C. or D.S.
#[derive(Clone, Copy)]
struct CodaJump {
    leave_at: Quarters,
    target: Quarters,
}

/// A decoration, and the written time of the note under it. On a bar line the range is empty.
struct PlacedDecoration {
    kind: Decoration,
    range: TimeRange,
    span: Span,
}

impl Jumps {
    /// Collects the marks of all voices. A D.S. with no earlier segno is ignored, and the first
    /// such mark gets a warning.
    pub fn collect(sheet: &Sheet, diagnostics: &mut Vec<Diagnostic>) -> Self {
        use Decoration::*;
        let marks: Vec<_> = sheet.voices().flat_map(place_decorations).collect();
        let segnos: BTreeSet<_> = marks
            .iter()
            .filter(|mark| mark.kind == Segno)
            .map(|mark| mark.range.start)
            .collect_by_insertion();
        let mut found = Self::default();
        let mut first_without_segno = None;
        for PlacedDecoration { kind, range, span } in marks {
            match kind {
                Fine => {
                    found.fines.insert(range.end);
                }
                ToCoda => {
                    found.to_codas.insert(range.end);
                }
                Coda => {
                    found.coda_marks.insert(range.start, range.end);
                }
                DaCapo | DaCapoAlFine | DaCapoAlCoda => {
                    let target = Quarters::ZERO;
                    found.jumps.insert(range.end, Jump { target, kind });
                }
                DalSegno | DalSegnoAlFine | DalSegnoAlCoda => {
                    if let Some(&target) = segnos.range(..range.start).next_back() {
                        found.jumps.insert(range.end, Jump { target, kind });
                    } else {
                        first_without_segno.get_or_insert(span);
                    }
                }
                _ => {}
            }
        }
        diagnostics.extend(first_without_segno.map(|span| {
            Diagnostic::warning(
                codes::MISSING_SEGNO,
                "there is no segno before this jump, so it is not taken",
                span,
            )
            .with_hint("write `!segno!` before the note to go back to")
        }));
        found
    }

    /// Whether the tune has no D.C. or D.S. to take.
    pub fn is_empty(&self) -> bool {
        self.jumps.is_empty()
    }

    /// The written ranges of a voice in played order, with each jump taken once. Some may be empty.
    ///
    /// `with_repeats` is the played order with repeats taken, and `without_repeats` is that order with
    /// each repeat played once.
    ///
    /// The voice follows `with_repeats` up to a jump. From the jump's target it follows
    /// `without_repeats`, until it stops at a fine, leaves for a coda or is back at the jump. In
    /// the last two cases it then returns to `with_repeats`.
    pub fn unroll(
        &self,
        with_repeats: &[TimeRange],
        without_repeats: &[TimeRange],
        counter: &mut LimitCounter,
    ) -> Result<Vec<TimeRange>, Diagnostic> {
        let mut played = Vec::new();
        let mut remaining = with_repeats.to_vec();
        for (&at, jump) in &self.jumps {
            counter.add(remaining.len() + without_repeats.len())?;
            // A jump inside a repeat is taken on the last pass.
            let Some(last_pass) = remaining
                .iter()
                .rposition(|range| range.contains_closing(at))
            else {
                continue;
            };
            played.extend(remaining.drain(..last_pass));
            played.push(TimeRange::new(remaining[0].start, at));
            remaining[0].start = at;

            let fine = self.find_fine(jump, at);
            let coda = self.find_coda(jump, at);
            let replay_end = coda.map(|coda| coda.leave_at).or(fine).unwrap_or(at);
            let replay = TimeRange::new(jump.target, replay_end);
            played.extend(
                without_repeats
                    .iter()
                    .map(|range| range.intersection(replay)),
            );
            if let Some(coda) = coda {
                for range in &mut remaining {
                    range.start = range.start.max(coda.target);
                }
            } else if fine.is_some() {
                return Ok(played);
            }
        }
        played.extend(remaining);
        Ok(played)
    }

    /// The first fine between the target of `jump` and the jump's time, `at`.
    fn find_fine(&self, jump: &Jump, at: Quarters) -> Option<Quarters> {
        self.fines
            .range((Excluded(jump.target), Included(at)))
            .next()
            .copied()
    }

    /// The coda that follows the `jump` at `at`, unless that jump says "al fine". The coda starts
    /// at the next coda mark. The replayed music leaves for it at its first "to coda", or failing
    /// that, at its first coda mark.
    fn find_coda(&self, jump: &Jump, at: Quarters) -> Option<CodaJump> {
        if matches!(
            jump.kind,
            Decoration::DaCapoAlFine | Decoration::DalSegnoAlFine
        ) {
            return None;
        }
        let (&target, _) = self.coda_marks.range(at..).next()?;
        let to_coda = self
            .to_codas
            .range((Excluded(jump.target), Included(at)))
            .next();
        let first_mark = self.coda_marks.range(jump.target..at).next();
        let leave_at = *to_coda.or(first_mark.map(|(_, end)| end))?;
        Some(CodaJump { leave_at, target })
    }
}

/// Every decoration of `voice`, in source order.
fn place_decorations(voice: Voice) -> Vec<PlacedDecoration> {
    let mut marks: Vec<PlacedDecoration> = Vec::new();
    // The marks from this index on are still waiting for their note or bar line.
    let mut first_pending = 0;
    for event in voice.events() {
        match &event.element {
            Element::Decoration(kind) => marks.push(PlacedDecoration {
                kind: *kind,
                range: TimeRange::new(event.at, event.at),
                span: event.span,
            }),
            Element::Chord(chord) => {
                for mark in &mut marks[first_pending..] {
                    mark.range.end += chord.step;
                }
                first_pending = marks.len();
            }
            Element::Bar(_) | Element::Spacer | Element::Overlay(_) => first_pending = marks.len(),
            _ => {}
        }
    }
    marks
}
