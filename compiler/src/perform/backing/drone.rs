//! Generates the two held notes of `%%MIDI drone`.

use fife_abc::Diagnostic;

use super::context::{BackingContext, generated_note};
use crate::perform::performance::{InstrumentRef, Loudness, PlayedNote};
use crate::perform::time_range::TimeRange;

/// The drone's notes. Unlike other accompaniment they are made in played time, so that they hold
/// through repeats and jumps, and start again only when the drone's settings change.
pub fn generate(context: &mut BackingContext) -> Result<Vec<PlayedNote>, Diagnostic> {
    let timeline = &context.voice.settings;
    let written_changes: Vec<_> = timeline
        .states()
        .map(|(at, settings)| (at, settings.drone))
        .collect();
    if written_changes.iter().all(|(_, drone)| !drone.is_on) {
        return Ok(Vec::new());
    }
    let mut changes = Vec::new();
    for segment in context.time.order.segments() {
        let inside = segment.range.select(&written_changes, |&(at, _)| at);
        context.counter.add(1 + inside.len())?;
        let start = segment.range.start;
        changes.push((start + segment.offset, timeline.at_time(start).drone));
        changes.extend(
            inside
                .iter()
                .map(|&(at, drone)| (at + segment.offset, drone)),
        );
    }
    changes.dedup_by_key(|&mut (_, drone)| drone);

    let later_starts = changes.iter().skip(1).map(|&(at, _)| at);
    let ends = later_starts.chain([context.time.order.length()]);
    let span = context.voice.sheet.span();
    let mut notes = Vec::new();
    for (&(start, drone), end) in changes.iter().zip(ends) {
        let range = TimeRange::new(start, end);
        if !drone.is_on || range.is_empty() {
            continue;
        }
        let instrument = context
            .instruments
            .intern(InstrumentRef::Program(drone.program));
        notes.extend(drone.notes.map(|note| {
            let loudness = Loudness {
                dynamic: note.level,
                accent: 0,
            };
            generated_note(range, note.key, loudness, instrument, span)
        }));
    }
    Ok(notes)
}
