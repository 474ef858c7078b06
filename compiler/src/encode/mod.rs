//! Packs an arrangement into a blob, as `docs/format.md` specifies it.

mod codebook;
mod conductor;
mod instruments;
mod likeness;
mod meters;
mod phrases;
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
use codebook::Codebook;
use conductor::Conductor;
use likeness::Likeness;
use timebase::Timebase;
use tokens::Token;
use wire::Wire;

/// Instruments are named by one byte.
const MAX_INSTRUMENTS: usize = 256;

pub(crate) fn encode(arrangement: &Arrangement) -> Result<Vec<u8>, Diagnostic> {
    let performance = &arrangement.performance;
    let table = instruments::table(arrangement);
    for (code, things, count, limit) in [
        (
            codes::TOO_MANY_VOICES,
            "voices",
            performance.voices.len(),
            MAX_STREAMS,
        ),
        (
            codes::TOO_MANY_INSTRUMENTS,
            "instruments and samples",
            table.records,
            MAX_INSTRUMENTS,
        ),
    ] {
        if count > limit {
            let message = format!("this tune has {count} {things}, and the limit is {limit}");
            let error = Diagnostic::error(code, message, performance.span);
            return Err(error.with_hint(format!("merge or remove some {things}")));
        }
    }
    let timebase = Timebase::fit(performance)?;
    let conductor = Conductor::new(performance, timebase);
    let (mut streams, mut length) = (Vec::new(), timebase.ticks(performance.length));
    let mut woven = Some(conductor.tokens);
    for voice in &performance.voices {
        let woven = woven
            .take()
            .unwrap_or_else(|| conductor.loop_start.iter().cloned().collect());
        let tokens = tokens::tokens(voice, &arrangement.parts, woven, timebase);
        streams.record(&stream(&tokens));
        // A last note too short for a tick of its own must still start before the end.
        let last_start = voice
            .notes
            .last()
            .map_or(0, |note| timebase.ticks(note.start).0);
        length = length.max(Ticks(last_start + 1));
    }
    Ok(seal(&Header {
        features: table.features,
        title: performance.title.as_bytes(),
        ticks_per_quarter: timebase.ticks_per_quarter(),
        tempo: conductor.tempo,
        meter: conductor.meter,
        length,
        loop_end: performance
            .looped
            .as_ref()
            .map_or(Ticks(0), |looped| timebase.ticks(looped.end)),
        instruments: &table.bytes,
        streams: &streams,
    }))
}

/// One stream's record. Short codes should go to the notes that calls leave to be written out, so
/// phrases are sought twice: once to learn which those are, and once with the true costs.
fn stream(tokens: &[Token]) -> Vec<u8> {
    let (likeness, guessed) = (
        Likeness::of(tokens),
        phrases::offsets(tokens, &Codebook::fit(tokens.iter())),
    );
    let draft = phrases::find(&likeness, &guessed);
    let codebook = Codebook::fit(draft.iter().filter_map(|item| item.literal(tokens)));
    let offsets = phrases::offsets(tokens, &codebook);
    let items = if offsets == guessed {
        draft
    } else {
        phrases::find(&likeness, &offsets)
    };
    let mut record = codebook.preamble();
    for item in items {
        item.write(tokens, &codebook, &mut record);
    }
    record
}

fn seal(header: &Header) -> Vec<u8> {
    let mut blob = Vec::from(MAGIC);
    blob.push(VERSION);
    blob.value(header);
    blob.extend(crc16(&blob).to_be_bytes());
    blob
}
