//! Chooses the edits. In each round, every block that is over the budget gets the mildest kind of
//! edit that it has left, on as few notes as should be enough.

use std::cell::OnceCell;
use std::cmp::Reverse;

use fife_abc::Diagnostic;

use super::draft::Draft;
use super::edit::{Edit, Loss, Plainness, Tail, Variant};
use super::notes::{MIN_NOTE_SECONDS, Notes, Sounding};
use super::sharing::{Repeats, share};
use crate::cost::{BLOCK_FRAMES, Block, Cost, blocks_over};
use crate::export::Device;
use crate::sort::CompactSort;

/// A bound on the work. A search mostly ends within a quarter of it.
const MAX_ROUNDS: u32 = 64;
/// After this many rounds, each further one aims lower by [`OVERSHOOT_PER_ROUND`] of the budget.
const EXACT_ROUNDS: u32 = 16;
const OVERSHOOT_PER_ROUND: f64 = 0.01;
/// A note that still sounds, although it should not, is released this much sooner.
const RETRY_SECONDS: f64 = 0.015;
/// A typical rate of decay, by which an older tail counts as quieter.
const TAIL_DB_PER_SECOND: f64 = 30.0;
/// A plainer sound must save this part of a note's cycles to be worth the change.
const MIN_PLAIN_SAVING: f64 = 0.1;
/// About what the sequencer and the mixer spend on a note, beside its share, in cycles a sample.
const NOTE_OVERHEAD_CYCLES: f64 = 3.0;

/// The kinds of edit.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    ShortenTail,
    Simplify(Plainness),
    RemoveNote,
}

/// From the least audible to the most.
const STEPS: [Step; 4] = [
    Step::ShortenTail,
    Step::Simplify(Plainness::Steady),
    Step::Simplify(Plainness::Core),
    Step::RemoveNote,
];

pub(super) struct Search<'a> {
    notes: &'a Notes<'a>,
    repeats: Repeats,
    device: Device,
    max_cycles: f64,
    /// The cost with every note at each [`Plainness`], counted when it is first needed. None if the
    /// format cannot hold that tune.
    plain_costs: [OnceCell<Option<Cost>>; 3],
}

/// Where a search ended.
pub(super) struct Outcome {
    pub edits: Vec<Edit>,
    pub draft: Draft,
    /// The blocks that are still over the budget, each after its index.
    unfit: Vec<(usize, Block)>,
}

/// A block that is over the budget.
struct Overload {
    /// Its index among the blocks, which is the same in every draft.
    index: usize,
    /// The cycles a sample that it must lose.
    excess: f64,
    sounding: Vec<Sounding>,
}

impl Outcome {
    /// None if the tune fits.
    pub fn dearest_unfit_block(&self) -> Option<&Block> {
        let blocks = self.unfit.iter().map(|(_, block)| block);
        blocks.max_by(|one, other| one.cycles.total_cmp(&other.cycles))
    }
}

impl<'a> Search<'a> {
    pub fn new(notes: &'a Notes<'a>, device: Device, max_cycles: f64) -> Self {
        Self {
            notes,
            repeats: Repeats::new(notes),
            device,
            max_cycles,
            plain_costs: Default::default(),
        }
    }

    /// Adds to `edits` until the tune fits, or nothing more can be done.
    pub fn run(&self, edits: Vec<Edit>) -> Result<Outcome, Diagnostic> {
        let mut outcome = self.measure(edits)?;
        for round in 0..MAX_ROUNDS {
            let overshoot = OVERSHOOT_PER_ROUND * f64::from(round.saturating_sub(EXACT_ROUNDS));
            let mut edits = outcome.edits.clone();
            for (index, block) in &outcome.unfit {
                let (voices, measured) = (&outcome.draft.voices, &outcome.edits);
                let mut overload = Overload {
                    index: *index,
                    excess: block.cycles - self.max_cycles * (1.0 - overshoot),
                    sounding: (self.notes).sounding(block, self.elapsed(*index), voices, measured),
                };
                self.relieve(&mut overload, measured, &mut edits);
            }
            if edits == outcome.edits {
                break;
            }
            share(self.notes, &self.repeats, &mut edits);
            outcome = self.measure(edits)?;
        }
        Ok(outcome)
    }

