//! The cycle that a wavetable voice plays: a bilinear blend of four stored tables.

#[cfg(thumb1)]
use super::thumb1::blend_tables;
use crate::format::wavetable::MAX_TABLE_BITS;
use crate::work::{self, Work};

/// The base-2 logarithm of the values in a cycle.
pub const CYCLE_BITS: u32 = MAX_TABLE_BITS + 1;
const CYCLE_LEN: usize = 1 << CYCLE_BITS;

/// Added to a weighted sum, this rounds its top byte, and turns offset binary into two's complement.
pub const BLEND_OFFSET: u32 = 0x8080_0000;

/// The values of a cycle, and the first again, so that interpolation need not wrap. The second half
/// is always minus the mirror image of the first, which `avx2.rs` relies on.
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
        let Some(last_register) = registers.len().checked_sub(length) else {
            return;
        };
        let table = |register: u32| {
            let start = ((register as usize) << table_bits).min(last_register);
            registers.get(start..start + length)
        };
        let (Some(lower), Some(upper), Some(values)) = (
            table(position >> 8),
            table((position >> 8) + 1),
            self.0.get_mut(..2 * length),
        ) else {
            return;
        };
        // Each pair of weights is `bright_weight | soft_weight << 16`. All four add up to 256.
        let upper_share = position & 255;
        let upper_bright = (upper_share * brightness) >> 8;
        let upper_weights = upper_bright | (upper_share - upper_bright) << 16;
        let lower_weights = (brightness | (256 - brightness) << 16) - upper_weights;
        if upper_weights != 0 {
            work::count_many(Work::BlendedUpperValue, length);
        }
        blend_tables(values, lower, upper, lower_weights, upper_weights);

        // A short cycle is doubled until it fills the buffer. The last pass copies one value.
        let mut filled = 2 * length;
        while let Some((done, rest)) = self.0.split_at_mut_checked(filled) {
            let count = filled.min(rest.len());
            if let (Some(from), Some(to)) = (done.get(..count), rest.get_mut(..count)) {
                to.copy_from_slice(from);
            }
            work::count(Work::CycleCopy);
            filled *= 2;
        }
    }
}

/// Fills the first half of `values` with the weighted sum of the tables, and the second half with
/// minus its mirror image.
///
/// One multiplication makes two products: the top half of `soft | bright << 16` times a pair of
/// weights is the weighted sum of the two.
#[cfg(not(thumb1))]
#[inline(always)]
fn blend_tables(
    values: &mut [i8],
    lower: &[[u8; 2]],
    upper: &[[u8; 2]],
    lower_weights: u32,
    upper_weights: u32,
) {
    let weigh = |&[soft, bright]: &[u8; 2], weights| {
        (u32::from(soft) | u32::from(bright) << 16).wrapping_mul(weights)
    };
    let (rising, falling) = values.split_at_mut(values.len() / 2);
    for (((value, mirrored), lower), upper) in rising
        .iter_mut()
        .zip(falling.iter_mut().rev())
        .zip(lower)
        .zip(upper)
    {
        let sum = weigh(lower, lower_weights).wrapping_add(weigh(upper, upper_weights));
        *value = (sum.wrapping_add(BLEND_OFFSET) >> 24) as i8;
        *mirrored = value.wrapping_neg();
    }
}
