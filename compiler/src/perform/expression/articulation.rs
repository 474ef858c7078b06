//! Articulation marks, which shorten a note or hold it for its full length.

use fife_abc::{Decoration, Fraction};

use crate::perform::performance::Articulation;
use crate::perform::voice::{VoiceContext, WorkingNote};

/// Sets each note's articulation and length from its marks. A note with no mark and no slur is
/// shortened by the gap that `%%MIDI trim` asks for, but by no more than half.
pub fn apply(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    // A tied note must last until the next one starts, whatever its marks.
    for note in notes.iter_mut().filter(|note| !note.tied) {
        let marks = voice.decorations(note.event);
        let is_marked = marks.clone().next().is_some();
        let has = |wanted| is_marked && marks.clone().any(|mark| mark == wanted);
        let (articulation, held_fraction) = if has(Decoration::Staccatissimo) {
            (Articulation::Staccatissimo, Fraction::new(1, 4))
        } else if has(Decoration::Staccato) && (note.slurred || has(Decoration::Tenuto)) {
            // Portato: detached, but only slightly.
            (Articulation::Regular, Fraction::new(3, 4))
        } else if has(Decoration::Staccato) {
            (Articulation::Staccato, Fraction::new(1, 2))
        } else if has(Decoration::Breath) {
            (Articulation::Short, Fraction::new(1, 2))
        } else if has(Decoration::Tenuto) {
            (Articulation::Legato, Fraction::ONE)
        } else {
            let settings = voice.settings.at_event(note.event);
            if settings.trim > Fraction::ZERO && !note.slurred {
                note.played.length -=
                    (settings.trim * settings.unit).min(note.played.length / 2.into());
            }
            continue;
        };
        note.played.articulation = articulation;
        // A stated release has shortened the note already.
        if voice.sheet.playback(note.written).release == Fraction::ZERO {
            note.played.length *= held_fraction;
        }
    }
}
