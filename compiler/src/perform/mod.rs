//! The second stage: from a tune as written to the tune as played.
//!
//! Each voice becomes a [`Line`] of notes in written time. Passes that depend on the written place,
//! such as the choice of sound, change the line there. Then the line is laid out along its route
//! through repeats, parts and jumps, and passes that depend on the played order, such as ties,
//! change it again.

mod bars;
mod form;
mod limits;
mod line;
mod performance;
mod sounds;
mod tempo;
#[cfg(test)]
mod tests;
mod ties;

pub use performance::*;

use fife_abc::{Diagnostic, Sheet};
use limits::Budget;
use line::Line;
use sounds::Sounds;

/// How freely a tune is played.
#[derive(Clone, Debug, Default)]
pub struct Style {
    /// As notated, with no ornaments, expression or accompaniment.
    pub plain: bool,
}

/// Plays `sheet` through once. Warnings are added to `diagnostics`.
pub fn perform(
    sheet: &Sheet,
    _style: &Style,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Performance, Diagnostic> {
    let no_notes = || {
        Diagnostic::error("no-notes", "the tune has no notes", sheet.span())
            .with_hint("write the music under the `K:` line, as in `CDEF GABc|`")
    };
    let routes = form::routes(sheet, diagnostics)?;
    let mut sounds = Sounds::new(sheet, diagnostics);
    let mut budget = Budget::new(limits::NOTES, "notes", sheet.span());

    let mut voices = Vec::new();
    for (voice, route) in sheet.voices().zip(&routes) {
        let mut line = Line::written(sheet, voice, diagnostics);
        sounds.assign(&mut line, diagnostics);

        line.unroll(route, &mut budget)?;
        ties::join(&mut line);
        voices.extend(line.into_played());
    }
    let last_note_end = voices
        .iter()
        .flat_map(|voice| &voice.notes)
        .map(|note| note.start + note.length)
        .max();

    // The first of the longest voices gives the bars, and places the changes of tempo.
    let longest = sheet
        .voices()
        .zip(&routes)
        .min_by_key(|(_, route)| -route.length());
    let (lead, route) = longest.ok_or_else(no_notes)?;
    let length = last_note_end.ok_or_else(no_notes)?.max(route.length());
    let tempos = tempo::changes(sheet, route)?;
    limits::check_playing_time(&tempos, length, sheet.span())?;

    let (definitions, sounds) = sounds.finish();
    Ok(Performance {
        title: sheet.title().to_owned(),
        span: sheet.span(),
        voices,
        tempos,
        bars: bars::played(lead, route, sheet.span())?,
        length,
        definitions,
        sounds,
    })
}
