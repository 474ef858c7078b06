//! Builds the wavetable that a blob stores for a sound which is defined by its harmonics.
//!
//! The input is a [`Timbre`], and the [`Usage`] that one tune makes of it. The output is a
//! [`Wavetable`], as `docs/format.md` specifies it. Over the pitches of that usage, its alias at
//! 22,050 Hz is at least 35 dB under its harmonics. Nothing here knows about instruments.
//!
//! 1. `timbre` gives the spectra that are wanted at each pitch, from the text that `harmonics` reads.
//! 2. `layout` lists the table lengths and numbers of registers that are worth trying.
//! 3. `band_limit` lowers the harmonics of each register that would alias.
//! 4. `distance` rates what is left against what was wanted, and the best for its bytes is kept.
//! 5. `synthesis` turns its spectra into 8-bit half cycles.
//!
//! Read [`Wavetable::build`] first.

mod band_limit;
mod cache;
mod distance;
mod harmonics;
mod layout;
mod spectrum;
mod synthesis;
mod timbre;

pub(super) use harmonics::{Harmonics, HarmonicsName, LevelsError, Table};
pub(super) use spectrum::{Spectrum, hertz};
pub(crate) use timbre::Usage;
pub(super) use timbre::{Filter, Timbre};

use fife_player::format::wavetable::WavetableHeader;

use distance::Reference;
use layout::Layout;
use timbre::Target;

/// A larger wavetable is chosen only if it is 1 dB nearer to the definition for each so many bytes.
const BYTES_PER_DECIBEL: f64 = 384.0;

#[derive(Debug, PartialEq)]
pub(super) struct Wavetable {
    /// The header and the registers.
    pub bytes: Vec<u8>,
    /// The amplitude that a stored value of 128 stands for, if a harmonic at 0 dB has amplitude 1.
    pub scale: f64,
}

impl Wavetable {
    fn build(timbre: &Timbre, usage: Usage) -> Self {
        let target = Target::new(timbre, usage);
        let reference = Reference::new(&target);
        let mut candidates = Vec::new();
        for layouts in Layout::candidates(&target).chunk_by(Layout::has_registers_of) {
            let wanted: Vec<_> = (0..layouts[0].registers)
                .map(|register| target.spectra(layouts[0].pitch(register)))
                .collect();
            for &layout in layouts {
                let registers = band_limit::registers(&wanted, &target, layout);
                let distance = reference.distance(layout, &registers);
                let cost = distance + layout.bytes() as f64 / BYTES_PER_DECIBEL;
                candidates.push((cost, layout, registers));
            }
        }
        let (_, layout, registers) = (candidates.into_iter())
            .min_by(|one, other| one.0.total_cmp(&other.0))
            .expect("a single register is always a candidate");

        let (values, scale) = synthesis::tables(&registers, layout.length());
        let byte = |fraction: f64| (256.0 * fraction).round() as u8;
        let [start_brightness, end_brightness] = target.stored_brightness().map(byte);
        let [soft_noise, bright_noise] = target.noise().map(byte);
        let header = WavetableHeader {
            table_bits: layout.table_bits,
            first_key: layout.first_key,
            registers_per_semitone: layout.registers_per_semitone,
            start_brightness,
            end_brightness,
            velocity_sensitivity: timbre.velocity_sensitivity(),
            soft_noise,
            bright_noise,
        };
        Self {
            bytes: header.to_bytes().into_iter().chain(values).collect(),
            scale,
        }
    }
}
