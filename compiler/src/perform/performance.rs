//! A tune as played: repeats unrolled, ties joined, and every note at its exact played time.

use fife_abc::{Fraction, Meter, Span, Spanned};
pub use fife_player::{Articulation, Pan, Pitch};

use super::curve::Automation;
use crate::tempo_curve::TempoCurve;

/// A time or a length in quarter notes.
pub type Quarters = Fraction;

/// The loudest level of a note. Levels use the scale of MIDI velocities.
pub const MAX_LEVEL: u8 = 127;

/// The output of the `perform` stage, and the input of `arrange`.
#[derive(Clone, Debug, PartialEq)]
pub struct Performance {
    pub title: String,
    /// Where to point a message that concerns the whole tune.
    pub span: Span,
    pub timing: Timing,
    /// The written voices in source order, then the accompaniment. Each has at least one note.
    pub voices: Vec<PlayedVoice>,
    /// The tempo changes in time order. The first is at zero.
    pub tempos: Vec<TempoChange>,
    /// The bars in time order. The first is at zero. A bar split by a repeat sign is one bar.
    pub bars: Vec<PlayedBar>,
    /// The cues and part labels in time order. Only a cue may lie at `length`.
    pub markers: Vec<(Quarters, Marker)>,
    /// The range that loops, if the tune or the options mark one. It is never empty.
    pub loop_range: Option<std::ops::Range<Quarters>>,
    /// The time at which the last note or rest ends.
    pub length: Quarters,
    /// The text after each `%%fife define`, in source order, starting with the file header.
    pub definitions: Vec<Spanned<String>>,
    /// The instruments that notes ask for, indexed by [`InstrumentRefId`].
    pub instruments: Vec<InstrumentRef>,
}

/// Where the times and levels of a performance come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// From notation, in which a few lengths and levels recur.
    Written,
    /// From a MIDI file, in which every note may have its own. Its spans are offsets of events.
    Recorded,
}

impl Performance {
    /// The map from played time to seconds.
    pub(crate) fn tempo_curve(&self) -> TempoCurve {
        let mut curve = TempoCurve::default();
        for tempo in &self.tempos {
            curve.set_tempo(tempo.at.to_f64(), tempo.quarters_per_minute.to_f64());
        }
        curve
    }
}

/// The notes of one written or generated voice. They may overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct PlayedVoice {
    /// The id after `V:`, or "1" if the tune has none. See [`Role::name`] for a generated voice.
    pub id: String,
    /// The voice's display name, from `name=`.
    pub name: Option<String>,
    pub role: Role,
    /// The notes, sorted by start time.
    pub notes: Vec<PlayedNote>,
    /// Changes to all of the voice's notes, in played time, as a fader or a pitch wheel makes them.
    pub automation: Automation,
}

/// Where a voice comes from. This decides its default instrument, and how soon its notes are
/// dropped when the synth has too few voices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Written out in the source.
    Written,
    /// The bass line generated from chord symbols.
    Bass,
    /// The chords and arpeggios generated from chord symbols.
    Chords,
    /// Generated from `%%MIDI drum`.
    Drums,
    /// Generated from `%%MIDI droneon`.
    Drone,
}

