//! Merges the score events of all parts into one set of bar lines, repeats, jumps and tempos.

use std::collections::BTreeMap;

use fife_abc::{BarLine, BarStyle, Control, Decoration, Element, Fraction, Passes, Span, Tempo};

use super::grid::{PartTimeline, TimedScoreEvent};
use super::ir::{BarlineSign, DirectionSource, ScoreEventKind, TimedElement};

/// Everything that the staves of a part share with the rest of the score.
#[derive(Default)]
pub struct ScoreStructure {
    /// The bar lines by time, including one at the start of the score and one at its end.
    pub boundaries: BTreeMap<Fraction, BarBoundary>,
    /// Tempos, segnos and codas, in time order. Only the sheet's first voice carries them.
    pub global_events: Vec<TimedElement>,
    /// Changes of swing. Swing is a setting of each voice, so every voice carries them.
    pub swing_changes: Vec<TimedElement>,
}

/// A bar line, with the endings and jumps that are attached to it.
#[derive(Default)]
pub struct BarBoundary {
    pub bar_line: BarLine,
    /// The passes of the ending that starts here.
    pub ending: Option<Passes>,
    /// Whether an ending starts here, even one that the score gives no numbers.
    starts_ending: bool,
    stops_ending: bool,
    /// The D.C., D.S., To Coda and Fine signs that take effect at this bar line.
    pub jumps: Vec<Decoration>,
    pub span: Span,
}

/// A jump or a jump's target, as the score states it.
struct JumpSign<'e> {
    decoration: Decoration,
    source: DirectionSource,
    event: &'e TimedScoreEvent,
}

/// The groups of jump signs, each of which is taken from one [`DirectionSource`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum JumpGroup {
    Segno,
    Coda,
    ToCoda,
    Fine,
    /// Every form of D.C. and D.S.
    Backward,
}

impl JumpSign<'_> {
    fn group(&self) -> JumpGroup {
        match self.decoration {
            Decoration::Segno => JumpGroup::Segno,
            Decoration::Coda => JumpGroup::Coda,
            Decoration::ToCoda => JumpGroup::ToCoda,
            Decoration::Fine => JumpGroup::Fine,
            _ => JumpGroup::Backward,
        }
    }
}

/// A tempo, as the score states it.
#[derive(Clone, Copy)]
struct TempoMark {
    tempo: Tempo,
    source: DirectionSource,
    span: Span,
}

impl ScoreStructure {
    pub fn new(timeline: &PartTimeline) -> Self {
        let mut structure = Self::default();
        for measure in &timeline.measures {
            for time in [measure.times.start, measure.times.end] {
                structure.boundaries.entry(time).or_default().span = measure.span;
            }
        }
        let mut jumps = Vec::new();
        let mut tempos = Vec::new();
        for event in &timeline.score_events {
            let TimedScoreEvent { time, span, .. } = *event;
            match event.kind {
                ScoreEventKind::Barline(sign) => structure.add_barline_sign(time, sign, span),
                ScoreEventKind::Jump(decoration, source) => jumps.push(JumpSign {
                    decoration,
                    source,
                    event,
                }),
                ScoreEventKind::Tempo(tempo, source) => tempos.push((
                    time,
                    TempoMark {
                        tempo,
                        source,
                        span,
                    },
                )),
                // A voice starts straight, so a ratio of 1:1 matters only after a swing.
                ScoreEventKind::Swing { first, second, .. }
                    if first == second && structure.swing_changes.is_empty() => {}
                ScoreEventKind::Swing {
                    first,
                    second,
                    note,
                } => {
                    let element = Element::Control(Control::Swing {
                        first,
                        second,
                        note,
                    });
                    structure.swing_changes.push(TimedElement {
                        time,
                        element,
                        span,
                    });
                }
            }
        }
        structure.make_repeats_explicit();
        structure.add_jumps(&jumps);
        structure.add_tempos(&tempos);
        structure.global_events.sort_by_key(|event| event.time);
        structure
    }

    /// Applies `sign` to the bar line at `time`. Inside a measure, that adds a bar line.
    fn add_barline_sign(&mut self, time: Fraction, sign: BarlineSign, span: Span) {
        let boundary = self.boundaries.entry(time).or_insert(BarBoundary {
            span,
            ..BarBoundary::default()
        });
        let bar_line = &mut boundary.bar_line;
        match sign {
            BarlineSign::Style(style) => bar_line.style = style,
            BarlineSign::RepeatStart => bar_line.opens = 1,
            BarlineSign::RepeatEnd { repeats } => bar_line.closes = bar_line.closes.max(repeats),
            BarlineSign::EndingStart(passes) => {
                boundary.starts_ending = true;
                boundary.ending = passes.or(boundary.ending);
            }
            BarlineSign::EndingStop => boundary.stops_ending = true,
        }
    }

