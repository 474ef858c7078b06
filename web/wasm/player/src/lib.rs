//! The player for JavaScript. `src/player/engine.ts` is the other side.
//!
//! An instance holds one player. Each export is one of its methods, with numbers in JavaScript's
//! units. Blobs and names arrive in the *inbox*, which the caller fills before the call. Read
//! `state.rs` first.
//!
//! It leaves out `std`, whose allocator and panic messages would add a fifth to its size. `unsafe` serves
//! the exports under their own names, the instance's one state, and `lent.rs`.
#![no_std]

extern crate alloc;

mod calls;
mod events;
mod lent;
mod state;
mod units;

#[global_allocator]
static ALLOCATOR: rlsf::SmallGlobalTlsf = rlsf::SmallGlobalTlsf::new();

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
