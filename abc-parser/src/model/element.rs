//! The elements of a voice: chords, bar lines, and the signs and settings between them.

use super::control::Control;
use super::decoration::Decoration;
use super::directive::Directive;
use super::fraction::Fraction;
use super::key::Key;
use super::meter::Meter;
use super::pitch::Spelling;
use super::pool::List;
use super::span::Span;
use alloc::boxed::Box;
use alloc::string::String;

/// An [`Element`] with its time, its layer and its position in the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Quarter notes from the start of the voice, with each repeat counted once.
    pub at: Fraction,
    /// The overlay that the event is in: 0 for the voice's main line, and 1 upward for overlays. It is
    /// unrelated to the player's layers, which are streams.
    pub layer: u16,
    /// What is written.
    pub element: Element,
    /// Where it is written.
    pub span: Span,
}

/// One thing written in a voice. Only a chord takes time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Element {
    /// A note, several notes together, or a rest.
    Chord(Chord),
    /// One grace note or grace chord, which leads to the next chord.
    Grace {
        /// Its notes and its written length.
        chord: Chord,
        /// Whether it is an acciaccatura.
        slashed: bool,
    },
    /// Empty space on the page, `y` in ABC. It takes no time, but can carry a decoration.
    Spacer,
    /// A bar line, with its repeat signs.
    Bar(BarLine),
    /// The start of a numbered ending.
    Ending(Passes),
    /// The start of the part with this label, in all voices.
    Part(char),
    /// The start of a tuplet. Its members' lengths are already scaled.
    Tuplet(Tuplet),
    /// A slur starts on the next chord.
    SlurStart,
    /// A slur ends on the chord before.
    SlurEnd,
    /// A sign on the next chord, spacer or bar line.
    Decoration(Decoration),
    /// The name of a decoration that has no known sound.
    OtherDecoration(String),
    /// Quoted text that starts as a chord's name does, such as `Am7` or `D/F#`.
    ChordSymbol(String),
    /// Any other quoted text, including its placement mark, such as `^`.
    Annotation(String),
    /// The start or end of a layer. See [`Overlay`].
    Overlay(Overlay),
    /// A key signature. The notes' spellings already include it.
    Key(Box<Key>),
    /// A time signature, or free time.
    Meter(Option<Meter>),
    /// The unit note length (`L:`), in quarter notes. The notes' lengths already include it, but
    /// some directives count in it.
    Unit(Fraction),
    /// A tempo, for all voices.
    Tempo(Tempo),
    /// A clef.
    Clef(Clef),
    /// Semitones from written to sounding pitch, including the clef's octave. Each later
    /// [`Note::transposition`] already holds it.
    Transposition(Fraction),
    /// A directive for this voice.
    Directive(Box<Directive>),
    /// A playback setting for this voice, from a format that has no directives.
    Control(Control),
    /// The number of the bar that starts here, in place of the one that counting would give it. A
    /// reader that writes repeats out uses it to keep the numbers of the page.
    BarNumber(u32),
}

/// Notes that start together. [`Sheet::notes`](crate::Sheet::notes) lists them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chord {
    /// The time until the next chord, in quarter notes. A note may be longer or shorter.
    pub step: Fraction,
    /// Whether the chord is not printed, like the rest `x`.
    pub hidden: bool,
    pub(super) notes: List,
}

impl Chord {
    /// Whether the chord has no notes.
    pub fn is_rest(&self) -> bool {
        self.notes.is_empty()
    }
}

/// One written note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// The written pitch.
    pub spelling: Spelling,
    /// Semitones from the written to the sounding pitch.
    pub transposition: Fraction,
    /// The length in quarter notes, with tuplets and broken rhythm applied.
    pub length: Fraction,
    /// Whether the note has a written accidental. A note without one takes the accidental of a note
    /// that is tied to it.
    pub has_accidental: bool,
    /// Whether the note is tied to the next one.
    pub tied: bool,
    /// Where it is written.
    pub span: Span,
    /// The index of its [`Playback`](crate::Playback) in the sheet, if it has one.
    pub(crate) playback: Option<u32>,
}

