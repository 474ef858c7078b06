//! The waves that an instrument can have.

use fife_player::Features;
use fife_player::format::instrument::{self as format, PcmWave};

/// A wave. List PCM waves first: a mix is sorted in this order, and its PCM wave must lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wave {
    Sine,
    Fm,
    Table,
    Sample,
    Harmonics,
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
}

/// The name of each wave. The first five are in the order of the choices of `core-wave`.
pub(super) const WAVES: [(&str, Wave); 11] = [
    ("pulse", Wave::Pulse),
    ("triangle", Wave::Triangle),
    ("saw", Wave::Saw),
    ("noise", Wave::Noise),
    ("short-noise", Wave::ShortNoise),
    ("sine", Wave::Sine),
    ("fm", Wave::Fm),
    ("table", Wave::Table),
    ("sample", Wave::Sample),
    ("harmonics", Wave::Harmonics),
    ("square", Wave::Pulse),
];

impl Wave {
    pub fn name(self) -> &'static str {
        WAVES
            .iter()
            .find(|&&(_, wave)| wave == self)
            .map_or("", |&(name, _)| name)
    }

    /// Whether the player computes this wave sample by sample, rather than from its edges.
    pub fn is_pcm(self) -> bool {
        match self {
            Self::Sine | Self::Fm | Self::Table | Self::Sample | Self::Harmonics => true,
            Self::Pulse | Self::Triangle | Self::Saw | Self::Noise | Self::ShortNoise => false,
        }
    }

    pub fn is_noise(self) -> bool {
        matches!(self, Self::Noise | Self::ShortNoise)
    }

    /// The wave's number in the blob format.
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
            Self::Harmonics => PcmWave::Wavetable as u16,
        }
    }

    /// The player feature that the wave needs.
    pub fn feature(self) -> Features {
        match self {
            Self::Sine => Features::SINE,
            Self::Fm => Features::FM,
            Self::Table | Self::Sample => Features::SAMPLES,
            Self::Harmonics => Features::WAVETABLE,
            Self::Pulse | Self::Triangle | Self::Saw | Self::Noise | Self::ShortNoise => {
                Features::CORE
            }
        }
    }

    /// The wave's RMS at an amplitude of 1: 1/√2 for a sine or a harmonic, 1/√3 for a ramp, and a typical value
    /// for a table or a sample.
    pub fn rms(self) -> f64 {
        match self {
            Self::Pulse | Self::Noise | Self::ShortNoise => 1.0,
            Self::Sine | Self::Fm | Self::Harmonics => 0.71,
            Self::Triangle | Self::Saw | Self::Table => 0.58,
            Self::Sample => 0.4,
        }
    }
}
