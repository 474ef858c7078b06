//! Limits on the size of a file and its tunes, which bound the parser's time and memory.

use super::diagnostic::Diagnostic;
use super::span::Span;
use crate::codes;
use alloc::format;

/// What each byte of a tune's text adds to its share of a limit.
const ALLOWANCE_PER_BYTE: usize = 100;

/// The most that a file and each of its tunes may hold. Parsing stops with an error at the first
/// limit that is exceeded.
///
/// So that a small file cannot cause much work, the limits on events, notes and macro bytes are
/// divided among the tunes of a book. Each tune gets `limit / tunes + 100 × its size in bytes`, up
/// to the whole limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the file.
    pub file_bytes: usize,
    /// Tunes in the file.
    pub tunes: usize,
    /// Voices in a tune.
    pub voices: usize,
    /// Chords, bar lines and other [`Event`](crate::Event)s, in all voices.
    pub events: usize,
    /// Notes as written, in all voices.
    pub notes: usize,
    /// Notes in one chord.
    pub chord_notes: usize,
    /// The depth of tuplets and of brackets in a part order, and opening brackets in a row.
    pub nesting: usize,
    /// Parts in the playing order, once its counts are multiplied out.
    pub parts: usize,
    /// Macros that `m:` fields define.
    pub macros: usize,
    /// Bytes of text that macros expand to.
    pub macro_bytes: usize,
    /// Bytes of fields and directives in the file header, which every tune inherits.
    pub header_bytes: usize,
    /// The largest number in a length, a tuplet, a meter or a tempo.
    pub number: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_bytes: 16 << 20,
            tunes: 50_000,
            voices: 128,
            events: 2_000_000,
            notes: 1_000_000,
            chord_notes: 128,
            nesting: 16,
            parts: 10_000,
            macros: 128,
            macro_bytes: 4_000_000,
            header_bytes: 65_536,
            number: 99_999_999,
        }
    }
}

impl Limits {
    /// The limits for a tune of `bytes` bytes in a book of `tunes` tunes.
    pub(crate) fn share_for_tune(mut self, tunes: usize, bytes: usize) -> Self {
        for limit in [&mut self.events, &mut self.notes, &mut self.macro_bytes] {
            *limit = (*limit / tunes)
                .saturating_add(bytes.saturating_mul(ALLOWANCE_PER_BYTE))
                .min(*limit);
        }
        self
    }
}

/// Fails with an error at `span` if `count` exceeds `limit`. `what` names the things counted, for
/// the message.
#[inline]
pub(crate) fn check_limit(
    count: usize,
    limit: usize,
    what: &str,
    span: Span,
) -> Result<(), Diagnostic> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("this passes the limit of {limit} {what}");
    Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
        .with_hint("look for a mistyped number, or split the tune or its file"))
}
