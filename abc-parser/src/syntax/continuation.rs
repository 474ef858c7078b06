//! Joins a field to the `+:` lines that continue it.

use super::common::span_in;
use super::line::{Line, Lines};
use alloc::borrow::Cow;

/// The fields whose value is parsed as a whole. Text and lyrics are continued line by line instead.
const JOINED_FIELDS: &str = "IKLMPQUVm";
/// The fields for lyrics and symbols, which are aligned with the music.
const ALIGNED_FIELDS: &str = "wWs";

/// `text` with each continued field on one line. The line break, any comments and the `+:` become
/// spaces byte for byte, so every position in the result is the same position in `text`.
pub fn join_fields(text: &str) -> Cow<'_, str> {
    let mut joined = Cow::Borrowed(text);
    if !text.contains("+:") {
        return joined;
    }
    let mut last_field = None;
    // Where the value above ends, if the next line may be joined to it.
    let mut value_end = None;
    for (written, line) in Lines::new(text) {
        match line {
            Line::Field('+', value) => {
                if let Some(end) = &mut value_end {
                    let value = span_in(text, value);
                    let spaces = " ".repeat(value.start - *end);
                    joined.to_mut().replace_range(*end..value.start, &spaces);
                    *end = value.end;
                }
            }
            Line::Field(_, value) if is_interposed(written, value, last_field) => value_end = None,
            Line::Field(letter, value) => {
                last_field = Some(letter);
                value_end = (JOINED_FIELDS.contains(letter)).then(|| span_in(text, value).end);
            }
            _ => {
                last_field = None;
                value_end = None;
            }
        }
    }
    joined
}

/// Whether the line `written` is a `%%` directive that a later `+:` passes over, to continue
/// `last_field`. The standard passes over them all, but `%%fife` and `%%MIDI` lines can be long, so
/// they are continued themselves unless they stand among lyrics.
pub fn is_interposed(written: &str, value: &str, last_field: Option<char>) -> bool {
    let is_playback = value.starts_with("fife") || value.starts_with("MIDI");
    written.starts_with('%')
        && last_field.is_some_and(|letter| !is_playback || ALIGNED_FIELDS.contains(letter))
}
