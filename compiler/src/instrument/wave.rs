//! The waves that an instrument can have.

use fife_player::Features;
use fife_player::format::instrument::{self as format, PcmWave};

/// In the order that a mixture takes them: an oscillator, of which it can have one, comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wave {
    Sine,
    Fm,
    Table,
    Sample,
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
}

pub(super) const WAVES: [(&str, Wave); 10] = [
    ("pulse", Wave::Pulse),
    ("triangle", Wave::Triangle),
    ("saw", Wave::Saw),
    ("noise", Wave::Noise),
    ("short-noise", Wave::ShortNoise),
    ("sine", Wave::Sine),
    ("fm", Wave::Fm),
    ("table", Wave::Table),
    ("sample", Wave::Sample),
    ("square", Wave::Pulse),
];

impl Wave {
    pub fn name(self) -> &'static str {
        WAVES
            .iter()
            .find(|&&(_, wave)| wave == self)
            .map_or("", |&(name, _)| name)
    }

    pub fn is_oscillator(self) -> bool {
        self < Self::Pulse
    }

    pub fn is_noise(self) -> bool {
        self >= Self::Noise
    }

    pub fn code(self) -> u16 {
        match self {
            Self::Pulse => format::EdgeWave::Pulse as u16,
            Self::Triangle => format::EdgeWave::Triangle as u16,
            Self::Saw => format::EdgeWave::Saw as u16,
            Self::Noise => format::EdgeWave::Noise as u16,
            Self::ShortNoise => format::EdgeWave::ShortNoise as u16,
            Self::Sine => PcmWave::Sine as u16,
            Self::Fm => PcmWave::Fm as u16,
            Self::Table | Self::Sample => PcmWave::Sample as u16,
        }
    }

    pub fn feature(self) -> Features {
        match self {
            Self::Sine => Features::SINE,
            Self::Fm => Features::FM,
            Self::Table | Self::Sample => Features::SAMPLES,
            _ => Features::CORE,
        }
    }

    /// The usual RMS of the wave over its amplitude.
    pub fn strength(self) -> f64 {
        match self {
            Self::Pulse | Self::Noise | Self::ShortNoise => 1.0,
            Self::Sine | Self::Fm => 0.71,
            Self::Triangle | Self::Saw | Self::Table => 0.58,
            Self::Sample => 0.4,
        }
    }
}
