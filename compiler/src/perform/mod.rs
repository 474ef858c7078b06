//! The second stage: from a tune as written to the tune as played.
//!
//! Each voice becomes a list of notes in written time. Passes that depend on the written place,
//! such as expression and accompaniment, work on it there. Then it is laid out along its route
//! through repeats, parts and jumps, and passes that depend on the played order, such as ties,
//! change it again.

mod backing;
mod checks;
mod expression;
mod form;
mod limits;
mod markers;
mod options;
mod pattern;
mod performance;
mod pitch;
mod settings;
mod sounds;
mod tempo;
#[cfg(test)]
mod tests;
mod ties;
mod voice;

pub use backing::is_harmony;
pub use options::{ParseSwingError, PerformOptions, Swing};
pub use performance::*;

use crate::codes;
use crate::selection::selected_voices;
use backing::Band;
use expression::{Dynamics, fermatas, slurs};
use fife_abc::{Diagnostic, Sheet};
use form::bars;
pub use limits::ExpansionLimit;
use sounds::InstrumentRefs;
use voice::{VoiceContext, WorkingNote};

/// Plays `sheet` through once. Warnings are added to `diagnostics`.
pub fn perform(
    sheet: &Sheet,
    style: &PerformOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Performance, Diagnostic> {
    let no_notes = || {
        Diagnostic::error(codes::NO_NOTES, "the tune has no notes", sheet.span())
            .with_hint("write the music under the `K:` line, as in `CDEF GABc|`")
    };
    let picked = selected_voices(sheet, &style.parts)?;
    let routes = form::routes(sheet, style.limit, diagnostics)?;
    // The first of the longest voices gives the bars, and places the changes of tempo.
    let longest = sheet
        .voices()
        .zip(&routes)
        .min_by_key(|(_, route)| -route.length());
    let (lead, route) = longest.ok_or_else(no_notes)?;
    let holds = if style.plain {
        Vec::new()
    } else {
        fermatas::written(sheet)
    };
    let tempos = tempo::changes(sheet, &holds, route, style.limit)?;
    // Before the work of playing it, and again once the last note is known.
    limits::check_playing_time(&tempos, route.length(), sheet.span())?;
    checks::voice_lengths(sheet, &routes, diagnostics);
    let mut reader = settings::DirectiveInterpreter::new(sheet, diagnostics);
    let (mut sounds, mut band, mut voices) =
        (InstrumentRefs::default(), Band::default(), Vec::new());
    // Notes are counted once as they are made up, and again as they are played out.
    let [mut made, mut played] = [(); 2].map(|()| style.limit.of("notes", sheet.span()));

    for (index, (voice, route)) in sheet.voices().zip(&routes).enumerate() {
        let events: Vec<_> = voice.events().collect();
        let history = reader.timeline(index, voice, &events, diagnostics)?;
        if !picked[index] {
            continue;
        }
        let staff = VoiceContext::new(sheet, voice, events, history);
        checks::bar_lengths(&staff, diagnostics);
        checks::worded_jumps(&staff, diagnostics);

        let mut notes = staff.notes(&mut sounds, diagnostics);
        if !style.plain {
            let dynamics = Dynamics::written(&staff);
            notes = expression::apply(&staff, notes, &dynamics, style, (&mut sounds, &mut made))?;
            band.accompany(
                (&staff, &dynamics, route),
                style,
                (&mut sounds, &mut made),
                diagnostics,
            )?;
        }
        set_faders(&staff, &mut notes);
        let mut notes = ties::join(&staff, route.unroll(notes, &mut played)?);
        slurs::connect(&staff, &mut notes);
        voices.extend(staff.played(notes));
    }
    band.join(&mut voices);
    let last_note_end = voices
        .iter()
        .flat_map(|voice| &voice.notes)
        .map(|note| note.start + note.length)
        .max();

    let length = last_note_end.ok_or_else(no_notes)?.max(route.length());
    limits::check_playing_time(&tempos, length, sheet.span())?;

    let marks = markers::Markers::played(sheet, &routes, length, style.limit, diagnostics)?;

    Ok(Performance {
        title: sheet.title().to_owned(),
        span: sheet.span(),
        voices,
        tempos,
        bars: bars::played(lead, route, style.limit, sheet.span())?,
        looped: marks.looped(length, diagnostics),
        marks: marks.into_list(),
        length,
        definitions: reader.into_definitions(),
        sounds: sounds.used,
    })
}

/// Obeys `%%MIDI control 7`, which is part of the mix and so holds in plain style too.
fn set_faders(staff: &VoiceContext, notes: &mut [WorkingNote]) {
    for note in notes {
        if let Some(volume) = staff.history.at_event(note.event).volume {
            let scale = |level: i16| level * i16::from(volume) / 127;
            let Loudness { dynamic, accent } = note.played.loudness;
            note.played.loudness = Loudness {
                dynamic: scale(dynamic.into()) as u8,
                accent: scale(accent.into()) as i8,
            };
        }
    }
}
