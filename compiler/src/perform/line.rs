//! One voice's notes, while the passes work on them.

use super::form::Route;
use super::limits::Budget;
use super::{Articulation, Loudness, Origin, Pitch, PlayedNote, PlayedVoice, Role, SoundId};
use fife_abc::{Diagnostic, Element, Event, Fraction, Note, Sheet, Voice};

const MEZZO_FORTE: Loudness = Loudness {
    dynamic: 90,
    accent: 0,
};

pub struct Line<'a> {
    voice: Voice<'a>,
    /// All that the voice holds, in written order.
    pub events: Vec<&'a Event>,
    /// In written order and written time until [`Line::unroll`], and then in played order and time.
    pub notes: Vec<LineNote<'a>>,
}

#[derive(Clone)]
pub struct LineNote<'a> {
    pub played: PlayedNote,
    pub written: &'a Note,
    /// Its chord in [`Line::events`]. The chord's decorations and graces stand just before that.
    pub event: usize,
}

impl<'a> Line<'a> {
    /// The notes of `voice` exactly as written.
    pub fn written(sheet: &'a Sheet, voice: Voice<'a>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let events: Vec<_> = voice.events().collect();
        let (mut notes, mut out_of_range) = (Vec::new(), Vec::new());
        for (index, event) in events.iter().enumerate() {
            let Element::Chord(chord) = &event.element else {
                continue;
            };
            for written in sheet
                .notes(chord)
                .filter(|note| note.length > Fraction::ZERO)
            {
                let Some(pitch) = pitch(written.pitch()) else {
                    out_of_range.push(written.span);
                    continue;
                };
                let played = PlayedNote {
                    start: event.at,
                    length: written.length,
                    pitch,
                    loudness: MEZZO_FORTE,
                    articulation: Articulation::Regular,
                    sound: SoundId(0),
                    origin: Origin {
                        span: written.span,
                        spelling: Some(written.spelling),
                    },
                };
                notes.push(LineNote {
                    played,
                    written,
                    event: index,
                });
            }
        }
        if let Some(&span) = out_of_range.first() {
            let message = match out_of_range.len() - 1 {
                0 => "this note is outside MIDI 0 to 127, so it is silent".to_owned(),
                more => format!(
                    "this note and {more} more are outside MIDI 0 to 127, so they are silent"
                ),
            };
            let hint = "check the octave marks and the transposition";
            diagnostics
                .push(Diagnostic::warning("pitch-out-of-range", message, span).with_hint(hint));
        }
        Self {
            voice,
            events,
            notes,
        }
    }

    /// Lays the notes out along `route`.
    pub fn unroll(&mut self, route: &Route, budget: &mut Budget) -> Result<(), Diagnostic> {
        let mut written = std::mem::take(&mut self.notes);
        // Overlays are written after the notes that they sound with.
        written.sort_by_key(|note| note.played.start);
        for (stretch, delay) in route.legs() {
            let notes = stretch.select(&written, |note| note.played.start);
            budget.spend(notes.len())?;
            self.notes.extend(notes.iter().cloned().map(|mut note| {
                note.played.start += delay;
                note
            }));
        }
        Ok(())
    }

    /// The finished voice, unless it is silent.
    pub fn into_played(self) -> Option<PlayedVoice> {
        (!self.notes.is_empty()).then(|| PlayedVoice {
            id: self.voice.id().to_owned(),
            name: self.voice.name().map(str::to_owned),
            role: Role::Written,
            notes: self.notes.into_iter().map(|note| note.played).collect(),
        })
    }
}

fn pitch(midi: Fraction) -> Option<Pitch> {
    let semitone = i64::from(Pitch::from_midi(1).fine());
    let fine = u16::try_from((midi * semitone.into()).round()).ok()?;
    (fine <= Pitch::from_midi(127).fine()).then(|| Pitch::from_fine(fine))
}