impl Role {
    /// The role in lower case, which is also the id of a generated voice.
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

/// One note as it sounds. Tied notes are one note, and an ornament is several.
#[derive(Clone, Debug, PartialEq)]
pub struct PlayedNote {
    pub start: Quarters,
    /// How long the note is held. Never zero.
    pub length: Quarters,
    /// The sounding pitch. For a drum, the General MIDI key of that drum.
    pub pitch: Pitch,
    pub loudness: Loudness,
    pub articulation: Articulation,
    pub instrument: InstrumentRefId,
    pub pan: Pan,
    pub origin: Origin,
    /// Changes to this note alone, in time from its start, as a player's breath or finger makes
    /// them. `arrange` drops the level's curve on an instrument that is struck or plucked.
    pub automation: Option<Box<Automation>>,
}

impl PlayedNote {
    /// Ends the note after `length`, if it is longer, and leaves out the rest of its curves.
    pub(crate) fn shorten(&mut self, length: Quarters) {
        if length >= self.length {
            return;
        }
        self.length = length;
        if let Some(own) = &mut self.automation {
            for curve in [
                &mut own.level,
                &mut own.pitch,
                &mut own.pan,
                &mut own.vibrato,
            ] {
                *curve = curve.window(Quarters::ZERO, length);
            }
        }
    }
}

// These let one pass take both generated notes and the `WorkingNote`s of a written voice.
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

/// A note's level, which is `dynamic + accent` out of [`MAX_LEVEL`]. The terms are kept apart for
/// the encoder, which stores them differently: dynamics seldom change, while accents recur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loudness {
    /// The level of the passage.
    pub dynamic: u8,
    /// This note's difference from that level.
    pub accent: i8,
}

impl Loudness {
    /// This loudness with its level multiplied by `factor`, up to [`MAX_LEVEL`].
    pub fn scaled(self, factor: f64) -> Self {
        let scale = |level: f64| (level * factor).round().clamp(0.0, MAX_LEVEL.into());
        let dynamic = scale(self.dynamic.into());
        let level = scale(f64::from(self.dynamic) + f64::from(self.accent));
        Self {
            dynamic: dynamic as u8,
            accent: (level - dynamic) as i8,
        }
    }
}

/// Where a played note was written. Its bar and pass are those of the [`PlayedBar`] it starts in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    pub span: Span,
    /// The written pitch. `None` for a generated pitch, such as the upper note of a trill.
    pub spelling: Option<fife_abc::Spelling>,
}

/// An index into [`Performance::instruments`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstrumentRefId(pub usize);

/// The instrument that a note asks for. The `arrange` stage resolves it to a definition.
#[derive(Clone, Debug, PartialEq)]
pub enum InstrumentRef {
    /// The tune names no instrument here.
    Default,
    /// The name after `%%fife instrument`.
    Named(Spanned<String>),
    /// A General MIDI program, counted from 0.
    Program(u8),
    /// The General MIDI drum kit: the note's pitch picks the drum.
    Drums,
}

/// A named position. A game can seek to it, and gets an event when playback reaches it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Marker {
    /// The first time that the part labelled by `P:` starts.
    Part(char),
    /// A `%%fife cue`, each time that it is reached.
    Cue(String),
}

/// The tempo from `at` until the next change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoChange {
    pub at: Quarters,
    pub quarters_per_minute: Fraction,
}

impl TempoChange {
    /// The largest numerator of a stored tempo. Multiplied by the most ticks in a quarter note, it
    /// keeps the player's ticks per minute below 2^31.
    pub const MAX_NUMERATOR: i64 = 32_767;

    /// The tempo nearest to `bpm` that a blob can hold, which is a number of quarters in 1 to 255 minutes.
    pub fn nearest_storable(bpm: f64) -> Fraction {
        let candidates = (1..=i64::from(u8::MAX)).map(|minutes| {
            let quarters = ((bpm * minutes as f64).round() as i64).clamp(1, Self::MAX_NUMERATOR);
            (
                (quarters as f64 / minutes as f64 - bpm).abs(),
                quarters,
                minutes,
            )
        });
        let nearest = candidates.min_by(|one, other| one.0.total_cmp(&other.0));
        nearest.map_or(Fraction::ONE, |(_, quarters, minutes)| {
            Fraction::new(quarters, minutes)
        })
    }
}

/// One pass through a written bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlayedBar {
    /// When the bar starts.
    pub at: Quarters,
    /// The time signature, or `None` in free time.
    pub meter: Option<Meter>,
    /// How much of the bar is missing at its start, as in a pickup.
    pub elapsed: Quarters,
    /// The bar's number as written. A pickup is bar 0.
    pub number: u32,
    /// How many times this written bar has been reached, counting this time.
    pub pass: u32,
}
