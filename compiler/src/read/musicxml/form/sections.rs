//! Splits the bars of a score into sections, each of which is played a number of times.
//!
//! A bar here is the music between two boundaries of the [`ScoreStructure`]. Bar `i` starts at
//! boundary `i`.

use std::ops::Range;

use fife_abc::Passes;

use crate::read::musicxml::jumps::JumpGroup;
use crate::read::musicxml::structure::{BarBoundary, ScoreStructure};

/// A repeat with its endings, or the music between two repeats.
pub struct Section {
    pub bars: Range<usize>,
    /// In order. Each pass plays all the section's bars, except the endings that do not list it.
    pub endings: Vec<Ending>,
    /// How many times it is played, at least 1.
    pub pass_count: u32,
    /// Whether it is repeated again after a D.C. or D.S.
    pub repeats_after_jump: bool,
}

#[derive(Clone)]
pub struct Ending {
    pub bars: Range<usize>,
    pub passes: Passes,
}

impl Section {
    /// The ending that `bar` is in. A section that is not repeated plays its ending whatever the
    /// number, and so has none.
    pub fn ending_at(&self, bar: usize) -> Option<&Ending> {
        let index = (self.endings).partition_point(|ending| ending.bars.end <= bar);
        let ending = self.endings.get(index)?;
        (self.pass_count > 1 && ending.bars.contains(&bar)).then_some(ending)
    }
}

/// The sections of a score, which cover its bars with no gaps.
pub fn split(structure: &ScoreStructure) -> Vec<Section> {
    let signs = Signs::new(structure);
    let mut sections: Vec<Section> = Vec::new();
    let mut start = 0;
    while start < signs.bar_count() {
        let section = signs.section_from(start);
        start = section.bars.end;
        sections.push(section);
    }
    sections
}

/// The signs at each boundary.
struct Signs<'s> {
    boundaries: Vec<&'s BarBoundary>,
    /// Whether a D.C. or D.S. leaves from each boundary.
    jumps_back: Vec<bool>,
    /// For each boundary, the next one that has a repeat sign, or else the last.
    next_repeat_sign: Vec<usize>,
}

impl<'s> Signs<'s> {
    fn new(structure: &'s ScoreStructure) -> Self {
        let times: Vec<_> = structure.boundaries.keys().copied().collect();
        let boundaries: Vec<_> = structure.boundaries.values().collect();
        let mut jumps_back = vec![false; times.len()];
        for jump in &structure.jumps {
            if let (JumpGroup::Backward, Ok(index)) = (jump.group, times.binary_search(&jump.time))
            {
                jumps_back[index] = true;
            }
        }
        let mut next_repeat_sign = vec![0; times.len()];
        let mut next = times.len().saturating_sub(1);
        for (index, boundary) in boundaries.iter().enumerate().rev() {
            next_repeat_sign[index] = next;
            if boundary.starts_repeat || boundary.bar_line.closes > 0 {
                next = index;
            }
        }
        Self {
            boundaries,
            jumps_back,
            next_repeat_sign,
        }
    }

    fn bar_count(&self) -> usize {
        self.boundaries.len().saturating_sub(1)
    }

    fn ends_repeat(&self, boundary: usize) -> bool {
        self.boundaries[boundary].bar_line.closes > 0
    }

    /// The section that starts at bar `start`.
    fn section_from(&self, start: usize) -> Section {
        let mut endings: Vec<Ending> = Vec::new();
        let mut repeats = 0;
        let mut repeats_after_jump = false;
        // Whether a repeat sign, or a jump in an ending, has led back yet.
        let mut has_way_back = false;
        // An ending that starts with a repeat start is the last of the section before.
        if start == 0 || !self.boundaries[start].starts_repeat || !self.ends_repeat(start) {
            endings.extend(self.ending_from(start));
        }
        let mut end = start;
        while end < self.bar_count() {
            end += 1;
            let boundary = self.boundaries[end];
            repeats = repeats.max(u32::from(boundary.bar_line.closes));
            repeats_after_jump |= boundary.repeats_after_jump;
            let open_ending = endings.last().filter(|ending| end <= ending.bars.end);
            has_way_back |= self.ends_repeat(end) || open_ending.is_some() && self.jumps_back[end];
            let ends_ending = open_ending.is_some_and(|ending| ending.bars.end == end);

            let next_ending = self.ending_from(end);
            if boundary.starts_repeat {
                let last = next_ending.filter(|_| self.ends_repeat(end));
                endings.extend(last.map(|last| Ending {
                    bars: end..end,
                    ..last
                }));
                break;
            }
            if let Some(next) = next_ending {
                if has_way_back
                    && next.passes.contains(1)
                    && let [first, .., last] = &mut endings[..]
                {
                    // The last ending was never closed. It gets the length of the first.
                    if !boundary.stops_ending && !self.ends_repeat(end) {
                        end = end.min(last.bars.start + first.bars.len()).max(start + 1);
                        last.bars.end = end;
                    }
                    break;
                }
                endings.push(next);
            } else if self.ends_repeat(end)
                || ends_ending && (has_way_back || !self.ends_repeat(self.next_repeat_sign[end]))
            {
                break;
            }
        }
        Section {
            pass_count: self.pass_count(&endings, repeats, end),
            bars: start..end,
            endings,
            repeats_after_jump,
        }
    }

    /// The ending that starts at bar `start`, if one does.
    fn ending_from(&self, start: usize) -> Option<Ending> {
        let passes = self.boundaries[start].ending?;
        let limit = self.next_repeat_sign[start];
        let starts_ending = |&index: &usize| self.boundaries[index].ending.is_some();
        let next = (start + 1..limit).find(starts_ending).unwrap_or(limit);
        // A bracket is often drawn over only the first bars of its ending. If the way back comes
        // just before a later ending, the bars up to there belong to this one all the same.
        let runs_to_next = (self.ends_repeat(next) || self.jumps_back[next])
            && self.boundaries[next]
                .ending
                .is_some_and(|later| !later.contains(1));
        let stop = (start + 1..next).find(|&index| self.boundaries[index].stops_ending);
        let end = stop.filter(|_| !runs_to_next).unwrap_or(next);
        Some(Ending {
            bars: start..end,
            passes,
        })
    }

    /// How often a section is played. It ends at boundary `end`, and its signs ask for `repeats`.
    fn pass_count(&self, endings: &[Ending], repeats: u32, end: usize) -> u32 {
        let highest = endings.iter().map(|ending| ending.passes.highest()).max();
        let (Some(highest), Some(last)) = (highest, endings.last()) else {
            return 1 + repeats;
        };
        if last.bars.end < end {
            return highest.max(1 + repeats);
        }
        if endings.len() > 1 {
            return highest.max(2);
        }
        let jumps_back = self.jumps_back[last.bars.start + 1..=last.bars.end].contains(&true);
        if !last.bars.is_empty() && self.ends_repeat(end) || jumps_back && last.passes.contains(1) {
            // With only a first ending, the music after it serves as the last.
            (1 + highest).max(1 + repeats)
        } else if repeats > 0 {
            highest.max(1 + repeats)
        } else {
            1
        }
    }
}
