//! Plays out repeats and endings.

use super::Stretch;
use super::signs::Sign;
use crate::perform::Quarters;
use crate::perform::limits::LimitCounter;
use fife_abc::{Diagnostic, Passes};

#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Taken,
    /// As after a D.C.: each section once, with its last ending.
    Skipped,
}

/// Music that is repeated as one, or that lies between repeats.
#[derive(Default)]
struct Section {
    from: Quarters,
    /// Where the endings start, or the section ends. None until that is reached.
    body_end: Option<Quarters>,
    endings: Vec<(Passes, Stretch)>,
    /// The ending that has started and not yet ended.
    in_ending: Option<(Passes, Quarters)>,
    opens: u8,
    closes: u8,
}

/// The stretches heard when `part` is played.
pub fn play(
    signs: &[(Quarters, Sign)],
    part: Stretch,
    repeats: Repeats,
    budget: &mut LimitCounter,
) -> Result<Vec<Stretch>, Diagnostic> {
    let signs = &signs[signs.partition_point(|&(at, _)| at < part.from)..];
    let signs = &signs[..signs.partition_point(|&(at, _)| at <= part.to)];
    budget.add(signs.len())?;
    let mut played = Vec::new();
    for section in sections(signs, part) {
        let last = section.passes();
        for pass in if repeats == Repeats::Taken { 1 } else { last }..=last {
            budget.add(1 + section.endings.len())?;
            played.push(Stretch {
                from: section.from,
                to: section.body_end.unwrap_or(section.from),
            });
            let endings = section
                .endings
                .iter()
                .filter(|(passes, _)| last == 1 || passes.contains(pass));
            played.extend(endings.map(|&(_, ending)| ending));
        }
    }
    Ok(played)
}

/// The time of each `:|` that closes a last ending and so sends nobody back, though that ending
/// is long enough to hold a section of its own.
pub fn idle_closes(signs: &[(Quarters, Sign)], whole: Stretch) -> Vec<Quarters> {
    let is_closed = |at: &Quarters| {
        let next = signs.get(signs.partition_point(|(time, _)| time < at));
        matches!(next, Some((time, Sign::Close(_))) if time == at)
    };
    let long_ends = sections(signs, whole).into_iter().filter_map(|section| {
        let [(_, first), .., (passes, last)] = section.endings[..] else {
            return None;
        };
        let is_final = (1..section.passes()).all(|pass| !passes.contains(pass));
        (is_final && last.length() > first.length() + first.length()).then_some(last.to)
    });
    long_ends.filter(is_closed).collect()
}

fn sections(signs: &[(Quarters, Sign)], part: Stretch) -> Vec<Section> {
    let mut sections = Vec::new();
    let mut section = Section {
        from: part.from,
        ..Section::default()
    };
    for (index, &(at, sign)) in signs.iter().enumerate() {
        let is_over = match sign {
            Sign::Ending(passes) => {
                if let Some(from) = section.start_of_next(passes, at) {
                    section.end_at(from);
                    sections.push(std::mem::replace(
                        &mut section,
                        Section {
                            from,
                            ..Section::default()
                        },
                    ));
                }
                section.end_at(at);
                section.in_ending = Some((passes, at));
                false
            }
            // This one closes the part before.
            Sign::Close(_) if at == section.from => false,
            Sign::Close(count) => {
                section.closes = section.closes.max(count);
                section.end_at(at);
                !leads_to_ending(&signs[index..])
            }
            Sign::Open(_) => true,
            Sign::DoubleBar | Sign::Part if section.in_ending.is_some() => {
                !leads_to_ending(&signs[index + 1..])
            }
            Sign::DoubleBar | Sign::Part => section.opens == 0,
        };
        if is_over {
            section.end_at(at);
            let opens = if let Sign::Open(count) = sign {
                count
            } else {
                0
            };
            sections.push(std::mem::replace(
                &mut section,
                Section {
                    from: at,
                    opens,
                    ..Section::default()
                },
            ));
        }
    }
    section.end_at(part.to);
    sections.push(section);
    sections
}

/// Whether `signs` start as `:|2` does.
fn leads_to_ending(signs: &[(Quarters, Sign)]) -> bool {
    matches!(signs, [(close, Sign::Close(_)), (ending, Sign::Ending(_)), ..] if close == ending)
}

impl Section {
    /// Ends the body or the ending that is under way.
    fn end_at(&mut self, to: Quarters) {
        self.body_end.get_or_insert(to);
        if let Some((passes, from)) = self.in_ending.take() {
            self.endings.push((passes, Stretch { from, to }));
        }
    }

    /// A first ending that comes within a last one belongs to the next section, though no sign has
    /// opened that. The last ending is then taken to be as long as the first was.
    fn start_of_next(&self, passes: Passes, at: Quarters) -> Option<Quarters> {
        let ((_, from), (taken, first)) = (self.in_ending?, self.endings.first()?);
        (passes.contains(1) && taken.contains(1) && from < at)
            .then(|| at.min(from + first.length()))
    }

    fn passes(&self) -> u32 {
        let highest = self
            .endings
            .iter()
            .map(|(passes, _)| passes.highest())
            .max()
            .unwrap_or(0);
        let by_colons = 1 + u32::from(self.opens.max(self.closes));
        match (self.endings.len(), self.closes) {
            (0 | 1, 0) => 1,
            (0, _) => by_colons,
            // The music after the repeat sign serves as the last ending.
            (1, _) => by_colons.max(highest + 1),
            _ => highest.max(2),
        }
    }
}
