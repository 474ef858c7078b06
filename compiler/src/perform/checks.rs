//! Warnings about what is probably a slip of the pen.

use crate::codes;
use fife_abc::{Decoration, Diagnostic, Dialect, Element, Fraction, Meter, Sheet};

use super::form::Route;
use super::voice::VoiceContext;

/// After so many in one voice, the meter is wrong rather than the bars.
const MOST_BARS: usize = 20;

/// Bars that do not add up. A short one is fine at either end of a section.
pub fn bar_lengths(staff: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) {
    if staff.sheet.dialect() != Dialect::Standard {
        return;
    }
    let wrong = staff
        .pieces
        .iter()
        .enumerate()
        .filter_map(|(index, piece)| {
            let (meter, length) = (piece.meter?, piece.place.length());
            let at_an_edge = index == 0
                || index + 1 == staff.pieces.len()
                || piece.may_continue
                || staff.pieces[index - 1].may_continue;
            // A tune with no bar lines at all is a mere row of notes.
            let is_long = length > meter.bar_length() && staff.pieces.len() > 1;
            (is_long || length < meter.bar_length() && !at_an_edge)
                .then_some((piece, meter, length))
        });
    let wrong: Vec<_> = wrong.collect();
    for (index, &(piece, meter, length)) in wrong.iter().enumerate().take(MOST_BARS) {
        let Meter {
            numerator,
            denominator,
        } = meter;
        let count = length * Fraction::new(denominator.into(), 4);
        let mut message = format!(
            "bar {} has {count} beats, and {numerator}/{denominator} calls for {numerator}",
            piece.number
        );
        if index + 1 == MOST_BARS && wrong.len() > MOST_BARS {
            message += &format!(
                "; {} later bars do not add up either",
                wrong.len() - MOST_BARS
            );
        }
        let hint = "it is played as written: check its lengths and bar lines, or change `M:`";
        diagnostics
            .push(Diagnostic::warning(codes::BAR_LENGTH, message, piece.span).with_hint(hint));
    }
}

/// Voices that stop before the longest does, once repeats are played out.
pub fn voice_lengths(sheet: &Sheet, routes: &[Route], diagnostics: &mut Vec<Diagnostic>) {
    let voices = || sheet.voices().zip(routes.iter().map(Route::length));
    let Some((longest, most)) = voices()
        .min_by_key(|&(_, length)| -length)
        .filter(|_| sheet.dialect() == Dialect::Standard)
    else {
        return;
    };
    for (voice, length) in voices().filter(|&(_, length)| length < most) {
        let Some(last) = voice
            .events()
            .filter(|event| matches!(event.element, Element::Chord(_)))
            .last()
        else {
            continue;
        };
        let message = format!(
            "voice {} ends {} quarter notes before voice {}",
            voice.id(),
            most - length,
            longest.id()
        );
        let hint = "look for a missing bar or repeat sign, or fill it out with rests";
        diagnostics
            .push(Diagnostic::warning(codes::VOICE_LENGTH, message, last.span).with_hint(hint));
    }
}

/// Directions that are written as mere text, which no player follows.
pub fn worded_jumps(staff: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) {
    for event in &staff.events {
        let (Element::Annotation(text) | Element::ChordSymbol(text)) = &event.element else {
            continue;
        };
        let words = text.trim_start_matches(['^', '_', '<', '>', '@']);
        if words.len() > 3
            && words.starts_with(['D', 'd'])
            && let Some(name) = Decoration::from_name(words)
                .and_then(Decoration::name)
                .filter(|name| name.starts_with("D."))
        {
            let warning = Diagnostic::warning(
                codes::JUMP_AS_TEXT,
                "this is only text, so the jump is not taken",
                event.span,
            );
            diagnostics.push(warning.with_hint(format!("write `!{name}!`")));
        }
    }
}
