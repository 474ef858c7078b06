//! Holds a compiled tune to a budget of cycles or bytes, for `fife check` and `BuildScript`.
//!
//! The input is a [`Tune`](crate::Tune), from a source or a bare blob. The output is an error that names the
//! dearest bars and instruments. The command shares this module with the library, and it is no part
//! of the API. Read `cycles.rs` first.

mod bytes;
mod cycles;
mod names;

pub use bytes::check_bytes;
pub use cycles::check_cycles;
