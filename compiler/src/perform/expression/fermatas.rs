//! Fermatas. They halve the tempo, so that all voices hold together and the beats keep their places.

use fife_abc::{Decoration, Element, Sheet};

use crate::perform::Quarters;
use crate::perform::form::Stretch;

/// The written times that are held, in order and apart from each other.
pub fn written(sheet: &Sheet) -> Vec<Stretch> {
    let mut holds = Vec::new();
    for voice in sheet.voices() {
        let mut is_marked = false;
        for event in voice.events() {
            match event.element {
                Element::Decoration(Decoration::Fermata) => is_marked = true,
                Element::Chord(chord)
                    if std::mem::take(&mut is_marked) && chord.step > Quarters::ZERO =>
                {
                    holds.push(Stretch {
                        from: event.at,
                        to: event.at + chord.step,
                    });
                }
                // Over a bar line, the sign marks an end rather than a pause.
                Element::Bar(_) | Element::Spacer => is_marked = false,
                _ => {}
            }
        }
    }
    holds.sort_by_key(|hold| hold.from);
    // A long note waits for the voice that is still moving, and they pause once, together.
    holds.dedup_by(|later, earlier| {
        let overlaps = later.from < earlier.to;
        if overlaps {
            *earlier = earlier.overlap(*later);
        }
        overlaps
    });
    holds
}
