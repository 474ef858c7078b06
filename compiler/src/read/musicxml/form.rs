//! Lines the parts up, and settles what they share: bar lines, repeats, jumps and tempo.

use crate::codes;
use std::collections::BTreeMap;

use fife_abc::{BarLine, BarStyle, Control, Decoration, Element, Fraction, Passes, Span, Tempo};

use super::draft::{Evidence, Moment, Part, Sign};
use super::report::Report;

/// What becomes of a measure that is longer in one part than in another.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    /// All meet again at the bar line, as players would.
    InStep,
    /// Each part goes by its own durations, as the voices of an ABC tune do.
    AsNotated,
}

#[derive(Default)]
pub struct Form {
    /// By time, the start and the end included.
    pub lines: BTreeMap<Fraction, Line>,
    /// Tempos and signs for jumps, which one voice bears for all. In time order.
    pub conducted: Vec<(Fraction, Element, Span)>,
    /// What every voice must be told.
    pub controls: Vec<(Fraction, Element, Span)>,
}

#[derive(Default)]
pub struct Line {
    pub bar: BarLine,
    pub ending: Option<Passes>,
    starts_ending: bool,
    stops_ending: bool,
    /// Jumps and fines, which come just before it.
    pub jumps: Vec<Decoration>,
    pub span: Span,
}

/// With its time, and the end of its measure.
type PlacedSign = (Fraction, Fraction, Sign, Span);

/// The signs of all parts, and the length of each measure: that of its longest part.
pub struct Outline {
    signs: Vec<(Moment, Sign, Span)>,
    measures: Vec<(Fraction, Span)>,
}

impl Outline {
    pub fn of(parts: &[Part]) -> Self {
        let longest = |index: usize| {
            let measures = parts.iter().filter_map(|part| part.measures.get(index));
            let longest = measures.min_by_key(|measure| (-measure.filled, -measure.nominal))?;
            Some((
                if longest.filled > Fraction::ZERO {
                    longest.filled
                } else {
                    longest.nominal
                },
                longest.span,
            ))
        };
        let signs = parts.iter().flat_map(|part| &part.signs).copied().collect();
        Self {
            signs,
            measures: (0..).map_while(longest).collect(),
        }
    }

    /// Afterwards every time in `part` counts from the start of the score.
    pub fn settle(&self, part: &mut Part, fit: Fit, report: &mut Report) -> Form {
        let (mut form, mut starts) = (Form::default(), vec![Fraction::ZERO]);
        for (index, &(shared, span)) in self.measures.iter().enumerate() {
            let mut length = shared;
            if let Some(own) = part
                .measures
                .get(index)
                .filter(|own| ![shared, Fraction::ZERO].contains(&own.written))
            {
                let (message, hint) = match fit {
                    Fit::InStep => (
                        "the parts differ in length here, so they wait for the longest",
                        "check this measure in the notation program",
                    ),
                    Fit::AsNotated => (
                        "the parts differ in length here, so they drift apart",
                        "mend this measure, or leave out --plain to keep them in step",
                    ),
                };
                report.warn(codes::MEASURE_LENGTH, message, own.span, hint);
                length = if fit == Fit::AsNotated {
                    own.written
                } else {
                    shared
                };
            }
            for at in [starts[index], starts[index] + length] {
                form.lines.entry(at).or_default().span = span;
            }
            starts.push(starts[index] + length);
        }
        let place = |at: &mut Moment| {
            let end = starts[(at.measure + 1).min(starts.len() - 1)];
            at.time = (starts[at.measure] + at.time).min(end);
            end
        };
        for chord in &mut part.chords {
            chord.step = chord.step.min(place(&mut chord.at) - chord.at.time);
        }
        part.marks
            .iter_mut()
            .for_each(|mark| _ = place(&mut mark.at));
        let signs = self.signs.iter().map(|&(mut at, sign, span)| {
            let end = place(&mut at);
            (at.time, end, sign, span)
        });
        let signs: Vec<_> = signs.collect();
        signs
            .iter()
            .for_each(|&(at, _, sign, span)| form.add_to_line(at, sign, span));
        form.make_repeats_explicit();
        form.add_jumps(&signs);
        form.add_tempos(&signs);
        form.conducted.sort_by_key(|&(at, ..)| at);
        form
    }
}

