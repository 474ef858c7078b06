//! The feature bits, by which a blob states what a player needs in order to play it.

use core::ops::BitOr;

use serde::Serialize;

use crate::config;

/// A set of this crate's cargo features, such as those that a track needs to sound right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Features(u32);

macro_rules! bits {
    ($($bit:literal $constant:ident $name:literal,)*) => {
        /// The name of each bit, from the lowest.
        const NAMES: &[&str] = &[$($name),*];

        #[doc(hidden)]
        impl Features {
            pub const CORE: Self = Self(0);
            $(pub const $constant: Self = Self(1 << $bit);)*
            /// The features of this build of the player.
            const BUILT: Self = Self($((config::$constant as u32) << $bit)|*);
        }
    };
}

bits! {
    0 ENVELOPE "envelope",
    1 LFO "lfo",
    2 SWEEP "sweep",
    3 ARPEGGIO "arpeggio",
    4 SINE "sine",
    5 FM "fm",
    6 MIX "mix",
    7 FILTER "filter",
    8 SAMPLES "samples",
    9 ADPCM "adpcm",
    10 AUTOMATION "automation",
    11 WAVETABLE "wavetable",
}

impl Features {
    /// Whether the set is empty, so that the core player is enough.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The cargo name of each feature. A feature newer than this player is named "unknown".
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (0..u32::BITS)
            .filter(move |bit| self.0 >> bit & 1 != 0)
            .map(|bit| NAMES.get(bit as usize).copied().unwrap_or("unknown"))
    }

    pub(crate) const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The features of this set that this build of the player lacks.
    pub(crate) const fn missing(self) -> Self {
        Self(self.0 & !Self::BUILT.0)
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
