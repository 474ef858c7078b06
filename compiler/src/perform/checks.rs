//! Warnings about music that can be played, but is probably mistyped.

use fife_abc::{Decoration, Diagnostic, Dialect, Element, Fraction, Meter, Sheet};

use super::form::play_order::PlayOrder;
use super::voice::VoiceContext;
use crate::codes;

/// The most bar-length warnings for one voice. Beyond this, the meter is the likely mistake.
const MAX_BAR_WARNINGS: usize = 20;

/// Warns of bars that are longer or shorter than their meter. A short bar is allowed at either end
/// of a section, where it is a pickup or completes one. Only standard ABC is checked.
pub fn warn_bar_lengths(voice: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) {
    if voice.sheet.dialect() != Dialect::Standard {
        return;
    }
    let segments = &voice.bar_segments;
    let wrong: Vec<_> = segments
        .iter()
        .enumerate()
        .filter_map(|(index, segment)| {
            let meter = segment.meter?;
            let length = segment.range.length();
            let is_at_section_edge = index == 0
                || index + 1 == segments.len()
                || segment.may_continue
                || segments[index - 1].may_continue;
            // A tune with no bar lines at all is not one overlong bar.
            let is_long = length > meter.bar_length() && segments.len() > 1;
            let is_short = length < meter.bar_length() && !is_at_section_edge;
            (is_long || is_short).then_some((segment, meter))
        })
        .collect();
    for (index, &(segment, meter)) in wrong.iter().enumerate().take(MAX_BAR_WARNINGS) {
        let Meter {
            numerator,
            denominator,
        } = meter;
        let beats = segment.range.length() * Fraction::new(denominator.into(), 4);
        let mut message = format!(
            "bar {} has {beats} beats, and {numerator}/{denominator} calls for {numerator}",
            segment.number
        );
        if index + 1 == MAX_BAR_WARNINGS && wrong.len() > MAX_BAR_WARNINGS {
            message += &format!(
                "; {} later bars do not add up either",
                wrong.len() - MAX_BAR_WARNINGS
            );
        }
        let hint = "it is played as written: check its lengths and bar lines, or change `M:`";
        diagnostics
            .push(Diagnostic::warning(codes::BAR_LENGTH, message, segment.span).with_hint(hint));
    }
}

/// Warns of each voice that ends before the longest one, once repeats are unrolled. Only standard
/// ABC is checked.
pub fn warn_voice_lengths(sheet: &Sheet, orders: &[PlayOrder], diagnostics: &mut Vec<Diagnostic>) {
    if sheet.dialect() != Dialect::Standard {
        return;
    }
    let voices = || sheet.voices().zip(orders.iter().map(PlayOrder::length));
    let Some((longest, max_length)) = voices().min_by_key(|&(_, length)| -length) else {
        return;
    };
    for (voice, length) in voices().filter(|&(_, length)| length < max_length) {
        let Some(last_chord) = voice
            .events()
            .filter(|event| matches!(event.element, Element::Chord(_)))
            .last()
        else {
            continue;
        };
        let message = format!(
            "voice {} ends {} quarter notes before voice {}",
            voice.id(),
            max_length - length,
            longest.id()
        );
        let hint = "look for a missing bar or repeat sign, or fill it out with rests";
        diagnostics.push(
            Diagnostic::warning(codes::VOICE_LENGTH, message, last_chord.span).with_hint(hint),
        );
    }
}

/// Warns of a D.C. or D.S. that is written as quoted text. Only the decoration makes a jump.
pub fn warn_text_jumps(voice: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) {
    for event in &voice.events {
        let (Element::Annotation(text) | Element::ChordSymbol(text)) = &event.element else {
            continue;
        };
        // An annotation starts with a character that says where to print it.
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
