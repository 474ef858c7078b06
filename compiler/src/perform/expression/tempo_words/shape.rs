//! Works out the tempo from the marks in played time.

use std::collections::BTreeMap;

use fife_abc::{Degree, Diagnostic, Fraction, Onset, TempoShift, TempoWord};

use super::marks::{Mark, TimedMark, bar_length};
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{PlayedBar, Quarters, TempoChange};
use crate::perform::tempo::push_change;

/// The most steps in a gradual change. Each costs about four bytes of the blob.
const MAX_STEPS: i64 = 16;
/// A gradual change runs up to the next mark if that is at most this many bars away. Otherwise it
/// lasts half as long.
const REACH_BARS: i64 = 4;
/// [`REACH_BARS`] for a change *poco a poco*.
const PROLONGED_REACH_BARS: i64 = 16;
/// A number that continues a change is the new tempo once it has stood for this many bars.
const SETTLING_BARS: i64 = 2;
/// One number after a word is the tempo that the word leads to. This many are the change itself.
const MIN_EXPORTED_STEPS: usize = 2;
/// The range of quarters a minute that words cannot leave, however many follow one another.
const WORD_TEMPO_RANGE: [i64; 2] = [10, 1000];

/// The played tempo as a multiple of the stated one, from time zero to `length`. `opening` is the
/// tempo at zero, in quarters a minute.
pub fn factors(
    marks: &[TimedMark],
    bars: &[PlayedBar],
    length: Quarters,
    opening: Fraction,
    counter: &mut LimitCounter,
) -> Result<Vec<TempoChange>, Diagnostic> {
    let mut shaper = Shaper {
        marks,
        bars,
        length,
        opening,
        factors: Vec::new(),
    };
    shaper.run(counter)?;
    Ok(shaper.factors)
}

/// The tempo between two marks, in quarters a minute.
#[derive(Clone, Copy)]
struct State {
    /// The tempo that the marks so far lead to.
    tempo: Fraction,
    /// The last tempo that was given as a number.
    stated: Fraction,
    /// The change that *a tempo* would undo.
    departure: Option<Departure>,
}

#[derive(Clone, Copy)]
struct Departure {
    from: Fraction,
    is_faster: bool,
    /// When a number last continued the change, as a notation program's hidden tempos do.
    stated_at: Option<Quarters>,
}

impl State {
    fn at_stated(tempo: Fraction) -> Self {
        Self {
            tempo,
            stated: tempo,
            departure: None,
        }
    }
}

/// Walks through the marks, and records the factors.
struct Shaper<'a> {
    marks: &'a [TimedMark],
    bars: &'a [PlayedBar],
    length: Quarters,
    /// The tempo at time zero.
    opening: Fraction,
    /// The result: the played tempo as a multiple of the stated one, starting at zero.
    factors: Vec<TempoChange>,
}

