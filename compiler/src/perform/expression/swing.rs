//! Plays even pairs long and short.

use std::collections::BTreeSet;

use fife_abc::{Element, Fraction};

use crate::perform::voice::VoiceContext;
use crate::perform::{PerformOptions, PlayedNote, Quarters, Swing};

/// Moves the middle of each pair, in `notes` of this staff or of its accompaniment. A pair that
/// the staff divides in any other way, such as a triplet, is left as written.
pub fn apply(staff: &VoiceContext, style: &PerformOptions, notes: &mut [impl AsMut<PlayedNote>]) {
    let is_hornpipe = staff
        .sheet
        .field('R')
        .is_some_and(|rhythm| rhythm.to_lowercase().starts_with("hornpipe"));
    if !is_hornpipe
        && style.swing.is_none()
        && staff.history.states().all(|(_, it)| it.swing.is_none())
    {
        return;
    }
    // The swing at a time, and where its pair starts.
    let pair_at = |time: Quarters| {
        let piece = staff.piece(time)?;
        let meter = piece
            .meter
            .map(|meter| (meter.numerator, meter.denominator));
        let hornpipe = || match meter.filter(|_| is_hornpipe)? {
            (4, 4) | (2, 2) => "1/8".parse().ok(),
            (2, 4) => "1/16".parse().ok(),
            _ => None,
        };
        let swing: Swing = style
            .swing
            .or(staff.history.at_time(time).swing)
            .or_else(hornpipe)?;
        // Eighths that go in threes have no pairs.
        if meter.is_some_and(|(_, note)| Fraction::new(8, note.into()) <= swing.pair && note >= 8) {
            return None;
        }
        let position = piece.position(time);
        Some((
            swing,
            time - position + swing.pair * (position / swing.pair).floor().into(),
        ))
    };
    let middle = |swing: Swing, pair: Quarters| pair + swing.pair / 2.into();

    let chords = staff
        .events
        .iter()
        .filter(|event| matches!(event.element, Element::Chord(_)));
    let uneven = chords.filter_map(|chord| {
        let (swing, pair) = pair_at(chord.at)?;
        (chord.at != pair && chord.at != middle(swing, pair)).then_some(pair)
    });
    let uneven: BTreeSet<_> = uneven.collect();
    let swung = |time| match pair_at(time) {
        Some((swing, pair))
            if time == middle(swing, pair)
                && !uneven.contains(&pair)
                && is_inside(staff, time, pair, swing) =>
        {
            pair + swing.pair * swing.share
        }
        _ => time,
    };
    for note in notes.iter_mut().map(AsMut::as_mut) {
        let (start, end) = (swung(note.start), swung(note.start + note.length));
        if start < end {
            (note.start, note.length) = (start, end - start);
        }
    }
}

/// Whether the move keeps the note in its piece of a bar, and so inside its repeat.
fn is_inside(staff: &VoiceContext, time: Quarters, pair: Quarters, swing: Swing) -> bool {
    let moved = pair + swing.pair * swing.share;
    staff
        .piece(time)
        .is_some_and(|piece| piece.place.from <= moved && moved < piece.place.to)
}
