//! Validates the arguments that C passes, and converts them to the player's types.

use core::ffi::{CStr, c_char};
use core::ops::RangeInclusive;
use core::slice;
use core::time::Duration;

use fife_player::{Interval, Looping, Pan, Volume};

use crate::{CallResult, FifeStatus};

/// For `passes`: loop until stopped.
pub const FIFE_ENDLESS: u32 = 0;

/// Returns `value`, or `BadArgument` if it is outside `range`.
pub fn in_range<T: PartialOrd>(value: T, range: RangeInclusive<T>) -> CallResult<T> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(FifeStatus::BadArgument)
    }
}

pub fn volume(percent: u32) -> CallResult<Volume> {
    Ok(Volume::percent(in_range(percent, 0..=100)? as u8))
}

pub fn pan(percent: i32) -> CallResult<Pan> {
    Ok(Pan::percent(in_range(percent, -100..=100)? as i8))
}

pub fn interval(cents: i32) -> CallResult<Interval> {
    Ok(Interval::cents(in_range(cents, -12_700..=12_700)? as i16))
}

pub fn looping(passes: u32) -> CallResult<Looping> {
    match in_range(passes, 0..=u16::MAX.into())? {
        FIFE_ENDLESS => Ok(Looping::Endless),
        passes => Ok(Looping::Times(passes as u16)),
    }
}

pub fn time(milliseconds: u32) -> Duration {
    // `Duration::from_millis` would link a 64-bit division routine into the firmware.
    Duration::new(
        (milliseconds / 1_000).into(),
        milliseconds % 1_000 * 1_000_000,
    )
}

/// Checks that `pointer` is aligned and not null, and that `count` items can form a slice.
pub fn check_pointer<T>(pointer: *const T, count: usize) -> CallResult {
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

/// Reads a zero-terminated string, or returns `BadArgument` if it is not UTF-8.
pub unsafe fn text<'a>(pointer: *const c_char) -> CallResult<&'a str> {
    check_pointer(pointer, 1)?;
    unsafe { CStr::from_ptr(pointer) }
        .to_str()
        .map_err(|_| FifeStatus::BadArgument)
}

/// Makes a slice of an output buffer. The buffer is zeroed first, since C may pass it uninitialised.
pub unsafe fn buffer<'a, T>(pointer: *mut T, count: usize) -> CallResult<&'a mut [T]> {
    check_pointer(pointer, count)?;
    unsafe {
        pointer.write_bytes(0, count);
        Ok(slice::from_raw_parts_mut(pointer, count))
    }
}

/// Writes a result through an output pointer. `value` is not called if the pointer is bad.
pub unsafe fn write_out<T>(out: *mut T, value: impl FnOnce() -> T) -> CallResult {
    check_pointer(out, 1)?;
    unsafe { out.write(value()) };
    Ok(())
}
