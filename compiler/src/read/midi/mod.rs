//! Parses a Standard MIDI File into its events.
//!
//! The input is the bytes of the file, from its header on. The output is a [`Sequence`] for
//! each tune: one for a file of type 0 or 1, and one for each track of a type 2 file that has
//! notes. Nothing here interprets an event: `perform/midi/` does. Every span is a range of bytes of the file.
//!
//! The parser is fife's own, although `midly` writes its MIDI. Real files keep running status
//! across meta events, or are cut short, and `midly` stops at such a place without saying where.
//!
//! Read `sequence.rs` first, then `chunks.rs` and `events.rs`.

mod chunks;
mod events;
mod sequence;
mod text;

use fife_abc::{Diagnostic, Span};

pub use sequence::{Division, Event, Message, Sequence};
pub use text::decode_text;

use crate::codes;
use crate::sort::CompactSort;

/// The largest MIDI file that is read. A five-minute piece has about a two-hundredth of this.
const MAX_MIDI_BYTES: usize = 16 << 20;
/// The most events in a file, of all kinds.
const MAX_EVENTS: usize = 2_000_000;

/// Parses a file. Damage that leaves something to play is reported in `diagnostics`, unless it lies
/// in one sequence's track, which then holds it.
///
/// # Errors
/// If the header cannot be used, or the file passes a limit.
pub fn parse<'a>(
    bytes: &'a [u8],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Sequence<'a>>, Diagnostic> {
    let limit_error = |limit: String| {
        let message = format!("the MIDI file passes the limit of {limit}");
        Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
            .with_hint("split it into shorter pieces")
    };
    if bytes.len() > MAX_MIDI_BYTES {
        return Err(limit_error(format!("{} MiB", MAX_MIDI_BYTES >> 20)));
    }
    let file = chunks::split(bytes, diagnostics)?;
    let mut sequences: Vec<Sequence> = Vec::new();
    let mut events_left = MAX_EVENTS;
    for (index, chunk) in file.tracks.iter().enumerate() {
        if sequences.is_empty() || file.has_separate_tunes {
            sequences.push(Sequence::new(index as u32 + 1, file.division));
        }
        let last = sequences.len() - 1;
        events::read_track(
            bytes,
            chunk,
            index as u16,
            &mut events_left,
            &mut sequences[last],
        )
        .map_err(|events::TooManyEvents| limit_error(format!("{MAX_EVENTS} events")))?;
    }
    // A type 2 track with no notes is no tune. If no track has any, the first stays to report that.
    let kept = sequences.iter().position(Sequence::has_notes).unwrap_or(0) as u32 + 1;
    let is_no_tune = |sequence: &mut Sequence| sequence.number != kept && !sequence.has_notes();
    for sequence in sequences.extract_if(.., is_no_tune) {
        if !sequence.damaged_tracks.is_empty() {
            let message = format!("track {} breaks off before its first note", sequence.number);
            let warning = Diagnostic::warning(codes::DAMAGED_MIDI, message, Span::default());
            diagnostics.push(warning.with_hint("export or copy the file again"));
        }
    }
    for sequence in &mut sequences {
        // The sort is stable, so events on one tick stay in the order of the file.
        sequence.events.compact_sort_by_key(|event| event.tick);
    }
    Ok(sequences)
}
