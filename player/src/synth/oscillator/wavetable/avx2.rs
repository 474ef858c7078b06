//! The wavetable loop in AVX2, for the x86-64 processors that have it.
//!
//! It makes 32 samples in each pass, about three times as fast as the Rust in `reader.rs`, and a test
//! compares the two. The compiler cannot vectorise that loop, because each sample looks up the cycle.
//! Here half of the cycle stays in four registers, and byte shuffles look it up.
#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::cycle::{CYCLE_BITS, Cycle};
use super::reader::{CycleReader, FRACTION_BITS, FarSide, GAIN_SHIFT};
use crate::units::Pan;

// The loop has these shifts written out.
const _: () = assert!(CYCLE_BITS == 7 && FRACTION_BITS == 6 && GAIN_SHIFT == 17 && Pan::BITS == 4);

/// The 32-bit values in a vector.
const LANES: usize = 8;
/// The samples that one look-up gives.
const PASS_LEN: usize = 4 * LANES;

/// Proof that the processor and the operating system support AVX2.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// Asks the processor on the first call, and remembers its answer.
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        const UNKNOWN: u8 = 2;
        static IS_SUPPORTED: AtomicU8 = AtomicU8::new(UNKNOWN);
        if IS_SUPPORTED.load(Relaxed) == UNKNOWN {
            IS_SUPPORTED.store(is_supported().into(), Relaxed);
        }
        (IS_SUPPORTED.load(Relaxed) == 1).then_some(Self(()))
    }

    /// Adds the next `out.len()` samples to `out`, and a share of them to `far_side`.
    #[inline(always)]
    pub fn render_reader(
        self,
        reader: &mut CycleReader,
        cycle: &Cycle,
        out: &mut [i32],
        far_side: Option<FarSide>,
    ) {
        // SAFETY: `self` exists only if AVX2 is supported.
        unsafe { render(reader, cycle, out, far_side) }
    }
}

/// The test of `std::is_x86_feature_detected`, which `core` lacks.
#[cold]
fn is_supported() -> bool {
    /// In ECX of CPUID leaf 1: the operating system has enabled XGETBV, and the processor has AVX.
    const OSXSAVE_AND_AVX: u32 = 1 << 27 | 1 << 28;
    /// In XCR0: the operating system saves the XMM and YMM registers.
    const XMM_AND_YMM: u64 = 1 << 1 | 1 << 2;
    /// In EBX of CPUID leaf 7.
    const AVX2: u32 = 1 << 5;
    __cpuid(0).eax >= 7
        && __cpuid(1).ecx & OSXSAVE_AND_AVX == OSXSAVE_AND_AVX
        // SAFETY: OSXSAVE is set, so the instruction is enabled.
        && unsafe { _xgetbv(0) } & XMM_AND_YMM == XMM_AND_YMM
        && __cpuid_count(7, 0).ebx & AVX2 != 0
}

#[target_feature(enable = "avx2")]
fn render(reader: &mut CycleReader, cycle: &Cycle, out: &mut [i32], far_side: Option<FarSide>) {
    let half = HalfCycle::load(cycle);
    let mut phases = Ramp::new(reader.phase as i32, reader.step as i32);
    let mut gains = Ramp::new(reader.gain, reader.gain_step);
    reader.skip(out.len());
    let (mut far_samples, share) = match far_side {
        Some(FarSide { samples, share }) => (samples, share),
        None => (&mut [][..], 0),
    };
    let share = _mm256_set1_epi32(share);
    // The high half of each value is zero, so this multiplies the low halves alone.
    let mut scale = |values| _mm256_madd_epi16(values, _mm256_srai_epi32::<17>(gains.next()));
    let far_part = |scaled| _mm256_mullo_epi32(_mm256_srai_epi32::<4>(scaled), share);
    // Most segments are whole passes, which need no test of the length for each vector.
    let (passes, mut samples) = out.as_chunks_mut::<PASS_LEN>();
    for pass in passes {
        let [first, second, third, fourth] = half.interpolate(&mut phases);
        let scaled = [scale(first), scale(second), scale(third), scale(fourth)];
        let mut pass = &mut pass[..];
        for values in scaled {
            add_to_start(&mut pass, values);
        }
        if let Some(mut far_pass) = far_samples.split_off_mut(..PASS_LEN) {
            for values in scaled {
                add_to_start(&mut far_pass, far_part(values));
            }
        }
    }
    if samples.is_empty() {
        return;
    }
    for values in half.interpolate(&mut phases) {
        let scaled = scale(values);
        add_to_start(&mut samples, scaled);
        if !far_samples.is_empty() {
            add_to_start(&mut far_samples, far_part(scaled));
        }
        if samples.is_empty() {
            return;
        }
    }
}

