//! Writes a score out in played order, so that it has no repeats, endings or jumps.

use std::collections::{BTreeMap, HashMap};

use fife_abc::{BarLine, BarStyle, Diagnostic, Element, Fraction, Span};

use super::budget::Budget;
use super::play_order::{PlayOrder, PlayedBar};
use super::settings;
use crate::read::musicxml::ir::{
    Chord, LimitedSign, Part, ScorePosition, StaffEvent, StaffScope, TimedElement,
};
use crate::read::musicxml::structure::{BarBoundary, ScoreStructure};
use crate::read::options::SheetForm;

/// Rewrites `parts` in the played `order`, and returns the structure that goes with them. Each bar
/// keeps the number that it has in `written`. The chords of each part are in time order.
///
/// # Errors
/// If the result is too large. The error points at `span`.
pub fn write_out(
    structure: ScoreStructure,
    parts: &mut [Part],
    order: &PlayOrder,
    written: &SheetForm,
    span: Span,
) -> Result<ScoreStructure, Diagnostic> {
    let mut budget = Budget::new(span);
    let score_end = structure.end();
    let mut boundaries = unroll_boundaries(&structure, &order.bars, written);
    let mut end = boundaries.keys().next_back().copied().unwrap_or_default();
    let played_end = end;
    if let Some((final_time, last)) = order.final_time.zip(order.bars.last())
        && let Some((_, last_boundary)) = boundaries.pop_last()
    {
        end += final_time - last.times.end;
        boundaries.retain(|&time, _| time < end);
        boundaries.insert(end, last_boundary);
    }
    for part in parts {
        part.chords = unroll_chords(&part.chords, &order.bars, &mut budget)?;
        move_end(&mut part.chords, played_end, end);
        let events = std::mem::take(&mut part.staff_events);
        part.staff_events = settings::unroll(events, &order.bars, score_end, &mut budget)?;
        part.own_bar_lines.clear();
    }

    let always = structure
        .global_events
        .into_iter()
        .chain(structure.swing_changes);
    let events = (always.map(|event| (event, None)))
        .chain(
            (structure.events_on_passes.into_iter()).map(|(event, passes)| (event, Some(passes))),
        )
        // Segnos and codas have done their work.
        .filter(|(event, _)| !matches!(event.element, Element::Decoration(_)))
        .map(|(event, passes)| StaffEvent {
            position: ScorePosition {
                time: event.time,
                ..ScorePosition::default()
            },
            element: event.element,
            scope: StaffScope::AllStaves,
            passes,
            span: event.span,
        });
    let (swing_changes, global_events) =
        settings::unroll(events.collect(), &order.bars, score_end, &mut budget)?
            .into_iter()
            .map(|event| TimedElement {
                time: event.position.time,
                element: event.element,
                span: event.span,
            })
            .partition(|event| matches!(event.element, Element::Control(_)));
    Ok(ScoreStructure {
        boundaries,
        global_events,
        swing_changes,
        ..ScoreStructure::default()
    })
}

/// The bar lines in played time. A double bar stands wherever a repeat or a jump did.
fn unroll_boundaries(
    structure: &ScoreStructure,
    bars: &[PlayedBar],
    written: &SheetForm,
) -> BTreeMap<Fraction, BarBoundary> {
    let mut boundaries = BTreeMap::from([(Fraction::ZERO, BarBoundary::default())]);
    let mut now = Fraction::ZERO;
    for (index, bar) in bars.iter().enumerate() {
        boundaries.entry(now).or_default().bar_number = written.bar_number_at(bar.times.start);
        now += bar.times.end - bar.times.start;
        let original = &structure.boundaries[&bar.times.end];
        let BarLine { closes, opens, .. } = original.bar_line;
        let style = match bars.get(index + 1) {
            None => BarStyle::ThinThick,
            Some(next) if next.times.start != bar.times.end => BarStyle::Double,
            _ if closes > 0 || opens > 0 || original.ending.is_some() => BarStyle::Double,
            _ => original.bar_line.style,
        };
        let boundary = boundaries.entry(now).or_default();
        boundary.bar_line = BarLine::new(style, 0, 0);
        boundary.span = original.span;
    }
    boundaries
}

