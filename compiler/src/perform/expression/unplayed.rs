//! Warnings for signs that fife knows, but cannot play where they stand.

use fife_abc::{Diagnostic, Element, Span};

use super::{ornaments, tremolos};
use crate::codes;
use crate::perform::voice::VoiceContext;

/// Warns once of each kind of ornament in `voice` that has no effect.
pub fn warn(voice: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) {
    let mut lone_tremolos = Vec::new();
    let mut crowded_chords = Vec::new();
    // The latest chord, unless it has ended a tremolo already.
    let mut previous = None;
    for (index, event) in voice.events.iter().enumerate() {
        if !matches!(event.element, Element::Chord(chord) if !chord.is_rest()) {
            continue;
        }
        let first = previous.replace(index);
        if tremolos::alternation_beams(voice, index).is_some() {
            if first.is_some_and(|first| tremolos::can_alternate(voice, first, index)) {
                previous = None;
            } else {
                lone_tremolos.push(event.span);
            }
        }
        let marks = (voice.decorations(index)).filter(|&mark| ornaments::is_ornament(mark));
        let mut others = marks.clone();
        let nearest = others.next();
        if others.any(|mark| Some(mark) != nearest)
            && !ornaments::is_trill_with_turn(marks)
            && !voice.settings.at_event(index).is_drums()
        {
            crowded_chords.push(event.span);
        }
    }
    let edges = ornaments::extended_trill_edges(voice);
    let unclosed_trill: Vec<_> = (edges.chunks_exact(2).remainder().iter())
        .map(|&index| voice.events[index].span)
        .collect();
    let warnings = [
        warning(
            &unclosed_trill,
            "this trill never ends, so it is not played",
            "put `!trill)!` after its last note",
        ),
        warning(
            &lone_tremolos,
            "this tremolo has no note to alternate with, so it is not played",
            "write it on the second of two equally long notes",
        ),
        warning(
            &crowded_chords,
            "this note has several ornaments, and only the last is played",
            "keep one, or write them out as notes",
        ),
    ];
    diagnostics.extend(warnings.into_iter().flatten());
}

/// One warning for all of `spans`, which points at the first.
fn warning(spans: &[Span], message: &str, hint: &str) -> Option<Diagnostic> {
    let (&first, others) = spans.split_first()?;
    let message = match others.len() {
        0 => message.to_owned(),
        more => format!("{message} (and {more} more like it)"),
    };
    Some(Diagnostic::warning(codes::UNPLAYED_NOTATION, message, first).with_hint(hint))
}
