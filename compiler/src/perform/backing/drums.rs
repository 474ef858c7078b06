//! Generates the drum pattern of `%%MIDI drum`.

use fife_abc::Diagnostic;

use super::context::{BackingContext, generated_note};
use crate::perform::performance::{InstrumentRef, Loudness, PlayedNote};
use crate::perform::settings::KeyAndLevel;
use crate::perform::voice::MEZZO_FORTE;

/// The drum notes in written time. A new pattern takes effect at the next bar line, while `drumon`
/// and `drumoff` take effect at once.
pub fn generate(context: &mut BackingContext) -> Result<Vec<PlayedNote>, Diagnostic> {
    let voice = context.voice;
    let mut notes = Vec::new();
    for segment in &voice.bar_segments {
        let drums = &voice.settings.at_time(segment.range.start).drums;
        let Some(pattern) = &drums.pattern else {
            continue;
        };
        for hit in pattern.expand(segment, drums.bars, context.counter)? {
            let KeyAndLevel { key, level } = drums.hits[hit.index];
            if voice.settings.at_time(hit.range.start).drums.is_on && level > 0 {
                let kit = context.instruments.intern(InstrumentRef::Drums);
                // All hits share one dynamic and differ in their accents. The encoder stores an
                // accent with its note, where a change of dynamic would cost an operation.
                let loudness = Loudness {
                    dynamic: MEZZO_FORTE,
                    accent: level as i8 - MEZZO_FORTE as i8,
                };
                notes.push(generated_note(hit.range, key, loudness, kit, segment.span));
            }
        }
    }
    Ok(notes)
}
