//! The second stage: from a tune as written to the tune as played.
//!
//! The input is a [`Sheet`] and the output is a [`Performance`]. Start with [`perform`], which runs
//! the passes in order, and then read `performance.rs`.
//!
//! Every time is an exact fraction of quarter notes, on one of two axes. *Written time* is a
//! position on the page, and ignores repeats. *Played time* is a position in the performance, once
//! repeats, parts and jumps are unrolled. Each voice goes through three steps:
//!
//! 1. `voice.rs` lists its notes in written time, under the keys and directives that `settings/`
//!    has interpreted.
//! 2. `expression/` and `backing/` change and add notes, still in written time. A repeated passage
//!    therefore comes out the same on every pass, and the encoder can store it once.
//! 3. The play order from `form/` unrolls the notes into played time. Ties and slurs are resolved
//!    last, because they lead to whichever note is played next. So is whatever changes a note while
//!    it sounds: hairpins, bends, glissandi and the MIDI controllers of `controllers.rs`.
//!
//! A MIDI file has no sheet, and [`midi`] makes its performance.
//!
//! A few bytes of source can expand without bound, so every pass that multiplies its input counts
//! its output against a limit from `limits.rs`.

mod backing;
mod checks;
mod controllers;
mod curve;
mod expression;
mod form;
mod instrument_refs;
mod limits;
mod loop_bars;
mod markers;
pub mod midi;
mod options;
mod pattern;
mod performance;
mod pitch;
mod played_time;
mod settings;
mod tempo;
#[cfg(test)]
mod tests;
mod ties;
mod time_range;
mod voice;

pub use backing::is_harmony;
pub use curve::{Automation, Curve, Glissando, PitchClasses};
pub use form::form_of;
pub use limits::ExpansionLimit;
pub use loop_bars::{LoopBars, ParseLoopBarsError};
pub use options::{ParseSwingError, PerformOptions, Swing};
pub use performance::*;
pub use settings::commands;

use fife_abc::{Diagnostic, Sheet};

use crate::codes;
use crate::selection::selected_voices;
use backing::{Accompaniment, BackingContext};
use controllers::ControllerCurves;
use expression::dynamics::Dynamics;
use expression::{fermatas, pitch_signs, slurs};
use expression::{swing_words, tempo_words};
use form::bars;
use instrument_refs::InstrumentRefs;
use limits::{LimitCounter, MAX_CURVE_POINTS};
use markers::Markers;
use played_time::PlayedTime;
use settings::{Channel, DirectiveInterpreter};
use voice::VoiceContext;

/// Plays `sheet` from start to end, with its repeats. Warnings are added to `diagnostics`.
///
/// Fails if the tune has no notes, passes a limit, or lacks a voice that `options` selects.
pub fn perform(
    sheet: &Sheet,
    options: &PerformOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Performance, Diagnostic> {
    let no_notes = || {
        Diagnostic::error(codes::NO_NOTES, "the tune has no notes", sheet.span())
            .with_hint("write the music under the `K:` line, as in `CDEF GABc|`")
    };
    let limit = options.limit;
    let is_selected = selected_voices(sheet, &options.parts)?;
    let orders = form::play_orders(sheet, limit, diagnostics)?;
    // The longest voice supplies the bars, and its play order places the tempo changes.
    // `min_by_key` picks the first of equally long voices, where `max_by_key` would pick the last.
    let (longest_voice, longest_order) = sheet
        .voices()
        .zip(&orders)
        .min_by_key(|(_, order)| -order.length())
        .ok_or_else(no_notes)?;
    let fermata_ranges = if options.plain {
        Vec::new()
    } else {
        fermatas::collect_ranges(sheet)
    };
    let bars = bars::unroll(longest_voice, longest_order, limit, sheet.span())?;
    let mut tempos = tempo::unroll_changes(sheet, &fermata_ranges, longest_order, limit)?;
    if !options.plain {
        tempos = tempo_words::apply(sheet, tempos, longest_order, &bars, limit)?;
    }
    // Refuse an overlong tune before making its notes. The check is repeated below, since the last
    // note may ring on past the last bar.
    limits::check_playing_time(&tempos, longest_order.length(), sheet.span())?;
    checks::warn_voice_lengths(sheet, &orders, diagnostics);

    let swing_words = swing_words::collect(sheet);
    let mut interpreter = DirectiveInterpreter::new(sheet, diagnostics);
    let mut instruments = InstrumentRefs::default();
    let mut accompaniment = Accompaniment::default();
    let mut voices = Vec::new();
    // Ornaments and accompaniment are counted as they are generated, and the notes of the written
    // voices as they are unrolled. Each count may reach the limit.
    let mut generated_notes = limit.counter("notes", sheet.span());
    let mut unrolled_notes = limit.counter("notes", sheet.span());
    let mut points = LimitCounter::new(
        MAX_CURVE_POINTS,
        "points of bends and volume changes",
        sheet.span(),
    );

    for (index, (voice, order)) in sheet.voices().zip(&orders).enumerate() {
        let events: Vec<_> = voice.events().collect();
        // A voice that is not selected may still define instruments, or have faulty directives.
        let settings = interpreter.timeline(index, voice, &events, diagnostics)?;
        if !is_selected[index] {
            continue;
        }
        let voice = VoiceContext::new(sheet, voice, events, settings, &swing_words, order);
        checks::warn_bar_lengths(&voice, diagnostics);
        checks::warn_text_jumps(&voice, diagnostics);

        let mut notes = voice.collect_notes(&mut instruments, diagnostics);
        let time = PlayedTime {
            order,
            tempos: &tempos,
        };
        let dynamics = (!options.plain).then(|| Dynamics::collect(&voice));
        if let Some(dynamics) = &dynamics {
            expression::unplayed::warn(&voice, diagnostics);
            notes = expression::apply(
                &voice,
                notes,
                dynamics,
                options,
                &mut instruments,
                &mut generated_notes,
            )?;
            pitch_signs::attach(&voice, &mut notes, diagnostics);
            let mut context = BackingContext {
                voice: &voice,
                dynamics,
                time,
                points: &mut points,
                instruments: &mut instruments,
                counter: &mut generated_notes,
            };
            accompaniment.accompany(&mut context, options, diagnostics)?;
        }
        let mut notes = ties::join(&voice, order.unroll(notes, &mut unrolled_notes)?);
        let automation =
            if let Some(dynamics) = &dynamics {
                expression::shape_notes(&voice, &mut notes, dynamics, time, &mut points)?;
                ControllerCurves::unroll(&voice, Channel::Voice, time, &mut points)?
                    .apply_to_written(&voice, time, &mut notes, &mut points)?
            } else {
                controllers::apply_steady_volume(&voice, &mut notes);
                Automation::default()
            };
        slurs::connect(&voice, &mut notes);
        voices.extend(voice.finish(notes, automation));
    }
    accompaniment.append_to(&mut voices);

    let last_note_end = voices
        .iter()
        .flat_map(|voice| &voice.notes)
        .map(|note| note.start + note.length)
        .max()
        .ok_or_else(no_notes)?;
    let length = last_note_end.max(longest_order.length());
    limits::check_playing_time(&tempos, length, sheet.span())?;
    let markers = Markers::unroll(sheet, &orders, length, limit, diagnostics)?;

    Ok(Performance {
        title: sheet.title().to_owned(),
        span: sheet.span(),
        timing: Timing::Written,
        voices,
        tempos,
        bars,
        loop_range: markers.loop_range(length, diagnostics),
        markers: markers.into_list(),
        length,
        definitions: interpreter.into_definitions(),
        instruments: instruments.into_list(),
    })
}