    fn measure(&self, edits: Vec<Edit>) -> Result<Outcome, Diagnostic> {
        let draft = Draft::new(self.notes, &edits)?;
        let unfit = blocks_over(&draft.blob, self.device, self.max_cycles);
        Ok(Outcome {
            edits,
            draft,
            unfit,
        })
    }

    /// The seconds that have been played before a block.
    fn elapsed(&self, block: usize) -> f64 {
        (block * BLOCK_FRAMES) as f64 / f64::from(self.device.format().rate())
    }

    /// Takes the first step that changes the block. `measured` has the edits that its cycles were
    /// counted with, and `edits` also those of this round, which may have relieved it already.
    fn relieve(&self, overload: &mut Overload, measured: &[Edit], edits: &mut [Edit]) {
        for step in STEPS {
            self.sort(&mut overload.sounding, step);
            // The last is the most important, and a block always keeps that.
            let spared = usize::from(step == Step::RemoveNote);
            let candidates = overload.sounding.len().saturating_sub(spared);
            for sounding in &overload.sounding[..candidates] {
                if self.saving(overload, measured, edits) >= overload.excess {
                    return;
                }
                let note = sounding.note;
                let is_pending = edits[note] != measured[note];
                if !(is_pending && self.is_silenced(sounding, &edits[note])) {
                    self.apply(step, overload.index, sounding, edits);
                }
            }
            // Count again before a more audible step, since this one may have been enough.
            let is_changed = |sounding: &Sounding| edits[sounding.note] != measured[sounding.note];
            if overload.sounding.iter().any(is_changed) {
                return;
            }
        }
    }

    /// Puts first the notes on which `step` would be heard least.
    fn sort(&self, sounding: &mut [Sounding], step: Step) {
        let notes = self.notes;
        if step == Step::ShortenTail {
            let level_db = |sounding: &Sounding| {
                let note = &notes[sounding.note];
                note.level_db - TAIL_DB_PER_SECOND * (sounding.block_start - note.body_end)
            };
            sounding.compact_sort_by(|one, other| level_db(one).total_cmp(&level_db(other)));
            sounding.compact_sort_by_key(|sounding| notes[sounding.note].is_melody);
        } else {
            // Of two notes of one line, the older gives way.
            let age = |sounding: &Sounding| sounding.block_start - notes[sounding.note].start;
            sounding.compact_sort_by(|one, other| age(other).total_cmp(&age(one)));
            sounding.compact_sort_by_key(|sounding| {
                let note = &notes[sounding.note];
                (
                    note.is_melody,
                    Reverse(if note.is_melody { 0 } else { note.rank }),
                )
            });
        }
    }

    fn apply(&self, step: Step, block: usize, sounding: &Sounding, edits: &mut [Edit]) {
        let (index, edit) = (sounding.note, edits[sounding.note]);
        let note = &self.notes[index];
        match step {
            Step::ShortenTail => {
                if let Some(earliest) = self.notes.earliest_trim(index) {
                    edits[index] = self.silenced(sounding, edit, earliest).unwrap_or(edit);
                }
            }
            Step::Simplify(plainness) => {
                let current = edit.variant.plainness;
                let differs = |id| self.notes.sounds.differs(id, current, plainness);
                if current < plainness
                    && self.notes.instrument(index).is_some_and(differs)
                    && self.plain_saving(block, sounding, plainness)
                        >= MIN_PLAIN_SAVING * sounding.cycles
                {
                    // A sound that changed from note to note would stand out.
                    for companion in self.notes.companions(index) {
                        let variant = &mut edits[companion].variant;
                        variant.plainness = variant.plainness.max(plainness);
                    }
                }
            }
            Step::RemoveNote => {
                let (loss, edit) = (self.silenced(sounding, edit, note.start))
                    .map_or((Loss::Dropped, edit), |short| (Loss::EndsEarly, short));
                edits[index] = Edit { loss, ..edit };
            }
        }
    }

