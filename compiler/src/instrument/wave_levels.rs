//! The peak and the power of an instrument's wave, from which `arrange` chooses a track's gain.

use fife_player::format::wavetable::{NEUTRAL_LEVEL, WavetableHeader};

use super::model::Instrument;
use super::parameter::Parameter as P;
use super::wave::Wave;
use super::wavetable::hertz;

/// The size of a wave, as multiples of its instrument's amplitude.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WaveLevel {
    pub peak: f64,
    pub rms: f64,
}

impl WaveLevel {
    pub fn times(self, factor: f64) -> Self {
        Self {
            peak: self.peak * factor,
            rms: self.rms * factor,
        }
    }

    /// The level of a mix with `share` of `other`. It is an upper bound, and close if the two waves
    /// are alike.
    pub fn blend(self, other: Self, share: f64) -> Self {
        Self {
            peak: self.peak + (other.peak - self.peak) * share,
            rms: self.rms + (other.rms - self.rms) * share,
        }
    }
}

/// The levels of an instrument's wave at every pitch and brightness.
pub(crate) struct WaveLevels {
    /// The soft and the bright table of each register. Any wave but a wavetable has one register.
    registers: Vec<[WaveLevel; 2]>,
    header: WavetableHeader,
}

impl WaveLevels {
    /// The levels at the start of a note, and once its brightness has settled. `pitch` is the sounding
    /// one, and `level` is out of 127.
    pub fn of_note(&self, pitch: f64, level: f64) -> [WaveLevel; 2] {
        let (header, last) = (&self.header, self.registers.len() - 1);
        let semitones = pitch - f64::from(header.first_key);
        let place = (semitones * f64::from(header.registers_per_semitone) / 1_024.0)
            .clamp(0.0, last as f64);
        let below = place as usize;
        let (low, high) = (self.registers[below], self.registers[last.min(below + 1)]);
        let [soft, bright] =
            [0, 1].map(|table| low[table].blend(high[table], place - below as f64));
        let sensitivity = f64::from(header.velocity_sensitivity) / 4_096.0;
        let factor = 1.0 + sensitivity * (level - f64::from(NEUTRAL_LEVEL));
        [header.start_brightness, header.end_brightness]
            .map(|stored| soft.blend(bright, (factor * f64::from(stored) / 256.0).clamp(0.0, 1.0)))
    }
}

impl Instrument {
    /// Measures a built wavetable, and estimates any other wave.
    pub fn wave_levels(&self) -> WaveLevels {
        let Some((&header, values)) = self.wavetable_bytes().and_then(<[u8]>::split_first_chunk)
        else {
            return WaveLevels {
                registers: vec![[self.estimated_level(); 2]],
                header: WavetableHeader::default(),
            };
        };
        let header = WavetableHeader::from_bytes(header);
        // A detuned reading has half the amplitude, and so adds a quarter to the power.
        let second_reading = if self.get(P::Detune) == 0.0 { 0.0 } else { 0.5 };
        let measure = |pairs: &[[u8; 2]], table: usize| {
            let values = || {
                pairs
                    .iter()
                    .map(|pair| f64::from(pair[table]) / 128.0 - 1.0)
            };
            let power = values().map(|value| value * value).sum::<f64>() / pairs.len() as f64;
            WaveLevel {
                peak: values().map(f64::abs).fold(0.0, f64::max) * (1.0 + second_reading),
                rms: (power * (1.0 + second_reading * second_reading)).sqrt(),
            }
            .times(self.wavetable_scale())
        };
        let registers = (values.as_chunks().0.chunks(1 << header.table_bits))
            .map(|pairs| [0, 1].map(|table| measure(pairs, table)));
        WaveLevels {
            registers: registers.collect(),
            header,
        }
    }

    /// The level of waves that the player computes. Resonance raises the peak, and a narrow pulse has a
    /// higher peak and less power once its DC offset is removed. What a filter removes is not counted.
    fn estimated_level(&self) -> WaveLevel {
        let imbalance = 2.0 * (self.get(P::Duty) - 0.5).abs();
        let power_of = |wave: &Wave| match wave {
            Wave::Pulse => 1.0 - imbalance * imbalance,
            _ => wave.rms() * wave.rms(),
        };
        // The waves of a mix are uncorrelated, so their powers add.
        let power: f64 = self.waves.iter().map(power_of).sum();
        WaveLevel {
            peak: self.get(P::Resonance).max(1.0) * (1.0 + imbalance),
            rms: power.sqrt() / self.waves.len() as f64,
        }
    }

    /// The factor that K-weighting puts on the power of a note at this sounding pitch.
    pub fn k_weighting(&self, pitch: f64) -> f64 {
        let fundamental = hertz(pitch);
        if self.is_table_sound() {
            let [start, end] = self.brightness();
            let mut spectrum = self.timbre().spectrum(pitch, start.midpoint(end));
            let power = spectrum.power().max(f64::MIN_POSITIVE);
            spectrum.apply(|number| k_weighting(number * fundamental).sqrt());
            return spectrum.power() / power;
        }
        // The share of the power that lies in overtones, which are taken to be two octaves up.
        let overtones = match self.waves[0] {
            Wave::Sine | Wave::Triangle => 0.0,
            Wave::Noise | Wave::ShortNoise => 1.0,
            _ => 0.35,
        };
        (1.0 - overtones) * k_weighting(fundamental) + overtones * k_weighting(4.0 * fundamental)
    }

    /// The pitch that sounds for a written one.
    pub fn sounding_pitch(&self) -> impl Fn(f64) -> f64 + use<> {
        let (fixed, transposition) = (self.fixed_pitch(), self.get(P::Transpose) / 100.0);
        move |written| transposition + if fixed == 0.0 { written } else { fixed }
    }
}

/// The power gain of the K filter of ITU-R BS.1770, which weights frequencies by their loudness: a
/// double pole at 38 Hz, and a second-order shelf of 4 dB above 1,682 Hz.
fn k_weighting(hertz: f64) -> f64 {
    let square = |value: f64| value * value;
    let high_pass = square(hertz) / (square(hertz) + square(38.0));
    let shelf = square(square(hertz / 1_682.0));
    square(high_pass) * (1.0 + 2.51 * shelf) / (1.0 + shelf)
}
