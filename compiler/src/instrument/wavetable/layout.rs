//! The shape of a wavetable: the length of its tables, and the keys of its registers.

use std::ops::RangeInclusive;

use fife_player::format::wavetable::MAX_TABLE_BITS;

use super::timbre::Target;

const MIN_TABLE_BITS: u8 = 3;
/// The header counts the registers in a semitone in 1/1,024.
const DENSITY_ONE: f64 = 1_024.0;
/// The header cannot put registers closer than 4 semitones, and a spectrum changes little in 5.
const MIN_SPACING_SEMITONES: usize = 5;
/// The most bytes of registers for a range of up to [`NARROW_SEMITONES`]. With the rest of its
/// record, an instrument then stays under 400 bytes.
const NARROW_MAX_BYTES: usize = 320;
const NARROW_SEMITONES: usize = 26;
/// A wider range may take this much more for each semitone: one of the longest registers an octave.
const BYTES_PER_FURTHER_SEMITONE: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The base-2 logarithm of the values in a table.
    pub table_bits: u8,
    pub first_key: u8,
    /// In 1/1,024, or zero for a single register.
    pub registers_per_semitone: u8,
    pub registers: usize,
}

impl Layout {
    /// The layouts that cover the target's pitches within its limit of bytes.
    pub fn candidates(target: &Target) -> Vec<Self> {
        let usage = target.usage;
        let span = usize::from(usage.highest_key - usage.lowest_key);
        let max_bytes =
            NARROW_MAX_BYTES + BYTES_PER_FURTHER_SEMITONE * span.saturating_sub(NARROW_SEMITONES);
        // A single register lies in the middle. A drum gets no more, or its sweep would make the
        // player blend them again and again.
        let mut shapes = vec![(usage.lowest_key + (span / 2) as u8, 0, 1)];
        let played = usage.lowest_key..=usage.highest_key;
        // Beyond the definition's registers its levels hold, as they do beyond those of a blob.
        let defined = target.defined_keys();
        let inner = *played.start().max(defined.start())..=*played.end().min(defined.end());
        if !target.is_unpitched() {
            shapes.extend(
                (inner != played)
                    .then(|| spread(inner))
                    .into_iter()
                    .flatten(),
            );
            shapes.extend(spread(played));
        }
        let of_every_length = |(first_key, registers_per_semitone, registers)| {
            (MIN_TABLE_BITS..=MAX_TABLE_BITS as u8).map(move |table_bits| Self {
                table_bits,
                first_key,
                registers_per_semitone,
                registers,
            })
        };
        let layouts = shapes.into_iter().flat_map(of_every_length);
        layouts
            .filter(|layout| layout.bytes() <= max_bytes)
            .collect()
    }

    /// Whether the two differ at most in the length of their tables.
    pub fn has_registers_of(&self, other: &Self) -> bool {
        *self
            == Self {
                table_bits: self.table_bits,
                ..*other
            }
    }

    /// The values in a table, which is also the most harmonics that it holds.
    pub fn length(self) -> usize {
        1 << self.table_bits
    }

    pub fn bytes(self) -> usize {
        2 * self.length() * self.registers
    }

    /// The pitch of a register.
    pub fn pitch(self, register: usize) -> f64 {
        let spacing = DENSITY_ONE / f64::from(self.registers_per_semitone.max(1));
        f64::from(self.first_key) + register as f64 * spacing
    }

    /// The place of `pitch` among the registers. Its fraction is the share of the upper one.
    pub fn position(self, pitch: f64) -> f64 {
        let density = f64::from(self.registers_per_semitone) / DENSITY_ONE;
        ((pitch - f64::from(self.first_key)) * density).clamp(0.0, (self.registers - 1) as f64)
    }
}

/// The first key, the density and the count of each way to spread several registers over `keys`.
fn spread(keys: RangeInclusive<u8>) -> impl Iterator<Item = (u8, u8, usize)> {
    let span = usize::from(keys.end().saturating_sub(*keys.start()));
    // One more among many registers changes little, so the counts grow by a fifth.
    let counts = std::iter::successors(Some(2), |count| Some(count + 1 + count / 5));
    counts
        .take_while(move |count| (count - 1) * MIN_SPACING_SEMITONES <= span)
        .map(move |count| {
            // Rounding up keeps the last register inside the range.
            let density = (DENSITY_ONE * (count - 1) as f64 / span as f64).ceil();
            (*keys.start(), density as u8, count)
        })
}
