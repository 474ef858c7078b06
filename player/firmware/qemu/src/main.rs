//! Plays the recital into the host's file `samples.raw`, by semihosting.
#![no_std]
#![no_main]

#[cfg(target_arch = "arm")]
use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
use riscv_rt::entry;
use semihosting::fs::File;
use semihosting::io::Write;
use semihosting::process::exit;

#[entry]
fn main() -> ! {
    let Ok(mut file) = File::create(c"samples.raw") else { exit(2) };
    let played = recital::perform(&mut |samples| {
        // SAFETY: An `i16` is two bytes with no padding. Both machines put the low one first.
        let bytes = unsafe { core::slice::from_raw_parts(samples.as_ptr().cast(), size_of_val(samples)) };
        if !file.write(bytes).is_ok_and(|written| written == bytes.len()) {
            exit(3);
        }
    });
    exit(played.is_err().into())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(4)
}
