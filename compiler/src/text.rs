//! Formats text for people, and makes text from untrusted files safe in a terminal, a CI log and a
//! file name.
//!
//! The command shares this module with the library. It is no part of the API.

use std::collections::BTreeSet;

use crate::sort::CollectByInsertion;

/// The most runs of bars that one message lists.
const MAX_LISTED_RUNS: usize = 8;
/// The longest slug. With a number and an extension, it stays well within the 255 bytes that file
/// systems allow.
const MAX_SLUG_BYTES: usize = 80;

/// Replaces each control character with a visible one, and breaks up the sequences that a CI runner
/// would take as commands.
pub fn sanitize(text: impl ToString) -> String {
    let visible = |character| match character {
        '\t' => ' ',
        _ if is_control_or_bidi(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let mut text: String = text.to_string().chars().map(visible).collect();
    // A CI runner takes a line that starts with `::`, or holds `##[`, as a command.
    if text.trim_start().starts_with("::") {
        text = text.replacen("::", "\u{a789}:", 1);
    }
    text.replace("##[", "#\u{ff03}[")
}

/// Does the job of [`sanitize`] for compact JSON, with escapes that leave its values unchanged. A
/// JSON writer escapes only the controls below U+0020, but a terminal acts on others too, and a CI
/// runner on `##[`.
pub fn sanitize_json(json: String) -> String {
    if !json.contains(is_control_or_bidi) && !json.contains("##[") {
        return json;
    }
    let escape = |character| match is_control_or_bidi(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    json.chars()
        .map(escape)
        .collect::<String>()
        .replace("##[", "#\\u0023[")
}

/// Whether `character` is a control character, a line or paragraph separator, or a bidirectional
/// control that reorders text.
pub(crate) fn is_control_or_bidi(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Formats a count with its noun, such as "1 byte" or "2 bytes".
pub fn pluralize(number: impl TryInto<u8> + std::fmt::Display + Copy, noun: &str) -> String {
    let plural = if matches!(number.try_into(), Ok(1)) {
        ""
    } else {
        "s"
    };
    format!("{number} {noun}{plural}")
}

/// Formats bar numbers, such as "bar 3", "bars 3 to 5 and 9" or "bars 1, 3, 5, 7, 9, 11, 13, 15 and 4 more".
pub fn list_bars(numbers: impl IntoIterator<Item = u32>) -> String {
    let numbers = Vec::from_iter(numbers.into_iter().collect_by_insertion::<BTreeSet<_>>());
    let mut runs = numbers.chunk_by(|bar, next| bar + 1 == *next);
    let mut items = Vec::new();
    for run in runs.by_ref().take(MAX_LISTED_RUNS) {
        match run {
            [first, _, .., last] => items.push(format!("{first} to {last}")),
            _ => items.extend(run.iter().map(u32::to_string)),
        }
    }
    if let more @ 1.. = runs.flatten().count() {
        items.push(format!("{more} more"));
    }
    let noun = if numbers.len() == 1 { "bar" } else { "bars" };
    match items.as_slice() {
        [others @ .., last] if !others.is_empty() => {
            format!("{noun} {} and {last}", others.join(", "))
        }
        only => format!("{noun} {}", only.concat()),
    }
}

/// Formats a time as minutes and seconds, such as "1:05.3".
pub fn format_duration(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

/// Makes a file name from `title`: its words in lower case, joined by hyphens. None if it has no
/// word.
pub fn slug(title: &str) -> Option<String> {
    let title = title.to_lowercase().replace(['\'', '’'], "");
    let words: Vec<_> = (title.split(|character: char| !character.is_alphanumeric()))
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.join("-");
    match joined[..joined.floor_char_boundary(MAX_SLUG_BYTES)].trim_end_matches('-') {
        "" => None,
        name if is_windows_device(name) => Some(format!("{name}-tune")),
        name => Some(name.to_owned()),
    }
}

/// Whether Windows reserves `name` for a device, so that no file can have it.
fn is_windows_device(name: &str) -> bool {
    let port = name.strip_suffix(char::is_numeric);
    matches!(name, "con" | "prn" | "aux" | "nul") || matches!(port, Some("com" | "lpt"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_become_plain_words() {
        assert_eq!(
            slug("The Miller's Café, No. 2").unwrap(),
            "the-millers-café-no-2"
        );
        assert_eq!(slug("../../x").unwrap(), "x");
        assert_eq!(slug("CON").unwrap(), "con-tune");
        assert_eq!(slug("Lpt1").unwrap(), "lpt1-tune");
        assert_eq!(slug("?!"), None);
        assert_eq!(slug(&"é".repeat(500)).unwrap().len(), MAX_SLUG_BYTES);
    }

    #[test]
    fn replaces_controls_and_keeps_letters() {
        assert_eq!(
            sanitize("Sí\u{1b}[2J\u{9b}\u{202e}\n"),
            "Sí\u{fffd}[2J\u{fffd}\u{fffd}\u{fffd}"
        );
    }

    #[test]
    fn bars_are_listed_in_runs() {
        assert_eq!(list_bars([3, 3]), "bar 3");
        assert_eq!(list_bars([9, 4, 3, 5, 10]), "bars 3 to 5, 9 and 10");
        assert!(list_bars((0..40).step_by(2)).ends_with("12, 14 and 12 more"));
    }

    #[test]
    fn disarms_ci_commands() {
        assert!(!sanitize(" ::error::x").trim_start().starts_with("::"));
        assert!(!sanitize("a ##[error]x").contains("##["));
        assert_eq!(sanitize("AB::cd"), "AB::cd");
    }

    #[test]
    fn duration_carries_rounding_into_minutes() {
        assert_eq!(format_duration(59.96), "1:00.0");
        assert_eq!(format_duration(65.3), "1:05.3");
    }
}
