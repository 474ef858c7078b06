//! Trills, mordents, turns, rolls, slides, tremolos and spread chords.

use fife_abc::{Decoration, Diagnostic, Element, Fraction, Letter, Spelling};

use super::thirty_second;
use crate::perform::limits::LimitCounter;
use crate::perform::voice::{self, VoiceContext, WorkingNote};
use crate::perform::{Articulation, Quarters, pitch};

/// Each note's steps along the scale from the written one, and its length. The last takes the rest.
type Figure = Vec<(i8, Quarters)>;

pub fn apply<'a>(
    staff: &VoiceContext<'a>,
    mut notes: Vec<WorkingNote<'a>>,
    budget: &mut LimitCounter,
) -> Result<Vec<WorkingNote<'a>>, Diagnostic> {
    let long_trills = long_trills(staff);
    let mut played = Vec::with_capacity(notes.len());
    for chord in voice::chords(&mut notes) {
        let event = chord[0].event;
        let marks = staff.decorations(event);
        if marks.clone().any(|mark| mark == Decoration::Arpeggio) {
            spread(chord);
        }
        let alternation = marks.clone().find_map(|mark| match mark {
            Decoration::Alternation(beams) => Some(Fraction::new(1, 1 << beams.min(4))),
            _ => None,
        });
        if let Some(each) = alternation {
            alternate(chord, each, &mut played, budget)?;
            continue;
        }
        let in_trill = long_trills.partition_point(|&edge| edge < event) % 2 == 1;
        let Some(mark) = marks
            .clone()
            .find(|&mark| is_ornament(mark))
            .or(in_trill.then_some(Decoration::Trill))
        else {
            played.extend_from_slice(chord);
            continue;
        };
        let is_drum = staff.history.at_event(event).is_drums();
        let top = chord.iter().map(|note| note.played.pitch).max();
        for note in chord.iter() {
            match mark {
                // A drum has no neighbours, and rolls instead.
                _ if is_drum => divide(
                    staff,
                    note,
                    &repeated(note.played.length, mark, budget)?,
                    &mut played,
                ),
                Decoration::Tremolo(_) => divide(
                    staff,
                    note,
                    &repeated(note.played.length, mark, budget)?,
                    &mut played,
                ),
                _ if Some(note.played.pitch) == top => divide(
                    staff,
                    note,
                    &figure(note.played.length, mark, budget)?,
                    &mut played,
                ),
                _ => played.push(note.clone()),
            }
        }
    }
    Ok(played)
}

fn is_ornament(mark: Decoration) -> bool {
    use Decoration::*;
    matches!(
        mark,
        Trill | LowerMordent | UpperMordent | Turn | InvertedTurn | Roll | Slide | Tremolo(_)
    )
}

/// The events at which `!trill(!` and `!trill)!` take turns.
fn long_trills(staff: &VoiceContext) -> Vec<usize> {
    let mut edges = Vec::new();
    for (index, event) in staff.events.iter().enumerate() {
        let awaited = [Decoration::TrillStart, Decoration::TrillEnd][edges.len() % 2];
        if event.element == Element::Decoration(awaited) {
            edges.push(index);
        }
    }
    edges.truncate(edges.len() / 2 * 2);
    edges
}

fn figure(
    length: Quarters,
    mark: Decoration,
    budget: &mut LimitCounter,
) -> Result<Figure, Diagnostic> {
    let quick = |share: i64| thirty_second().min(length / share.into());
    Ok(match mark {
        Decoration::Trill => {
            // Whole pairs, so that it ends on the written note.
            let pairs = (length / thirty_second() / 2.into()).floor().max(1);
            budget.add(2 * pairs as usize)?;
            [(1, quick(2)), (0, quick(2))].repeat(pairs as usize)
        }
        Decoration::UpperMordent => [0, 1, 0].map(|step| (step, quick(4))).into(),
        Decoration::LowerMordent => [0, -1, 0].map(|step| (step, quick(4))).into(),
        Decoration::Turn => [1, 0, -1, 0].map(|step| (step, quick(4))).into(),
        Decoration::InvertedTurn => [-1, 0, 1, 0].map(|step| (step, quick(4))).into(),
        Decoration::Slide => [-2, -1, 0].map(|step| (step, quick(4))).into(),
        // A long roll is three equal notes, with a flick into the second and the third.
        _ if length.numer() % 3 == 0 => {
            let (third, flick) = (length / 3.into(), quick(12));
            vec![
                (0, third),
                (1, flick),
                (0, third - flick),
                (-1, flick),
                (0, third - flick),
            ]
        }
        // A short roll lacks the first.
        _ => {
            let (half, flick) = (length / 2.into(), quick(8));
            vec![
                (1, flick),
                (0, half - flick),
                (-1, flick),
                (0, half - flick),
            ]
        }
    })
}

