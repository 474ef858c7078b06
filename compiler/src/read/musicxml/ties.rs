//! Matches the starts of ties with their stops, and puts each tie in a form that a sheet can hold.
//!
//! In a score, a tie joins a note that has its start to a later one that has its stop, in any voice
//! and even across other notes. In a sheet, a tie joins a note to whichever note of its pitch is
//! played next in its overlay. Ties are therefore matched in played order, and then each is kept,
//! removed, or replaced by one longer note.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use fife_abc::{Decoration, Fraction};

use super::diagnostics::DiagnosticSink;
use super::ir::Chord;
use super::structure::ScoreStructure;
use crate::codes;
use crate::sort::CompactSort;

/// The most bar lines between the two notes of a tie. Beyond that, both ends are strays.
const MAX_BAR_LINES_IN_GAP: usize = 2;
/// The most open ties on one pitch. The bound keeps a file of unisons from taking quadratic time.
const MAX_OPEN_TIES: usize = 32;

/// A note, by the index of its chord and its index in that chord.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct NoteId {
    chord: usize,
    note: usize,
}

/// What becomes of a tie on one playing of the note that starts it.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// The note `next` continues it, and starts `distance` after it.
    Joined { next: NoteId, distance: Fraction },
    /// Its voice goes on with the same pitch, but that note has no stop.
    Struck,
    /// No note continues it.
    Loose,
}

/// One playing of a note whose tie has not stopped yet.
struct OpenTie {
    note: NoteId,
    /// In played time.
    times: Range<Fraction>,
    /// How many bar lines have been played when the note starts.
    bar: usize,
    /// The index of this playing among the note's outcomes.
    playing: usize,
}

/// The changes that make the ties of a part right in a sheet.
#[derive(Default)]
pub struct TiePlan {
    /// Notes whose tie never stops, and whether that deserves a warning.
    untied: Vec<(NoteId, bool)>,
    /// Notes that become part of an earlier one, by that note. In time order.
    merged: Vec<(NoteId, NoteId)>,
}

/// How many notes [`plan`] has to visit.
pub fn work(chords: &[Chord], ranges: &[Range<Fraction>]) -> usize {
    let mut notes_before = vec![0];
    for chord in chords {
        notes_before.push(notes_before[notes_before.len() - 1] + chord.notes.len().max(1));
    }
    let played = ranges.iter().map(|range| starting_in(chords, range));
    played
        .map(|chords| 1 + notes_before[chords.end] - notes_before[chords.start])
        .sum()
}

/// Plans the ties of `chords`, which are in time order and are played in the order of `ranges`.
/// `None` if a tie differs from pass to pass in a way that a sheet cannot hold.
pub fn plan(
    chords: &[Chord],
    ranges: &[Range<Fraction>],
    structure: &ScoreStructure,
) -> Option<TiePlan> {
    let (outcomes, playings) = match_ties(chords, ranges, structure);
    let mut plan = TiePlan::default();
    // For each note that is merged, the note that it has become part of.
    let mut holders: HashMap<NoteId, NoteId> = HashMap::new();
    let is_joined = |outcome: &Outcome| matches!(outcome, Outcome::Joined { .. });
    // A score that is written out has copies of a note. Its tie is no fault if any copy's stops.
    let source_of = |id: NoteId| chords[id.chord].notes[id.note].span.start;
    let stopped: HashSet<_> = (outcomes.iter())
        .filter(|(_, outcomes)| outcomes.iter().any(is_joined))
        .map(|(&id, _)| source_of(id))
        .collect();
    for (&id, outcomes) in &outcomes {
        let holder = holders.get(&id).copied();
        let fits_sheet = |outcome: &Outcome| match *outcome {
            Outcome::Joined { next, distance } => is_plain_tie(chords, id, next, distance),
            Outcome::Struck => false,
            Outcome::Loose => true,
        };
        if !outcomes.iter().any(is_joined) {
            let is_fault = outcomes.contains(&Outcome::Struck) && !stopped.contains(&source_of(id));
            plan.untied.push((id, is_fault));
        } else if holder.is_some() || !outcomes.iter().all(fits_sheet) {
            // One longer note stands for both only if neither is ever played without the other.
            let Outcome::Joined { next, distance } = outcomes[0] else {
                return None;
            };
            if outcomes.iter().any(|&outcome| outcome != outcomes[0])
                || playings[next.chord] != outcomes.len()
                || chords[next.chord].start() - chords[id.chord].start() != distance
            {
                return None;
            }
            holders.insert(next, holder.unwrap_or(id));
            plan.merged.push((holder.unwrap_or(id), next));
        }
    }
    Some(plan)
}

