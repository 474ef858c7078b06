//! Makes a [`Sheet`], for the ABC parser and for readers of other formats.

use super::diagnostic::Diagnostic;
use super::dialect::Dialect;
use super::directive::Directive;
use super::element::{Chord, Element, Event, Note};
use super::fraction::Fraction;
use super::limits::{Limits, check_limit};
use super::playback::Playback;
use super::pool::{List, NodeId, Pool};
use super::sheet::{Field, Sheet, VoiceEntry};
use super::span::{Span, Spanned};
use super::timer::EventTimer;
use alloc::string::String;
use alloc::vec::Vec;

/// Identifies a voice of the [`SheetBuilder`] that returned it. Using it with another builder may
/// panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VoiceId(pub(crate) usize);

/// Takes each voice's elements in written order, and works out their times.
///
/// A method fails only if it would exceed one of the [`Limits`].
///
/// ```
/// use fife_abc::{Element, Fraction, Letter, Limits, Note, SheetBuilder, Span, Spelling};
///
/// let span = Span::default();
/// let mut builder = SheetBuilder::new(span, Limits::default());
/// let voice = builder.voice("flute", span)?;
/// let a = Spelling { letter: Letter::A, alteration: Fraction::ZERO, octave: 4 };
/// let chord = builder.chord(Fraction::ONE, [Note::new(a, Fraction::ONE, span)])?;
/// builder.push(voice, Element::Chord(chord), span)?;
/// assert_eq!(builder.finish().voices().next().unwrap().length(), Fraction::ONE);
/// # Ok::<(), fife_abc::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct SheetBuilder {
    sheet: Sheet,
    limits: Limits,
}

impl SheetBuilder {
    /// An empty sheet. Messages about the whole tune will point at `span`.
    pub fn new(span: Span, mut limits: Limits) -> Self {
        limits.events = limits.events.min(Pool::<Event>::CAPACITY);
        limits.notes = limits.notes.min(Pool::<Note>::CAPACITY);
        Self {
            sheet: Sheet {
                span,
                ..Sheet::default()
            },
            limits,
        }
    }

    /// Adds a text field, such as a title.
    pub fn add_field(&mut self, field: Field) {
        self.sheet.fields.push(field);
    }

    /// Adds a directive that concerns every voice.
    pub fn add_directive(&mut self, directive: Directive) {
        self.sheet.directives.push(directive);
    }

    /// Sets the order in which the labelled parts are played.
    pub fn set_part_order(&mut self, order: Spanned<Vec<char>>) {
        self.sheet.part_order = Some(order);
    }

    /// The voice called `id`, which is added if it is new.
    pub fn voice(&mut self, id: &str, span: Span) -> Result<VoiceId, Diagnostic> {
        let voices = &mut self.sheet.voices;
        if let Some(index) = voices.iter().position(|voice| voice.id == id) {
            return Ok(VoiceId(index));
        }
        check_limit(voices.len() + 1, self.limits.voices, "voices", span)?;
        voices.push(VoiceEntry {
            id: id.into(),
            ..VoiceEntry::default()
        });
        Ok(VoiceId(voices.len() - 1))
    }

    /// Sets a voice's display name.
    pub fn name_voice(&mut self, voice: VoiceId, name: String) {
        self.sheet.voices[voice.0].name = Some(name);
    }

    /// Stores `notes` and returns their chord, ready for [`Self::push`]. `step` is the time until
    /// the next chord, in quarter notes. A chord with no notes is a rest.
    pub fn chord(
        &mut self,
        step: Fraction,
        notes: impl IntoIterator<Item = Note>,
    ) -> Result<Chord, Diagnostic> {
        let mut list = List::default();
        for (index, note) in notes.into_iter().enumerate() {
            check_limit(
                index + 1,
                self.limits.chord_notes,
                "notes in a chord",
                note.span,
            )?;
            check_limit(
                self.sheet.notes.len() + 1,
                self.limits.notes,
                "written notes",
                note.span,
            )?;
            self.sheet.notes.append(&mut list, note);
        }
        Ok(Chord {
            step,
            hidden: false,
            notes: list,
        })
    }

    /// Gives `note` a playback of its own. Call this before the note goes into [`Self::chord`].
    pub fn set_playback(&mut self, note: &mut Note, playback: Playback) -> Result<(), Diagnostic> {
        let playbacks = &mut self.sheet.playbacks;
        // Notes in a row often share one.
        if playbacks.last() != Some(&playback) {
            check_limit(
                playbacks.len() + 1,
                self.limits.notes,
                "written notes",
                note.span,
            )?;
            playbacks.push(playback);
        }
        note.playback = Some(playbacks.len() as u32 - 1);
        Ok(())
    }

    /// Adds an element to the end of a voice.
    pub fn push(&mut self, voice: VoiceId, element: Element, span: Span) -> Result<(), Diagnostic> {
        self.push_with_id(voice, element, span).map(drop)
    }

    /// Gives every event its time and layer, and returns the sheet.
    pub fn finish(mut self) -> Sheet {
        for voice in &mut self.sheet.voices {
            let mut timer = EventTimer::default();
            self.sheet
                .events
                .for_each_mut(voice.events, |event| timer.assign_time(event));
            voice.length = timer.end();
        }
        self.sheet
    }

    /// Like [`Self::push`], but returns an id with which a later tie or `>` can change the element.
    pub(crate) fn push_with_id(
        &mut self,
        voice: VoiceId,
        element: Element,
        span: Span,
    ) -> Result<NodeId, Diagnostic> {
        check_limit(
            self.sheet.events.len() + 1,
            self.limits.events,
            "chords and signs",
            span,
        )?;
        let event = Event {
            at: Fraction::ZERO,
            layer: 0,
            element,
            span,
        };
        Ok(self
            .sheet
            .events
            .append(&mut self.sheet.voices[voice.0].events, event))
    }

    /// Multiplies the step and the note lengths of a chord that was already pushed.
    pub(crate) fn scale_chord(&mut self, chord_id: NodeId, factor: Fraction) {
        if let Element::Chord(chord) = &mut self.sheet.events.get_mut(chord_id).element {
            chord.step *= factor;
        }
        self.for_each_note(chord_id, |note| note.length *= factor);
    }

    /// Visits the notes of a chord or a grace that was already pushed.
    pub(crate) fn for_each_note(&mut self, chord_id: NodeId, visit: impl FnMut(&mut Note)) {
        if let Element::Chord(chord) | Element::Grace { chord, .. } =
            self.sheet.events.get_mut(chord_id).element
        {
            self.sheet.notes.for_each_mut(chord.notes, visit);
        }
    }

    /// Makes room for what a tune of this size usually holds, so that its lists are seldom moved.
    pub(crate) fn reserve_for_text(&mut self, bytes: usize) {
        /// A larger tune may be mostly words, and its lists grow as they need to.
        const MAX_BYTES: usize = 4_096;
        self.sheet.events.reserve(bytes.min(MAX_BYTES) / 2);
        self.sheet.notes.reserve(bytes.min(MAX_BYTES) / 3);
    }

    pub(crate) fn set_dialect(&mut self, dialect: Dialect) {
        self.sheet.dialect = dialect;
    }

    pub(crate) fn has_voice(&self, id: &str) -> bool {
        self.sheet.voices.iter().any(|voice| voice.id == id)
    }

    pub(crate) fn fields_mut(&mut self) -> &mut Vec<Field> {
        &mut self.sheet.fields
    }
}
