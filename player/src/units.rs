//! The units of the public API. Each is an integer, and its constructors clamp to its range.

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
    const MAX_FINE: u16 = 128 * 256 - 1;

    /// The pitch of a MIDI note. Notes above 127 are taken as 127.
    pub const fn from_midi(note: u8) -> Self {
        Self((if note > 127 { 127 } else { note as u16 }) << 8)
    }

    /// The pitch `fine` / 256 semitones above MIDI note 0. It is clamped to just below note 128.
    pub const fn from_fine(fine: u16) -> Self {
        Self(if fine > Self::MAX_FINE {
            Self::MAX_FINE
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

/// A linear gain, from silence to the unchanged level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Volume(pub(crate) u16);

impl Volume {
    pub(crate) const BITS: u32 = 15;
    /// No sound.
    pub const SILENT: Self = Self(0);
    /// The level that the compiler set.
    pub const FULL: Self = Self(1 << Self::BITS);

    /// A gain of `fine` / 32,768. Larger values are taken as [`FULL`](Self::FULL).
    pub const fn from_fine(fine: u16) -> Self {
        if fine < Self::FULL.0 {
            Self(fine)
        } else {
            Self::FULL
        }
    }

    /// The gain in 1/32,768.
    pub const fn fine(self) -> u16 {
        self.0
    }

    /// The product of two gains, rounded down.
    pub(crate) const fn times(self, other: Self) -> Self {
        Self(((self.0 as u32 * other.0 as u32) >> Self::BITS) as u16)
    }

    /// A percentage of the full amplitude: 50 is 6 dB down. Values above 100 are taken as 100.
    pub const fn percent(percent: u8) -> Self {
        // 83,887 is 2^23 / 100, rounded up. Multiplying by it avoids a division.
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

    /// An interval in semitones: up if positive, and down if negative.
    pub const fn semitones(semitones: i8) -> Self {
        Self(semitones as i16 * 256)
    }

    /// An interval in cents, or hundredths of a semitone. It is clamped to 12,700 either way.
    pub const fn cents(cents: i16) -> Self {
        // A cent is 2.56 units. 146,801 / 2^18 is close enough to 0.56 to round every value in range
        // to the nearest unit, with no division and within 32 bits.
        let cents = clamp(cents as i32, 12_700);
        Self((2 * cents + ((cents * 146_801 + (1 << 17)) >> 18)) as i16)
    }
}

/// A stereo position, in 33 steps. Panning attenuates the far channel, and leaves the near one at
/// full level.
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

    /// A position from -100 on the left to 100 on the right. Values beyond those are clamped.
    pub const fn percent(percent: i8) -> Self {
        // 41 / 256 approximates 16 / 100. Adding 128 rounds.
        Self::from_sixteenths((percent as i32 * 41 + 128) >> 8)
    }

    /// A position from -16 on the left to 16 on the right. Values beyond those are clamped.
    pub const fn from_sixteenths(sixteenths: i32) -> Self {
        Self(clamp(sixteenths, Self::RIGHT.0 as i32) as i8)
    }

    /// The position, from -16 on the left to 16 on the right.
    pub const fn sixteenths(self) -> i32 {
        clamp(self.0 as i32, Self::RIGHT.0 as i32)
    }
}

/// A factor on the tempo, from 1/16 to 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Speed {
    /// The time stretch: the factor on every duration, in Q24. It is the reciprocal of the speed.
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

    /// A percentage of the written tempo: 200 is twice as fast. It is clamped to 1/16 to 16 times.
    pub const fn percent(percent: u16) -> Self {
        match (100u32 << Self::BITS).checked_div(percent as u32) {
            Some(stretch) => Self::stretched(stretch as u64),
            None => Self::stretched(u64::MAX),
        }
    }

    /// The speed with this time stretch in Q24, clamped to 1/16 to 16.
    pub(crate) const fn stretched(stretch: u64) -> Self {
        const MIN_STRETCH: u64 = 1 << (Speed::BITS - 4);
        const MAX_STRETCH: u64 = 1 << (Speed::BITS + 4);
        let stretch = if stretch < MIN_STRETCH {
            MIN_STRETCH
        } else {
            stretch
        };
        Self {
            stretch: (if stretch > MAX_STRETCH {
                MAX_STRETCH
            } else {
                stretch
            }) as u32,
        }
    }
}

/// A position in a track, in quarter notes from its start, whatever the meter. Its resolution is
/// 1/4,096 of a quarter note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Beats(u32);

impl Beats {
    pub(crate) const BITS: u32 = 12;

    /// A position in whole quarter notes. It saturates at about a million.
    pub const fn new(quarters: u32) -> Self {
        Self(quarters.saturating_mul(1 << Self::BITS))
    }

    /// A position in 1/4,096 of a quarter note.
    pub const fn from_fine(fine: u32) -> Self {
        Self(fine)
    }

    /// The position in whole quarter notes, rounded down.
    pub const fn whole(self) -> u32 {
        self.0 >> Self::BITS
    }

    /// The position in 1/4,096 of a quarter note.
    pub const fn fine(self) -> u32 {
        self.0
    }
}

/// Clamps `value` to `-limit..=limit`. `Ord::clamp` cannot be called in a `const fn`.
const fn clamp(value: i32, limit: i32) -> i32 {
    if value > limit {
        limit
    } else if value < -limit {
        -limit
    } else {
        value
    }
}
