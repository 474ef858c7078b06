//! Reads chord symbols such as `Am7` and `D/F#`.

use std::collections::BTreeMap;

use fife_abc::{Diagnostic, Element, Letter, Span};

use crate::codes;
use crate::perform::Quarters;
use crate::perform::voice::VoiceContext;

/// Pitch classes are semitones above C, from 0 to 11.
#[derive(Clone, Debug, PartialEq)]
pub struct Harmony {
    pub root: u8,
    pub bass: u8,
    /// Semitones above the root, upward. Empty for a bass note alone.
    pub intervals: Vec<u8>,
}

pub struct Symbol {
    pub at: Quarters,
    /// None for "N.C.".
    pub harmony: Option<Harmony>,
    pub span: Span,
}

/// The symbols of a voice in time order, transposed with it.
pub fn written(staff: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for (index, event) in staff.events.iter().enumerate() {
        let settings = || staff.history.at_event(index);
        let harmony = match &event.element {
            Element::Annotation(text) if is_no_chord(text) => None,
            Element::ChordSymbol(text) => {
                let shift = settings().transposition.round().rem_euclid(12) as u8;
                let Some(harmony) = parse(text, &settings().backing.custom_chords) else {
                    // Words such as "Fine" are plain text, but a figure gives a chord away.
                    if text.starts_with(char::is_uppercase)
                        && text.contains(|c: char| c.is_ascii_digit())
                        && !text.contains(' ')
                    {
                        let warning = Diagnostic::warning(
                            codes::UNKNOWN_CHORD,
                            "this chord is unknown, so the one before goes on",
                            event.span,
                        );
                        diagnostics.push(
                            warning.with_hint("define it as in `%%MIDI chordname m7 0 3 7 10`"),
                        );
                    }
                    continue;
                };
                Some(Harmony {
                    root: (harmony.root + shift) % 12,
                    bass: (harmony.bass + shift) % 12,
                    ..harmony
                })
            }
            _ => continue,
        };
        symbols.push(Symbol {
            at: event.at,
            harmony,
            span: event.span,
        });
    }
    symbols.sort_by_key(|symbol| symbol.at);
    // A second symbol on one note is an alternative.
    symbols.dedup_by_key(|symbol| symbol.at);
    symbols
}

fn is_no_chord(text: &str) -> bool {
    matches!(text.trim(), "N.C." | "N.C" | "NC")
}

/// Whether quoted text changes the backing.
pub fn is_harmony(text: &str) -> bool {
    is_no_chord(text) || parse(text, &BTreeMap::new()).is_some()
}

fn parse(text: &str, kinds: &BTreeMap<String, Vec<u8>>) -> Option<Harmony> {
    let text = text
        .split(';')
        .next()?
        .trim()
        .replace('♯', "#")
        .replace('♭', "b")
        .replace('♮', "")
        .replace("6/9", "69");
    let whole = parse_one(&text, kinds);
    whole.or_else(|| parse_one(text.split_once('(')?.0.trim_end(), kinds))
}

fn parse_one(text: &str, kinds: &BTreeMap<String, Vec<u8>>) -> Option<Harmony> {
    let (chord, bass) = text
        .split_once('/')
        .map_or((text, None), |(chord, bass)| (chord, Some(bass.trim())));
    let (root, kind) = pitch_class(chord.trim())?;
    let bass = match bass.map(pitch_class) {
        None => root,
        Some(Some((bass, ""))) => bass,
        // An old way to write a sharp or a flat in the bass.
        Some(Some((bass, "+"))) => (bass + 1) % 12,
        Some(Some((bass, "-"))) => (bass + 11) % 12,
        Some(_) => return None,
    };
    let intervals = match kinds.get(kind) {
        _ if text.starts_with(char::is_lowercase) => kind.is_empty().then(Vec::new)?,
        Some(own) => own.clone(),
        None => intervals(kind)?,
    };
    Some(Harmony {
        root,
        bass,
        intervals,
    })
}

fn pitch_class(text: &str) -> Option<(u8, &str)> {
    let natural = Letter::from_char(text.chars().next()?)?.semitones();
    Some(match text.as_bytes().get(1) {
        Some(b'#') => ((natural + 1) % 12, &text[2..]),
        Some(b'b') => ((natural + 11) % 12, &text[2..]),
        _ => (natural, &text[1..]),
    })
}

/// Reads a kind of chord piece by piece, so that any mixture such as `m7b5` or `7sus4` is known.
fn intervals(kind: &str) -> Option<Vec<u8>> {
    const PIECES: [&str; 50] = [
        "major", "minor", "maj", "Maj", "min", "dim", "aug", "alt", "sus2", "sus4", "sus9", "sus",
        "add2", "add4", "add6", "add9", "add11", "no3", "no5", "no7", "no9", "no11", "no13", "b7",
        "#11", "b13", "b5", "-5", "#5", "+5", "b9", "#9", "13", "11", "69", "ma", "mi", "M", "Δ",
        "m", "-", "°", "o", "ø", "+", "9", "7", "6", "5", "4",
    ];
    let (mut third, mut fifth, mut seventh) = (Some(4), Some(7), None);
    let (mut kind_of_seventh, mut added) = (10, Vec::new());
    // The Nottingham collection writes `d` for diminished and `a` for augmented.
    let kind = match kind {
        "d" => "dim",
        "a" => "aug",
        "a7" => "aug7",
        "2" => "sus2",
        other => other,
    };
    let mut rest = kind.replace(['(', ')', ',', ' '], "");
    while !rest.is_empty() {
        let piece = *PIECES.iter().find(|&&piece| rest.starts_with(piece))?;
        rest.drain(..piece.len());
        match piece {
            "major" | "maj" | "Maj" | "ma" | "M" => kind_of_seventh = 11,
            "Δ" => (kind_of_seventh, seventh) = (11, Some(11)),
            "minor" | "min" | "mi" | "m" | "-" => third = Some(3),
            "dim" | "°" | "o" => (third, fifth, kind_of_seventh) = (Some(3), Some(6), 9),
            "ø" => (third, fifth, seventh) = (Some(3), Some(6), Some(10)),
            "aug" | "+" | "#5" | "+5" | "alt" => fifth = Some(8),
            "b5" | "-5" => fifth = Some(6),
            "sus2" | "sus9" => third = Some(2),
            "sus4" | "sus" | "4" => third = Some(5),
            "5" | "no3" => third = None,
            "no5" => fifth = None,
            "no7" => seventh = None,
            "b7" => seventh = Some(10),
            "no9" => added.retain(|&it| it != 14),
            "no11" => added.retain(|&it| it != 17),
            "no13" => added.retain(|&it| it != 21),
            "6" | "add6" => added.push(9),
            "69" => added.extend([9, 14]),
            "add2" | "add9" => added.push(14),
            "add4" | "add11" => added.push(17),
            "b9" => added.push(13),
            "#9" => added.push(15),
            "#11" => added.push(18),
            "b13" => added.push(20),
            number => {
                seventh = Some(kind_of_seventh);
                added.extend_from_slice(match number {
                    "9" => &[14],
                    "11" => &[14, 17],
                    "13" => &[14, 21],
                    _ => &[],
                });
            }
        }
    }
    added.extend([Some(0), third, fifth, seventh].into_iter().flatten());
    added.sort_unstable();
    added.dedup();
    Some(added)
}
