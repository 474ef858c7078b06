//! Chooses the jumps and their targets from the signs of all parts, and gives each its time.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fife_abc::{Decoration, Fraction, Passes, Span};

use super::grid::TimedScoreEvent;
use super::ir::{JumpSign, ScoreEventKind};
use crate::sort::CompactSort;

/// The kinds of jump sign. Each is taken from one source: the most reliable that the score has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum JumpGroup {
    Segno,
    Coda,
    ToCoda,
    Fine,
    /// Every form of D.C. and D.S.
    Backward,
}

impl JumpGroup {
    fn of(decoration: Decoration) -> Self {
        match decoration {
            Decoration::Segno => Self::Segno,
            Decoration::Coda => Self::Coda,
            Decoration::ToCoda => Self::ToCoda,
            Decoration::Fine => Self::Fine,
            _ => Self::Backward,
        }
    }

    /// Whether playback goes to such a sign, rather than leaving from it.
    pub fn is_target(self) -> bool {
        matches!(self, Self::Segno | Self::Coda)
    }
}

/// A jump or a target, at the time at which it acts. That of a jump is always a bar line.
#[derive(Clone)]
pub struct PlacedJump {
    pub time: Fraction,
    pub decoration: Decoration,
    pub group: JumpGroup,
    /// See [`JumpSign::name`].
    pub name: Option<String>,
    pub passes: Option<Passes>,
    /// For a Fine that gives the length of the last note, when that note ends.
    pub final_time: Option<Fraction>,
    pub span: Span,
}

/// The jumps and targets of `events` in time order, once each however many parts state them.
pub fn place(events: &[TimedScoreEvent], bar_lines: &BTreeSet<Fraction>) -> Vec<PlacedJump> {
    let signs = most_reliable_signs(events);
    let of_group = |group| {
        let signs = signs.iter();
        signs.filter(move |(sign, _)| JumpGroup::of(sign.decoration) == group)
    };
    let first_backward_jump = of_group(JumpGroup::Backward)
        .map(|(_, event)| event.measure.end)
        .min();
    let last_coda = of_group(JumpGroup::Coda).map(|(_, event)| event.time).max();
    let names_left_for: HashSet<_> = of_group(JumpGroup::ToCoda)
        .filter_map(|(sign, _)| sign.name.as_ref())
        .collect();

    let mut placed: Vec<PlacedJump> = Vec::new();
    for &(sign, event) in &signs {
        // A coda sign before the first D.C. or D.S. means "To Coda", if the coda itself follows.
        let means_to_coda = sign.decoration == Decoration::Coda
            && first_backward_jump.is_some_and(|jump| event.time < jump && Some(jump) <= last_coda)
            && !sign
                .name
                .as_ref()
                .is_some_and(|name| names_left_for.contains(name));
        let decoration = if means_to_coda {
            Decoration::ToCoda
        } else {
            sign.decoration
        };
        let group = JumpGroup::of(decoration);
        // Notation programs put a jump over any note of the measure that it ends, even the first.
        // Only a coda sign may also belong to the bar line on its left.
        let time = if group.is_target() {
            Some(event.time)
        } else {
            let mut later = bar_lines.range(event.time..).copied();
            later.find(|&time| time > event.time || time == event.measure.end || means_to_coda)
        };
        placed.extend(time.map(|time| PlacedJump {
            time,
            decoration,
            group,
            name: sign.name.clone().filter(|_| !means_to_coda),
            passes: event.passes,
            final_time: (sign.final_length).map(|length| event.last_onset + length),
            span: event.span,
        }));
    }
    placed.compact_sort_by_key(|jump| (jump.time, jump.group));
    placed.dedup_by(|later, earlier| {
        // A target may have several names, but a bar line is left for only one place.
        let is_same = (later.time, later.group, later.passes)
            == (earlier.time, earlier.group, earlier.passes)
            && (later.name == earlier.name || !later.group.is_target());
        // Only one of the parts may print "al Fine" or "al Coda".
        if is_same {
            use Decoration::*;
            if let (DaCapo, DaCapoAlFine | DaCapoAlCoda)
            | (DalSegno, DalSegnoAlFine | DalSegnoAlCoda) =
                (earlier.decoration, later.decoration)
            {
                earlier.decoration = later.decoration;
            }
        }
        is_same
    });
    placed
}

fn most_reliable_signs(events: &[TimedScoreEvent]) -> Vec<(&JumpSign, &TimedScoreEvent)> {
    let mut signs: Vec<_> = events
        .iter()
        .filter_map(|event| match &event.kind {
            ScoreEventKind::Jump(sign) => Some((sign, event)),
            _ => None,
        })
        .collect();
    let mut best_sources = BTreeMap::new();
    for (sign, _) in &signs {
        let best = best_sources.entry(JumpGroup::of(sign.decoration));
        let best = best.or_insert(sign.source);
        *best = sign.source.max(*best);
    }
    signs.retain(|(sign, _)| sign.source == best_sources[&JumpGroup::of(sign.decoration)]);
    signs
}
