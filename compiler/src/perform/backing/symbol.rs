//! Finds the chord symbols of a voice.

use fife_abc::{Diagnostic, Element, Letter, Span};
use foldhash::HashMap;

use super::harmony::{self, Harmony};
use crate::codes;
use crate::perform::performance::Quarters;
use crate::perform::voice::VoiceContext;
use crate::sort::CompactSort;

/// A chord symbol, which holds from the written time `at` until the next one.
pub struct ChordSymbol {
    pub at: Quarters,
    /// `None` for "N.C." (no chord), which silences the bass and chords.
    pub harmony: Option<Harmony>,
    pub span: Span,
}

/// The chord symbols of `voice` in time order, transposed with it. Other quoted text is skipped,
/// with a warning if it looks like a chord.
pub fn collect(voice: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) -> Vec<ChordSymbol> {
    let mut symbols = Vec::new();
    let mut has_h_root = false;
    let mut first_b_root = None;
    // A tune repeats a few symbols, so each is parsed once, unless the tune defines chords.
    let mut parsed = HashMap::default();
    for (index, event) in voice.events.iter().enumerate() {
        let harmony = match &event.element {
            Element::Annotation(text) if harmony::is_no_chord(text) => None,
            Element::Annotation(text) if !harmony::is_german_chord(text.trim()) => {
                if harmony::has_foreign_root(text.trim()) {
                    diagnostics.push(foreign_root_warning(event.span));
                }
                continue;
            }
            Element::ChordSymbol(text) | Element::Annotation(text) => {
                let settings = voice.settings.at_event(index);
                let parse = || Harmony::parse(text, &settings.backing.custom_chords);
                let harmony = if settings.backing.custom_chords.is_empty() {
                    parsed.entry(text).or_insert_with(parse).clone()
                } else {
                    parse()
                };
                let Some(harmony) = harmony else {
                    if looks_like_chord(text) {
                        diagnostics.push(unknown_chord_warning(event.span));
                    }
                    continue;
                };
                has_h_root |= text.trim().starts_with('H');
                if text.starts_with('B') && harmony.root == Letter::B.semitones() {
                    first_b_root.get_or_insert(event.span);
                }
                Some(harmony.transposed(settings.transposition.round()))
            }
            _ => continue,
        };
        symbols.push(ChordSymbol {
            at: event.at,
            harmony,
            span: event.span,
        });
    }
    diagnostics.extend(first_b_root.filter(|_| has_h_root).map(german_b_warning));
    symbols.compact_sort_by_key(|symbol| symbol.at);
    // A second symbol on the same note is an alternative, so only the first is played.
    symbols.dedup_by_key(|symbol| symbol.at);
    symbols
}

/// Whether `text` is one capitalised word with a digit in it. Words such as "Fine" are not.
fn looks_like_chord(text: &str) -> bool {
    text.starts_with(char::is_uppercase)
        && text.contains(|c: char| c.is_ascii_digit())
        && !text.contains(' ')
}

fn foreign_root_warning(span: Span) -> Diagnostic {
    let message = "this chord's root is not a letter from A to H, so the one before goes on";
    Diagnostic::warning(codes::UNKNOWN_CHORD, message, span)
        .with_hint("write a chord as in `\"Am7\"`, or start other text with `^`")
}

fn german_b_warning(span: Span) -> Diagnostic {
    let message = "this is played on B natural, but beside chords on H it may mean B flat";
    Diagnostic::warning(codes::AMBIGUOUS_CHORD, message, span)
        .with_hint("write `Bb` for B flat, and `H` for B natural")
}

fn unknown_chord_warning(span: Span) -> Diagnostic {
    let message = "this chord is unknown, so the one before goes on";
    Diagnostic::warning(codes::UNKNOWN_CHORD, message, span)
        .with_hint("define it as in `%%MIDI chordname m7 0 3 7 10`")
}
