//! Takes D.C. and D.S., and after them, the fine or the coda. A jump in one voice moves all.

use super::Stretch;
use crate::codes;
use crate::perform::Quarters;
use crate::perform::limits::LimitCounter;
use fife_abc::{Decoration, Diagnostic, Element, Sheet, Span, Voice};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Included};

#[derive(Default)]
pub struct Jumps {
    /// Where each jump leaves from, and what it goes back to.
    jumps: BTreeMap<Quarters, Jump>,
    fines: BTreeSet<Quarters>,
    to_codas: BTreeSet<Quarters>,
    /// The start and the end of what each coda sign stands on.
    codas: BTreeMap<Quarters, Quarters>,
}

struct Jump {
    target: Quarters,
    kind: Decoration,
}

impl Jumps {
    pub fn written(sheet: &Sheet, diagnostics: &mut Vec<Diagnostic>) -> Self {
        use Decoration::*;
        let marks: Vec<_> = sheet.voices().flat_map(marks).collect();
        let segnos: BTreeSet<_> = marks
            .iter()
            .filter(|mark| mark.0 == Segno)
            .map(|(_, on, _)| on.from)
            .collect();
        let (mut all, mut lost) = (Self::default(), None);
        for (kind, on, span) in marks {
            match kind {
                Fine => all.fines.extend([on.to]),
                ToCoda => all.to_codas.extend([on.to]),
                Coda => all.codas.extend([(on.from, on.to)]),
                DaCapo | DaCapoAlFine | DaCapoAlCoda => all.jumps.extend([(
                    on.to,
                    Jump {
                        target: Quarters::ZERO,
                        kind,
                    },
                )]),
                DalSegno | DalSegnoAlFine | DalSegnoAlCoda => {
                    match segnos.range(..on.from).next_back() {
                        Some(&target) => all.jumps.extend([(on.to, Jump { target, kind })]),
                        None => lost = lost.or(Some(span)),
                    }
                }
                _ => {}
            }
        }
        diagnostics.extend(lost.map(|span| {
            Diagnostic::warning(
                codes::MISSING_SEGNO,
                "there is no segno before this jump, so it is not taken",
                span,
            )
            .with_hint("write `!segno!` before the note to go back to")
        }));
        all
    }

    pub fn is_empty(&self) -> bool {
        self.jumps.is_empty()
    }

    /// Splices `again`, the voice without its repeats, into `first_time` at each jump.
    pub fn take(
        &self,
        first_time: &[Stretch],
        again: &[Stretch],
        budget: &mut LimitCounter,
    ) -> Result<Vec<Stretch>, Diagnostic> {
        let mut played = Vec::new();
        let mut ahead = first_time.to_vec();
        for (&at, jump) in &self.jumps {
            budget.add(ahead.len() + again.len())?;
            // The last time that the place is reached is after any repeat.
            let Some(last) = ahead
                .iter()
                .rposition(|stretch| stretch.from < at && at <= stretch.to)
            else {
                continue;
            };
            played.extend(ahead.drain(..last));
            played.push(Stretch { to: at, ..ahead[0] });
            ahead[0].from = at;

            let (fine, coda) = (self.fine(jump, at), self.coda(jump, at));
            let to = coda.map(|(leave, _)| leave).or(fine).unwrap_or(at);
            played.extend(again.iter().map(|stretch| {
                stretch.overlap(Stretch {
                    from: jump.target,
                    to,
                })
            }));
            match (coda, fine) {
                (Some((_, coda)), _) => ahead
                    .iter_mut()
                    .for_each(|stretch| stretch.from = stretch.from.max(coda)),
                (None, Some(_)) => return Ok(played),
                (None, None) => {}
            }
        }
        played.extend(ahead);
        Ok(played)
    }

    fn fine(&self, jump: &Jump, at: Quarters) -> Option<Quarters> {
        self.fines
            .range((Excluded(jump.target), Included(at)))
            .next()
            .copied()
    }

    /// Where to leave for the coda, and where it starts.
    fn coda(&self, jump: &Jump, at: Quarters) -> Option<(Quarters, Quarters)> {
        if matches!(
            jump.kind,
            Decoration::DaCapoAlFine | Decoration::DalSegnoAlFine
        ) {
            return None;
        }
        let (&coda, _) = self.codas.range(at..).next()?;
        let to_coda = self
            .to_codas
            .range((Excluded(jump.target), Included(at)))
            .next();
        let first_sign = self.codas.range(jump.target..at).next().map(|(_, end)| end);
        Some((*to_coda.or(first_sign)?, coda))
    }
}

/// Each decoration, with the time taken by what it stands on.
fn marks(voice: Voice) -> Vec<(Decoration, Stretch, Span)> {
    let mut marks: Vec<(Decoration, Stretch, Span)> = Vec::new();
    let mut placed = 0;
    for event in voice.events() {
        match &event.element {
            Element::Decoration(kind) => marks.push((
                *kind,
                Stretch {
                    from: event.at,
                    to: event.at,
                },
                event.span,
            )),
            Element::Chord(chord) => {
                marks[placed..]
                    .iter_mut()
                    .for_each(|(_, on, _)| on.to += chord.step);
                placed = marks.len();
            }
            Element::Bar(_) | Element::Spacer | Element::Overlay(_) => placed = marks.len(),
            _ => {}
        }
    }
    marks
}
