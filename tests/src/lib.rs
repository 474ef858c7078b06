//! Tools shared by the end-to-end tests.

pub mod binary;
pub mod sandbox;
