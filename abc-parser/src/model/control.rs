//! Playback settings as typed values.

use core::fmt;

/// A playback setting that holds from its place in a voice until the next one of its kind.
///
/// Readers of other formats use controls for what ABC says with a directive. The ABC parser never
/// yields one: it keeps each [`Directive`](crate::Directive) as written.
///
/// A control displays as the text of the equivalent directive, without the `%%`.
///
/// ```
/// use fife_abc::Control;
///
/// assert_eq!(Control::Volume(100).to_string(), "MIDI control 7 100");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// The General MIDI program, from 0 to 127.
    Program(u8),
    /// The MIDI channel, from 1 to 16. See [`Self::DRUMS`].
    Channel(u8),
    /// The voice's volume, from 0 to 127, as for MIDI controller 7.
    Volume(u8),
    /// The stereo position, as for MIDI controller 10: 0 is left, 64 the centre and 127 right.
    Pan(u8),
    /// Plays each pair of equal notes with lengths in the ratio `first:second`. 1:1 is straight.
    Swing {
        /// The weight of the pair's first note, at least 1.
        first: u8,
        /// The weight of the pair's second note, at least 1.
        second: u8,
        /// The written length of the notes that swing.
        note: SwingNote,
    },
}

impl Control {
    /// Selects the General MIDI percussion channel, on which a pitch is a drum's number.
    pub const DRUMS: Self = Self::Channel(10);
}

/// The written length of the notes that [`Control::Swing`] affects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SwingNote {
    /// Quarter notes.
    Quarter,
    /// Eighth notes.
    #[default]
    Eighth,
    /// Sixteenth notes.
    Sixteenth,
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Program(program) => write!(f, "MIDI program {program}"),
            Self::Channel(channel) => write!(f, "MIDI channel {channel}"),
            Self::Volume(volume) => write!(f, "MIDI control 7 {volume}"),
            Self::Pan(position) => write!(f, "MIDI control 10 {position}"),
            Self::Swing {
                first,
                second,
                note,
            } => {
                let length = match note {
                    SwingNote::Quarter => " 1/4",
                    SwingNote::Eighth => "",
                    SwingNote::Sixteenth => " 1/16",
                };
                write!(f, "fife swing {first}:{second}{length}")
            }
        }
    }
}