impl Note {
    /// An untied note that sounds exactly as it is spelled.
    pub fn new(spelling: Spelling, length: Fraction, span: Span) -> Self {
        Self {
            spelling,
            transposition: Fraction::ZERO,
            length,
            has_accidental: true,
            tied: false,
            playback: None,
            span,
        }
    }

    /// The sounding MIDI number, with a fraction for a microtone.
    pub fn pitch(&self) -> Fraction {
        self.spelling.midi() + self.transposition
    }
}

/// A bar line. The default is a plain one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BarLine {
    /// How it is drawn.
    pub style: BarStyle,
    /// The number of repeats that end here: 1 for `:|`, 2 for `::|`.
    pub closes: u8,
    /// The number of repeats that start here: 1 for `|:`, 2 for `|::`.
    pub opens: u8,
}

impl BarLine {
    /// A bar line that ends `closes` repeats and starts `opens` repeats.
    pub const fn new(style: BarStyle, closes: u8, opens: u8) -> Self {
        Self {
            style,
            closes,
            opens,
        }
    }
}

/// How a bar line is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BarStyle {
    /// `|`
    #[default]
    Single,
    /// `.|`
    Dotted,
    /// `[|]`
    Hidden,
    /// `||`
    Double,
    /// `[|`
    ThickThin,
    /// `|]`
    ThinThick,
}

impl BarStyle {
    /// Whether the line ends a section.
    pub fn is_double(self) -> bool {
        matches!(self, Self::Double | Self::ThickThin | Self::ThinThick)
    }
}

/// The passes through a repeat on which an ending is played, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes(u64);

impl Passes {
    /// The highest pass that an ending can name.
    pub const MAX: u32 = u64::BITS;

    /// Adds `pass`, or gives `None` if it is 0 or above [`Self::MAX`].
    pub fn with(self, pass: u32) -> Option<Self> {
        Some(Self(self.0 | 1u64.checked_shl(pass.checked_sub(1)?)?))
    }

    /// Whether the ending is played on `pass`.
    pub fn contains(self, pass: u32) -> bool {
        self.with(pass) == Some(self)
    }

    /// The highest pass, or 0 if there is none.
    pub fn highest(self) -> u32 {
        Self::MAX - self.0.leading_zeros()
    }
}

/// A tuplet: `notes` notes in the time of `in_time_of`, applied to the next `members` chords.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[non_exhaustive]
pub struct Tuplet {
    pub notes: u32,
    pub in_time_of: u32,
    pub members: u32,
}

impl Tuplet {
    /// The tuplet that ABC writes as `(notes:in_time_of:members`.
    pub const fn new(notes: u32, in_time_of: u32, members: u32) -> Self {
        Self {
            notes,
            in_time_of,
            members,
        }
    }
}

/// A mark of ABC's voice overlay, which writes several simultaneous lines (layers) in one voice.
/// After an overlay, time continues from the end of its longest layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlay {
    /// `(&`: starts an overlay that runs over bar lines, until [`Self::End`].
    Start,
    /// `&`: starts a new layer at the time of [`Self::Start`], or else of the last bar line.
    Layer,
    /// `&)`: ends the overlay, and returns to the main line.
    End,
}

/// A speed, as a metronome mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tempo {
    /// The length of one beat, in quarter notes.
    pub beat: Fraction,
    /// Beats in a minute.
    pub per_minute: Fraction,
}

impl Tempo {
    /// A tempo of `per_minute` beats a minute, each `beat` quarter notes long.
    pub const fn new(beat: Fraction, per_minute: Fraction) -> Self {
        Self { beat, per_minute }
    }

    /// The tempo in quarter notes a minute.
    pub fn quarters_per_minute(self) -> Fraction {
        self.beat * self.per_minute
    }
}

/// A clef.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clef {
    /// Its name in ABC, such as `treble`, `bass3` or `perc`.
    pub name: String,
    /// Octaves that it adds to the sound: -1 for `treble-8`.
    pub octaves: i8,
}

impl Clef {
    /// The clef called `name`, which moves the sound by `octaves`.
    pub const fn new(name: String, octaves: i8) -> Self {
        Self { name, octaves }
    }
}
