//! Keeps text from files harmless on a terminal and in a CI log.

/// `text` with each character that could steer a terminal replaced by one that shows.
pub fn harmless(text: impl ToString) -> String {
    let visible = |character| match character {
        '\t' => ' ',
        _ if steers(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let mut text: String = text.to_string().chars().map(visible).collect();
    // A CI runner takes a line that starts with `::`, or holds `##[`, as a command.
    if text.trim_start().starts_with("::") {
        text = text.replacen("::", "\u{a789}:", 1);
    }
    text.replace("##[", "#\u{ff03}[")
}

/// Control characters, line separators, and the marks that reorder text.
pub fn steers(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Such as "1 byte" or "2 bytes".
pub fn count(number: impl TryInto<u8> + std::fmt::Display + Copy, noun: &str) -> String {
    let plural = if matches!(number.try_into(), Ok(1)) {
        ""
    } else {
        "s"
    };
    format!("{number} {noun}{plural}")
}

/// Minutes and seconds, such as "1:05.3".
pub fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replaces_controls_and_keeps_letters() {
        assert_eq!(
            harmless("Sí\u{1b}[2J\u{9b}\u{202e}\n"),
            "Sí\u{fffd}[2J\u{fffd}\u{fffd}\u{fffd}"
        );
    }

    #[test]
    fn disarms_ci_commands() {
        assert!(!harmless(" ::error::x").trim_start().starts_with("::"));
        assert!(!harmless("a ##[error]x").contains("##["));
        assert_eq!(harmless("AB::cd"), "AB::cd");
    }

    #[test]
    fn clock_carries_rounding_into_minutes() {
        assert_eq!(clock(59.96), "1:00.0");
        assert_eq!(clock(65.3), "1:05.3");
    }
}
