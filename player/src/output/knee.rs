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
    use super::limit;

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
