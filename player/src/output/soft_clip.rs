//! The soft limit on the output.

/// Samples up to this size pass unchanged. Larger ones bend along a parabola to full scale.
pub const KNEE: i32 = 24_576;
const KNEE_BITS: u32 = 14;

#[inline(always)]
pub fn limit(value: i32) -> i16 {
    if is_past(value) {
        soften(value)
    } else {
        value as i16
    }
}

/// In passes that are each vectorised.
#[inline(never)]
pub fn limit_all(values: &[i32], samples: &mut [i16]) {
    for (sample, value) in samples.iter_mut().zip(values) {
        *sample = (*value).clamp(i16::MIN.into(), i16::MAX.into()) as i16;
    }
    // With the lower knee moved to the least value, what is past either knee is above the upper.
    let most = samples.iter().fold(i16::MIN, |most, it| {
        most.max(it.wrapping_add(i16::MIN + KNEE as i16))
    });
    if most >= (2 * KNEE + i32::from(i16::MIN)) as i16 {
        samples
            .iter_mut()
            .zip(values)
            .for_each(|(sample, &value)| *sample = limit(value));
    }
}

#[inline(always)]
fn is_past(value: i32) -> bool {
    !(-KNEE..KNEE).contains(&value)
}

#[cold]
#[inline(never)]
pub fn soften(value: i32) -> i16 {
    let excess = (value.unsigned_abs() - KNEE as u32).min((1 << KNEE_BITS) - 1) as i32;
    let size = KNEE + excess - ((excess * (excess + 3)) >> (KNEE_BITS + 1));
    (if value < 0 { -size } else { size }) as i16
}

#[cfg(test)]
mod tests {
    use super::{limit, limit_all};

    #[test]
    fn the_vector_form_gives_the_same_samples() {
        for value in -70_000..70_000 {
            let mut samples = [0; 2];
            limit_all(&[9, value], &mut samples);
            assert_eq!(samples, [9, limit(value)]);
        }
    }

    #[test]
    fn the_knee_rises_smoothly_to_full_scale() {
        for value in 0..70_000 {
            assert!(
                (0..=1).contains(&(limit(value + 1) - limit(value))),
                "at {value}"
            );
            assert_eq!(limit(-value), -limit(value), "at {value}");
        }
        assert_eq!((limit(i32::MAX), limit(i32::MIN)), (32_767, -32_767));
    }
}
