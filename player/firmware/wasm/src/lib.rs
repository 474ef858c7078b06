//! Plays the recital into a function of the host's.
#![no_std]

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Reads so many samples from the module's memory.
    safe fn listen(samples: *const i16, count: usize);
}

/// Returns whether every blob was accepted.
// SAFETY: Nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn perform() -> bool {
    recital::perform(&mut |samples| listen(samples.as_ptr(), samples.len())).is_ok()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