fn unroll_chords<'a>(
    chords: &[Chord<'a>],
    bars: &[PlayedBar],
    budget: &mut Budget,
) -> Result<Vec<Chord<'a>>, Diagnostic> {
    let mut played = Vec::new();
    let mut now = Fraction::ZERO;
    for run in bars.chunk_by(|bar, next| bar.times.end == next.times.start) {
        let run_start = played.len();
        let run_end = run[run.len() - 1].times.end;
        for bar in run {
            let first = chords.partition_point(|chord| chord.start() < bar.times.start);
            let end = chords.partition_point(|chord| chord.start() < bar.times.end);
            budget.spend(1)?;
            for chord in &chords[first..end] {
                let graces = chord.graces_before.iter().chain(&chord.graces_after);
                let notes = chord.notes.len() + graces.map(|it| it.notes.len()).sum::<usize>();
                // Each limit is looked for among all the notes.
                budget.spend(1 + notes.saturating_mul(1 + chord.pass_limits.len()))?;
                let mut chord = chord.clone();
                shorten(&mut chord, run_end);
                apply_pass_limits(&mut chord, bar.pass);
                chord.position.time += now - bar.times.start;
                played.push(chord);
            }
            now += bar.times.end - bar.times.start;
        }
        balance_slurs(&mut played[run_start..]);
    }
    Ok(played)
}

/// Ends `chord` at `end`, if it goes on after that.
fn shorten(chord: &mut Chord, end: Fraction) {
    let length = end - chord.start();
    if chord.step > length {
        chord.step = length;
        for note in &mut chord.notes {
            note.length = note.length.min(length);
        }
    }
}

/// Removes the notes and the ends of ties that are not for `pass`.
fn apply_pass_limits(chord: &mut Chord, pass: u32) {
    for limit in std::mem::take(&mut chord.pass_limits) {
        if limit.passes.contains(pass) {
            continue;
        }
        match limit.sign {
            LimitedSign::Note => {
                chord.notes.retain(|note| note.span != limit.note);
                for graces in [&mut chord.graces_before, &mut chord.graces_after] {
                    graces.retain_mut(|grace| {
                        grace.notes.retain(|note| note.span != limit.note);
                        !grace.notes.is_empty()
                    });
                }
            }
            LimitedSign::TieStart | LimitedSign::TieStop => {
                for note in chord
                    .notes
                    .iter_mut()
                    .filter(|note| note.span == limit.note)
                {
                    if limit.sign == LimitedSign::TieStart {
                        note.tied = false;
                    } else {
                        chord
                            .tie_stop_pitches
                            .retain(|&pitch| pitch != note.pitch());
                    }
                }
            }
        }
    }
}

/// Keeps the slurs of `chords`, which are played straight through, from pairing with any others.
/// A slur that has no end closes on the last chord of its voice.
fn balance_slurs(chords: &mut [Chord]) {
    // For each voice, how many slurs are open and the index of its latest chord.
    let mut voices: HashMap<&str, (u8, usize)> = HashMap::new();
    for (index, chord) in chords.iter_mut().enumerate() {
        let (open, latest) = voices.entry(chord.voice).or_default();
        *open = open.saturating_add(chord.slur_starts);
        chord.slur_ends = chord.slur_ends.min(*open);
        *open -= chord.slur_ends;
        *latest = index;
    }
    for (open, latest) in voices.into_values() {
        chords[latest].slur_ends = chords[latest].slur_ends.saturating_add(open);
    }
}

/// Moves the end of the music from `old_end` to `new_end`, with the notes that last until then.
fn move_end(chords: &mut Vec<Chord>, old_end: Fraction, new_end: Fraction) {
    chords.retain(|chord| chord.start() < new_end);
    for chord in chords {
        if new_end > old_end && chord.end() == old_end {
            for note in chord
                .notes
                .iter_mut()
                .filter(|note| note.length == chord.step)
            {
                note.length += new_end - old_end;
            }
            chord.step += new_end - old_end;
        }
        shorten(chord, new_end);
    }
}
