//! The units of the public API.

use serde::{Deserialize, Serialize};

/// A time or a length in a track's own ticks: see [`MusicTrack::ticks_per_quarter`].
///
/// [`MusicTrack::ticks_per_quarter`]: crate::MusicTrack::ticks_per_quarter
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Ticks(pub u32);

/// A pitch in 1/256 semitone, on the MIDI scale: middle C is note 60.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pitch(u16);

impl Pitch {
    const HIGHEST: u16 = 128 * 256 - 1;

    /// The pitch of a MIDI note. Notes above 127 are taken as 127.
    pub const fn from_midi(note: u8) -> Self {
        Self((if note > 127 { 127 } else { note as u16 }) << 8)
    }

    /// The pitch so many 1/256 semitones above MIDI note 0, stopping short of note 128.
    pub const fn from_fine(fine: u16) -> Self {
        Self(if fine > Self::HIGHEST {
            Self::HIGHEST
        } else {
            fine
        })
    }

    /// The MIDI note at or below this pitch.
    pub const fn midi(self) -> u8 {
        (self.0 >> 8) as u8
    }

    /// The pitch in 1/256 semitones above MIDI note 0.
    pub const fn fine(self) -> u16 {
        self.0
    }
}

/// A factor on amplitude, from silent to unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Volume(pub(crate) u16);

impl Volume {
    pub(crate) const BITS: u32 = 15;
    /// No sound.
    pub const SILENT: Self = Self(0);
    /// The level that the compiler set.
    pub const FULL: Self = Self(1 << Self::BITS);

    /// A share of the full amplitude: 50 is 6 dB down. Anything above 100 is taken as 100.
    pub const fn percent(percent: u8) -> Self {
        // 83,887 is 2^23 / 100, which spares a division.
        if percent >= 100 {
            Self::FULL
        } else {
            Self(((percent as u32 * 83_887) >> 8) as u16)
        }
    }
}