impl Form {
    fn add_to_line(&mut self, at: Fraction, sign: Sign, span: Span) {
        if let Sign::Swing {
            first,
            second,
            note,
        } = sign
        {
            let element = Element::Control(Control::Swing {
                first,
                second,
                note,
            });
            // A straight start needs no word.
            if first != second || !self.controls.is_empty() {
                self.controls.push((at, element, span));
            }
        }
        if matches!(sign, Sign::Jump(..) | Sign::Tempo(..) | Sign::Swing { .. }) {
            return;
        }
        let line = self.lines.entry(at).or_insert(Line {
            span,
            ..Line::default()
        });
        match sign {
            Sign::BarStyle(style) => line.bar.style = style,
            Sign::Open => line.bar.opens = 1,
            Sign::Close(count) => line.bar.closes = line.bar.closes.max(count),
            Sign::EndingStart(passes) => {
                (line.starts_ending, line.ending) = (true, passes.or(line.ending))
            }
            _ => line.stops_ending = true,
        }
    }

    /// In ABC a double bar can open a repeat or stop an ending. In a score it does neither.
    fn make_repeats_explicit(&mut self) {
        let mut lines: Vec<_> = self.lines.values_mut().collect();
        // Where a `:|` would go back to, the line that the open ending starts at, and its highest pass.
        let (mut start, mut ending, mut pass) = (0, None, 0);
        for index in 0..lines.len() {
            let (closes, goes_on) = (lines[index].bar.closes > 0, lines[index].starts_ending);
            if closes && start < index {
                let back = if pass == 0 {
                    lines[index].bar.closes
                } else {
                    1
                };
                lines[start].bar.opens = back;
                lines[ending.unwrap_or(index)..index]
                    .iter_mut()
                    .skip(1)
                    .for_each(|line| line.bar.style = BarStyle::Single);
            }
            let line = &mut *lines[index];
            if goes_on {
                let passes = line.ending.or(Passes::default().with(pass + 1));
                (line.ending, ending, pass) =
                    (passes, Some(index), passes.map_or(pass, Passes::highest));
            }
            if line.bar.opens > 0
                || !goes_on && (closes || line.stops_ending && ending.is_some() && pass > 1)
            {
                (start, ending, pass) = (index, None, 0);
            }
        }
        for line in lines
            .into_iter()
            .filter(|line| line.bar.closes > 0 || line.bar.opens > 0)
        {
            line.bar.style = BarStyle::Single;
        }
    }

    fn add_jumps(&mut self, signs: &[PlacedSign]) {
        use Decoration::*;
        let jumps = || {
            signs
                .iter()
                .filter_map(|&(at, end, sign, span)| match sign {
                    Sign::Jump(kind, evidence) => Some((at, end, kind, evidence, span)),
                    _ => None,
                })
        };
        let family = |kind| {
            [Segno, Coda, ToCoda, Fine]
                .iter()
                .position(|&other| other == kind)
                .unwrap_or(4)
        };
        let mut surest = [Evidence::Words; 5];
        jumps().for_each(|(_, _, kind, evidence, _)| {
            surest[family(kind)] = evidence.max(surest[family(kind)])
        });
        let first_jump = jumps()
            .filter(|jump| family(jump.2) == 4)
            .map(|jump| jump.1)
            .min();
        let mut targets = BTreeMap::new();
        for (at, end, kind, _, span) in jumps().filter(|jump| jump.3 == surest[family(jump.2)]) {
            // A coda sign before the jump is the place to leave from.
            let leaves = kind == Coda && first_jump.is_some_and(|jump| at < jump);
            if matches!(kind, Segno | Coda) && !leaves {
                targets.insert((at, kind == Coda), (at, Element::Decoration(kind), span));
                continue;
            }
            let kind = if leaves { ToCoda } else { kind };
            // Programs put these over any note of the measure that they end.
            let is_inside =
                |(time, _): &(&Fraction, &mut Line)| **time > at || **time == end || leaves;
            if let Some((_, line)) = self.lines.range_mut(at..=end).find(is_inside)
                && !line.jumps.contains(&kind)
            {
                line.jumps.push(kind);
                line.span = span;
            }
        }
        self.conducted.extend(targets.into_values());
    }

    fn add_tempos(&mut self, signs: &[PlacedSign]) {
        let mut tempos: BTreeMap<Fraction, (Tempo, Evidence, Span)> = BTreeMap::new();
        for &(at, _, sign, span) in signs {
            let Sign::Tempo(tempo, evidence) = sign else {
                continue;
            };
            let known = tempos.entry(at).or_insert((tempo, evidence, span));
            // A metronome mark that agrees with the sound is kept for its beat.
            if evidence > known.1 {
                let agrees = known.0.quarters_per_minute() == tempo.quarters_per_minute();
                *known = (if agrees { known.0 } else { tempo }, evidence, span);
            }
        }
        let has_figures = tempos
            .values()
            .any(|&(_, evidence, _)| evidence > Evidence::Words);
        let kept = tempos
            .into_iter()
            .filter(|(_, (_, evidence, _))| !has_figures || *evidence > Evidence::Words);
        self.conducted
            .extend(kept.map(|(at, (tempo, _, span))| (at, Element::Tempo(tempo), span)));
    }
}
