//! Which cargo features this build has, and fields that exist only with them.
//!
//! Code for a feature is always compiled, behind a constant. The optimiser removes it, and its
//! fields have no size, so that one type checks for every mixture of features.

macro_rules! features {
    ($($constant:ident = $name:literal),*) => {
        $(pub const $constant: bool = cfg!(feature = $name);)*
    };
}

features! {
    ENVELOPE = "envelope", LFO = "lfo", SWEEP = "sweep", ARPEGGIO = "arpeggio", SINE = "sine",
    FM = "fm", MIX = "mix", FILTER = "filter", SAMPLES = "samples", ADPCM = "adpcm",
    STEREO = "stereo", CONTROLS = "controls", TRANSITIONS = "transitions", EFFECTS = "effects",
    LIVE = "live", EVENTS = "events", METERS = "meters", BITCRUSH = "bitcrush", ECHO = "echo"
}

/// Waves that are worked out sample by sample.
pub const OSCILLATORS: bool = SINE || SAMPLES || LIVE;
/// Sounds that share the voices with the music.
pub const GUESTS: bool = EFFECTS || LIVE;
/// Voices must know whose notes they play.
pub const OWNERS: bool = GUESTS || TRANSITIONS;
/// The game can change a note while it sounds.
pub const TRIM: bool = OWNERS || CONTROLS;
/// Voices keep their instrument, and their age.
pub const MOTION: bool =
    TRIM || OSCILLATORS || ENVELOPE || LFO || SWEEP || ARPEGGIO || MIX || FILTER || STEREO;
/// Some voices are rendered apart before they are mixed.
pub const APART: bool = FILTER || STEREO;
/// Slow changes step on a grid of samples.
pub const GRID: bool = TRIM || APART;
/// The music's beats and held notes are followed.
pub const TRACKER: bool = CONTROLS || TRANSITIONS || EFFECTS || EVENTS;

/// A processor with vectors, which does several instructions at once. Its faster loops give the same samples.
pub const WIDE: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
pub const WIDE_FM: bool = WIDE && FM;

/// The type of a field that only a build with this constant has.
macro_rules! optional {
    ($feature:ident, $type:ty) => {
        $crate::has::Optional<$type, { $crate::has::$feature as usize }>
    };
}
pub(crate) use optional;

/// An `Option` that is settled at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Optional<T, const SLOTS: usize>([T; SLOTS]);

impl<T, const SLOTS: usize> Optional<T, SLOTS> {
    #[inline(always)]
    pub fn with(make: impl Fn() -> T) -> Self {
        Self(core::array::from_fn(|_| make()))
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.0.first()
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()
    }

    #[inline(always)]
    pub fn set(&mut self, value: T) {
        if let Some(slot) = self.get_mut() {
            *slot = value;
        }
    }

    /// The value, or `absent` in a build without it.
    #[inline(always)]
    pub fn or(&self, absent: T) -> T
    where
        T: Copy,
    {
        self.get().copied().unwrap_or(absent)
    }
}

impl<T: Default, const SLOTS: usize> Default for Optional<T, SLOTS> {
    #[inline(always)]
    fn default() -> Self {
        Self::with(T::default)
    }
}
