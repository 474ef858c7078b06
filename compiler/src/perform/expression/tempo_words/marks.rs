//! Lists the words, numbers and jumps that decide the tempo, in played order.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::{Diagnostic, Element, Fraction, Meter, Sheet, Tempo, TempoWord};

use crate::perform::form::play_order::PlayOrder;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{PlayedBar, Quarters, TempoChange};
use crate::perform::tempo::{DEFAULT_QUARTERS_PER_MINUTE, push_change};
use crate::sort::{CollectByInsertion, CompactSort};

/// Something that decides the tempo. At one time, marks apply in the order of `Mark::rank`.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Playback jumps back to the written time `target`, where the stated tempo is `stated`.
    JumpBack {
        target: Quarters,
        stated: Fraction,
    },
    /// Playback passes this written time, which some jump leads to.
    JumpTarget(Quarters),
    /// A tempo given as a number, in quarters a minute.
    Stated(Fraction),
    Word(TempoWord),
}

impl Mark {
    fn rank(self) -> u8 {
        match self {
            Self::Word(TempoWord::SpanEnd) => 0,
            Self::JumpBack { .. } => 1,
            Self::JumpTarget(_) => 2,
            // A number overrides the "a tempo" that it stands with.
            Self::Word(TempoWord::ATempo | TempoWord::TempoPrimo) => 3,
            Self::Stated(_) => 4,
            Self::Word(TempoWord::Change(_)) => 5,
        }
    }
}

pub type TimedMark = (Quarters, Mark);

/// The numbers and words of all voices, in written time.
pub fn collect_marks(sheet: &Sheet) -> Vec<TimedMark> {
    let events = sheet.voices().flat_map(|voice| voice.events());
    let mut marks: Vec<_> = events
        .filter_map(|event| match &event.element {
            Element::Tempo(tempo) if tempo.quarters_per_minute() > Fraction::ZERO => {
                Some((event.at, Mark::Stated(tempo.quarters_per_minute())))
            }
            element => {
                let word = TempoWord::of(element).or_else(|| heading_as_word(element))?;
                Some((event.at, Mark::Word(word)))
            }
        })
        .collect();
    sort(&mut marks);
    // Several voices often say the same. The last one counts, as it does for numbers alone.
    marks.reverse();
    marks.dedup_by_key(|(at, mark)| (*at, mark.rank()));
    marks.reverse();
    marks
}

/// A heading such as "Allegro" ends the effect of a *rit.*, even where it sets no tempo of its own.
fn heading_as_word(element: &Element) -> Option<TempoWord> {
    match element {
        Element::Annotation(text) | Element::ChordSymbol(text) => {
            Tempo::from_words(text).map(|_| TempoWord::ATempo)
        }
        _ => None,
    }
}

/// Removes each word that repeats the mark before it within a bar. Parts that enter on different
/// beats each print the same *rit.* at their own first note.
pub fn drop_restatements(marks: &mut Vec<TimedMark>, bars: &[PlayedBar]) {
    let mut previous: Option<TimedMark> = None;
    marks.retain(|&(at, mark)| {
        let is_restated = matches!(mark, Mark::Word(_))
            && previous.is_some_and(|(since, earlier)| {
                earlier == mark && at - since <= bar_length(bars, since)
            });
        if !is_restated && !matches!(mark, Mark::JumpTarget(_)) {
            previous = Some((at, mark));
        }
        !is_restated
    });
}

/// The length of a full bar at a played time. Free time counts as 4/4.
pub fn bar_length(bars: &[PlayedBar], time: Quarters) -> Quarters {
    let started = bars.partition_point(|bar| bar.at <= time);
    let meter = bars[started.max(1) - 1].meter;
    meter.map_or(4.into(), Meter::bar_length)
}

fn sort(marks: &mut [TimedMark]) {
    marks.compact_sort_by_key(|&(at, mark)| (at, mark.rank()));
}

/// The tempos that `written` gives as numbers, starting at zero.
pub fn stated_tempos(written: &[TimedMark]) -> Vec<TempoChange> {
    let mut changes = vec![TempoChange {
        at: Quarters::ZERO,
        quarters_per_minute: DEFAULT_QUARTERS_PER_MINUTE.into(),
    }];
    for &(at, mark) in written {
        if let Mark::Stated(quarters_per_minute) = mark {
            let change = TempoChange {
                at,
                quarters_per_minute,
            };
            push_change(&mut changes, change);
        }
    }
    changes
}

/// The marks in played time, with those that jumps add.
pub fn unroll_marks(
    mut written: Vec<TimedMark>,
    stated: &[TempoChange],
    order: &PlayOrder,
    counter: &mut LimitCounter,
) -> Result<Vec<TimedMark>, Diagnostic> {
    let targets: BTreeSet<_> = order
        .segments()
        .map(|each| each.range.start)
        .collect_by_insertion();
    written.extend(targets.into_iter().map(|at| (at, Mark::JumpTarget(at))));
    sort(&mut written);
    let stated_before = |time: Quarters| {
        stated[stated.partition_point(|change| change.at < time).max(1) - 1].quarters_per_minute
    };
    let span_end = Mark::Word(TempoWord::SpanEnd);
    let mut played = Vec::new();
    // The index in `played` of the latest pass through each word that waits for the last pass.
    let mut latest_passes = BTreeMap::new();
    let mut previous_end = Quarters::ZERO;
    for segment in order.segments() {
        let target = segment.range.start;
        let stated = stated_before(target);
        if target < previous_end {
            played.push(Some((
                target + segment.offset,
                Mark::JumpBack { target, stated },
            )));
        } else if stated != stated_before(previous_end) {
            played.push(Some((target + segment.offset, Mark::Stated(stated))));
        }
        previous_end = segment.range.end;

        let from_start = &written[written.partition_point(|&(at, _)| at < target)..];
        for &(at, mark) in from_start.iter().take_while(|each| each.0 <= previous_end) {
            counter.add(1)?;
            // The end of a span belongs to the music before it, and any other mark to that after.
            let excluded = if mark == span_end {
                target
            } else {
                previous_end
            };
            if at == excluded {
                continue;
            }
            if matches!(mark, Mark::Word(TempoWord::Change(shift)) if shift.is_last_pass_only)
                && let Some(earlier) = latest_passes.insert(at, played.len())
            {
                played[earlier] = None;
            }
            played.push(Some((at + segment.offset, mark)));
        }
    }
    Ok(played.into_iter().flatten().collect())
}
