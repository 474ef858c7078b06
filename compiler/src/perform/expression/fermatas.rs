//! Fermatas. A fermata slows the tempo instead of lengthening its note, so that all voices pause
//! together and the beats keep their places in the bar.

use fife_abc::{Decoration, Directive, Element, Fraction, Sheet};

use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;
use crate::sort::CompactSort;

/// The written time under a fermata.
#[derive(Clone, Copy)]
pub struct Fermata {
    /// Never empty.
    pub range: TimeRange,
    /// The time that it adds under `%%MIDI fermatafixed`. Any other fermata doubles its time.
    fixed_pause: Option<Quarters>,
}

impl Fermata {
    /// The factor on the tempo during the fermata.
    pub fn tempo_factor(self) -> Fraction {
        let length = self.range.length();
        length / (length + self.fixed_pause.unwrap_or(length))
    }
}

/// The fermatas of all voices, sorted and disjoint.
pub fn collect_ranges(sheet: &Sheet) -> Vec<Fermata> {
    let mut ranges = Vec::new();
    let is_fixed_in_header = sheet.directives().filter_map(selects_fixed).last();
    for voice in sheet.voices() {
        let mut is_fixed = is_fixed_in_header.unwrap_or(false);
        let mut unit = Fraction::new(1, 2);
        let mut has_fermata = false;
        for event in voice.events() {
            match event.element {
                Element::Decoration(Decoration::Fermata) => has_fermata = true,
                Element::Unit(length) => unit = length,
                Element::Directive(ref directive) => {
                    is_fixed = selects_fixed(directive).unwrap_or(is_fixed)
                }
                Element::Chord(chord) => {
                    if has_fermata && chord.step > Quarters::ZERO {
                        ranges.push(Fermata {
                            range: TimeRange::new(event.at, event.at + chord.step),
                            fixed_pause: is_fixed.then_some(unit),
                        });
                    }
                    has_fermata = false;
                }
                // Over a bar line, the sign marks an end rather than a pause.
                Element::Bar(_) | Element::Spacer => has_fermata = false,
                _ => {}
            }
        }
    }
    ranges.compact_sort_by_key(|fermata| fermata.range.start);
    // Overlapping fermatas are one pause, which covers only the time that they share. A voice with
    // a long note thus waits for a voice that is still moving.
    ranges.dedup_by(|later, earlier| {
        let overlaps = later.range.start < earlier.range.end;
        if overlaps {
            earlier.range = earlier.range.intersection(later.range);
            earlier.fixed_pause = earlier.fixed_pause.max(later.fixed_pause);
        }
        overlaps
    });
    ranges
}

/// Whether `directive` makes fermatas fixed or proportional, if it does either. The tempos are needed
/// before the voices' settings, so these two directives are read here.
fn selects_fixed(directive: &Directive) -> Option<bool> {
    match (directive.name.value.as_str(), directive.command().0.value) {
        ("MIDI" | "midi", "fermatafixed") => Some(true),
        ("MIDI" | "midi", "fermataproportional") => Some(false),
        _ => None,
    }
}
