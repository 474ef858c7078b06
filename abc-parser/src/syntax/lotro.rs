//! The instruments of The Lord of the Rings Online, found by their names in text.

use alloc::string::String;
use alloc::vec::Vec;

/// An instrument of The Lord of the Rings Online.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LotroInstrument {
    /// Octaves from written to sounding pitch.
    pub octaves: i8,
    /// The nearest General MIDI program, or none for drums.
    pub program: Option<u8>,
}

impl LotroInstrument {
    /// The lute, which plays any part that names no instrument.
    pub const LUTE: Self = Self {
        octaves: -1,
        program: Some(24),
    };

    /// The last instrument that `text` names. The last is taken because a song's title, which may
    /// name another, comes first.
    pub fn named_in(text: &str) -> Option<Self> {
        let words: Vec<String> = text
            .split(|c: char| !c.is_alphabetic())
            .map(str::to_ascii_lowercase)
            .collect();
        words.iter().rev().find_map(|word| {
            let (octaves, program) = match word.as_str() {
                "theorbo" => (-2, Some(32)),
                "lute" => return Some(Self::LUTE),
                "harp" => (-1, Some(46)),
                "horn" => (-1, Some(69)),
                "bassoon" => (-1, Some(70)),
                "clarinet" => (0, Some(71)),
                "fiddle" => (0, Some(110)),
                "bagpipe" | "bagpipes" => (0, Some(109)),
                "flute" => (1, Some(73)),
                "pibgorn" => (1, Some(84)),
                "drum" | "drums" | "cowbell" => (0, None),
                _ => return None,
            };
            Some(Self { octaves, program })
        })
    }
}
