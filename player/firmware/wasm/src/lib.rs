//! Plays the conformance sequence, and passes its samples to an imported function.
#![no_std]

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Copies `count` samples out of the module's memory.
    safe fn write_samples(samples: *const i16, count: usize);
}

/// Plays the sequence, and returns whether every blob was accepted.
// SAFETY: Nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn run() -> bool {
    conformance::run(&mut |samples| write_samples(samples.as_ptr(), samples.len())).is_ok()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
