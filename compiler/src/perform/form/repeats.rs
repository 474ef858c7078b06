//! Unrolls repeats and their numbered endings.
//!
//! The signs first split the music into sections. Each section is then played as its body and an
//! ending, once for each pass. Repeats do not nest. Real tunes often leave signs out, so a `:|`
//! with no `|:` goes back to the last repeat, double bar or part label.

use fife_abc::{Diagnostic, Passes};

use super::signs::RepeatSign;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;

#[derive(Clone, Copy, PartialEq)]
pub enum RepeatMode {
    /// Plays every pass of each section.
    Take,
    /// Plays only the last pass of each section, as after a D.C.
    Skip,
}

/// A repeated body with its endings, or the music between two repeats.
#[derive(Default)]
struct Section {
    start: Quarters,
    /// Where the first ending starts, or else where the section ends. `None` until that is read.
    body_end: Option<Quarters>,
    endings: Vec<Ending>,
    /// The passes and the start of an ending whose end has not been read yet.
    open_ending: Option<(Passes, Quarters)>,
    /// The repeats that the section's `|:` asks for, or zero if it has none.
    repeats_at_start: u8,
    /// The most repeats that any of its `:|` asks for, or zero if it has none.
    repeats_at_end: u8,
}

#[derive(Clone, Copy)]
struct Ending {
    passes: Passes,
    range: TimeRange,
}

/// The written ranges that are played, in order, for the music in `range`. Some may be empty.
pub fn unroll(
    signs: &[(Quarters, RepeatSign)],
    range: TimeRange,
    mode: RepeatMode,
    counter: &mut LimitCounter,
) -> Result<Vec<TimeRange>, Diagnostic> {
    let signs = &signs[signs.partition_point(|&(at, _)| at < range.start)..];
    let signs = &signs[..signs.partition_point(|&(at, _)| at <= range.end)];
    counter.add(signs.len())?;
    let mut played = Vec::new();
    for section in split_sections(signs, range) {
        let body = TimeRange::new(section.start, section.body_end.unwrap_or(section.start));
        let last_pass = section.pass_count();
        let first_pass = match mode {
            RepeatMode::Take => 1,
            RepeatMode::Skip => last_pass,
        };
        for pass in first_pass..=last_pass {
            counter.add(1 + section.endings.len())?;
            played.push(body);
            // A section that is not repeated plays its ending, whatever the number.
            let endings = section
                .endings
                .iter()
                .filter(|ending| last_pass == 1 || ending.passes.contains(pass));
            played.extend(endings.map(|ending| ending.range));
        }
    }
    Ok(played)
}

/// The times of the `:|` signs that probably lack a `|:`. Such a sign closes a last ending, so it
/// repeats nothing. It is reported if that ending is over twice as long as the first, which
/// suggests that the ending has run on into a section of its own.
pub fn unused_repeat_ends(signs: &[(Quarters, RepeatSign)], whole: TimeRange) -> Vec<Quarters> {
    let has_repeat_end = |at: &Quarters| {
        let next = signs.get(signs.partition_point(|(time, _)| time < at));
        matches!(next, Some((time, RepeatSign::End(_))) if time == at)
    };
    let end_of_long_last_ending = |section: Section| {
        let [first, .., last] = section.endings[..] else {
            return None;
        };
        let is_last_pass_only = (1..section.pass_count()).all(|pass| !last.passes.contains(pass));
        let is_long = last.range.length() > first.range.length() + first.range.length();
        (is_last_pass_only && is_long).then_some(last.range.end)
    };
    split_sections(signs, whole)
        .into_iter()
        .filter_map(end_of_long_last_ending)
        .filter(has_repeat_end)
        .collect()
}

/// Splits `range` into consecutive sections at `signs`, which all lie in it.
fn split_sections(signs: &[(Quarters, RepeatSign)], range: TimeRange) -> Vec<Section> {
    let mut sections = Vec::new();
    let mut section = Section::starting_at(range.start);
    for (index, &(at, sign)) in signs.iter().enumerate() {
        let ends_section = match sign {
            RepeatSign::Ending(passes) => {
                if let Some(boundary) = section.implied_end(passes, at) {
                    section.close_at(boundary);
                    sections.push(section);
                    section = Section::starting_at(boundary);
                }
                section.close_at(at);
                section.open_ending = Some((passes, at));
                false
            }
            // A `:|` at the very start belongs to the music before this section.
            RepeatSign::End(_) if at == section.start => false,
            RepeatSign::End(repeats) => {
                section.repeats_at_end = section.repeats_at_end.max(repeats);
                section.close_at(at);
                !leads_to_ending(&signs[index..])
            }
            RepeatSign::Start(_) => true,
            RepeatSign::DoubleBar | RepeatSign::PartLabel if section.open_ending.is_some() => {
                !leads_to_ending(&signs[index + 1..])
            }
            // After an explicit `|:`, a double bar does not move the start of the repeat.
            RepeatSign::DoubleBar | RepeatSign::PartLabel => section.repeats_at_start == 0,
        };
        if ends_section {
            section.close_at(at);
            sections.push(section);
            section = Section::starting_at(at);
            if let RepeatSign::Start(repeats) = sign {
                section.repeats_at_start = repeats;
            }
        }
    }
    section.close_at(range.end);
    sections.push(section);
    sections
}

/// Whether `signs` start with a `:|` and an ending at the same time, as in `:|2`.
fn leads_to_ending(signs: &[(Quarters, RepeatSign)]) -> bool {
    matches!(
        signs,
        [(end_at, RepeatSign::End(_)), (ending_at, RepeatSign::Ending(_)), ..] if end_at == ending_at
    )
}

impl Section {
    fn starting_at(start: Quarters) -> Self {
        Self {
            start,
            ..Self::default()
        }
    }

    /// Ends the body or the ending that is being read, if there is one.
    fn close_at(&mut self, end: Quarters) {
        self.body_end.get_or_insert(end);
        if let Some((passes, start)) = self.open_ending.take() {
            let range = TimeRange::new(start, end);
            self.endings.push(Ending { passes, range });
        }
    }

    /// Where this section must have ended, if the ending for `passes` that starts at `at` cannot
    /// belong to it.
    ///
    /// Some tunes never close their last ending. If a new `[1` starts while it is still open, the
    /// open ending gets the length of the first one, and the next section starts after it.
    fn implied_end(&self, passes: Passes, at: Quarters) -> Option<Quarters> {
        let (_, open_start) = self.open_ending?;
        let first = self.endings.first()?;
        (passes.contains(1) && first.passes.contains(1) && open_start < at)
            .then(|| at.min(open_start + first.range.length()))
    }

    /// How many times the body is played.
    fn pass_count(&self) -> u32 {
        let highest_ending = self
            .endings
            .iter()
            .map(|ending| ending.passes.highest())
            .max()
            .unwrap_or(0);
        let by_colons = 1 + u32::from(self.repeats_at_start.max(self.repeats_at_end));
        match (self.endings.len(), self.repeats_at_end) {
            (0 | 1, 0) => 1,
            (0, _) => by_colons,
            // With only one ending, the music after the `:|` serves as the last.
            (1, _) => by_colons.max(highest_ending + 1),
            _ => highest_ending.max(2),
        }
    }
}
