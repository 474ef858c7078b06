//! A tune as played: repeats unrolled, ties joined, every note at its exact time.

use fife_abc::{Fraction, Meter, Span, Spanned};
pub use fife_player::{Articulation, Pan, Pitch};

/// A time or a length in quarter notes.
pub type Quarters = Fraction;

/// What the `perform` stage hands to `arrange`.
#[derive(Clone, Debug, PartialEq)]
pub struct Performance {
    pub title: String,
    /// Where to point a message that concerns the whole tune.
    pub span: Span,
    /// Written voices in source order, then generated ones. Each has at least one note.
    pub voices: Vec<PlayedVoice>,
    /// In time order. The first is at zero.
    pub tempos: Vec<TempoChange>,
    /// In time order. The first is at zero. A bar split by a repeat sign is one bar.
    pub bars: Vec<PlayedBar>,
    /// In time order, and all before the end.
    pub marks: Vec<(Quarters, Marker)>,
    /// The stretch that repeats, if the tune marks one.
    pub looped: Option<std::ops::Range<Quarters>>,
    /// To the end of the last note or rest.
    pub length: Quarters,
    /// The text after each `%%fife define`, in source order, the file header's first.
    pub definitions: Vec<Spanned<String>>,
    /// The sounds that notes ask for, indexed by [`InstrumentRefId`].
    pub sounds: Vec<InstrumentRef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PlayedVoice {
    /// The id after `V:`, or "1".
    pub id: String,
    /// From `name=`.
    pub name: Option<String>,
    pub role: Role,
    /// In order of start.
    pub notes: Vec<PlayedNote>,
}

/// Why a voice exists, which decides its default sound and how soon it is thinned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Written,
    Bass,
    Chords,
    Drums,
    Drone,
}

impl Role {
    /// The id of a generated voice.
    pub fn name(self) -> &'static str {
        match self {
            Self::Written => "written",
            Self::Bass => "bass",
            Self::Chords => "chords",
            Self::Drums => "drums",
            Self::Drone => "drone",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct PlayedNote {
    pub start: Quarters,
    /// How long the note is held. Never zero.
    pub length: Quarters,
    /// Sounding pitch. For a drum, its General MIDI number.
    pub pitch: Pitch,
    pub loudness: Loudness,
    pub articulation: Articulation,
    pub sound: InstrumentRefId,
    pub pan: Pan,
    pub origin: Origin,
}

impl AsRef<Self> for PlayedNote {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl AsMut<Self> for PlayedNote {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// A note sounds at `dynamic + accent` out of 127. The two are apart because dynamics change
/// seldom and accents recur, so they are stored differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loudness {
    pub dynamic: u8,
    pub accent: i8,
}

/// Where a played note was written. Its bar and pass are those of the [`PlayedBar`] it starts in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    pub span: Span,
    /// None for a note that nobody wrote, such as one of a trill.
    pub spelling: Option<fife_abc::Spelling>,
}

/// An index into [`Performance::sounds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstrumentRefId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum InstrumentRef {
    /// The tune names no instrument here.
    Default,
    /// From `%%fife instrument`.
    Named(Spanned<String>),
    /// A General MIDI program, counted from 0.
    Program(u8),
    /// The General MIDI drum kit: the note's pitch picks the drum.
    Drums,
}

/// A place that a game can jump to, or be told of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Marker {
    Part(char),
    Cue(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoChange {
    pub at: Quarters,
    pub quarters_per_minute: Fraction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlayedBar {
    pub at: Quarters,
    /// None in free time.
    pub meter: Option<Meter>,
    /// How much of the bar is missing at its start, as in a pickup.
    pub elapsed: Quarters,
    /// The bar's number as written. A pickup is bar 0.
    pub number: u32,
    /// How many times this written bar has been reached, from 1.
    pub pass: u32,
}
