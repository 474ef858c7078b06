//! How one note is to be played, where its source says more than ABC's signs can.

use super::fraction::Fraction;

/// Exact instructions for playing a note, from a format such as MusicXML. The default leaves
/// everything to the note's signs, and is what every note of an ABC tune has.
///
/// [`Sheet::playback`](crate::Sheet::playback) gives that of a note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Playback {
    /// The MIDI velocity, from 1 to 127. It replaces the dynamic and any accent.
    pub velocity: Option<u8>,
    /// Quarter notes by which the note starts late, or early if negative. Its end does not move.
    pub attack: Fraction,
    /// Quarter notes by which the note ends late, or early if negative.
    pub release: Fraction,
    /// Whether the note has been timed already, so that swing must not move it.
    pub ignores_swing: bool,
    /// The time that a grace note takes.
    pub grace_time: Option<GraceTime>,
    /// When the note enters, if its chord has [`Decoration::Arpeggio`](crate::Decoration::Arpeggio).
    pub arpeggio: Option<ArpeggioPlace>,
    /// The length of each note of a tremolo, in quarter notes.
    pub tremolo_step: Option<Fraction>,
    /// The details of the note's trill, mordent or turn.
    pub ornament: OrnamentSound,
}

/// Where a grace note takes its time from. Each share is above 0 and at most 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraceTime {
    /// This share of the note before, so that the grace is played before the beat.
    FromPrevious(Fraction),
    /// This share of the note after.
    FromFollowing(Fraction),
}

/// A note's place in an arpeggio, which may run through chords of several voices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ArpeggioPlace {
    /// How many notes enter before this one.
    pub index: usize,
    /// How many notes the arpeggio has.
    pub count: usize,
    /// The length of the shortest of them, in quarter notes.
    pub shortest: Fraction,
}

impl ArpeggioPlace {
    /// The place `index`, from 0, among `count` notes of which none is shorter than `shortest`.
    pub const fn new(index: usize, count: usize, shortest: Fraction) -> Self {
        Self {
            index,
            count,
            shortest,
        }
    }
}

/// How a trill, a mordent or a turn departs from its usual figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrnamentSound {
    /// The note above the written one.
    pub upper: Neighbour,
    /// The note below the written one.
    pub lower: Neighbour,
    /// The note that the ornament starts on.
    pub opening: Option<OrnamentPitch>,
    /// The neighbour of a two-note turn that ends a trill or a mordent.
    pub closing: Option<OrnamentPitch>,
    /// Whether a mordent goes to its neighbour twice.
    pub is_long: bool,
    /// Whether a turn comes at the end of its note.
    pub is_delayed: bool,
    /// The number of notes and their rhythm.
    pub timing: Option<OrnamentTiming>,
}

/// The pitch of an ornament's neighbour note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbour {
    /// The next letter, as the key signature has it.
    #[default]
    InKey,
    /// The next letter, this many semitones above its natural.
    Altered(Fraction),
    /// This many semitones away from the written note.
    Semitones(u8),
}

/// One of the three pitches of an ornament.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrnamentPitch {
    /// The neighbour below.
    Lower,
    /// The written note.
    Main,
    /// The neighbour above.
    Upper,
}

/// The rhythm of an ornament. The notes between the second and the last are evenly spaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrnamentTiming {
    /// How many notes a trill or a mordent has, without a closing turn.
    pub count: u16,
    /// The share of the written note that passes before the second note starts.
    pub second_at: Fraction,
    /// The share that passes before the last note starts.
    pub last_at: Fraction,
}

impl OrnamentTiming {
    /// `count` notes, of which the second and the last start at these shares of the written note.
    pub const fn new(count: u16, second_at: Fraction, last_at: Fraction) -> Self {
        Self {
            count,
            second_at,
            last_at,
        }
    }
}
