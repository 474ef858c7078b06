//! The table of the numeric parameters that a definition can set.
//!
//! A [`Parameter`] is in the user's units. `patch.rs` converts it to the blob format's `Param`.

use std::ops::RangeInclusive;

use super::unit::Unit;

/// One row of the table.
pub(crate) struct Spec {
    pub name: &'static str,
    pub unit: Unit,
    pub range: RangeInclusive<f64>,
    pub default: f64,
    pub requirement: Requirement,
}

/// What an instrument must have for a parameter to change its sound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Requirement {
    Any,
    Pulse,
    Noise,
    /// A mixture, or a table sound, which can read its cycle twice.
    Detunable,
    Lfo,
    Sweep,
    Filter,
    /// A filter that the player runs. That of a table sound is applied by the compiler.
    RunningFilter,
    Fm,
    Sample,
    Harmonics,
}

/// Declares [`Parameter`] from rows of `Variant: name, unit, range, default;`, grouped by
/// [`Requirement`].
macro_rules! parameters {
    ($($requirement:ident { $($parameter:ident: $name:literal, $unit:expr, $range:expr, $default:expr;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Parameter { $($($parameter,)*)* }

        impl Parameter {
            pub const ALL: &[Self] = &[$($(Self::$parameter,)*)*];

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($($name => Some(Self::$parameter),)*)*
                    _ => None,
                }
            }

            pub fn spec(self) -> &'static Spec {
                use Unit::*;
                static SPECS: &[Spec] = &[
                    $($(Spec {
                        name: $name,
                        unit: $unit,
                        range: $range,
                        default: $default,
                        requirement: Requirement::$requirement,
                    },)*)*
                ];
                &SPECS[self as usize]
            }
        }
    };
}

const TIMES: RangeInclusive<f64> = 0.0..=60_000.0;
const FRACTIONS: RangeInclusive<f64> = 0.0..=1.0;
const INTERVALS: RangeInclusive<f64> = -9_600.0..=9_600.0;
/// The range of a [`Unit::Choice`], whose value is always the index of one of its words.
const ANY_CHOICE: RangeInclusive<f64> = 0.0..=f64::MAX;
const OPERATOR_WAVES: Unit = Unit::Choice(&["sine", "half", "abs", "quarter"]);

parameters! {
    Any {
        Delay: "delay", Milliseconds, TIMES, 0.0;
        Attack: "attack", Milliseconds, TIMES, 2.0;
        Hold: "hold", Milliseconds, TIMES, 0.0;
        Decay: "decay", Milliseconds, TIMES, 0.0;
        Sustain: "sustain", Fraction, FRACTIONS, 1.0;
        Release: "release", Milliseconds, TIMES, 5.0;
        Curve: "curve", Choice(&["linear", "exponential"]), ANY_CHOICE, 0.0;
        DecayTracking: "decay-tracking", Fraction, 0.0..=2.0, 0.0;
        Length: "length", Milliseconds, TIMES, 0.0;
        Level: "level", Decibels, -60.0..=24.0, 0.0;
        Pan: "pan", Pan, -1.0..=1.0, 0.0;
        Left: "left", Fraction, FRACTIONS, 1.0;
        Right: "right", Fraction, FRACTIONS, 1.0;
        Pitch: "pitch", Pitch, 0.0..=127.0, 0.0;
        Transpose: "transpose", Cents, INTERVALS, 0.0;
        Vibrato: "vibrato", Cents, 0.0..=2_400.0, 0.0;
        Tremolo: "tremolo", Fraction, FRACTIONS, 0.0;
        Sweep: "sweep", Cents, INTERVALS, 0.0;
        Glide: "glide", Milliseconds, TIMES, 0.0;
        Arpeggio: "arpeggio", Milliseconds, TIMES, 0.0;
        Cutoff: "cutoff", Hertz, 20.0..=20_000.0, 0.0;
        CutoffInterval: "cutoff-interval", Cents, INTERVALS, 0.0;
        CoreWave: "core-wave", Choice(&["nearest", "pulse", "triangle", "saw", "noise", "short-noise"]), ANY_CHOICE, 0.0;
        Program: "program", Number, 0.0..=127.0, 80.0;
        Drum: "drum", Number, 0.0..=127.0, 0.0;
    }
    Pulse {
        Duty: "duty", Fraction, 0.01..=0.99, 0.5;
        DutyDepth: "duty-depth", Fraction, 0.0..=0.5, 0.0;
        DutySweep: "duty-sweep", Fraction, -1.0..=1.0, 0.0;
    }
    Noise {
        Clock: "clock", Hertz, 100.0..=96_000.0, 0.0;
    }
    Detunable {
        Detune: "detune", Cents, 0.0..=2_400.0, 0.0;
    }
    Lfo {
        LfoRate: "lfo-rate", Hertz, 0.01..=60.0, 5.5;
        LfoDelay: "lfo-delay", Milliseconds, TIMES, 0.0;
    }
    Sweep {
        SweepTime: "sweep-time", Milliseconds, 1.0..=60_000.0, 200.0;
        SweepCurve: "sweep-curve", Choice(&["exponential", "linear"]), ANY_CHOICE, 0.0;
    }
    Filter {
        Filter: "filter", Choice(&["lowpass", "bandpass", "highpass"]), ANY_CHOICE, 0.0;
        Resonance: "resonance", Number, 0.5..=8.0, 0.7;
    }
    RunningFilter {
        CutoffSweep: "cutoff-sweep", Cents, INTERVALS, 0.0;
    }
    Fm {
        Ratio: "ratio", Number, 0.125..=32.0, 1.0;
        Index: "index", Number, 0.0..=25.0, 1.0;
        IndexTracking: "index-tracking", Fraction, 0.0..=2.0, 0.0;
        Feedback: "feedback", Number, 0.0..=12.6, 0.0;
        Carrier: "carrier", OPERATOR_WAVES, ANY_CHOICE, 0.0;
        Modulator: "modulator", OPERATOR_WAVES, ANY_CHOICE, 0.0;
        Mode: "mode", Choice(&["fm", "additive"]), ANY_CHOICE, 0.0;
        ModAttack: "mod-attack", Milliseconds, TIMES, 0.0;
        ModDecay: "mod-decay", Milliseconds, TIMES, 0.0;
        ModSustain: "mod-sustain", Fraction, FRACTIONS, 1.0;
        ModRelease: "mod-release", Milliseconds, TIMES, 0.0;
    }
    Harmonics {
        Brightness: "brightness", Fraction, FRACTIONS, 1.0;
        EndBrightness: "end-brightness", Fraction, FRACTIONS, 1.0;
        BrightnessTime: "brightness-time", Milliseconds, TIMES, 1_000.0;
        VelocityBrightness: "velocity-brightness", Fraction, 0.0..=4.0, 1.0;
        Noise: "noise", Fraction, FRACTIONS, 0.0;
        SoftNoise: "soft-noise", Fraction, FRACTIONS, 0.0;
    }
    Sample {
        Root: "root", Pitch, 0.0..=127.0, 60.0;
        SampleRate: "sample-rate", Hertz, 1_000.0..=96_000.0, 22_050.0;
        Encoding: "encoding", Choice(&["adpcm", "8bit"]), ANY_CHOICE, 0.0;
        Loop: "loop", Choice(&["off", "on"]), ANY_CHOICE, 0.0;
        LoopStart: "loop-start", Milliseconds, TIMES, 0.0;
        LoopEnd: "loop-end", Milliseconds, TIMES, 0.0;
    }
}
