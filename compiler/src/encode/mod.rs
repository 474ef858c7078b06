//! The fourth stage: packs an [`Arrangement`] into a blob, as `docs/format.md` specifies it.
//!
//! 1. `timebase` chooses the tick, so that times become integers.
//! 2. `tokens` turns each voice into a flat list of operations, and `conductor` adds those that
//!    concern the whole track. `ramps` thins the curves of a note that changes while it sounds.
//! 3. `layout` moves levels and waits into the notes' templates or out of them.
//! 4. `classes` numbers the distinct tokens, and `codebook` gives the commonest notes one-byte codes.
//! 5. `phrases` replaces repeated passages by calls to earlier bytes.
//!
//! Only that thinning and the first step can lose anything, by rounding a time or a tempo that the
//! format cannot hold. Otherwise the player's sequencer gives back exactly the notes that went in, which `tests`
//! checks on random performances. The bytes are the same on every host.
//!
//! Read [`encode`] first, then `encode_stream`.

mod classes;
mod codebook;
mod conductor;
mod instruments;
mod layout;
mod match_index;
mod meters;
mod phrases;
mod ramps;
#[cfg(test)]
mod tests;
mod timebase;
mod tokens;
mod wire;

use fife_abc::Diagnostic;
use fife_player::Ticks;
use fife_player::format::{Header, MAGIC, MAX_STREAMS, VERSION, crc16};

use crate::arrange::Arrangement;
use crate::codes;
use classes::Classes;
use codebook::Codebook;
use conductor::Conductor;
use layout::Layout;
use match_index::MatchIndex;
use timebase::Timebase;
use tokens::Token;
use wire::WritePostcard;

/// The most records in the instrument table, since an index into it is one byte.
const MAX_INSTRUMENTS: usize = 256;

/// Runs the stage. Fails if the tune has more streams, instruments or ticks than the format holds.
pub(crate) fn encode(arrangement: &Arrangement) -> Result<Vec<u8>, Diagnostic> {
    let performance = &arrangement.performance;
    let table = instruments::encode_table(arrangement);
    let check_limit = |code, things: &str, count: usize, limit: usize| {
        if count <= limit {
            return Ok(());
        }
        let message = format!("this tune has {count} {things}, and the limit is {limit}");
        let error = Diagnostic::error(code, message, performance.span);
        Err(error.with_hint(format!("merge or remove some {things}")))
    };
    check_limit(
        codes::TOO_MANY_VOICES,
        "voices",
        performance.voices.len(),
        MAX_STREAMS,
    )?;
    check_limit(
        codes::TOO_MANY_INSTRUMENTS,
        "instruments and samples",
        table.records,
        MAX_INSTRUMENTS,
    )?;
    let timebase = Timebase::fit(performance)?;
    let conductor = Conductor::new(performance, timebase);
    let tempos = performance.tempo_curve();
    let mut streams = Vec::new();
    let mut length = timebase.ticks(performance.length);
    let mut first_stream_tokens = Some(conductor.tokens);
    for voice in &performance.voices {
        // The first stream carries all the global tokens, and the others only the loop start.
        let global_tokens = first_stream_tokens
            .take()
            .unwrap_or_else(|| conductor.loop_start.iter().cloned().collect());
        let tokens = tokens::tokenize(
            voice,
            &arrangement.assignments,
            global_tokens,
            timebase,
            &tempos,
        );
        streams.write_record(&encode_smallest(
            tokens,
            Layout::candidates(performance.timing),
        ));
        // A last note shorter than a tick may round to the very end. Lengthen the track so that the
        // note still starts inside it.
        let last_start = voice
            .notes
            .last()
            .map_or(0, |note| timebase.ticks(note.start).0);
        length = length.max(Ticks(last_start + 1));
    }
    Ok(finish_blob(&Header {
        features: table.features,
        title: performance.title.as_bytes(),
        ticks_per_quarter: timebase.ticks_per_quarter(),
        tempo: conductor.tempo,
        meter: conductor.meter,
        length,
        loop_end: performance
            .loop_range
            .as_ref()
            .map_or(Ticks(0), |looped| timebase.ticks(looped.end)),
        instruments: &table.bytes,
        streams: &streams,
    }))
}

/// Compresses one stream's tokens in each of `layouts`, and returns the smallest record.
fn encode_smallest(tokens: Vec<Token>, layouts: &[Layout]) -> Vec<u8> {
    let copies = std::iter::repeat_n(tokens, layouts.len());
    let records =
        (layouts.iter().zip(copies)).map(|(layout, copy)| encode_stream(&layout.apply(copy)));
    records.min_by_key(Vec::len).unwrap_or_default()
}

/// Compresses one stream's tokens into its record.
///
/// The codebook and the phrases depend on each other: short codes should go to the notes that no
/// call replaces, and a call's saving depends on the codes. So the search runs twice. The first
/// pass, with a codebook for all tokens, shows which stay literal. The second uses a codebook
/// fitted to those.
fn encode_stream(tokens: &[Token]) -> Vec<u8> {
    let classes = Classes::of(tokens);
    let match_index = MatchIndex::of(&classes.members);
    let first_offsets =
        Codebook::fit(&classes.examples, &classes.members).literal_offsets(&classes);
    let first_items = phrases::find(&match_index, &first_offsets);
    let literals: Vec<_> = (first_items.iter())
        .filter_map(|item| Some(classes.members[item.literal()?]))
        .collect();
    let codebook = Codebook::fit(&classes.examples, &literals);
    let offsets = codebook.literal_offsets(&classes);
    let items = if offsets == first_offsets {
        first_items
    } else {
        phrases::find(&match_index, &offsets)
    };
    let mut record = codebook.preamble();
    for item in items {
        item.write(tokens, &codebook, &mut record);
    }
    record
}

/// Puts the magic and the version before the header, and the CRC after it.
fn finish_blob(header: &Header) -> Vec<u8> {
    let mut blob = Vec::from(MAGIC);
    blob.push(VERSION);
    blob.write_value(header);
    blob.extend(crc16(&blob).to_be_bytes());
    blob
}
