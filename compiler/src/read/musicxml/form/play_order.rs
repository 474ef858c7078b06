//! Walks through the bars of a score as a musician would, following its repeats and jumps.

use std::ops::Range;

use fife_abc::{Decoration, Diagnostic, Fraction, Passes, Span};

use super::budget::Budget;
use super::sections::{self, Section};
use crate::read::musicxml::jumps::{JumpGroup, PlacedJump};
use crate::read::musicxml::structure::ScoreStructure;

/// Reading this many signs counts as one step against the limit, like playing one bar.
const SIGNS_PER_STEP: usize = 16;

/// The bars of a score in played order.
#[derive(Default)]
pub struct PlayOrder {
    pub bars: Vec<PlayedBar>,
    /// The written time at which the last notes end, if a Fine gives them another length.
    pub final_time: Option<Fraction>,
    /// The first D.S. that has no segno to go to.
    pub jump_without_segno: Option<Span>,
}

/// One playing of a bar, or of the part of it after a segno or a coda.
pub struct PlayedBar {
    /// In written time. Never empty.
    pub times: Range<Fraction>,
    /// The number that a `time-only` attribute is compared with: how often the bar has been
    /// reached, or in an ending, the pass through its repeat.
    pub pass: u32,
}

impl PlayOrder {
    /// # Errors
    /// If there are too many bars to play. The error points at `span`.
    pub fn new(structure: &ScoreStructure, span: Span) -> Result<Self, Diagnostic> {
        let sections = sections::split(structure);
        let mut walker = Walker {
            times: structure.boundaries.keys().copied().collect(),
            signs: &structure.jumps,
            passes: vec![1; sections.len()],
            sections,
            sections_entered: 0,
            visits: vec![0; structure.boundaries.len()],
            taken: vec![Passes::default(); structure.jumps.len()],
            exit: None,
            order: Self::default(),
            budget: Budget::new(span),
        };
        walker.walk()?;
        Ok(walker.order)
    }

    /// The stretches of written time that are played straight through.
    pub fn ranges(&self) -> Vec<Range<Fraction>> {
        let runs = (self.bars).chunk_by(|bar, next| bar.times.end == next.times.start);
        runs.map(|run| run[0].times.start..run[run.len() - 1].times.end)
            .collect()
    }

    /// Whether the last notes have their written length.
    pub fn keeps_last_note(&self) -> bool {
        self.final_time.is_none()
    }
}

/// What a sign makes playback do.
#[derive(Clone, Copy)]
enum Action {
    GoTo(Fraction),
    Stop { final_time: Option<Fraction> },
}

/// The Fine or To Coda that the latest D.C. or D.S. is heading for.
#[derive(Clone, Copy)]
struct Exit {
    /// An index in [`Walker::signs`].
    sign: usize,
    action: Action,
}

struct Walker<'s> {
    /// The time of each boundary.
    times: Vec<Fraction>,
    signs: &'s [PlacedJump],
    sections: Vec<Section>,
    /// The current pass through each section.
    passes: Vec<u32>,
    /// The number of sections up to the furthest that playback has entered.
    sections_entered: usize,
    /// How often each bar has been played.
    visits: Vec<u32>,
    /// For each sign, the passes on which it was obeyed. None is obeyed twice on one pass, so the
    /// walk ends.
    taken: Vec<Passes>,
    exit: Option<Exit>,
    order: PlayOrder,
    budget: Budget,
}