/// Adds `values` to the first [`LANES`] of `samples`, or to as many as it has, and takes those away.
#[inline]
#[target_feature(enable = "avx2")]
fn add_to_start(samples: &mut &mut [i32], values: __m256i) {
    let all = core::mem::take(samples);
    let start = all.as_mut_ptr();
    if all.len() >= LANES {
        // SAFETY: the slice holds a whole vector.
        unsafe {
            let sums = _mm256_add_epi32(_mm256_loadu_si256(start.cast()), values);
            _mm256_storeu_si256(start.cast(), sums);
        }
        *samples = all.get_mut(LANES..).unwrap_or_default();
    } else {
        let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
        let mask = _mm256_cmpgt_epi32(_mm256_set1_epi32(all.len() as i32), lanes);
        // SAFETY: the mask selects only lanes that lie inside the slice.
        unsafe {
            let sums = _mm256_add_epi32(_mm256_maskload_epi32(start, mask), values);
            _mm256_maskstore_epi32(start, mask, sums);
        }
    }
}

/// A value that changes by a fixed step in each sample, for [`LANES`] samples at a time.
struct Ramp {
    values: __m256i,
    stride: __m256i,
}

impl Ramp {
    /// The first value is `last + step`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(last: i32, step: i32) -> Self {
        let counts = _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8);
        let changes = _mm256_mullo_epi32(_mm256_set1_epi32(step), counts);
        Self {
            values: _mm256_add_epi32(_mm256_set1_epi32(last), changes),
            stride: _mm256_set1_epi32(step.wrapping_mul(LANES as i32)),
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn next(&mut self) -> __m256i {
        let values = self.values;
        self.values = _mm256_add_epi32(values, self.stride);
        values
    }
}

/// The first 64 values of a cycle, in rows of 16. The rest of the cycle is their odd mirror image.
struct HalfCycle([__m256i; 4]);

impl HalfCycle {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(cycle: &Cycle) -> Self {
        // A shuffle stays within each 128-bit half of a register, so both halves hold the row.
        let row = |index: usize| {
            // SAFETY: the four rows lie inside the cycle's 129 bytes.
            let row = unsafe { _mm_loadu_si128(cycle.0.as_ptr().add(16 * index).cast()) };
            _mm256_broadcastsi128_si256(row)
        };
        Self([row(0), row(1), row(2), row(3)])
    }

