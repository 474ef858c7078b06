//! Detects the dialect of a file from its titles, directives, comments and voice ids.

use super::common::first_word;
use super::line::{Line, Lines};
use super::lotro::LotroInstrument;
use crate::model::Dialect;

/// The voice ids that select a waveform in TinyBit.
pub(crate) const TINYBIT_WAVES: [&str; 4] = ["SINE", "SAW", "SQUARE", "NOISE"];
/// The most parts that The Lord of the Rings Online (LOTRO) plays in one song.
const MAX_LOTRO_PARTS: usize = 24;

/// How much of a file is searched for signs of a dialect. No game's song is longer.
const MAX_DETECTION_BYTES: usize = 2 << 20;

impl Dialect {
    /// Detects the dialect of `text`. A Starbound file has no distinguishing mark, so it is
    /// reported as standard.
    pub fn detect(text: &str) -> Self {
        let text = &text[..text.floor_char_boundary(MAX_DETECTION_BYTES)];
        let mut tunes = 0;
        let mut instrument_titles = 0;
        let mut awaits_first_title = true;
        let mut has_tinybit_voice = false;
        for (written, line) in Lines::new(text).with_comments() {
            match line {
                Line::Field('X', _) => {
                    tunes += 1;
                    awaits_first_title = true;
                }
                Line::Field('T', title) if core::mem::take(&mut awaits_first_title) => {
                    instrument_titles += usize::from(is_lotro_title(title));
                }
                Line::Field('I', directive) if is_lotro_directive(directive) => return Self::Lotro,
                Line::Field('Z' | 'I', _) | Line::Comment if names_lotro_tool(written) => {
                    return Self::Lotro;
                }
                Line::Field('V', voice) => {
                    has_tinybit_voice |= TINYBIT_WAVES.contains(&first_word(voice).0)
                }
                Line::Text(music) if music.contains("[V:") => {
                    let mut ids = music
                        .split("[V:")
                        .skip(1)
                        .filter_map(|rest| rest.split(']').next());
                    has_tinybit_voice |=
                        ids.any(|id| TINYBIT_WAVES.contains(&first_word(id.trim()).0));
                }
                _ => {}
            }
        }
        // Every tune must name an instrument, so that one title with "[flute]" does not turn a
        // tunebook into a song.
        if instrument_titles == tunes.max(1) && tunes <= MAX_LOTRO_PARTS {
            Self::Lotro
        } else if has_tinybit_voice {
            Self::TinyBit
        } else {
            Self::Standard
        }
    }
}

/// Whether `directive` is one that the LOTRO converter Maestro writes.
fn is_lotro_directive(directive: &str) -> bool {
    let (name, value) = first_word(directive);
    matches!(name, "song-title" | "part-name" | "made-for")
        || name == "abc-creator" && value.starts_with("Maestro")
}

/// Whether `line` credits a program that converts music for LOTRO.
fn names_lotro_tool(line: &str) -> bool {
    // The comparison is case-sensitive, since a comment may well contain the word "brute".
    ["BruTE", "Bruzo"].iter().any(|tool| line.contains(tool))
        || line.contains("MIDI") && line.to_ascii_lowercase().contains("lotro midi player")
}

/// Whether `title` names a LOTRO instrument, as in `[flute]`, `Basic Lute` or `Lute of Ages`.
fn is_lotro_title(title: &str) -> bool {
    let title = title.to_ascii_lowercase();
    let bracketed = title
        .split('[')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(']')?.0));
    let mut named = bracketed.chain(title.split("basic ").skip(1).map(|rest| first_word(rest).0));
    title.contains("lute of ages") || named.any(|name| LotroInstrument::named_in(name).is_some())
}
