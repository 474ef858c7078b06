//! Checks C's arguments, and gives them their types.

use core::ops::RangeInclusive;
use core::slice;
use core::time::Duration;

use fife_player::{Interval, Looping, Pan, Volume};

use crate::{FifeStatus, Outcome};

/// For `passes`: loop until stopped.
pub const FIFE_ENDLESS: u32 = 0;

pub fn within<T: PartialOrd>(value: T, range: RangeInclusive<T>) -> Outcome<T> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(FifeStatus::BadArgument)
    }
}

pub fn volume(percent: u32) -> Outcome<Volume> {
    Ok(Volume::percent(within(percent, 0..=100)? as u8))
}

pub fn pan(percent: i32) -> Outcome<Pan> {
    Ok(Pan::percent(within(percent, -100..=100)? as i8))
}

pub fn interval(cents: i32) -> Outcome<Interval> {
    Ok(Interval::cents(within(cents, -12_700..=12_700)? as i16))
}

pub fn looping(passes: u32) -> Outcome<Looping> {
    match within(passes, 0..=u16::MAX.into())? {
        FIFE_ENDLESS => Ok(Looping::Endless),
        passes => Ok(Looping::Times(passes as u16)),
    }
}

pub fn time(milliseconds: u32) -> Duration {
    // In 32 bits, which spares a firmware the long division.
    Duration::new(
        (milliseconds / 1_000).into(),
        milliseconds % 1_000 * 1_000_000,
    )
}

pub fn checked<T>(pointer: *const T, count: usize) -> Outcome {
    if pointer.is_null() {
        return Err(FifeStatus::Null);
    }
    let fits = count <= isize::MAX as usize / size_of::<T>().max(1);
    if pointer.is_aligned() && fits {
        Ok(())
    } else {
        Err(FifeStatus::BadArgument)
    }
}

/// A buffer to fill. It is cleared first, since C may hand it over uninitialised.
pub unsafe fn buffer<'a, T>(pointer: *mut T, count: usize) -> Outcome<&'a mut [T]> {
    checked(pointer, count)?;
    unsafe {
        pointer.write_bytes(0, count);
        Ok(slice::from_raw_parts_mut(pointer, count))
    }
}

pub unsafe fn give<T>(out: *mut T, value: impl FnOnce() -> T) -> Outcome {
    checked(out, 1)?;
    unsafe { out.write(value()) };
    Ok(())
}
