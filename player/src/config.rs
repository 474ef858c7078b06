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
pub const PCM_OSCILLATORS: bool = SINE || SAMPLES || LIVE;
/// Sounds that share the voices with the music.
pub const SFX: bool = EFFECTS || LIVE;
/// Voices must know whose notes they play.
pub const VOICE_OWNERS: bool = SFX || TRANSITIONS;
/// The game can change a note while it sounds.
pub const VOICE_CONTROLS: bool = VOICE_OWNERS || CONTROLS;
/// Voices keep their instrument, and their age.
pub const MODULATION: bool = VOICE_CONTROLS
    || PCM_OSCILLATORS
    || ENVELOPE
    || LFO
    || SWEEP
    || ARPEGGIO
    || MIX
    || FILTER
    || STEREO;
/// Some voices are rendered apart before they are mixed.
pub const VOICE_SCRATCH: bool = FILTER || STEREO;
/// Slow changes step on a grid of samples.
pub const CONTROL_RATE: bool = VOICE_CONTROLS || VOICE_SCRATCH;
/// The music's beats and held notes are followed.
pub const MONITOR: bool = CONTROLS || TRANSITIONS || EFFECTS || EVENTS;

/// A processor with vectors, which does several instructions at once. Its faster loops give the same samples.
pub const DESKTOP_CPU: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
pub const BATCHED_FM: bool = DESKTOP_CPU && FM;

/// The type of a field that only a build with this constant has.
macro_rules! feature_field {
    ($feature:ident, $type:ty) => {
        $crate::config::FeatureField<$type, { $crate::config::$feature as usize }>
    };
}
pub(crate) use feature_field;

/// An `Option` that is settled at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FeatureField<T, const SLOTS: usize>([T; SLOTS]);

impl<T, const SLOTS: usize> FeatureField<T, SLOTS> {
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

impl<T: Default, const SLOTS: usize> Default for FeatureField<T, SLOTS> {
    #[inline(always)]
    fn default() -> Self {
        Self::with(T::default)
    }
}
