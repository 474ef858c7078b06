//! The built-in General MIDI bank: a table sound for each of 128 programs and 47 drums.
//!
//! The TOML files beside this one hold the sounds in order, and `tools/bank` writes them. A tune uses
//! only a few, so each is parsed when it is first asked for. For that, a table's heading must start
//! its line, and no table may use `from`.

use std::ops::RangeInclusive;
use std::sync::{LazyLock, OnceLock};

use super::bank::parse_built_in;
use super::model::Instrument;

const PROGRAMS: usize = 128;
const DRUM_KEYS: RangeInclusive<u8> = 35..=81;

macro_rules! families {
    ($($number:literal $family:literal,)*) => {
        [$(($family, include_str!(concat!($number, "-", $family, ".toml"))),)*]
    };
}

/// The name and the text of each family.
const FAMILIES: [(&str, &str); 17] = families![
    "01" "piano",
    "02" "chromatic-percussion",
    "03" "organ",
    "04" "guitar",
    "05" "bass",
    "06" "strings",
    "07" "ensemble",
    "08" "brass",
    "09" "reed",
    "10" "pipe",
    "11" "synth-lead",
    "12" "synth-pad",
    "13" "synth-effects",
    "14" "ethnic",
    "15" "percussive",
    "16" "sound-effects",
    "17" "drums",
];

/// The programs, and then the drums.
static SOUNDS: LazyLock<Vec<GeneralMidiSound>> = LazyLock::new(|| {
    let mut sounds = Vec::new();
    for (family, text) in FAMILIES {
        let headings = text.match_indices('[').map(|(start, _)| start);
        let starts: Vec<_> = headings.filter(|&at| text[..at].ends_with('\n')).collect();
        let ends = starts.iter().copied().skip(1).chain([text.len()]);
        sounds.extend(starts.iter().zip(ends).map(|(&start, end)| {
            let table = &text[start..end];
            GeneralMidiSound {
                name: table[1..].split(']').next().unwrap_or_default(),
                family,
                table,
                instrument: OnceLock::new(),
            }
        }));
    }
    sounds
});

pub(crate) struct GeneralMidiSound {
    pub name: &'static str,
    pub family: &'static str,
    /// The text of its TOML table.
    table: &'static str,
    instrument: OnceLock<Instrument>,
}

impl GeneralMidiSound {
    /// Every program in order, and then every drum.
    pub fn all() -> &'static [Self] {
        &SOUNDS
    }

    /// The sound of this name, which is in lower case.
    pub fn named(name: &str) -> Option<&'static Self> {
        SOUNDS.iter().find(|sound| sound.name == name)
    }

    /// The sound of a program, counted from 0.
    pub fn of_program(number: u8) -> &'static Self {
        &SOUNDS[usize::from(number).min(PROGRAMS - 1)]
    }

    /// The sound of a key of the percussion channel, or of the standard drum that is most like it.
    pub fn of_drum(key: u8) -> &'static Self {
        let standard = match key {
            _ if DRUM_KEYS.contains(&key) => key,
            // The drums that Roland's GS and General MIDI 2 add.
            27 | 31 | 32 => 37, // high Q, sticks and square click: side stick
            28 => 39,           // slap: hand clap
            29 | 30 => 73,      // scratches: short guiro
            33 => 76,           // metronome click: high wood block
            34 | 84 => 81,      // metronome bell and bell tree: open triangle
            83 => 54,           // jingle bell: tambourine
            85 => 75,           // castanets: claves
            86 | 87 => 41,      // surdos: low floor tom
            _ => 70,            // shaker, and keys with no drum: maracas
        };
        &SOUNDS[PROGRAMS + usize::from(standard - DRUM_KEYS.start())]
    }

    pub fn instrument(&self) -> &Instrument {
        self.instrument.get_or_init(|| {
            let scope = parse_built_in(self.table);
            scope.into_instruments().next().unwrap_or_default()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::{Bank, Parameter};

    #[test]
    fn each_sound_states_the_number_that_it_is_found_by() {
        assert_eq!(SOUNDS.len(), PROGRAMS + DRUM_KEYS.len());
        for number in 0..PROGRAMS as u8 {
            let instrument = GeneralMidiSound::of_program(number).instrument();
            assert_eq!(instrument.explicit(Parameter::Program), Some(number.into()));
        }
        for key in DRUM_KEYS {
            let instrument = GeneralMidiSound::of_drum(key).instrument();
            assert_eq!(instrument.explicit(Parameter::Drum), Some(key.into()));
        }
    }

    #[test]
    fn no_name_is_that_of_a_preset_or_of_another_sound() {
        let scope = Bank::default().scope();
        for sound in GeneralMidiSound::all() {
            assert_eq!(scope.names().filter(|&it| it == sound.name).count(), 1);
            assert_eq!(sound.name, sound.name.to_lowercase());
        }
    }
}
