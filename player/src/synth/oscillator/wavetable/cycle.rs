//! The cycle that a wavetable voice plays: a bilinear blend of four stored tables.

use crate::format::wavetable::MAX_TABLE_BITS;

/// The base-2 logarithm of the values in a cycle.
pub const CYCLE_BITS: u32 = MAX_TABLE_BITS + 1;
const CYCLE_LEN: usize = 1 << CYCLE_BITS;

/// The values of a cycle, and the first again, so that interpolation need not wrap.
#[repr(transparent)]
pub struct Cycle(pub [i8; CYCLE_LEN + 1]);

impl Cycle {
    pub const SILENT: Self = Self([0; CYCLE_LEN + 1]);

    /// Blends the two registers around `position`, and in each the soft and the bright table. Both
    /// shares are in 1/256, and `table_bits` is at most [`MAX_TABLE_BITS`].
    #[inline(always)]
    pub fn blend(
        &mut self,
        registers: &[[u8; 2]],
        table_bits: u32,
        position: u32,
        brightness: u32,
    ) {
        let length = 1 << table_bits;
        let last_register = registers.len().saturating_sub(length);
        let from = |register: u32| {
            let start = ((register as usize) << table_bits).min(last_register);
            registers.get(start..).unwrap_or_default()
        };
        let (lower, upper) = (from(position >> 8), from((position >> 8) + 1));

        // One multiplication makes two products. With `soft | bright << 16` as one factor and
        // `bright_weight | soft_weight << 16` as the other, the top half is the weighted sum. The
        // four weights add up to 256, so neither half overflows.
        let upper_share = position & 255;
        let upper_bright = (upper_share * brightness) >> 8;
        let upper_weights = upper_bright | (upper_share - upper_bright) << 16;
        let lower_weights = (brightness | (256 - brightness) << 16) - upper_weights;
        let pair = |&[soft, bright]: &[u8; 2]| u32::from(soft) | u32::from(bright) << 16;

        let values = self.0.get_mut(..length).unwrap_or_default();
        for ((value, lower), upper) in values.iter_mut().zip(lower).zip(upper) {
            let sum = pair(lower)
                .wrapping_mul(lower_weights)
                .wrapping_add(pair(upper).wrapping_mul(upper_weights));
            // The addition rounds, and turns offset binary into two's complement.
            *value = (sum.wrapping_add(0x8080_0000) >> 24) as i8;
        }
        // Every later value is minus its mirror image in the first whole cycle.
        let mask = (2 * length - 1) % CYCLE_LEN;
        for index in length..CYCLE_LEN + 1 {
            let mirrored = self.0.get(!index & mask).copied().unwrap_or(0);
            if let Some(value) = self.0.get_mut(index) {
                *value = mirrored.wrapping_neg();
            }
        }
    }
}