    fn is_silenced(&self, sounding: &Sounding, edit: &Edit) -> bool {
        (self.notes).is_silent_by(sounding.note, edit, sounding.block_start)
    }

    /// `edit` with the longest tail that ends the note before the block. None if the note would have
    /// to be released before the time `earliest`.
    fn silenced(&self, sounding: &Sounding, edit: Edit, earliest: f64) -> Option<Edit> {
        let (notes, index) = (self.notes, sounding.note);
        let earliest = earliest.max(notes[index].start + MIN_NOTE_SECONDS);
        let old_release = notes.released(index, &edit);
        let tails = [Tail::Full, Tail::Short, Tail::Cut].into_iter();
        (tails.filter(|&tail| tail >= edit.variant.tail)).find_map(|tail| {
            let variant = Variant {
                tail,
                ..edit.variant
            };
            let mut new = Edit { variant, ..edit };
            let tail_seconds = notes.tail_seconds(index, variant);
            let is_last_resort = tail == Tail::Cut;
            if notes.fixed_seconds(index, variant).is_none() {
                let mut release = sounding.block_start - tail_seconds;
                if is_last_resort && self.is_silenced(sounding, &edit) {
                    release = old_release - RETRY_SECONDS;
                }
                if release < old_release {
                    new.length = Some(notes.length_until(index, release)?);
                }
            }
            let release = notes.released(index, &new);
            let floor = if is_last_resort {
                earliest
            } else {
                earliest.max(notes[index].body_end)
            };
            let is_shorter =
                release + tail_seconds < old_release + notes.tail_seconds(index, edit.variant);
            let is_allowed = release >= floor.min(old_release);
            (is_shorter && is_allowed && self.is_silenced(sounding, &new)).then_some(new)
        })
    }

    /// An estimate of the cycles that the edits since `measured` take off the block.
    fn saving(&self, overload: &Overload, measured: &[Edit], edits: &[Edit]) -> f64 {
        let of_note = |sounding: &Sounding| {
            let (old, new) = (&measured[sounding.note], &edits[sounding.note]);
            if old == new {
                0.0
            } else if self.is_silenced(sounding, new) {
                sounding.cycles + NOTE_OVERHEAD_CYCLES
            } else if old.variant.plainness != new.variant.plainness {
                self.plain_saving(overload.index, sounding, new.variant.plainness)
            } else {
                0.0
            }
        };
        overload.sounding.iter().map(of_note).sum()
    }

    /// The cycles that a note would save in a block at `plainness`. It is negative where the plainer
    /// sound is dearer, as a high pulse wave can be.
    fn plain_saving(&self, block: usize, sounding: &Sounding, plainness: Plainness) -> f64 {
        let mut edit = Edit::default();
        edit.variant.plainness = plainness;
        let cost = self.plain_costs[plainness as usize].get_or_init(|| {
            let draft = Draft::new(self.notes, &vec![edit; self.notes.len()]).ok()?;
            Some(Cost::new(&draft.blob, self.device))
        });
        let Some(cost) = cost else { return 0.0 };
        let (voice, played) = (
            self.notes[sounding.note].voice,
            self.notes.played(sounding.note),
        );
        let shares = cost.blocks.get(block).map_or(&[][..], |it| &it.shares);
        let own = shares.iter().filter(|share| {
            usize::from(share.stream) == voice && played.iter().any(|it| it.pitch == share.pitch)
        });
        sounding.cycles - own.map(|share| share.cycles).sum::<f64>()
    }
}
