//! The finished sheet, and read access to its fields and voices.

use super::dialect::Dialect;
use super::directive::Directive;
use super::element::{Chord, Element, Event, Note};
use super::fraction::Fraction;
use super::playback::Playback;
use super::pool::{List, Pool};
use super::span::{Span, Spanned};
use alloc::string::String;
use alloc::vec::Vec;

/// A tune as written: voices, each a linked list of chords and of the signs between them.
///
/// Times and lengths are in quarter notes. [`SheetBuilder`](crate::SheetBuilder) makes one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub(super) dialect: Dialect,
    pub(super) span: Span,
    pub(super) fields: Vec<Field>,
    pub(super) directives: Vec<Directive>,
    pub(super) part_order: Option<Spanned<Vec<char>>>,
    pub(super) voices: Vec<VoiceEntry>,
    pub(super) events: Pool<Event>,
    pub(super) notes: Pool<Note>,
    pub(super) playbacks: Vec<Playback>,
    /// What [`Self::playback`] returns for a note that has none.
    pub(super) default_playback: Playback,
}

/// A text field, such as the tune's title or composer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The field's letter in ABC: `T` is a title, `C` a composer, `R` a rhythm.
    pub letter: char,
    /// The text, with escapes decoded.
    pub text: Spanned<String>,
}

/// The stored form of a [`Voice`]. Its events are in the sheet's pool.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct VoiceEntry {
    pub(super) id: String,
    pub(super) name: Option<String>,
    pub(super) length: Fraction,
    pub(super) events: List,
}

/// One voice of a [`Sheet`].
#[derive(Clone, Copy, Debug)]
pub struct Voice<'a> {
    entry: &'a VoiceEntry,
    events: &'a Pool<Event>,
}

impl Sheet {
    /// The first title, or "".
    pub fn title(&self) -> &str {
        self.field('T').unwrap_or_default()
    }

    /// The text after `X:`, or "".
    pub fn number(&self) -> &str {
        self.field('X').unwrap_or_default()
    }

    /// The text of the first field with this letter.
    pub fn field(&self, letter: char) -> Option<&str> {
        self.fields()
            .find(|field| field.letter == letter)
            .map(|field| field.text.value.as_str())
    }

    /// The text fields: the tune's own, then those of the file header.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter()
    }

    /// The rules that the tune was read by.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Where to point a message that concerns the whole tune.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The directives that concern every voice, the file header's first.
    pub fn directives(&self) -> impl Iterator<Item = &Directive> {
        self.directives.iter()
    }

    /// The labels of the parts in playing order, with counts and brackets multiplied out.
    pub fn part_order(&self) -> Option<&Spanned<Vec<char>>> {
        self.part_order.as_ref()
    }

    /// The voices, in the order that they first appear.
    pub fn voices(&self) -> impl ExactSizeIterator<Item = Voice<'_>> {
        self.voices.iter().map(|entry| Voice {
            entry,
            events: &self.events,
        })
    }

    /// The notes of one of this sheet's chords, in written order.
    pub fn notes(&self, chord: &Chord) -> impl Iterator<Item = &Note> + Clone + use<'_> {
        self.notes.iter(chord.notes)
    }

    /// How one of this sheet's notes is to be played, beyond what its signs say.
    pub fn playback(&self, note: &Note) -> &Playback {
        note.playback
            .and_then(|index| self.playbacks.get(index as usize))
            .unwrap_or(&self.default_playback)
    }
}

impl<'a> Voice<'a> {
    /// The voice's id: the word after `V:`, or "1" in a tune without one.
    pub fn id(self) -> &'a str {
        &self.entry.id
    }

    /// The voice's display name, as from `name="Flute"`.
    pub fn name(self) -> Option<&'a str> {
        self.entry.name.as_deref()
    }

    /// The written length in quarter notes, with each repeat counted once.
    pub fn length(self) -> Fraction {
        self.entry.length
    }

    /// Everything in the voice, in written order.
    pub fn events(self) -> impl Iterator<Item = &'a Event> + Clone {
        self.events.iter(self.entry.events)
    }

    /// The chords and rests alone, in written order.
    pub fn chords(self) -> impl Iterator<Item = &'a Chord> + Clone {
        self.events().filter_map(|event| match &event.element {
            Element::Chord(chord) => Some(chord),
            _ => None,
        })
    }
}
