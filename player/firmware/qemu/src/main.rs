//! Plays the conformance sequence into the host's file `samples.raw`, by semihosting.
//!
//! The exit status is 1 if a blob is refused, 2 or 3 if the file cannot be created or written, and
//! 4 after a panic.
#![no_std]
#![no_main]

#[cfg(target_arch = "arm")]
use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
use riscv_rt::entry;
use semihosting::fd::OwnedFd;
use semihosting::fs::File;
use semihosting::process::exit;
use semihosting::sys::arm_compat::syscall::{OperationNumber, ParamRegR, syscall_readonly};

#[entry]
fn main() -> ! {
    let Ok(file) = File::create(c"samples.raw") else {
        exit(2)
    };
    let file = OwnedFd::from(file).into_raw_fd();
    let played = conformance::run(&mut |samples| {
        // A raw call, since `File::write` links panic code. The test looks for such code to prove
        // that the player has none.
        let request = [
            ParamRegR::raw_fd(file),
            ParamRegR::ptr(samples.as_ptr()),
            ParamRegR::usize(size_of_val(samples)),
        ];
        // SAFETY: The host reads only the samples' own bytes.
        let unwritten =
            unsafe { syscall_readonly(OperationNumber::SYS_WRITE, ParamRegR::block(&request)) };
        if unwritten.usize() != 0 {
            exit(3);
        }
    });
    exit(played.is_err().into())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(4)
}
