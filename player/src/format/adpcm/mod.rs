//! The IMA ADPCM decoder.

#[cfg(thumb1)]
mod thumb1;

/// The state of an IMA ADPCM decoder. It starts at zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)] // `thumb1.rs` relies on the order.
pub struct Adpcm {
    /// The predictor, which is the last sample.
    value: i16,
    /// The position in [`STEP_SIZES`].
    index: u16,
}

/// The IMA standard's step sizes. Each is about a tenth larger than the one before.
static STEP_SIZES: [u16; 89] = [
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66,
    73, 80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449,
    494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272,
    2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493,
    10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

impl Adpcm {
    /// Decodes the next sample from the low four bits of `code`: a sign and a three-bit magnitude.
    pub fn decode(&mut self, code: u8) -> i16 {
        let step = i32::from(
            STEP_SIZES
                .get(usize::from(self.index))
                .copied()
                .unwrap_or(0),
        );
        let mut change = step >> 3;
        for bit in 0..3 {
            if code & 4 >> bit != 0 {
                change += step >> bit;
            }
        }
        let value = i32::from(self.value) + if code & 8 == 0 { change } else { -change };
        self.value = value.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        // The standard's index table, as a formula: -1 for magnitudes below 4, then 2, 4, 6 and 8.
        self.index = match code & 7 {
            ..4 => self.index.saturating_sub(1),
            size => (self.index + 2 * u16::from(size - 3)).min(88),
        };
        self.value
    }

    /// Fills `out` from the codes of `data`, starting with code number `first`. It does nothing if
    /// the data are too short.
    #[inline(always)]
    pub(crate) fn decode_all(&mut self, data: &[u8], first: usize, out: &mut [i16]) {
        if first.saturating_add(out.len()).div_ceil(2) > data.len() {
            return;
        }
        #[cfg(thumb1)]
        thumb1::decode_all(self, data, first, out);
        #[cfg(not(thumb1))]
        for (sample, index) in out.iter_mut().zip(first..) {
            *sample = self.decode(data.get(index / 2).copied().unwrap_or(0) >> (index % 2 * 4));
        }
    }
}
