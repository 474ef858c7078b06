//! The diagnostic codes of the parser.
//!
//! A released code never changes. `docs/diagnostics.md` gives the cause and the fix of each, and a
//! test checks that page against [`ALL`].

/// Defines a constant for each diagnostic code, and `ALL`, which lists them.
#[doc(hidden)]
#[macro_export]
macro_rules! diagnostic_codes {
    ($($constant:ident = $code:literal,)*) => {
        $(pub const $constant: &str = $code;)*

        /// Every code of this crate, in alphabetical order.
        pub const ALL: &[&str] = &[$($constant),*];
    };
}

diagnostic_codes! {
    AFTER_END_OF_TUNE = "after-end-of-tune",
    BAD_CONTINUATION = "bad-continuation",
    BAD_DIRECTIVE = "bad-directive",
    BAD_ENDING = "bad-ending",
    BAD_LENGTH = "bad-length",
    BAD_MACRO = "bad-macro",
    BAD_METER = "bad-meter",
    BAD_SETTING = "bad-setting",
    BAD_SYMBOL = "bad-symbol",
    BAD_TEMPO = "bad-tempo",
    BAD_TUPLET = "bad-tuplet",
    BAD_UNIT = "bad-unit",
    BAD_VOICE = "bad-voice",
    LIMIT_EXCEEDED = "limit-exceeded",
    LONG_OVERLAY = "long-overlay",
    MISSING_TUNE_NUMBER = "missing-tune-number",
    SHARP_AFTER_NOTE = "sharp-after-note",
    STRAY_CHARACTER = "stray-character",
    TEXT_IN_HEADER = "text-in-header",
    TEXT_IN_MUSIC = "text-in-music",
    TOO_MANY_WARNINGS = "too-many-warnings",
    UNCLOSED_CHORD = "unclosed-chord",
    UNCLOSED_QUOTE = "unclosed-quote",
    UNKNOWN_DECORATION = "unknown-decoration",
    UNKNOWN_KEY = "unknown-key",
    UNKNOWN_SYMBOL = "unknown-symbol",
    VOICE_IN_GAME_FILE = "voice-in-game-file",
}
