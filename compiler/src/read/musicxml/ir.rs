//! The reader's intermediate representation: the music of a part between the XML and the sheet.
//!
//! MusicXML lists the voices of a measure one after another and moves a cursor back between them,
//! so chords and events are stored in file order, each with its position. All times and lengths are
//! in quarter notes.

use std::collections::HashMap;

use fife_abc::{
    BarStyle, Decoration, Element, Fraction, Note, OrnamentSound, Passes, Playback, Span,
    SwingNote, Tempo,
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
    /// Once the part is aligned, the times of its bar lines if they are not those of the others.
    pub own_bar_lines: Vec<Fraction>,
    /// How single notes and grace notes are played, by their span. Most notes have no entry.
    pub playbacks: HashMap<Span, Playback>,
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
    /// Whether it has more than rests.
    pub has_notes: bool,
    /// When the last note or rest starts.
    pub last_onset: Fraction,
    /// Whether the measure starts together with those of the other parts.
    pub is_controlling: bool,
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
    /// The notes, graces and ties that are only for certain passes.
    pub pass_limits: Vec<PassLimit>,
    pub graces_before: Vec<Grace>,
    /// Grace notes that follow the chord at the end of a measure.
    pub graces_after: Vec<Grace>,
    pub decorations: Vec<Decoration>,
    /// The details of the chord's trill, mordent or turn, if it has any.
    pub ornament: Option<Box<OrnamentSound>>,
    /// The length of each note of the chord's tremolo, if the score gives it.
    pub tremolo_step: Option<Fraction>,
    pub arpeggio: Option<Arpeggio>,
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
    pub staff_use: StaffUse,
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

/// What a staff is for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum StaffUse {
    #[default]
    Regular,
    /// Frets in place of notes, which may double those of another staff.
    Tablature,
    /// An ossia, an editor's version, cues, or the music of another staff in a different notation.
    Alternative,
}

/// The passes through a repeat on which a note, or one end of its tie, is played.
#[derive(Clone, Copy)]
pub struct PassLimit {
    /// The span of the note.
    pub note: Span,
    pub sign: LimitedSign,
    pub passes: Passes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LimitedSign {
    Note,
    TieStart,
    TieStop,
}

/// The arpeggio sign on a chord.
#[derive(Clone, Copy)]
pub struct Arpeggio {
    pub line: ArpeggioLine,
    pub is_downward: bool,
}

/// What the chords of one arpeggio have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ArpeggioLine {
    /// The sign has this number, and may cross staves.
    Numbered(u8),
    /// The sign has no number, so it covers only this staff.
    OnStaff(u8),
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
    /// The passes on which it applies, or `None` for all.
    pub passes: Option<Passes>,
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
pub struct ScoreEvent {
    pub position: ScorePosition,
    pub kind: ScoreEventKind,
    /// The passes on which it applies, or `None` for all.
    pub passes: Option<Passes>,
    pub span: Span,
}

#[derive(Clone)]
pub enum ScoreEventKind {
    Barline(BarlineSign),
    Jump(JumpSign),
    Tempo(Tempo, DirectionSource),
    /// A note of length `new_beat` now lasts as long as one of `old_beat` did.
    MetricModulation {
        old_beat: Fraction,
        new_beat: Fraction,
    },
    /// Pairs of `note` are played with lengths in the ratio `first:second`.
    Swing {
        first: u8,
        second: u8,
        note: SwingNote,
    },
}

impl ScoreEventKind {
    /// A jump or a target that has no name.
    pub fn jump(decoration: Decoration, source: DirectionSource) -> Self {
        Self::Jump(JumpSign::new(decoration, source))
    }
}

/// A jump or its target: D.C., D.S., To Coda, Fine, a segno or a coda.
#[derive(Clone)]
pub struct JumpSign {
    pub decoration: Decoration,
    pub source: DirectionSource,
    /// What pairs a D.S. with its segno, or a To Coda with its coda.
    pub name: Option<String>,
    /// The length that a Fine gives to the last note, if the piece ends there.
    pub final_length: Option<Fraction>,
}

impl JumpSign {
    pub fn new(decoration: Decoration, source: DirectionSource) -> Self {
        Self {
            decoration,
            source,
            name: None,
            final_length: None,
        }
    }

    /// The sign that a playback attribute with this `value` stands for.
    pub fn from_attribute(decoration: Decoration, value: &str) -> Self {
        use Decoration::*;
        let has_name = !matches!(decoration, Fine | DaCapo | DaCapoAlFine | DaCapoAlCoda);
        Self {
            name: has_name.then(|| value.trim().to_owned()),
            ..Self::new(decoration, DirectionSource::Sound)
        }
    }
}

/// One property of a bar line.
#[derive(Clone, Copy)]
pub enum BarlineSign {
    Style(BarStyle),
    RepeatStart,
    /// `repeats` is how often playback goes back: 1 for a section that is played twice.
    RepeatEnd {
        repeats: u8,
        /// Whether the repeat is taken again after a D.C. or D.S.
        after_jump: bool,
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
