//! The harmonic levels that a definition lists: `harmonics`, `soft-harmonics-C3` and the like.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::spectrum::{MAX_HARMONICS, Spectrum};
use crate::instrument::unit::Unit;

/// A harmonic at this level or lower is silent. Interpolation takes a silent one to be at this level.
const SILENT_DECIBELS: f64 = -80.0;
const MAX_DECIBELS: f64 = 40.0;
/// The register of a setting that names none: middle C.
const DEFAULT_KEY: u8 = 60;

/// One of the two tables that a sound's brightness moves between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Soft,
    Bright,
}

impl Table {
    pub const fn setting(self) -> &'static str {
        match self {
            Self::Soft => "soft-harmonics",
            Self::Bright => "harmonics",
        }
    }
}

/// The name of a setting that lists harmonics.
#[derive(Clone, Copy)]
pub struct HarmonicsName<'a> {
    pub table: Table,
    /// The text that should name a register's pitch, such as `C3`.
    pub register: Option<&'a str>,
}

impl<'a> HarmonicsName<'a> {
    pub fn parse(name: &'a str) -> Option<Self> {
        [Table::Soft, Table::Bright].into_iter().find_map(|table| {
            let register = match name.strip_prefix(table.setting())? {
                "" => None,
                suffix => Some(suffix.strip_prefix('-')?),
            };
            Some(Self { table, register })
        })
    }

    /// The MIDI key of the register, or `None` if its text is no key.
    pub fn key(self) -> Option<u8> {
        let Some(register) = self.register else {
            return Some(DEFAULT_KEY);
        };
        let key = Unit::Pitch.parse(register)?.round();
        (0.0..=127.0).contains(&key).then_some(key as u8)
    }
}

/// Why a list of levels was refused.
pub enum LevelsError<'a> {
    NotALevel(&'a str),
    TooLoud { word: &'a str, max_decibels: f64 },
    TooMany { count: usize, max: usize },
    Silent,
}

/// The levels in dB of the harmonics of each table, by the MIDI key of their register.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Harmonics([BTreeMap<u8, Vec<f64>>; 2]);

impl Harmonics {
    /// Reads levels such as `0 -6 off -9.5dB`.
    pub fn parse_levels(text: &str) -> Result<Vec<f64>, LevelsError<'_>> {
        let words = text.split(|c: char| c.is_whitespace() || ",[]\"'".contains(c));
        let words = words.filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("db"));
        let level = |word| match parse_level(word) {
            None => Err(LevelsError::NotALevel(word)),
            Some(level) if level > MAX_DECIBELS => Err(LevelsError::TooLoud {
                word,
                max_decibels: MAX_DECIBELS,
            }),
            Some(level) => Ok(level),
        };
        let levels = words.map(level).collect::<Result<Vec<_>, _>>()?;
        if levels.len() > MAX_HARMONICS {
            return Err(LevelsError::TooMany {
                count: levels.len(),
                max: MAX_HARMONICS,
            });
        }
        if levels.iter().all(|&level| level <= SILENT_DECIBELS) {
            return Err(LevelsError::Silent);
        }
        Ok(levels)
    }

    pub fn insert(&mut self, table: Table, key: u8, mut levels: Vec<f64>) {
        while levels.pop_if(|level| *level <= SILENT_DECIBELS).is_some() {}
        for level in &mut levels {
            *level = level.max(SILENT_DECIBELS);
        }
        self.0[table as usize].insert(key, levels);
    }

    pub fn clear(&mut self, table: Table) {
        self.0[table as usize].clear();
    }

    /// Whether the bright table, which every sound needs, has no register.
    pub fn is_empty(&self) -> bool {
        self.0[Table::Bright as usize].is_empty()
    }

    /// The keys from the lowest register of either table to the highest.
    pub fn keys(&self) -> RangeInclusive<u8> {
        let keys = || self.0.iter().flat_map(BTreeMap::keys).copied();
        keys().min().unwrap_or(DEFAULT_KEY)..=keys().max().unwrap_or(DEFAULT_KEY)
    }

    /// The soft and the bright table at a sounding pitch.
    pub fn spectra(&self, pitch: f64) -> [Spectrum; 2] {
        let [soft, bright] = self.0.each_ref().map(|table| interpolate(table, pitch));
        let bright = bright.unwrap_or(Spectrum::SILENT);
        // A soft table that is not given falls by a further 6 dB an octave, and has the same power.
        let soft = soft.unwrap_or_else(|| {
            let mut duller = bright;
            duller.apply(f64::recip);
            duller.set_power(bright.power());
            duller
        });
        [soft, bright]
    }

    /// The settings that give these levels.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let of_table = |table: Table| {
            let registers = &self.0[table as usize];
            registers.iter().map(move |(&key, levels)| {
                let name = if registers.len() == 1 && key == DEFAULT_KEY {
                    table.setting()
                } else {
                    &REGISTER_SETTINGS[table as usize][usize::from(key)]
                };
                (name, show_levels(levels))
            })
        };
        of_table(Table::Bright).chain(of_table(Table::Soft))
    }
}

/// The name of the setting for each table and key. It has flats, because a bare key of TOML cannot
/// hold `#`.
static REGISTER_SETTINGS: LazyLock<[Vec<String>; 2]> = LazyLock::new(|| {
    const NAMES: [&str; 12] = [
        "C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B",
    ];
    [Table::Soft, Table::Bright].map(|table| {
        let in_octave = |octave| NAMES.map(|name| format!("{}-{name}{octave}", table.setting()));
        (-1..=9).flat_map(in_octave).collect()
    })
});

fn parse_level(word: &str) -> Option<f64> {
    if word.eq_ignore_ascii_case("off") {
        return Some(SILENT_DECIBELS);
    }
    let plain = word.parse().ok().filter(|level: &f64| level.is_finite());
    plain.or_else(|| Unit::Decibels.parse(word))
}

fn show_levels(levels: &[f64]) -> String {
    let word = |&level: &f64| {
        if level <= SILENT_DECIBELS {
            "off".to_owned()
        } else {
            level.to_string()
        }
    };
    levels.iter().map(word).collect::<Vec<_>>().join(" ")
}

/// Interpolates each harmonic's level between the registers around `pitch`. Outside them it takes
/// the nearest. `None` if there are none.
fn interpolate(registers: &BTreeMap<u8, Vec<f64>>, pitch: f64) -> Option<Spectrum> {
    let below = registers.iter().rfind(|&(&key, _)| f64::from(key) <= pitch);
    let above = registers.iter().find(|&(&key, _)| f64::from(key) > pitch);
    let (&low_key, low) = below.or(above)?;
    let (&high_key, high) = above.or(below)?;
    let share = match high_key - low_key {
        0 => 0.0,
        interval => (pitch - f64::from(low_key)) / f64::from(interval),
    };
    Some(Spectrum(std::array::from_fn(|index| {
        let [from, to] = [low, high].map(|levels| *levels.get(index).unwrap_or(&SILENT_DECIBELS));
        let level = from + (to - from) * share;
        if level <= SILENT_DECIBELS {
            0.0
        } else {
            libm::exp(level * LN_10 / 20.0)
        }
    })))
}
