//! The blob format, as `docs/format.md` specifies it: its constants, its types and their decoders.
//!
//! The input is untrusted bytes, and the output is values that borrow from them. A decoder returns
//! `None` for malformed bytes, and never panics. Read `header.rs` first: the header holds the
//! instrument table (`instrument.rs`, `sample.rs`, `wavetable.rs`) and the streams of operations (`op.rs`).
//!
//! The format is released, so no code, field or parameter may be renumbered or moved. The compiler
//! writes blobs with these same types. Apart from those that the crate root re-exports, they are
//! not part of the API.

mod adpcm;
mod crc;
mod features;
mod header;
pub mod instrument;
pub mod op;
pub mod ramps;
mod reader;
pub mod sample;
pub mod wavetable;

pub use crc::crc16;
pub use features::Features;
pub use header::{Header, Meter, Tempo};
pub use op::Articulation;
pub(crate) use reader::Reader;

/// The first bytes of every blob.
pub const MAGIC: [u8; 4] = *b"FIFE";
/// The format's version, which is the byte after [`MAGIC`].
pub const VERSION: u8 = 1;
/// The most streams in a blob.
pub const MAX_STREAMS: usize = 64;
