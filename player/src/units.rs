//! The units of the public API.

use serde::Serialize;

/// A time or a length in a track's own ticks: see [`MusicTrack::ticks_per_quarter`].
///
/// [`MusicTrack::ticks_per_quarter`]: crate::MusicTrack::ticks_per_quarter
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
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

    /// A share of the full amplitude in 1/32,768. Anything above that is taken as full.
    pub const fn from_fine(fine: u16) -> Self {
        if fine < Self::FULL.0 {
            Self(fine)
        } else {
            Self::FULL
        }
    }

    /// The share of the full amplitude, in 1/32,768.
    pub const fn fine(self) -> u16 {
        self.0
    }

    pub(crate) const fn times(self, other: Self) -> Self {
        Self(((self.0 as u32 * other.0 as u32) >> Self::BITS) as u16)
    }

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

/// A distance between pitches, in 1/256 semitone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval(pub(crate) i16);

impl Interval {
    /// No change of pitch.
    pub const UNISON: Self = Self(0);

    /// So many semitones up, or down if negative.
    pub const fn semitones(semitones: i8) -> Self {
        Self(semitones as i16 * 256)
    }

    /// So many hundredths of a semitone, up to 12,700 either way.
    pub const fn cents(cents: i16) -> Self {
        // 2,621 is 2.56 * 1,024.
        Self(clamp((cents as i32 * 2_621 + 512) >> 10, 127 * 256) as i16)
    }
}

/// A place between the speakers, in 33 steps. The far side gets quieter, and the near side stays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pan(pub(crate) i8);

impl Pan {
    pub(crate) const BITS: u32 = 4;
    /// Only on the left.
    pub const LEFT: Self = Self(-Self::RIGHT.0);
    /// At full level on both sides.
    pub const CENTER: Self = Self(0);
    /// Only on the right.
    pub const RIGHT: Self = Self(1 << Self::BITS);

    /// From -100 on the left to 100 on the right.
    pub const fn percent(percent: i8) -> Self {
        Self::from_sixteenths((percent as i32 * 41 + 128) >> 8)
    }

    /// From -16 on the left to 16 on the right.
    pub const fn from_sixteenths(sixteenths: i32) -> Self {
        Self(clamp(sixteenths, Self::RIGHT.0 as i32) as i8)
    }

    /// From -16 on the left to 16 on the right.
    pub const fn sixteenths(self) -> i32 {
        clamp(self.0 as i32, Self::RIGHT.0 as i32)
    }
}

/// A factor on the tempo, from 1/16 to 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Speed {
    /// The factor on each length, 8.24.
    pub(crate) stretch: u32,
}

impl Default for Speed {
    fn default() -> Self {
        Self::NORMAL
    }
}

impl Speed {
    pub(crate) const BITS: u32 = 24;
    /// The written tempo.
    pub const NORMAL: Self = Self {
        stretch: 1 << Self::BITS,
    };

    /// A share of the written tempo: 200 is twice as fast.
    pub const fn percent(percent: u16) -> Self {
        match (100u32 << Self::BITS).checked_div(percent as u32) {
            Some(stretch) => Self::stretched(stretch as u64),
            None => Self::stretched(u64::MAX),
        }
    }

    pub(crate) const fn stretched(stretch: u64) -> Self {
        const LEAST: u64 = 1 << (Speed::BITS - 4);
        const MOST: u64 = 1 << (Speed::BITS + 4);
        let stretch = if stretch < LEAST { LEAST } else { stretch };
        Self {
            stretch: (if stretch > MOST { MOST } else { stretch }) as u32,
        }
    }
}

/// A place in a track, in quarter notes from its start, to 1/4,096.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Beats(u32);

impl Beats {
    pub(crate) const BITS: u32 = 12;

    /// So many whole quarter notes, up to about a million.
    pub const fn new(quarters: u32) -> Self {
        Self(quarters.saturating_mul(1 << Self::BITS))
    }

    /// So many 1/4,096 of a quarter note.
    pub const fn from_fine(fine: u32) -> Self {
        Self(fine)
    }

    /// The whole quarter notes.
    pub const fn whole(self) -> u32 {
        self.0 >> Self::BITS
    }

    /// The place in 1/4,096 of a quarter note.
    pub const fn fine(self) -> u32 {
        self.0
    }
}

const fn clamp(value: i32, size: i32) -> i32 {
    if value > size {
        size
    } else if value < -size {
        -size
    } else {
        value
    }
}