    /// Gives every repeat a start sign, and every ending its passes.
    ///
    /// The sheet is played by the rules of ABC, where a double bar can start a repeat or stop an
    /// ending. In a score it does neither, so nothing may be left for those rules to infer.
    fn make_repeats_explicit(&mut self) {
        let mut boundaries: Vec<_> = self.boundaries.values_mut().collect();
        // The boundary that the next repeat end goes back to.
        let mut section_start = 0;
        // The boundary at which the section's latest ending starts, and that ending's highest pass.
        let mut ending_start = None;
        let mut highest_pass = 0;
        for index in 0..boundaries.len() {
            let repeats = boundaries[index].bar_line.closes;
            let ends_repeat = repeats > 0;
            if ends_repeat && section_start < index {
                // In a section with endings, their numbers decide how often it is played.
                boundaries[section_start].bar_line.opens =
                    if highest_pass == 0 { repeats } else { 1 };
                // A double bar inside the ending would stop it before its repeat sign.
                for inside_ending in boundaries[ending_start.unwrap_or(index)..index]
                    .iter_mut()
                    .skip(1)
                {
                    inside_ending.bar_line.style = BarStyle::Single;
                }
            }
            let boundary = &mut *boundaries[index];
            if boundary.starts_ending {
                // An ending with no numbers is for the next pass.
                boundary.ending = boundary.ending.or(Passes::default().with(highest_pass + 1));
                ending_start = Some(index);
                highest_pass = boundary.ending.map_or(highest_pass, Passes::highest);
            }
            let stops_later_ending =
                boundary.stops_ending && ending_start.is_some() && highest_pass > 1;
            let ends_section = !boundary.starts_ending && (ends_repeat || stops_later_ending);
            if boundary.bar_line.opens > 0 || ends_section {
                section_start = index;
                ending_start = None;
                highest_pass = 0;
            }
        }
        // A score draws a repeat sign as a heavy bar line, but in the sheet the sign is enough.
        for BarBoundary { bar_line, .. } in boundaries {
            if bar_line.closes > 0 || bar_line.opens > 0 {
                bar_line.style = BarStyle::Single;
            }
        }
    }

    /// Attaches each jump to a bar line, and adds its target to the global events. Of each
    /// [`JumpGroup`], only the signs from the most reliable source in the score count.
    fn add_jumps(&mut self, signs: &[JumpSign]) {
        let mut best_sources = BTreeMap::new();
        for sign in signs {
            let best = best_sources.entry(sign.group()).or_insert(sign.source);
            *best = sign.source.max(*best);
        }
        let first_backward_jump = signs
            .iter()
            .filter(|sign| sign.group() == JumpGroup::Backward)
            .map(|sign| sign.event.measure_end)
            .min();
        // A map, because several parts may state the same target.
        let mut targets = BTreeMap::new();
        for sign in signs
            .iter()
            .filter(|sign| sign.source == best_sources[&sign.group()])
        {
            let TimedScoreEvent {
                time,
                measure_end,
                span,
                ..
            } = *sign.event;
            // A coda sign before the first D.C. or D.S. means "To Coda".
            let means_to_coda = sign.group() == JumpGroup::Coda
                && first_backward_jump.is_some_and(|jump| time < jump);
            if matches!(sign.group(), JumpGroup::Segno | JumpGroup::Coda) && !means_to_coda {
                let element = Element::Decoration(sign.decoration);
                targets.insert(
                    (time, sign.group()),
                    TimedElement {
                        time,
                        element,
                        span,
                    },
                );
                continue;
            }
            let jump = if means_to_coda {
                Decoration::ToCoda
            } else {
                sign.decoration
            };
            // Notation programs put a jump over any note of the measure that it ends, even the
            // first. Only a coda sign may also belong to the bar line on its left.
            let next_boundary =
                self.boundaries
                    .range_mut(time..=measure_end)
                    .find(|&(&bar_time, _)| {
                        bar_time > time || bar_time == measure_end || means_to_coda
                    });
            if let Some((_, boundary)) = next_boundary
                && !boundary.jumps.contains(&jump)
            {
                boundary.jumps.push(jump);
                boundary.span = span;
            }
        }
        self.global_events.extend(targets.into_values());
    }

    /// Adds the most reliable tempo at each time to the global events. Words such as "Allegro"
    /// count only if the score gives no tempo as a number.
    fn add_tempos(&mut self, marks: &[(Fraction, TempoMark)]) {
        let mut best_marks = BTreeMap::new();
        for &(time, mark) in marks {
            let best = best_marks.entry(time).or_insert(mark);
            if mark.source > best.source {
                // A `sound` always counts quarter notes. A metronome mark of the same speed is
                // kept, because it says which note is the beat.
                if best.tempo.quarters_per_minute() != mark.tempo.quarters_per_minute() {
                    best.tempo = mark.tempo;
                }
                best.source = mark.source;
                best.span = mark.span;
            }
        }
        let is_numeric = |mark: &TempoMark| mark.source > DirectionSource::Words;
        if best_marks.values().any(is_numeric) {
            best_marks.retain(|_, mark| is_numeric(mark));
        }
        let tempos = best_marks.into_iter().map(|(time, mark)| TimedElement {
            time,
            element: Element::Tempo(mark.tempo),
            span: mark.span,
        });
        self.global_events.extend(tempos);
    }
}
