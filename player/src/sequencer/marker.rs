//! Finds a cue or a part label by its name.

use super::SequencerEvent;
use crate::format::Reader;
use crate::format::op::{self, Op, Stream};

/// The name of a cue or a part, as a hash, so that a command that holds it needs no lifetime.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct MarkerHash(u32);

/// How far a search for a marker has come.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MarkerSearch {
    Found,
    Missing,
    /// The search ran out of steps, and can go on from this byte of the stream.
    Unfinished(usize),
}

impl MarkerHash {
    /// Hashes a name with 32-bit FNV-1a.
    pub fn of(name: &[u8]) -> Self {
        Self(name.iter().fold(0x811C_9DC5, |hash: u32, &byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        }))
    }

    /// Whether `event` is a cue or a part of this name.
    #[inline(never)]
    pub fn names(self, event: &SequencerEvent) -> bool {
        let name = match event {
            SequencerEvent::Part(label) => Some(core::slice::from_ref(label)),
            SequencerEvent::Meta(meta) => op::cue_in(meta),
            _ => None,
        };
        name.map(Self::of) == Some(self)
    }

    /// Decodes up to `steps` operations of a track's `streams`, from byte `from` of the first.
    ///
    /// Every marker is in the first stream, and is written out before any call repeats it. So the
    /// search reads that stream's bytes once, and follows no calls.
    pub fn search(self, streams: &[u8], from: usize, steps: u32) -> MarkerSearch {
        let Some(stream) = Reader(streams).record().and_then(Stream::new) else {
            return MarkerSearch::Missing;
        };
        let mut ops = Reader(stream.ops.get(from..).unwrap_or_default());
        for _ in 0..steps {
            let event = match stream.decode(&mut ops) {
                None => return MarkerSearch::Missing,
                Some(Op::Part(label)) => SequencerEvent::Part(label),
                Some(Op::Meta(meta)) => SequencerEvent::Meta(meta),
                Some(_) => continue,
            };
            if self.names(&event) {
                return MarkerSearch::Found;
            }
        }
        MarkerSearch::Unfinished(stream.ops.len().wrapping_sub(ops.0.len()))
    }

    /// Whether the track with these `streams` has the marker.
    pub fn is_in(self, streams: &[u8]) -> bool {
        self.search(streams, 0, u32::MAX) == MarkerSearch::Found
    }
}