impl Shaper<'_> {
    fn run(&mut self, counter: &mut LimitCounter) -> Result<(), Diagnostic> {
        let mut state = State::at_stated(self.opening);
        self.set(Quarters::ZERO, state.tempo, &state);
        // The state in which each jump's target was first reached.
        let mut first_visits = BTreeMap::new();
        // The time of the last number, and the tempo just before it.
        let mut last_number = None;
        for (index, &(at, mark)) in self.marks.iter().enumerate() {
            let settling = bar_length(self.bars, at) * SETTLING_BARS.into();
            (state.departure)
                .take_if(|open| open.stated_at.is_some_and(|since| at - since > settling));
            match mark {
                Mark::JumpTarget(target) => {
                    first_visits.entry(target).or_insert(state);
                    continue;
                }
                Mark::Word(TempoWord::SpanEnd) => continue,
                Mark::JumpBack { target, stated } => {
                    let first_visit = first_visits.get(&target).copied();
                    state = first_visit.unwrap_or(State::at_stated(stated));
                }
                Mark::Stated(tempo) => {
                    last_number = Some((at, state.tempo));
                    let continued = (state.departure)
                        .filter(|open| goes_towards(open.is_faster, open.from, tempo));
                    state = State::at_stated(tempo);
                    state.departure = continued.map(|open| Departure {
                        stated_at: Some(at),
                        ..open
                    });
                }
                Mark::Word(TempoWord::ATempo) => {
                    state.tempo = (state.departure.take()).map_or(state.stated, |open| open.from);
                }
                Mark::Word(TempoWord::TempoPrimo) => {
                    state.tempo = self.tempo_primo();
                    state.departure = Some(Departure {
                        from: state.tempo,
                        is_faster: false,
                        stated_at: None,
                    });
                }
                Mark::Word(TempoWord::Change(shift)) => {
                    counter.add(MAX_STEPS as usize)?;
                    let before_number = last_number.filter(|&(time, _)| time == at);
                    self.change(index, shift, before_number.map(|each| each.1), &mut state);
                    continue;
                }
            }
            self.set(at, state.tempo, &state);
        }
        Ok(())
    }

    /// Plays the word at `index`. If a number stands with it, `before_number` is the tempo that
    /// the number replaced.
    fn change(
        &mut self,
        index: usize,
        shift: TempoShift,
        before_number: Option<Fraction>,
        state: &mut State,
    ) {
        let start = self.marks[index].0;
        let is_sudden = shift.onset == Onset::Sudden;
        let exported_from = before_number
            .filter(|&before| is_sudden || goes_towards(shift.is_faster, before, state.tempo));
        let from = (state.departure.map(|open| open.from)).or(exported_from);
        let from = from.unwrap_or(state.tempo);
        state.departure = Some(Departure {
            from,
            is_faster: shift.is_faster,
            stated_at: exported_from.map(|_| start),
        });
        if exported_from.is_some() || self.has_exported_steps(index, shift, state.tempo) {
            return;
        }
        let by_degree = shifted(state.tempo, shift);
        if is_sudden {
            state.tempo = by_degree;
            self.set(start, by_degree, state);
            // What follows is a new section, to which "a tempo" returns after a later "rit.".
            state.departure = None;
            return;
        }
        let (end, next) = self.span(index, shift);
        let goal = match next {
            Some(Mark::Stated(tempo)) => Some(tempo),
            Some(Mark::Word(TempoWord::ATempo)) => Some(from),
            Some(Mark::Word(TempoWord::TempoPrimo)) => Some(self.tempo_primo()),
            _ => None,
        };
        let goal = goal.filter(|&goal| goes_towards(shift.is_faster, state.tempo, goal));
        let goal = goal.unwrap_or(by_degree);

        // Each step takes the tempo that a straight line has at its middle.
        let length = end - start;
        let mut step = Fraction::new(1, if length <= 2.into() { 4 } else { 2 });
        while length > step * MAX_STEPS.into() {
            step *= 2.into();
        }
        let mut at = start;
        while at < end {
            let step_end = end.min(at + step);
            let progress = ((at + step_end) / 2.into() - start) / length;
            let tempo = rounded(state.tempo + (goal - state.tempo) * progress);
            self.set(
                at,
                tempo.clamp(goal.min(state.tempo), goal.max(state.tempo)),
                state,
            );
            at = step_end;
        }
        state.tempo = goal;
        self.set(end, goal, state);
    }

    /// The tempo that *Tempo I* returns to. Its number may stand after a pickup.
    fn tempo_primo(&self) -> Fraction {
        let bar = bar_length(self.bars, Quarters::ZERO);
        let mut early = self.marks.iter().take_while(|&&(at, _)| at < bar);
        let stated = early.find_map(|&(_, mark)| match mark {
            Mark::Stated(tempo) => Some(tempo),
            _ => None,
        });
        stated.unwrap_or(self.opening)
    }

    /// The marks after `index` that can end a change.
    fn following(&self, index: usize) -> impl Iterator<Item = TimedMark> + Clone {
        let later = self.marks[index + 1..].iter().copied();
        later.filter(|(_, mark)| !matches!(mark, Mark::JumpTarget(_)))
    }

    /// When the gradual change at `index` ends, and the mark that it leads to, if one follows soon.
    fn span(&self, index: usize, shift: TempoShift) -> (Quarters, Option<Mark>) {
        let start = self.marks[index].0;
        let bar = bar_length(self.bars, start);
        let reach = bar
            * match shift.onset {
                Onset::Prolonged => PROLONGED_REACH_BARS.into(),
                _ => REACH_BARS.into(),
            };
        let mut following = self.following(index);
        let (end, next) = match following.next() {
            Some((end, Mark::Word(TempoWord::SpanEnd))) => {
                (end, following.next().filter(|&(at, _)| at - end <= bar))
            }
            Some((at, mark)) if at - start <= reach => (at, Some((at, mark))),
            None if self.length - start <= reach => (self.length, None),
            _ => (start + reach / 2.into(), None),
        };
        // Of the marks at that time, a number says most exactly where the change leads.
        let next = next.map(|(time, mark)| {
            let mut nearby = self.following(index).take_while(|&(at, _)| at <= time);
            let number = nearby.find(|(_, mark)| matches!(mark, Mark::Stated(_)));
            match (mark, number) {
                (Mark::Word(_), Some((_, number))) => number,
                _ => mark,
            }
        });
        (end, next)
    }

    /// Whether numbers carry out the change at `index`: a series follows, each within a bar of the
    /// mark before, that goes in the word's direction twice and never against it.
    fn has_exported_steps(&self, index: usize, shift: TempoShift, mut tempo: Fraction) -> bool {
        let mut time = self.marks[index].0;
        let bar = bar_length(self.bars, time);
        let mut steps = 0;
        for (at, mark) in self.following(index) {
            match mark {
                Mark::Word(TempoWord::SpanEnd) => {}
                Mark::Stated(next)
                    if at - time <= bar && !goes_towards(!shift.is_faster, tempo, next) =>
                {
                    steps += usize::from(next != tempo);
                    if steps == MIN_EXPORTED_STEPS {
                        return true;
                    }
                    time = at;
                    tempo = next;
                }
                _ => break,
            }
        }
        false
    }

    /// Plays `tempo` from `at` on. Nothing changes at the very end, where notes only ring out.
    fn set(&mut self, at: Quarters, tempo: Fraction, state: &State) {
        if at < self.length || self.factors.is_empty() {
            let factor = TempoChange {
                at,
                quarters_per_minute: tempo / state.stated,
            };
            push_change(&mut self.factors, factor);
        }
    }
}

/// Whether going from one tempo to another is a change in the given direction.
fn goes_towards(is_faster: bool, from: Fraction, to: Fraction) -> bool {
    if is_faster { to > from } else { to < from }
}

/// The tempo that `shift` leads to when no number says.
fn shifted(tempo: Fraction, shift: TempoShift) -> Fraction {
    let percent = match (shift.is_faster, shift.degree) {
        (false, Degree::Poco) => 90,
        (false, Degree::Normal) => 75,
        (false, Degree::Molto) => 60,
        (true, Degree::Poco) => 110,
        (true, Degree::Normal) => 130,
        (true, Degree::Molto) => 160,
    };
    let [slowest, fastest] = WORD_TEMPO_RANGE.map(Fraction::from);
    rounded(tempo * Fraction::new(percent, 100)).clamp(slowest.min(tempo), fastest.max(tempo))
}

/// The nearest whole tempo, which takes the fewest bytes.
fn rounded(tempo: Fraction) -> Fraction {
    tempo.round().into()
}
