//! Moves each accent that is written as a dynamic, such as *sfz*, onto the notes that it is for.
//!
//! Such a mark has a time and a staff but no note, and notation programs often place it a little
//! off, or on the other staff of a piano.

use std::collections::BTreeMap;

use fife_abc::{Decoration, Element, Fraction};

use super::diagnostics::DiagnosticSink;
use super::ir::{Chord, Part, StaffEvent, StaffScope};
use crate::codes;

/// The indices of a part's chords that have notes, by their start and then their staff.
type Onsets = BTreeMap<Fraction, BTreeMap<u8, Vec<usize>>>;

/// How many onsets before a mark are searched for a note that still sounds. The bound keeps the time
/// linear.
const MAX_LOOKBACK_ONSETS: usize = 64;

/// Replaces the accents among the staff events of `part` by decorations on its chords. The times of
/// `part` count from the start of the score.
pub fn attach_to_notes(part: &mut Part, sink: &mut DiagnosticSink) {
    let mut marks: Vec<_> = (part.staff_events)
        .extract_if(.., |event| accent_of(event).is_some())
        .filter_map(|event| Some((event.position.time, accent_of(&event)?, event.span)))
        .collect();
    if marks.is_empty() {
        return;
    }
    marks.dedup_by_key(|&mut (time, accent, _)| (time, accent));
    let mut onsets = Onsets::new();
    for (index, chord) in part.chords.iter().enumerate() {
        if !chord.notes.is_empty() {
            let staves = onsets.entry(chord.start()).or_default();
            staves.entry(chord.staff).or_default().push(index);
        }
    }
    for (time, (accent, staff), span) in marks {
        let mut is_heard = false;
        for index in accented_chords(&part.chords, &onsets, time, staff) {
            let chord = &mut part.chords[index];
            is_heard |= chord.tie_stop_pitches.len() < chord.notes.len();
            if !chord.decorations.contains(&accent) {
                chord.decorations.push(accent);
            }
        }
        if !is_heard {
            let message = "no note is struck here, so this accent is not played";
            let hint = "attach it to the start of a note in the notation program";
            sink.warn(codes::UNPLAYED_NOTATION, message, span, hint);
        }
    }
}

/// The decoration and the staff of an event that accents a single note.
fn accent_of(event: &StaffEvent) -> Option<(Decoration, u8)> {
    match (&event.element, event.scope) {
        (&Element::Decoration(accent @ Decoration::Sforzando), StaffScope::Staff(staff)) => {
            Some((accent, staff))
        }
        _ => None,
    }
}

/// The chords that a mark at `time` on `staff` accents, in all voices. They are the first of these
/// that exist: those that start then on its staff, or on another; those that start within a
/// sixteenth note on its staff; those that sound then on its staff.
fn accented_chords(chords: &[Chord], onsets: &Onsets, time: Fraction, staff: u8) -> Vec<usize> {
    if let Some(staves) = onsets.get(&time) {
        return match staves.get(&staff) {
            Some(own) => own.clone(),
            None => staves.values().flatten().copied().collect(),
        };
    }
    let soon = onsets.range(time..=time + Fraction::new(1, 4));
    let next = (soon.take(MAX_LOOKBACK_ONSETS)).find_map(|(_, staves)| staves.get(&staff));
    if let Some(next) = next {
        return next.clone();
    }
    let earlier = onsets.range(..time).rev().take(MAX_LOOKBACK_ONSETS);
    let sounding = earlier
        .filter_map(|(_, staves)| staves.get(&staff))
        .map(|indices| {
            let indices = indices.iter().copied();
            indices
                .filter(|&index| time <= chords[index].end())
                .collect()
        });
    (sounding
        .into_iter()
        .find(|indices: &Vec<_>| !indices.is_empty()))
    .unwrap_or_default()
}