/// Plans the ties of a score that is played straight through, where no tie can differ by pass.
pub fn plan_straight(chords: &[Chord], structure: &ScoreStructure) -> TiePlan {
    let whole = Fraction::ZERO..structure.end();
    plan(chords, &[whole], structure).unwrap_or_default()
}

impl TiePlan {
    /// Changes the `chords` that the plan was made for.
    pub fn apply(self, chords: &mut [Chord], sink: &mut DiagnosticSink) {
        for (id, is_fault) in self.untied {
            let note = &mut chords[id.chord].notes[id.note];
            note.tied = false;
            if is_fault {
                let message = "a tie starts here and never stops, so the next note is struck";
                let hint = "enter the tie again in the notation program";
                sink.warn(codes::UNENDED_TIE, message, note.span, hint);
            }
        }
        let mut absorbed = Vec::new();
        for (holder, next) in self.merged {
            let end = chords[next.chord].start() + chords[next.chord].notes[next.note].length;
            let length = end - chords[holder.chord].start();
            let note = &mut chords[holder.chord].notes[holder.note];
            note.length = note.length.max(length);
            note.tied = false;
            absorbed.push(next);
        }
        absorbed.compact_sort();
        for id in absorbed.into_iter().rev() {
            chords[id.chord].notes.remove(id.note);
        }
    }
}

/// The indices of the chords that start in `range`.
fn starting_in(chords: &[Chord], range: &Range<Fraction>) -> Range<usize> {
    let first = chords.partition_point(|chord| chord.start() < range.start);
    first..chords.partition_point(|chord| chord.start() < range.end)
}

fn is_same_line(first: &Chord, second: &Chord) -> bool {
    (first.voice, first.staff, first.is_drums) == (second.voice, second.staff, second.is_drums)
}

/// Whether a tie in a sheet joins `note` to `next`: both are in one line, and nothing comes between
/// them. Graces and an arpeggio would delay the second note, which would then be struck.
fn is_plain_tie(chords: &[Chord], note: NoteId, next: NoteId, distance: Fraction) -> bool {
    let (first, second) = (&chords[note.chord], &chords[next.chord]);
    is_same_line(first, second)
        && first.notes[note.note].length == distance
        && first.graces_after.is_empty()
        && second.graces_before.is_empty()
        && !second.decorations.contains(&Decoration::Arpeggio)
}

/// Plays `chords` in the order of `ranges`. Returns the outcome of each playing of each note that
/// starts a tie, and how often each chord is played.
fn match_ties(
    chords: &[Chord],
    ranges: &[Range<Fraction>],
    structure: &ScoreStructure,
) -> (BTreeMap<NoteId, Vec<Outcome>>, Vec<usize>) {
    let bar_lines: Vec<_> = structure.boundaries.keys().copied().collect();
    let bar_at = |time: Fraction| bar_lines.partition_point(|&line| line <= time);
    let mut matcher = Matcher {
        chords,
        open: HashMap::new(),
        outcomes: BTreeMap::new(),
    };
    let mut playings = vec![0; chords.len()];
    let mut range_start = Fraction::ZERO;
    let mut bars_before = 0;
    for range in ranges {
        let played: Vec<_> = starting_in(chords, range)
            .filter(|&index| chords[index].step > Fraction::ZERO)
            .collect();
        for together in played.chunk_by(|&a, &b| chords[a].start() == chords[b].start()) {
            let start = chords[together[0]].start();
            let bar = bars_before + bar_at(start) - bar_at(range.start);
            matcher.play(together, range_start + start - range.start, bar);
            together.iter().for_each(|&index| playings[index] += 1);
        }
        range_start += range.end - range.start;
        bars_before += bar_at(range.end) - bar_at(range.start);
    }
    (matcher.outcomes, playings)
}

