//! Tests that need tools from outside Rust. `tests/system.sh` installs the tools and runs these.

mod adpcm;
mod alsa;
mod browser;
mod c;
mod c_replay;
mod convert;
mod games;
mod targets;
mod tutorial;
