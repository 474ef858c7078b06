//! The soft clipper, which rounds off peaks that would otherwise overflow 16 bits.

/// 75% of full scale. Samples up to this magnitude pass unchanged.
pub const KNEE: i32 = 24_576;
/// The curve covers `1 << CURVE_BITS` input values above the knee, up to 125% of full scale.
const CURVE_BITS: u32 = 14;

/// Soft-clips one sample.
#[inline(always)]
pub fn clip(value: i32) -> i16 {
    if is_above_knee(value) {
        clip_above_knee(value)
    } else {
        value as i16
    }
}

/// Applies [`clip`] to a slice, in passes that vectorise. Only a slice that reaches the knee is
/// clipped sample by sample.
#[inline(never)]
pub fn clip_all(values: &[i32], samples: &mut [i16]) {
    for (sample, value) in samples.iter_mut().zip(values) {
        *sample = (*value).clamp(i16::MIN.into(), i16::MAX.into()) as i16;
    }
    // The wrapping offset moves `-KNEE` to `i16::MIN`, so one maximum tests both knees.
    let highest = samples.iter().fold(i16::MIN, |highest, sample| {
        highest.max(sample.wrapping_add(i16::MIN + KNEE as i16))
    });
    if highest >= (2 * KNEE + i32::from(i16::MIN)) as i16 {
        samples
            .iter_mut()
            .zip(values)
            .for_each(|(sample, &value)| *sample = clip(value));
    }
}

#[inline(always)]
fn is_above_knee(value: i32) -> bool {
    !(-KNEE..KNEE).contains(&value)
}

/// Clips a sample at or beyond the knee, along the parabola `excess - excess² / 2^15`.
///
/// Its slope falls from one at the knee to zero at full scale. Adding 3 to one factor makes the
/// largest result 32,767 rather than 32,768.
#[cold]
#[inline(never)]
pub fn clip_above_knee(value: i32) -> i16 {
    let excess = (value.unsigned_abs() - KNEE as u32).min((1 << CURVE_BITS) - 1) as i32;
    let magnitude = KNEE + excess - ((excess * (excess + 3)) >> (CURVE_BITS + 1));
    (if value < 0 { -magnitude } else { magnitude }) as i16
}

#[cfg(test)]
mod tests {
    use super::{clip, clip_all};

    #[test]
    fn the_vector_form_gives_the_same_samples() {
        for value in -70_000..70_000 {
            let mut samples = [0; 2];
            clip_all(&[9, value], &mut samples);
            assert_eq!(samples, [9, clip(value)]);
        }
    }

    #[test]
    fn the_knee_rises_smoothly_to_full_scale() {
        for value in 0..70_000 {
            assert!(
                (0..=1).contains(&(clip(value + 1) - clip(value))),
                "at {value}"
            );
            assert_eq!(clip(-value), -clip(value), "at {value}");
        }
        assert_eq!((clip(i32::MAX), clip(i32::MIN)), (32_767, -32_767));
    }
}
