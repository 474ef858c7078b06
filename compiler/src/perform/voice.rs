//! One voice's notes, while the passes work on them.

use crate::codes;
use fife_abc::{Decoration, Diagnostic, Element, Event, Fraction, Note, Sheet, Voice};

use super::form::{Piece, bars};
use super::settings::{Settings, SettingsTimeline};
use super::sounds::InstrumentRefs;
use super::{Articulation, Loudness, Origin, PlayedNote, PlayedVoice, Quarters, Role, pitch};

pub const MEZZO_FORTE: u8 = 90;

/// A voice as written. No pass changes it.
pub struct VoiceContext<'a> {
    pub sheet: &'a Sheet,
    pub voice: Voice<'a>,
    /// All that the voice holds, in written order.
    pub events: Vec<&'a Event>,
    pub history: SettingsTimeline,
    /// The music between bar lines, in order.
    pub pieces: Vec<Piece>,
}

/// Passes take these in written order and written time, until they are laid out along the route.
#[derive(Clone)]
pub struct WorkingNote<'a> {
    pub played: PlayedNote,
    pub written: &'a Note,
    /// Its chord in [`VoiceContext::events`]. The chord's decorations and graces stand just before that.
    pub event: usize,
    pub tied: bool,
    /// Whether a slur leads on from it.
    pub slurred: bool,
}

impl WorkingNote<'_> {
    pub fn end(&self) -> Quarters {
        self.played.start + self.played.length
    }
}

impl<'a> VoiceContext<'a> {
    pub fn new(
        sheet: &'a Sheet,
        voice: Voice<'a>,
        events: Vec<&'a Event>,
        history: SettingsTimeline,
    ) -> Self {
        Self {
            sheet,
            voice,
            events,
            history,
            pieces: bars::written(voice),
        }
    }

    /// The notes exactly as written.
    pub fn notes(
        &self,
        sounds: &mut InstrumentRefs,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<WorkingNote<'a>> {
        let (mut notes, mut out_of_range) = (Vec::new(), Vec::new());
        let mut current = None;
        for (index, event) in self.events.iter().enumerate() {
            let Element::Chord(chord) = &event.element else {
                continue;
            };
            let settings = self.history.at_event(index);
            for written in self
                .sheet
                .notes(chord)
                .filter(|note| note.length > Fraction::ZERO && !settings.is_muted)
            {
                let Some(pitch) = pitch::of_note(written, settings, self.sheet.dialect()) else {
                    out_of_range.push(written.span);
                    continue;
                };
                current.take_if(|(known, _)| !std::ptr::eq::<Settings>(*known, settings));
                let played = PlayedNote {
                    start: event.at,
                    length: written.length,
                    pitch,
                    loudness: Loudness {
                        dynamic: MEZZO_FORTE,
                        accent: 0,
                    },
                    articulation: Articulation::Regular,
                    sound: current
                        .get_or_insert_with(|| (settings, sounds.id(settings.sound())))
                        .1,
                    pan: settings.pan,
                    origin: Origin {
                        span: written.span,
                        spelling: Some(written.spelling),
                    },
                };
                notes.push(WorkingNote {
                    played,
                    written,
                    event: index,
                    tied: written.tied,
                    slurred: false,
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
            diagnostics.push(
                Diagnostic::warning(codes::PITCH_OUT_OF_RANGE, message, span).with_hint(hint),
            );
        }
        notes
    }

    /// What stands on the chord at `event`, the nearest first.
    pub fn signs(&self, event: usize) -> impl Iterator<Item = &'a Event> + Clone {
        let takes_signs = |event: &Event| {
            matches!(
                event.element,
                Element::Chord(_) | Element::Bar(_) | Element::Spacer | Element::Overlay(_)
            )
        };
        self.events[..event]
            .iter()
            .rev()
            .copied()
            .take_while(move |event| !takes_signs(event))
    }

    pub fn decorations(&self, event: usize) -> impl Iterator<Item = Decoration> + Clone {
        self.signs(event).filter_map(|sign| match sign.element {
            Element::Decoration(decoration) => Some(decoration),
            _ => None,
        })
    }

    /// The piece of a bar that a written time falls in.
    pub fn piece(&self, time: Quarters) -> Option<&Piece> {
        self.pieces
            .get(self.pieces.partition_point(|piece| piece.place.to <= time))
    }

    /// The finished voice, unless it is silent.
    pub fn played(&self, notes: Vec<WorkingNote>) -> Option<PlayedVoice> {
        (!notes.is_empty()).then(|| PlayedVoice {
            id: self.voice.id().to_owned(),
            name: self.voice.name().map(str::to_owned),
            role: Role::Written,
            notes: notes.into_iter().map(|note| note.played).collect(),
        })
    }
}

/// The notes of each chord in turn.
pub fn chords<'n, 'a>(
    notes: &'n mut [WorkingNote<'a>],
) -> impl Iterator<Item = &'n mut [WorkingNote<'a>]> {
    notes.chunk_by_mut(|one, next| one.event == next.event)
}

impl AsMut<PlayedNote> for WorkingNote<'_> {
    fn as_mut(&mut self) -> &mut PlayedNote {
        &mut self.played
    }
}

impl AsRef<PlayedNote> for WorkingNote<'_> {
    fn as_ref(&self) -> &PlayedNote {
        &self.played
    }
}
