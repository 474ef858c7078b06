//! Runs random sequences of calls against a model of `docs/transport.md`, and against a controller.
//!
//! `properties.rs` has the checks, so read it first. `cases.rs` keeps the faults that they found.

mod cases;
mod driver;
mod model;
mod properties;
mod tracks;