/// A tremolo's strokes add to the beams that the note has already.
fn repeated(
    length: Quarters,
    mark: Decoration,
    budget: &mut LimitCounter,
) -> Result<Figure, Diagnostic> {
    let mut each = thirty_second();
    if let Decoration::Tremolo(strokes) = mark {
        let beams = (0..8)
            .find(|beams| Fraction::new(1, 1 << beams) <= length)
            .unwrap_or(8);
        each = Fraction::new(1, 1 << (beams + strokes.min(8)).min(5));
    }
    let count = (length / each).floor().max(1) as usize;
    budget.add(count)?;
    Ok(vec![(0, each); count])
}

fn divide<'a>(
    staff: &VoiceContext,
    note: &WorkingNote<'a>,
    figure: &[(i8, Quarters)],
    played: &mut Vec<WorkingNote<'a>>,
) {
    let mut start = note.played.start;
    for (index, &(step, length)) in figure.iter().enumerate() {
        let mut part = note.clone();
        (part.played.start, part.played.length) = (start, note.end() - start);
        if index + 1 < figure.len() {
            (part.played.length, part.played.articulation) = (length, Articulation::Regular);
            (part.tied, part.slurred) = (false, true);
        }
        if step != 0 {
            let settings = staff.history.at_event(note.event);
            let place = 7 * i32::from(note.written.spelling.octave)
                + note.written.spelling.letter as i32
                + i32::from(step);
            let letter = Letter::ALL[place.rem_euclid(7) as usize];
            let neighbour = Spelling {
                letter,
                alteration: settings.key.alteration(letter),
                octave: place.div_euclid(7) as i8,
            };
            part.played.pitch = pitch::tuned(neighbour, note.written.transposition, settings)
                .unwrap_or(note.played.pitch);
            part.played.origin.spelling = None;
        }
        played.push(part);
        start += length;
    }
}

/// Has `chord` take turns with the one before it, which `played` ends with, for the time of both.
fn alternate<'a>(
    chord: &[WorkingNote<'a>],
    each: Quarters,
    played: &mut Vec<WorkingNote<'a>>,
    budget: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    let leads_here = |note: &&WorkingNote| {
        note.end() == chord[0].played.start && note.played.length == chord[0].played.length
    };
    let before =
        played.split_off(played.len() - played.iter().rev().take_while(leads_here).count());
    let Some(mut start) = before.first().map(|note| note.played.start) else {
        played.extend_from_slice(chord);
        return Ok(());
    };
    let pairs = (chord[0].played.length / each).floor().max(1);
    budget.add((pairs as usize).saturating_mul(before.len() + chord.len()))?;
    let length = chord[0].played.length / pairs.into();
    for turn in (0..pairs).flat_map(|_| [&before[..], chord]) {
        played.extend(turn.iter().cloned().map(|mut note| {
            (note.played.start, note.played.length, note.tied) = (start, length, false);
            note
        }));
        start += length;
    }
    Ok(())
}

/// From the bottom up, a 64th apart, within the first half of the chord.
fn spread(chord: &mut [WorkingNote]) {
    chord.sort_by_key(|note| note.played.pitch);
    let room = chord
        .iter()
        .map(|note| note.played.length)
        .min()
        .unwrap_or_default();
    let gap = Fraction::new(1, 16).min(room / (2 * chord.len() as i64).into());
    for (note, place) in chord.iter_mut().zip(0..) {
        note.played.start += gap * Fraction::from(place);
        note.played.length -= gap * Fraction::from(place);
    }
}
