//! The table of what a definition can set.

use std::ops::RangeInclusive;

use fife_player::format::instrument::Wave;

use super::unit::Unit;

pub(super) const WAVES: [(&str, Wave); 5] = [
    ("pulse", Wave::Pulse),
    ("triangle", Wave::Triangle),
    ("saw", Wave::Saw),
    ("noise", Wave::Noise),
    ("short-noise", Wave::ShortNoise),
];

pub(crate) struct Spec {
    pub name: &'static str,
    pub unit: Unit,
    pub range: RangeInclusive<f64>,
    pub default: f64,
}

macro_rules! parameters {
    ($($parameter:ident: $name:literal, $unit:ident, $range:expr, $default:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Parameter { $($parameter),* }

        impl Parameter {
            pub const ALL: &[Self] = &[$(Self::$parameter),*];

            pub fn spec(self) -> Spec {
                match self {
                    $(Self::$parameter => {
                        Spec { name: $name, unit: Unit::$unit, range: $range, default: $default }
                    })*
                }
            }
        }
    };
}

const TIMES: RangeInclusive<f64> = 0.0..=60_000.0;

parameters! {
    Duty: "duty", Share, 0.01..=0.99, 0.5;
    Attack: "attack", Milliseconds, TIMES, 2.0;
    Decay: "decay", Milliseconds, TIMES, 0.0;
    Sustain: "sustain", Share, 0.0..=1.0, 1.0;
    Release: "release", Milliseconds, TIMES, 5.0;
    Level: "level", Decibels, -60.0..=24.0, 0.0;
    Pitch: "pitch", Pitch, 0.0..=127.0, 0.0;
    Transpose: "transpose", Cents, -9_600.0..=9_600.0, 0.0;
}
