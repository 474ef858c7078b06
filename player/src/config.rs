//! The cargo features of this build as constants, and fields that exist only with a feature.
//!
//! A feature's code is always compiled, behind `if CONSTANT`. Without the feature, the optimiser
//! removes the code and its fields have no size. One build therefore type-checks the code of every
//! combination of features.

/// Defines a constant for each cargo feature, true if the feature is on.
macro_rules! features {
    ($($constant:ident = $name:literal),*) => {
        $(pub const $constant: bool = cfg!(feature = $name);)*
    };
}

features! {
    ENVELOPE = "envelope", LFO = "lfo", SWEEP = "sweep", ARPEGGIO = "arpeggio", SINE = "sine",
    FM = "fm", MIX = "mix", FILTER = "filter", SAMPLES = "samples", ADPCM = "adpcm",
    AUTOMATION = "automation", WAVETABLE = "wavetable",
    STEREO = "stereo", CONTROLS = "controls", TRANSITIONS = "transitions", EFFECTS = "effects",
    LIVE = "live", EVENTS = "events", METERS = "meters", BITCRUSH = "bitcrush", ECHO = "echo",
    REVERB = "reverb", SIMULATION = "simulation", VOICE_LIMIT = "voice-limit"
}

/// Some oscillators compute every sample, rather than only their edges.
pub const PCM_OSCILLATORS: bool = SINE || SAMPLES || LIVE;
/// Oscillators or filters add samples to the mixer, which then pass through the DC blocker.
pub const PCM_SUM: bool = PCM_OSCILLATORS || FILTER;
/// The mixer has a buffer for samples, beside those for second differences.
pub const PCM_BUFFER: bool = PCM_SUM || WAVETABLE;
/// Sound effects or live notes share the voices with the music.
pub const SFX: bool = EFFECTS || LIVE;
/// Several playbacks can sound at once, so each voice records its owner.
pub const VOICE_OWNERS: bool = SFX || TRANSITIONS;
/// The game can change a note while it sounds.
pub const VOICE_CONTROLS: bool = VOICE_OWNERS || CONTROLS;
/// Each voice keeps its patch and its age, so that its note can change over time.
pub const MODULATION: bool = VOICE_CONTROLS
    || PCM_OSCILLATORS
    || ENVELOPE
    || LFO
    || SWEEP
    || ARPEGGIO
    || MIX
    || FILTER
    || STEREO;
/// Filtered or panned voices are rendered into a scratch buffer before they are mixed.
pub const VOICE_SCRATCH: bool = FILTER || STEREO;
/// Fades, pans, filter cutoffs and tails update at fixed times, so the synth counts its place in a block.
pub const CONTROL_RATE: bool = VOICE_CONTROLS || VOICE_SCRATCH || WAVETABLE;
/// The transport keeps track of the music's beats and held notes.
pub const MONITOR: bool = CONTROLS || TRANSITIONS || SFX || EVENTS;

/// The target is superscalar, has SIMD and has room for more code. It gets faster loops, which give
/// the same samples.
pub const DESKTOP_CPU: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
/// The modulators of several FM voices are computed together.
pub const BATCHED_FM: bool = DESKTOP_CPU && FM;

/// The type of a field that holds a `$type` if the constant `$feature` is true, and otherwise nothing.
macro_rules! feature_field {
    ($feature:ident, $type:ty) => {
        $crate::config::FeatureField<$type, { $crate::config::$feature as usize }>
    };
}
pub(crate) use feature_field;

/// An `Option` that is decided at compile time: `SLOTS` is 1 for a value, and 0 for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FeatureField<T, const SLOTS: usize>([T; SLOTS]);

impl<T, const SLOTS: usize> FeatureField<T, SLOTS> {
    /// Creates the field. `make` is called only in a build that has it.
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

    /// Stores `value`, or drops it in a build without the field.
    #[inline(always)]
    pub fn set(&mut self, value: T) {
        if let Some(slot) = self.get_mut() {
            *slot = value;
        }
    }

    /// The value, or `absent` in a build without the field.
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