struct Matcher<'c, 'a> {
    chords: &'c [Chord<'a>],
    /// By pitch, the oldest first.
    open: HashMap<Fraction, Vec<OpenTie>>,
    outcomes: BTreeMap<NoteId, Vec<Outcome>>,
}

impl Matcher<'_, '_> {
    /// Plays the chords at the indices `together`, which all start at the played time `now`.
    fn play(&mut self, together: &[usize], now: Fraction, bar: usize) {
        let chords = self.chords;
        let notes = together.iter().flat_map(|&chord| {
            let notes = chords[chord].notes.iter().enumerate();
            notes.map(move |(note, written)| (NoteId { chord, note }, written))
        });
        let has_stop = |id: NoteId, pitch| chords[id.chord].tie_stop_pitches.contains(&pitch);
        // A stop takes the tie of its own line before a stop in another line can.
        let mut stops: Vec<_> = (notes.clone())
            .filter(|(id, note)| has_stop(*id, note.pitch()))
            .collect();
        for own_line_only in [true, false] {
            stops.retain(|(id, note)| !self.stop_tie(*id, note.pitch(), now, bar, own_line_only));
        }
        for (id, note) in notes.clone() {
            self.strike(id, note.pitch(), now);
        }
        for (id, note) in notes.filter(|(_, note)| note.tied) {
            let outcomes = self.outcomes.entry(id).or_default();
            let open = self.open.entry(note.pitch()).or_default();
            if open.len() == MAX_OPEN_TIES {
                open.remove(0);
            }
            open.push(OpenTie {
                note: id,
                times: now..now + note.length,
                bar,
                playing: outcomes.len(),
            });
            outcomes.push(Outcome::Loose);
        }
    }

    /// Joins the note `next` to the open tie that suits it best, and returns whether there was one.
    /// A tie that ends just now is better than one across a gap.
    fn stop_tie(
        &mut self,
        next: NoteId,
        pitch: Fraction,
        now: Fraction,
        bar: usize,
        own_line_only: bool,
    ) -> bool {
        let chord = &self.chords[next.chord];
        let Some(open) = self.open.get_mut(&pitch) else {
            return false;
        };
        let candidates = open.iter().enumerate().filter_map(|(index, tie)| {
            let earlier = &self.chords[tie.note.chord];
            let is_adjacent = tie.times.end == now;
            let is_own_line = is_same_line(earlier, chord);
            let is_near = is_adjacent || bar - tie.bar <= MAX_BAR_LINES_IN_GAP;
            let is_allowed = !own_line_only || is_adjacent && is_own_line;
            let rank = (
                is_adjacent,
                is_own_line,
                earlier.staff == chord.staff,
                index,
            );
            (is_near && is_allowed && earlier.is_drums == chord.is_drums).then_some(rank)
        });
        let Some((.., index)) = candidates.max() else {
            return false;
        };
        let tie = open.remove(index);
        let distance = now - tie.times.start;
        self.settle(&tie, Outcome::Joined { next, distance });
        true
    }

    /// Ends the open ties on `pitch` in the line of `note`, which sounds that pitch again.
    fn strike(&mut self, note: NoteId, pitch: Fraction, now: Fraction) {
        let chords = self.chords;
        let Some(open) = self.open.get_mut(&pitch) else {
            return;
        };
        let is_ended = |tie: &mut OpenTie| {
            tie.times.end <= now && is_same_line(&chords[tie.note.chord], &chords[note.chord])
        };
        let ended: Vec<_> = open.extract_if(.., is_ended).collect();
        for tie in ended.iter().filter(|tie| tie.times.end == now) {
            self.settle(tie, Outcome::Struck);
        }
    }

    fn settle(&mut self, tie: &OpenTie, outcome: Outcome) {
        self.outcomes.entry(tie.note).or_default()[tie.playing] = outcome;
    }
}
