//! What a blob costs on a Cortex-M0+, and which of its notes a small player cuts short.
//!
//! The input is a [`Blob`](crate::Blob) and a [`Device`](crate::export::Device). The real player
//! renders the tune on the host and counts its work: every note, envelope step, edge and sample. The
//! output is those counts, weighed in cycles. Start with [`Cycles`] for two figures, or [`Cost`] for
//! each block and each note. [`cut_notes`] lists what voice stealing takes away.
//!
//! ```
//! use fife::cost::Cycles;
//! use fife::export::{AudioFormat, Channels, Device};
//!
//! let source = fife::Source::new("X:1\nL:1/4\nK:C\nCDEF|[CEGc]4|]\n");
//! let compilation = fife::compile(&source, &fife::Options::default());
//! let blob = compilation.tunes[0].blob().unwrap();
//!
//! let device = Device::new(AudioFormat::new(22_050, Channels::Mono), 8.try_into().ok());
//! let cycles = Cycles::new(blob, device);
//! assert!(cycles.mean < cycles.worst_block);
//! ```
//!
//! The figures are in cycles a sample, or a frame in stereo. They are for the player's default
//! features at `opt-level = "s"` with LTO, blocks of [`BLOCK_FRAMES`], and no wait states. They are
//! the same on every host.

mod blocks;
mod cuts;
mod playthrough;
mod tally;
#[rustfmt::skip]
mod weights;

pub(crate) use blocks::blocks_over;
pub use blocks::{Block, Cost, Cycles, Share};
pub use cuts::{CutNote, cut_notes};
pub use playthrough::BLOCK_FRAMES;
