//! What a MIDI file could not hold.

use std::fmt::{self, Display, Formatter};

use crate::text::pluralize;

/// One way in which a MIDI file plays differently from its tune. It displays as a clause that
/// follows the tune's name. Each number counts notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MidiLoss {
    /// More than 15 melodic channels were needed at once, so some notes share one.
    SharedChannels(usize),
    /// A tempo is below MIDI's slowest, which is about 3.58 quarter notes a minute.
    SlowTempo,
    /// Drums that sound together have different pans, and the drum channel has only one.
    DrumPans(usize),
    /// Drums that sound together have different bends, and the drum channel has only one.
    DrumBends(usize),
    /// Drums swell or move while others sound. That would change the others too, so it is left out.
    DrumRamps(usize),
    /// An instrument's `transpose` or `pitch` takes notes beyond MIDI's keys.
    PitchOutOfRange(usize),
    /// The ramps would take millions of events, so the later ones move in coarse steps.
    CoarseRamps(usize),
}

impl MidiLoss {
    /// What the user can do about it.
    pub fn hint(self) -> &'static str {
        match self {
            Self::SharedChannels(_) | Self::CoarseRamps(_) => {
                "convert fewer parts at once, with --part"
            }
            Self::SlowTempo => "write longer notes at a faster tempo",
            Self::DrumPans(_) => "give the drums one pan, or convert each drum part with --part",
            Self::DrumBends(_) => "bend all drums alike, or convert each drum part with --part",
            Self::DrumRamps(_) => "change a drum part's volume and pan between its notes",
            Self::PitchOutOfRange(_) => "move the notes by an octave, or lessen the `transpose`",
        }
    }
}

impl Display for MidiLoss {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let notes = |count| pluralize(count, "note");
        match *self {
            Self::SharedChannels(count) => write!(
                f,
                "needs more than MIDI's 16 channels, so the instrument, tuning or volume is wrong for {}",
                notes(count)
            ),
            Self::SlowTempo => f.write_str(
                "goes below MIDI's slowest tempo of 3.58 quarter notes a minute, so it plays too fast there",
            ),
            Self::DrumPans(count) => write!(
                f,
                "has drums with different pans at once, and MIDI's drum channel has one pan, which is wrong for {}",
                notes(count)
            ),
            Self::DrumBends(count) => write!(
                f,
                "has drums with different bends at once, and MIDI's drum channel has one bend, which is wrong for {}",
                notes(count)
            ),
            Self::DrumRamps(count) => write!(
                f,
                "has drums that swell or move while others sound, and MIDI's drum channel plays {} steady",
                notes(count)
            ),
            Self::PitchOutOfRange(count) => write!(
                f,
                "sounds outside MIDI's keys, so the nearest key is used for {}",
                notes(count)
            ),
            Self::CoarseRamps(count) => write!(
                f,
                "has too many bends and swells for one MIDI file, so they move in coarse steps on {}",
                notes(count)
            ),
        }
    }
}

/// Adds the loss of this `kind` to `losses`, unless it concerns no notes.
pub fn report(losses: &mut Vec<MidiLoss>, kind: fn(usize) -> MidiLoss, notes: usize) {
    if notes > 0 {
        losses.push(kind(notes));
    }
}
