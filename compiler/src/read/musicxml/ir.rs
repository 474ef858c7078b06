//! The reader's intermediate representation: the music of a part between the XML and the sheet.
//!
//! MusicXML lists the voices of a measure one after another and moves a cursor back between them,
//! so chords and events are stored in file order, each with its position. All times and lengths are
//! in quarter notes.

use fife_abc::{
    BarStyle, Decoration, Dynamic, Element, Fraction, Note, Passes, Span, SwingNote, Tempo,
};

/// A point in the score as it is written.
#[derive(Clone, Copy, Default)]
pub struct ScorePosition {
    /// The index of the measure, from 0. The end of the score is one past the last measure.
    pub measure: usize,
    /// The time since the start of the measure. Once the part has been aligned with the others, it
    /// is the time since the start of the score, and `measure` is no longer used.
    pub time: Fraction,
}

/// The music of one instrument or singer, on one or more staves.
#[derive(Default)]
pub struct Part<'a> {
    pub id: &'a str,
    pub name: String,
    pub chords: Vec<Chord<'a>>,
    pub staff_events: Vec<StaffEvent>,
    pub score_events: Vec<ScoreEvent>,
    pub measures: Vec<Measure>,
}

/// The lengths of one measure of one part. They differ in pickups and in untidy files.
#[derive(Clone, Copy)]
pub struct Measure {
    /// Where the last note or rest ends. Rests count only up to the length that the meter gives,
    /// and a whole-measure rest by itself counts as zero.
    pub content_length: Fraction,
    /// As `content_length`, but rests that run past the meter's length count in full.
    pub written_length: Fraction,
    /// The length to use if no part has content: that of a whole-measure rest, or else the meter's.
    pub nominal_length: Fraction,
    pub span: Span,
}

/// Notes that start together in one voice. A chord with no notes is a rest.
#[derive(Clone, Default)]
pub struct Chord<'a> {
    pub position: ScorePosition,
    /// The time until the voice's next chord. A note may be longer or shorter.
    pub step: Fraction,
    pub notes: Vec<Note>,
    /// The sounding pitches of the notes on which a tie stops.
    pub tie_stop_pitches: Vec<Fraction>,
    pub graces_before: Vec<Grace>,
    /// Grace notes that follow the chord at the end of a measure.
    pub graces_after: Vec<Grace>,
    pub decorations: Vec<Decoration>,
    /// The loudest `dynamics` attribute of the notes. It overrides the staff's current dynamic.
    pub dynamic_override: Option<Dynamic>,
    /// How many slurs start on the chord.
    pub slur_starts: u8,
    /// How many slurs end on the chord.
    pub slur_ends: u8,
    /// Whether the chord is a rest that is not printed.
    pub is_hidden: bool,
    /// Whether the pitches are General MIDI drum numbers.
    pub is_drums: bool,
    /// The text of the `voice` element, which is usually a number.
    pub voice: &'a str,
    /// The number of the staff within the part, from 1.
    pub staff: u8,
    pub span: Span,
}

impl Chord<'_> {
    /// The time at which the chord starts.
    pub fn start(&self) -> Fraction {
        self.position.time
    }

    /// The time at which the voice's next chord may start.
    pub fn end(&self) -> Fraction {
        self.start() + self.step
    }

    /// Whether the chord is a rest with no decoration and no grace notes before it.
    pub fn is_plain_rest(&self) -> bool {
        self.notes.is_empty() && self.decorations.is_empty() && self.graces_before.is_empty()
    }
}

/// A grace note or grace chord.
#[derive(Clone)]
pub struct Grace {
    /// Never empty.
    pub notes: Vec<Note>,
    /// Whether it is an acciaccatura.
    pub is_slashed: bool,
}

/// An element for some of a part's staves, such as a key, a clef, a dynamic or a program.
pub struct StaffEvent {
    pub position: ScorePosition,
    pub element: Element,
    pub scope: StaffScope,
    pub span: Span,
}

/// The staves that a [`StaffEvent`] applies to.
#[derive(Clone, Copy, PartialEq)]
pub enum StaffScope {
    /// Only the staff with this number.
    Staff(u8),
    /// This staff, and each other staff of the part that lacks a decoration of the same kind at
    /// that time. A piano's dynamic is written under one staff, but holds for both hands.
    SharedFrom(u8),
    AllStaves,
    /// The first staff that has notes.
    TopStaff,
}

/// An event that applies to the whole score, whichever part it is written in.
#[derive(Clone, Copy)]
pub struct ScoreEvent {
    pub position: ScorePosition,
    pub kind: ScoreEventKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ScoreEventKind {
    Barline(BarlineSign),
    /// A jump or its target: D.C., D.S., To Coda, Fine, a segno or a coda.
    Jump(Decoration, DirectionSource),
    Tempo(Tempo, DirectionSource),
    /// Pairs of `note` are played with lengths in the ratio `first:second`.
    Swing {
        first: u8,
        second: u8,
        note: SwingNote,
    },
}

/// One property of a bar line.
#[derive(Clone, Copy)]
pub enum BarlineSign {
    Style(BarStyle),
    RepeatStart,
    /// `repeats` is how often playback goes back: 1 for a section that is played twice.
    RepeatEnd {
        repeats: u8,
    },
    /// The start of a volta bracket, with its passes if it has numbers.
    EndingStart(Option<Passes>),
    EndingStop,
}

/// How a score states a jump or a tempo, from the least to the most reliable. A score often states
/// one thing in several ways, and then the most reliable wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DirectionSource {
    /// Free text, such as "Allegro" or "D.C. al Fine".
    Words,
    /// A printed symbol: a metronome mark, a segno or a coda.
    Symbol,
    /// A playback instruction: an attribute of a `sound` or a `barline`.
    Sound,
}

/// An element of the sheet, at its time since the start of the score.
#[derive(Clone)]
pub struct TimedElement {
    pub time: Fraction,
    pub element: Element,
    pub span: Span,
}
