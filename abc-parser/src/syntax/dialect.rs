//! Detects the dialect of a file from its titles, directives, comments and voice ids.

use super::common::first_word;
use super::line::{Line, Lines};
use super::lotro::LotroInstrument;
use crate::model::Dialect;

/// The voice ids that TinyBit gives a wave.
pub(crate) const TINYBIT_WAVES: [&str; 4] = ["SINE", "SAW", "SQUARE", "NOISE"];
/// The game plays no more parts than this.
const MOST_LOTRO_PARTS: usize = 24;

/// Marks are sought only so far into a file. No song of a game is longer.
const MOST_BYTES: usize = 2 << 20;

impl Dialect {
    /// The dialect that `text` is marked as. Nothing marks a Starbound file.
    pub fn detect(text: &str) -> Self {
        let text = &text[..text.floor_char_boundary(MOST_BYTES)];
        let (mut tunes, mut instrument_titles, mut wants_title, mut has_wave) = (0, 0, true, false);
        for (written, line) in Lines::new(text).with_comments() {
            match line {
                Line::Field('X', _) => (tunes, wants_title) = (tunes + 1, true),
                Line::Field('T', title) if core::mem::take(&mut wants_title) => {
                    instrument_titles += usize::from(is_lotro_title(title));
                }
                Line::Field('I', directive) if is_lotro_directive(directive) => return Self::Lotro,
                Line::Field('Z' | 'I', _) | Line::Comment if names_lotro_tool(written) => {
                    return Self::Lotro;
                }
                Line::Field('V', voice) => has_wave |= TINYBIT_WAVES.contains(&first_word(voice).0),
                Line::Text(music) if music.contains("[V:") => {
                    let mut ids = music
                        .split("[V:")
                        .skip(1)
                        .filter_map(|rest| rest.split(']').next());
                    has_wave |= ids.any(|id| TINYBIT_WAVES.contains(&first_word(id.trim()).0));
                }
                _ => {}
            }
        }
        // One tune "[flute]" in a tunebook must not turn the book into a song.
        if instrument_titles == tunes.max(1) && tunes <= MOST_LOTRO_PARTS {
            Self::Lotro
        } else if has_wave {
            Self::TinyBit
        } else {
            Self::Standard
        }
    }
}

fn is_lotro_directive(directive: &str) -> bool {
    let (name, value) = first_word(directive);
    matches!(name, "song-title" | "part-name" | "made-for")
        || name == "abc-creator" && value.starts_with("Maestro")
}

fn names_lotro_tool(line: &str) -> bool {
    // In its own case: a comment may well speak of a brute.
    ["BruTE", "Bruzo"].iter().any(|tool| line.contains(tool))
        || line.contains("MIDI") && line.to_ascii_lowercase().contains("lotro midi player")
}

fn is_lotro_title(title: &str) -> bool {
    let title = title.to_ascii_lowercase();
    let bracketed = title
        .split('[')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(']')?.0));
    let mut named = bracketed.chain(title.split("basic ").skip(1).map(|rest| first_word(rest).0));
    title.contains("lute of ages") || named.any(|name| LotroInstrument::named_in(name).is_some())
}
