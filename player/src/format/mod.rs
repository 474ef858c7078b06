//! The bytes of a blob, as `docs/format.md` specifies them.
//!
//! The compiler writes with the types that the player reads with. They are no part of the API.

mod crc;
mod features;
mod header;
pub mod instrument;
pub mod op;
mod reader;
pub mod sample;

pub use crc::crc16;
pub use features::Features;
pub use header::{Header, Meter, Tempo};
pub use op::Articulation;
pub(crate) use reader::Reader;

/// The first bytes of every blob.
pub const MAGIC: [u8; 4] = *b"FIFE";
/// The byte after [`MAGIC`].
pub const VERSION: u8 = 1;
/// The most streams in a blob.
pub const MAX_STREAMS: usize = 64;