impl Walker<'_> {
    fn walk(&mut self) -> Result<(), Diagnostic> {
        let Some(&score_end) = self.times.last() else {
            return Ok(());
        };
        let mut time = Fraction::ZERO;
        while time < score_end {
            self.budget.spend(1)?;
            let bar = self.bar_at(time);
            let index = self.section_of(bar);
            self.sections_entered = self.sections_entered.max(index + 1);
            let end = self.times[bar + 1];
            let ending = self.sections[index].ending_at(bar);
            if ending.is_none_or(|ending| ending.passes.contains(self.passes[index])) {
                self.visits[bar] += 1;
                self.order.bars.push(PlayedBar {
                    times: time..end,
                    pass: self.pass_at(bar),
                });
                match self.obey_signs(bar)? {
                    Some(Action::Stop { final_time }) => {
                        self.order.final_time = final_time.filter(|&it| it != end);
                        return Ok(());
                    }
                    Some(Action::GoTo(target)) => {
                        time = target;
                        self.enter_ending(target);
                        continue;
                    }
                    None => {}
                }
            }
            time = end;
            let section = &self.sections[index];
            if bar + 1 == section.bars.end && self.passes[index] < section.pass_count {
                self.passes[index] += 1;
                time = self.times[section.bars.start];
            }
        }
        // The piece also ends at a Fine that stands at the end of the score.
        if (self.order.bars.last()).is_some_and(|last| last.times.end == score_end) {
            let signs = &self.signs[self.signs_in(score_end, score_end)];
            let final_time = signs.iter().find_map(|sign| sign.final_time);
            self.order.final_time = final_time.filter(|&it| it != score_end);
        }
        Ok(())
    }

    /// The bar that holds `time`.
    fn bar_at(&self, time: Fraction) -> usize {
        self.times.partition_point(|&start| start <= time) - 1
    }

    fn section_of(&self, bar: usize) -> usize {
        (self.sections).partition_point(|section| section.bars.end <= bar)
    }

    /// The passes of the ending that `bar` is in.
    fn ending_passes(&self, bar: usize) -> Option<Passes> {
        let section = self.sections.get(self.section_of(bar))?;
        section.ending_at(bar).map(|ending| ending.passes)
    }

    /// Whether `bar` is in an ending that the last pass through its section skips.
    fn is_in_early_ending(&self, bar: usize) -> bool {
        let last_pass = self.sections[self.section_of(bar)].pass_count;
        (self.ending_passes(bar)).is_some_and(|passes| !passes.contains(last_pass))
    }

    /// See [`PlayedBar::pass`].
    fn pass_at(&self, bar: usize) -> u32 {
        match self.ending_passes(bar) {
            Some(_) => self.passes[self.section_of(bar)],
            None => self.visits[bar],
        }
    }

    /// The indices of the signs from `first` to `last`, both included.
    fn signs_in(&self, first: Fraction, last: Fraction) -> Range<usize> {
        let start = self.signs.partition_point(|sign| sign.time < first);
        start..start.max(self.signs.partition_point(|sign| sign.time <= last))
    }

    /// Makes sure that a jump to `target` plays the ending that it lands in.
    fn enter_ending(&mut self, target: Fraction) {
        let bar = self.bar_at(target);
        let index = self.section_of(bar);
        if let Some(passes) = self.ending_passes(bar)
            && !passes.contains(self.passes[index])
        {
            self.passes[index] = passes.highest();
        }
    }

    /// Obeys the first sign that applies at the end of `bar`, which has just been played.
    fn obey_signs(&mut self, bar: usize) -> Result<Option<Action>, Diagnostic> {
        let end = self.times[bar + 1];
        let section = self.section_of(bar);
        let is_last_pass = self.passes[section] >= self.sections[section].pass_count;
        let is_early_ending = self.is_in_early_ending(bar);
        let pass = self.pass_at(bar);
        for index in self.signs_in(end, end) {
            let sign = &self.signs[index];
            if sign.group.is_target() {
                continue;
            }
            // The searches below read every sign once at most.
            self.budget.spend(self.signs.len() / SIGNS_PER_STEP)?;
            if let Some(exit) = self.exit
                && exit.sign == index
                && (is_last_pass || is_early_ending)
            {
                self.exit = None;
                self.mark_taken(index, pass);
                return Ok(Some(exit.action));
            }
            let is_due = match (sign.passes, sign.group) {
                (Some(passes), _) => self.is_listed(passes, bar),
                (None, JumpGroup::ToCoda) => self.visits[bar] == 2 && !self.awaits_jump(sign),
                // In an early ending, the jump is the way back on each pass that plays it.
                // Elsewhere it waits for the repeats, and is taken once.
                (None, JumpGroup::Backward) => {
                    is_early_ending || is_last_pass && self.taken[index] == Passes::default()
                }
                _ => false,
            };
            if !is_due || !self.mark_taken(index, pass) {
                continue;
            }
            let action = match sign.group {
                JumpGroup::Fine => Some(Action::Stop {
                    final_time: sign.final_time,
                }),
                JumpGroup::ToCoda => self.coda_for(sign, sign.time).map(Action::GoTo),
                _ => self.jump_back(sign, bar)?,
            };
            if action.is_some() {
                return Ok(action);
            }
        }
        Ok(None)
    }

    /// Whether a sign that is limited to `passes` applies at the end of `bar` now. In an ending
    /// that none of them plays, they count the times through that ending instead.
    fn is_listed(&self, passes: Passes, bar: usize) -> bool {
        let shares_pass = |ending: Passes| {
            (1..=passes.highest()).any(|pass| passes.contains(pass) && ending.contains(pass))
        };
        if self.ending_passes(bar).is_some_and(shares_pass) {
            passes.contains(self.pass_at(bar))
        } else {
            passes.contains(self.visits[bar])
        }
    }

    /// Records that a sign is obeyed on `pass`. Returns false if it has been already.
    fn mark_taken(&mut self, sign: usize, pass: u32) -> bool {
        let earlier = self.taken[sign];
        self.taken[sign] = earlier.with(pass.min(Passes::MAX)).unwrap_or(earlier);
        self.taken[sign] != earlier
    }

    /// Takes the D.C. or D.S. at the end of `bar`. `None` if it has no target.
    fn jump_back(&mut self, jump: &PlacedJump, bar: usize) -> Result<Option<Action>, Diagnostic> {
        let Some(target) = self.target_of(jump) else {
            self.order.jump_without_segno.get_or_insert(jump.span);
            return Ok(None);
        };
        let own_section = self.section_of(bar);
        let is_way_back = self.is_in_early_ending(bar);
        let next_pass = self.passes[own_section] + 1;
        self.budget.spend(self.sections_entered)?;
        let entered = self.sections.iter().take(self.sections_entered);
        for (section, pass) in entered.zip(&mut self.passes) {
            *pass = if section.repeats_after_jump {
                1
            } else {
                section.pass_count
            };
        }
        if is_way_back {
            self.passes[own_section] = next_pass;
        }
        self.exit = self.find_exit(jump, target, is_way_back)?;
        // A Fine or a To Coda in a first ending is reached by playing that ending again.
        if let Some(exit) = self.exit {
            let exit_bar = self.bar_at(self.signs[exit.sign].time) - 1;
            let index = self.section_of(exit_bar);
            if let Some(passes) = self.ending_passes(exit_bar) {
                self.passes[index] = self.passes[index].min(passes.highest());
            }
        }
        Ok(Some(Action::GoTo(target)))
    }

    /// Where a D.C. or D.S. goes: to the segno of its name, or else to the nearest before it.
    fn target_of(&self, jump: &PlacedJump) -> Option<Fraction> {
        use Decoration::{DaCapo, DaCapoAlCoda, DaCapoAlFine};
        if matches!(jump.decoration, DaCapo | DaCapoAlFine | DaCapoAlCoda) {
            return Some(Fraction::ZERO);
        }
        let segnos = (self.signs.iter()).filter(|sign| sign.group == JumpGroup::Segno);
        let mut earlier = segnos.clone().filter(|segno| segno.time < jump.time);
        let has_name = |segno: &&PlacedJump| jump.name.is_some() && segno.name == jump.name;
        let named = (earlier.clone().rfind(has_name)).or_else(|| segnos.clone().find(has_name));
        named.or(earlier.next_back()).map(|segno| segno.time)
    }

    /// The To Coda, or failing that the Fine, at which the music from `target` up to `jump` is
    /// left. A jump that only leads to the next ending has none, unless it says so.
    fn find_exit(
        &mut self,
        jump: &PlacedJump,
        target: Fraction,
        is_way_back: bool,
    ) -> Result<Option<Exit>, Diagnostic> {
        use Decoration::{DaCapoAlCoda, DaCapoAlFine, DalSegnoAlCoda, DalSegnoAlFine};
        let is_al_fine = matches!(jump.decoration, DaCapoAlFine | DalSegnoAlFine);
        let is_al_coda = matches!(jump.decoration, DaCapoAlCoda | DalSegnoAlCoda);
        if is_way_back && !is_al_fine && !is_al_coda {
            return Ok(None);
        }
        let mut exits = Vec::new();
        for index in self.signs_in(target, jump.time) {
            let sign = &self.signs[index];
            if sign.time == target || sign.passes.is_some() {
                continue;
            }
            let is_skipped = self.is_in_early_ending(self.bar_at(sign.time) - 1);
            let was_taken = self.taken[index] != Passes::default();
            let (action, coda) = match sign.group {
                JumpGroup::ToCoda if !is_al_fine => {
                    self.budget.spend(self.signs.len() / SIGNS_PER_STEP)?;
                    match self.coda_for(sign, jump.time) {
                        Some(coda) if coda >= jump.time => (Action::GoTo(coda), Some(coda)),
                        _ => continue,
                    }
                }
                JumpGroup::Fine => {
                    let final_time = sign.final_time;
                    (Action::Stop { final_time }, None)
                }
                _ => continue,
            };
            // Several To Codas are used in the order of their codas.
            let rank = (coda.is_none(), was_taken, coda, is_skipped);
            exits.push((
                rank,
                Exit {
                    sign: index,
                    action,
                },
            ));
        }
        let best = exits.into_iter().min_by_key(|&(rank, _)| rank);
        Ok(best.map(|(_, exit)| exit))
    }

    /// Where a To Coda goes: to the coda of its name, or else to the first from the time `from`.
    fn coda_for(&self, to_coda: &PlacedJump, from: Fraction) -> Option<Fraction> {
        let codas = (self.signs.iter()).filter(|sign| sign.group == JumpGroup::Coda);
        let mut later = codas.clone().filter(|coda| coda.time >= from);
        let has_name = |coda: &&PlacedJump| to_coda.name.is_some() && coda.name == to_coda.name;
        let named = (later.clone().find(has_name)).or_else(|| codas.clone().rfind(has_name));
        named.or(later.next()).map(|coda| coda.time)
    }

    /// Whether a D.C. or D.S. stands between a To Coda and its coda, so that it waits for that.
    fn awaits_jump(&self, to_coda: &PlacedJump) -> bool {
        self.coda_for(to_coda, to_coda.time).is_some_and(|coda| {
            let between = &self.signs[self.signs_in(to_coda.time, coda)];
            between.iter().any(|sign| sign.group == JumpGroup::Backward)
        })
    }
}
