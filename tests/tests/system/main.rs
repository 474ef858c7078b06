//! Tests that need tools from outside Rust. `tests/system.sh` installs the tools and runs these.

mod action;
mod adpcm;
mod alsa;
mod arduino;
mod boards;
mod browser;
mod c;
mod c_replay;
mod cmake;
mod convert;
mod games;
mod rp2040;
mod targets;
mod tutorial;
