//! Marks that shorten a note or hold it full.

use fife_abc::{Decoration, Fraction};

use crate::perform::Articulation;
use crate::perform::voice::{VoiceContext, WorkingNote};

pub fn apply(staff: &VoiceContext, notes: &mut [WorkingNote]) {
    // A tie holds its note, whatever stands on it.
    for note in notes.iter_mut().filter(|note| !note.tied) {
        let marks = staff.decorations(note.event);
        let has = |wanted| marks.clone().any(|mark| mark == wanted);
        let (articulation, quarters) = if has(Decoration::Staccatissimo) {
            (Articulation::Staccatissimo, 1)
        } else if has(Decoration::Staccato) && (note.slurred || has(Decoration::Tenuto)) {
            (Articulation::Regular, 3)
        } else if has(Decoration::Staccato) {
            (Articulation::Staccato, 2)
        } else if has(Decoration::Breath) {
            (Articulation::Short, 2)
        } else if has(Decoration::Tenuto) {
            (Articulation::Legato, 4)
        } else {
            let settings = staff.history.at_event(note.event);
            if settings.trim > Fraction::ZERO && !note.slurred {
                note.played.length -=
                    (settings.trim * settings.unit).min(note.played.length / 2.into());
            }
            continue;
        };
        note.played.articulation = articulation;
        note.played.length *= Fraction::new(quarters, 4);
    }
}
