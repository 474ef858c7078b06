use serde::{Deserialize, Serialize};

/// A set of cargo features of this crate: those without which a track would sound wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Features(u32);

/// The name of each bit, from the lowest.
const NAMES: [&str; 0] = [];

impl Features {
    /// What this build of the player has.
    const BUILT: Self = Self(0);

    /// Whether the core player is enough.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The features' names. One that is newer than this player is called "unknown".
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (0..u32::BITS)
            .filter(move |bit| self.0 >> bit & 1 != 0)
            .map(|bit| NAMES.get(bit as usize).copied().unwrap_or("unknown"))
    }

    /// Those that this build of the player lacks.
    pub(crate) const fn missing(self) -> Self {
        Self(self.0 & !Self::BUILT.0)
    }
}
