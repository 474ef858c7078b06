//! The delta buffer: a signal stored as second differences, and its integration into samples.
//!
//! A wave made of straight lines has a second difference of zero except at its edges. An oscillator
//! therefore writes a few values for each edge, whatever the sample rate, and one pass integrates
//! the sum of all voices twice. The input is steps and changes of slope at fractional times. The
//! output is soft-clipped samples, [`LATENCY`] samples late.
//!
//! The invariant: the first integrator, of slope, does not leak. A voice that ends, is stolen or
//! changes pitch must subtract exactly the slope that it added. The second integrator, of level,
//! leaks. That blocks DC, and lets rounding errors in the level decay.
//!
//! Read `delta.rs` first, then `integrator.rs`.

mod bus;
mod delta;
mod integrator;
mod kernel;
mod pan_bus;
#[cfg(thumb1)]
mod thumb1;

pub use bus::Bus;
pub use delta::{BLOCK_LEN, DeltaBuffer, LATENCY, OVERLAP};
pub use integrator::{Addend, DIRECT_BITS, Integrator};
pub use kernel::KERNEL_BITS;
pub use pan_bus::PanBus;
