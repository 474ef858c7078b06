//! A part's music between reading and layout.

use fife_abc::{BarStyle, Decoration, Dynamic, Element, Fraction, Note, Passes, Span, SwingNote};

/// Until the parts are lined up, the time counts from the start of the measure.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub measure: usize,
    pub time: Fraction,
}

#[derive(Default)]
pub struct Part<'a> {
    pub id: &'a str,
    pub name: String,
    pub chords: Vec<Chord<'a>>,
    pub marks: Vec<Mark>,
    pub signs: Vec<(Moment, Sign, Span)>,
    pub measures: Vec<Measure>,
}

#[derive(Clone, Copy)]
pub struct Measure {
    /// How far its notes reach, and its rests up to the bar line. A rest for the whole measure does not count.
    pub filled: Fraction,
    /// The same with all of its rests.
    pub written: Fraction,
    /// Its length if no part fills it.
    pub nominal: Fraction,
    pub span: Span,
}

/// Notes that start together in one voice, or a rest.
#[derive(Clone, Default)]
pub struct Chord<'a> {
    pub at: Moment,
    pub step: Fraction,
    pub notes: Vec<Note>,
    /// The pitches that a tie arrives at.
    pub tied_to: Vec<Fraction>,
    pub graces: Vec<Grace>,
    pub graces_after: Vec<Grace>,
    pub decorations: Vec<Decoration>,
    /// Its own, in place of the dynamic in force.
    pub level: Option<Dynamic>,
    pub slur_starts: u8,
    pub slur_ends: u8,
    pub is_hidden: bool,
    pub is_drums: bool,
    pub voice: &'a str,
    pub staff: u8,
    pub span: Span,
}

impl Chord<'_> {
    pub fn end(&self) -> Fraction {
        self.at.time + self.step
    }
}

#[derive(Clone)]
pub struct Grace {
    pub notes: Vec<Note>,
    pub is_slashed: bool,
}

/// Something that holds from a moment on.
#[derive(Clone)]
pub struct Mark {
    pub at: Moment,
    pub element: Element,
    pub reach: Reach,
    pub span: Span,
}

/// The staves that a [`Mark`] is written into.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Staff(u8),
    /// This staff, and any other of the part that has no such mark of its own there.
    Shared(u8),
    Part,
    /// The part's first staff.
    Top,
}

/// What concerns the whole score, whichever part it stands in.
#[derive(Clone, Copy)]
pub enum Sign {
    BarStyle(BarStyle),
    Open,
    /// With how often it sends the player back.
    Close(u8),
    /// None if it has no number.
    EndingStart(Option<Passes>),
    EndingStop,
    Jump(Decoration, Evidence),
    Tempo(fife_abc::Tempo, Evidence),
    /// Pairs of `note` are played with lengths in the ratio `first:second`.
    Swing {
        first: u8,
        second: u8,
        note: SwingNote,
    },
}

/// How a score gives a jump or a tempo. The surest way wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    Words,
    Symbol,
    Sound,
}
