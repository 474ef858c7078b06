//! The integration loops in assembly, for the Cortex-M0, M0+ and M23.
//!
//! The compiler's loops spill registers, and take about twice the cycles. The firmware tests compare
//! these with the Rust in `integrator.rs`, which also asserts the layout, and in `bus.rs`.
#![allow(unsafe_code)]

mod mono;
mod stereo;

pub use mono::integrate_mono;
pub use stereo::integrate_stereo;
