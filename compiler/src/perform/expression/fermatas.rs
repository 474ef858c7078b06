//! Fermatas. A fermata halves the tempo instead of lengthening its note, so that all voices pause
//! together and the beats keep their places in the bar.

use fife_abc::{Decoration, Element, Sheet};

use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;

/// The written ranges under a fermata in any voice, sorted and disjoint.
pub fn collect_ranges(sheet: &Sheet) -> Vec<TimeRange> {
    let mut ranges = Vec::new();
    for voice in sheet.voices() {
        let mut has_fermata = false;
        for event in voice.events() {
            match event.element {
                Element::Decoration(Decoration::Fermata) => has_fermata = true,
                Element::Chord(chord) => {
                    if has_fermata && chord.step > Quarters::ZERO {
                        ranges.push(TimeRange::new(event.at, event.at + chord.step));
                    }
                    has_fermata = false;
                }
                // Over a bar line, the sign marks an end rather than a pause.
                Element::Bar(_) | Element::Spacer => has_fermata = false,
                _ => {}
            }
        }
    }
    ranges.sort_by_key(|range| range.start);
    // Overlapping fermatas are one pause, which covers only the time that they share. A voice with
    // a long note thus waits for a voice that is still moving.
    ranges.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            *earlier = earlier.intersection(*later);
        }
        overlaps
    });
    ranges
}