    /// The wave at the next 32 phases. Each value is in the low half of its lane.
    ///
    /// Packing interleaves the 128-bit halves of its inputs, and unpacking restores their order.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn interpolate(&self, phases: &mut Ramp) -> [__m256i; 4] {
        // A place is 7 bits of index and 6 of fraction.
        let mut next_places = || {
            let first = _mm256_srli_epi32::<19>(phases.next());
            _mm256_packus_epi32(first, _mm256_srli_epi32::<19>(phases.next()))
        };
        let (early, late) = (next_places(), next_places());
        let indexes =
            _mm256_packus_epi16(_mm256_srli_epi16::<6>(early), _mm256_srli_epi16::<6>(late));
        let from = self.look_up(indexes);
        let to = self.look_up(_mm256_add_epi8(indexes, _mm256_set1_epi8(1)));
        // 255 × fraction + 64 has the weights 64 - fraction and fraction as its two bytes.
        let blend = |places, pairs| {
            let fractions = _mm256_and_si256(places, _mm256_set1_epi16(63));
            let spread = _mm256_mullo_epi16(fractions, _mm256_set1_epi16(255));
            _mm256_maddubs_epi16(_mm256_add_epi16(spread, _mm256_set1_epi16(64)), pairs)
        };
        let early = blend(early, _mm256_unpacklo_epi8(from, to));
        let late = blend(late, _mm256_unpackhi_epi8(from, to));
        let zero = _mm256_setzero_si256();
        [
            _mm256_unpacklo_epi16(early, zero),
            _mm256_unpackhi_epi16(early, zero),
            _mm256_unpacklo_epi16(late, zero),
            _mm256_unpackhi_epi16(late, zero),
        ]
    }

    /// The cycle's values at 32 indexes, each a byte that is taken modulo 128.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn look_up(&self, indexes: __m256i) -> __m256i {
        // All ones where bit 6 is set, which marks the second half of the cycle.
        let is_mirrored =
            _mm256_cmpgt_epi8(_mm256_setzero_si256(), _mm256_add_epi8(indexes, indexes));
        let folded = _mm256_and_si256(_mm256_xor_si256(indexes, is_mirrored), _mm256_set1_epi8(63));
        // Bits 0 to 3 choose the column. Bits 4 and 5 choose the row, once moved to the top bit.
        let column = |row| _mm256_shuffle_epi8(row, folded);
        let either = |even, odd| {
            _mm256_blendv_epi8(column(even), column(odd), _mm256_slli_epi16::<3>(folded))
        };
        let [first, second, third, fourth] = self.0;
        let values = _mm256_blendv_epi8(
            either(first, second),
            either(third, fourth),
            _mm256_slli_epi16::<2>(folded),
        );
        // Inverting the bits and subtracting -1 negates.
        _mm256_sub_epi8(_mm256_xor_si256(values, is_mirrored), is_mirrored)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::super::reader::render_reader;
    use super::*;

    #[test]
    fn detection_agrees_with_the_standard_library() {
        let expected = std::is_x86_feature_detected!("avx2");
        assert_eq!(Avx2::detect().is_some(), expected);
    }

    #[test]
    fn the_vector_form_gives_the_same_samples() {
        let Some(avx2) = Avx2::detect() else { return };
        let mut state = 1u64;
        let mut random = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 32) as u32
        };
        for case in 0..4_000 {
            let registers = [(); 128].map(|()| [random() as u8, random() as u8]);
            let mut cycle = Cycle::SILENT;
            // At the first register's softest, the cycle has the stored bytes, and so reaches -128.
            let [position, brightness] = [random() % 256, random() % 257].map(|it| it * (case % 2));
            cycle.blend(&registers, case % 7, position, brightness);
            let reader = CycleReader {
                phase: random(),
                gain: random() as i32,
                step: random(),
                gain_step: random() as i32,
            };
            let (length, share) = (random() as usize % 65, random() as i32 % 17);
            let before = [(); 2].map(|()| [(); 72].map(|()| random() as i32));
            let [vector, scalar] = [true, false].map(|is_vector| {
                let (mut reader, [mut out, mut far]) = (reader, before);
                let samples = &mut far[..length];
                let far_side = (share > 0).then_some(FarSide { samples, share });
                if is_vector {
                    avx2.render_reader(&mut reader, &cycle, &mut out[..length], far_side);
                } else {
                    render_reader(&mut reader, &cycle, &mut out[..length], far_side);
                }
                (out, far, reader.phase, reader.gain)
            });
            assert_eq!(vector, scalar, "case {case}");
        }
    }
}
