//! Merges the score events of all parts into one set of bar lines, repeats, jumps and tempos.

use std::collections::BTreeMap;

use fife_abc::{BarLine, BarStyle, Control, Decoration, Element, Fraction, Passes, Span};

use super::grid::{MeasureGrid, TimedScoreEvent};
use super::ir::{BarlineSign, ScoreEventKind, TimedElement};
use super::jumps::{self, PlacedJump};
use super::tempos;
use crate::sort::CompactSort;

/// Everything that the staves of a part share with the rest of the score.
#[derive(Clone, Default)]
pub struct ScoreStructure {
    /// The bar lines by time, including one at the start of the score and one at its end.
    pub boundaries: BTreeMap<Fraction, BarBoundary>,
    /// Tempos, segnos and codas, in time order. Only the sheet's first voice carries them.
    pub global_events: Vec<TimedElement>,
    /// Changes of swing. Swing is a setting of each voice, so every voice carries them.
    pub swing_changes: Vec<TimedElement>,
    /// Tempos and changes of swing for certain passes only, which a sheet cannot hold.
    pub events_on_passes: Vec<(TimedElement, Passes)>,
    /// The jumps and their targets in time order, with all that the score says of them.
    pub jumps: Vec<PlacedJump>,
}

/// A bar line, with the endings and jumps that are attached to it.
#[derive(Clone, Default)]
pub struct BarBoundary {
    pub bar_line: BarLine,
    /// The passes of the ending that starts here.
    pub ending: Option<Passes>,
    /// Whether an ending starts here, even one that the score gives no numbers.
    starts_ending: bool,
    pub stops_ending: bool,
    /// Whether the score has a repeat start here. `bar_line` also has those that are implied.
    pub starts_repeat: bool,
    /// Whether the repeat that ends here is taken again after a D.C. or D.S.
    pub repeats_after_jump: bool,
    /// In a score that is written out, the number of the bar that starts here.
    pub bar_number: Option<u32>,
    /// The D.C., D.S., To Coda and Fine signs that take effect at this bar line.
    pub jumps: Vec<Decoration>,
    pub span: Span,
}

impl ScoreStructure {
    pub fn new(grid: &MeasureGrid) -> Self {
        let mut structure = Self::default();
        for measure in &grid.measures {
            for time in [measure.times.start, measure.times.end] {
                structure.boundaries.entry(time).or_default().span = measure.span;
            }
        }
        for event in &grid.score_events {
            let TimedScoreEvent { time, span, .. } = *event;
            match event.kind {
                ScoreEventKind::Barline(sign) => structure.add_barline_sign(time, sign, span),
                // A voice starts straight, so a ratio of 1:1 matters only after a swing.
                ScoreEventKind::Swing { first, second, .. }
                    if first == second
                        && structure.swing_changes.is_empty()
                        && structure.events_on_passes.is_empty() => {}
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
                    let change = TimedElement {
                        time,
                        element,
                        span,
                    };
                    match event.passes {
                        Some(passes) => structure.events_on_passes.push((change, passes)),
                        None => structure.swing_changes.push(change),
                    }
                }
                _ => {}
            }
        }
        structure.start_first_endings();
        structure.make_repeats_explicit();
        structure.add_jumps(&grid.score_events);
        for (tempo, passes) in tempos::resolve(&grid.score_events) {
            match passes {
                Some(passes) => structure.events_on_passes.push((tempo, passes)),
                None => structure.global_events.push(tempo),
            }
        }
        structure
            .global_events
            .compact_sort_by_key(|event| event.time);
        structure
    }

    /// The time at which the score ends.
    pub fn end(&self) -> Fraction {
        let last = self.boundaries.keys().next_back();
        last.copied().unwrap_or_default()
    }

    /// This structure for a part whose bar lines are at `times`. Of the others' bar lines, only
    /// those with a sign remain.
    pub fn with_bar_lines(&self, times: &[Fraction]) -> Self {
        let mut structure = self.clone();
        let own_end = times.last().copied().unwrap_or_default();
        structure.boundaries.retain(|&time, boundary| {
            time == Fraction::ZERO
                || time >= own_end
                || boundary.bar_line != BarLine::default()
                || boundary.ending.is_some()
                || !boundary.jumps.is_empty()
        });
        for &time in times {
            let next = self.boundaries.range(time..).next();
            structure.boundaries.entry(time).or_insert(BarBoundary {
                span: next.map(|(_, next)| next.span).unwrap_or_default(),
                ..BarBoundary::default()
            });
        }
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
            BarlineSign::RepeatStart => {
                bar_line.opens = 1;
                boundary.starts_repeat = true;
            }
            BarlineSign::RepeatEnd {
                repeats,
                after_jump,
            } => {
                bar_line.closes = bar_line.closes.max(repeats);
                boundary.repeats_after_jump |= after_jump;
            }
            BarlineSign::EndingStart(passes) => {
                boundary.starts_ending = true;
                boundary.ending = passes.or(boundary.ending);
            }
            BarlineSign::EndingStop => boundary.stops_ending = true,
        }
    }

    /// Gives one bar to each first ending whose bracket stops before a later ending, but has no
    /// start. Exports lose the start of a bracket that is a single measure long.
    fn start_first_endings(&mut self) {
        let mut previous: Option<&mut BarBoundary> = None;
        let mut has_open_ending = false;
        for boundary in self.boundaries.values_mut() {
            if !has_open_ending
                && boundary.stops_ending
                && boundary.bar_line.closes > 0
                && boundary.ending.is_some_and(|later| !later.contains(1))
                && let Some(previous) = previous
            {
                previous.starts_ending = true;
                previous.ending = Passes::default().with(1);
            }
            let ends_bracket = boundary.stops_ending && !boundary.starts_ending;
            has_open_ending = boundary.starts_ending
                || has_open_ending && !ends_bracket && !boundary.starts_repeat;
            previous = Some(boundary);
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

    /// Attaches each jump to its bar line, and adds each target to the global events.
    fn add_jumps(&mut self, events: &[TimedScoreEvent]) {
        self.jumps = jumps::place(events, &self.boundaries.keys().copied().collect());
        // A map, because a target may have several names.
        let mut targets = BTreeMap::new();
        for jump in &self.jumps {
            let PlacedJump { time, span, .. } = *jump;
            if jump.group.is_target() {
                let element = Element::Decoration(jump.decoration);
                let target = TimedElement {
                    time,
                    element,
                    span,
                };
                targets.insert((time, jump.group), target);
            } else if let Some(boundary) = self.boundaries.get_mut(&time)
                && !boundary.jumps.contains(&jump.decoration)
            {
                boundary.jumps.push(jump.decoration);
                boundary.span = span;
            }
        }
        self.global_events.extend(targets.into_values());
    }
}
