//! The nearest preset to each General MIDI program and drum.

/// For a program counted from 0.
pub(crate) fn program(number: u8) -> &'static str {
    match number {
        32..=39 | 43 | 58 | 87 => "triangle-bass",
        8..=15 | 72..=79 => "triangle-lead",
        16..=23 | 48..=55 | 88..=103 => "pulse-pad",
        40..=42 | 81 | 109..=111 => "saw",
        80 => "square",
        120.. => "noise",
        _ => "pulse-lead",
    }
}

pub(crate) fn drum(number: u8) -> &'static str {
    match number {
        35 | 36 | 41 | 43 | 45 | 47 | 48 | 50 => "kick",
        37..=40 | 60..=66 => "snare",
        _ => "hihat",
    }
}
