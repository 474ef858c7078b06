//! General MIDI (GM) programs and drums: the preset that is nearest to each.
//!
//! Each has a sound of its own, in `instrument/general_midi/`. The preset gives it its core form, and
//! plays in its place if the user redefines that preset.
//!
//! A program is counted from 0, so 0 is the acoustic grand piano. A drum is the number of its key
//! on the percussion channel, from 35 (acoustic bass drum) to 81 (open triangle).

/// The program "Violin".
pub(crate) const VIOLIN: u8 = 40;
/// The program "Pizzicato Strings".
pub(crate) const PIZZICATO_STRINGS: u8 = 45;

/// The name of the built-in preset that sounds most like a program.
pub(crate) fn preset_for_program(number: u8) -> &'static str {
    match number {
        0..=3 => "piano",
        4 | 5 | 11 => "epiano",
        6 | 7 | 15 | 104..=106 => "harpsichord",
        8..=10 | 14 | 98 | 112 | 114 => "bell",
        12 | 13 | 108 | 113 | 115..=118 => "marimba",
        16..=20 => "organ",
        21..=23 => "accordion",
        24..=28 | 31 => "guitar",
        29 | 30 | 81 | 84 | 86 => "saw-lead",
        32..=37 | 47 => "bass",
        38 | 39 | 87 => "pulse-bass",
        40..=43 | 110 => "fiddle",
        44 | 48..=51 | 55 => "strings",
        45 | 46 | 107 => "harp",
        52..=54 | 85 | 91 => "choir",
        56..=63 => "brass",
        64..=70 | 111 => "oboe",
        71 => "clarinet",
        72..=79 => "flute",
        80 => "pulse-lead",
        82 | 83 => "triangle-lead",
        88 | 89 | 92 | 94 => "triangle-pad",
        90..=103 => "pulse-pad",
        109 => "bagpipe",
        119.. => "tuned-noise",
    }
}

/// How a built-in preset plays a drum.
pub(crate) struct DrumPreset {
    pub name: &'static str,
    /// How far the drum is tuned above the preset's own pitch.
    pub semitones: i8,
}

/// The built-in preset that sounds most like a drum. Any drum with no better match is a shaker.
pub(crate) fn preset_for_drum(number: u8) -> DrumPreset {
    let (name, semitones) = match number {
        35 => ("kick", -2), // acoustic bass drum
        36 => ("kick", 0),  // bass drum
        38 => ("snare", 0), // acoustic snare
        40 => ("snare", 2), // electric snare
        39 => ("clap", 0),
        // The six toms, 1.5 semitones a key apart, with the low tom (45) at the preset's pitch.
        41 | 43 | 45 | 47 | 48 | 50 => ("tom", (number as i8 - 45) * 3 / 2),
        60 | 62 | 65 | 78 => ("tom", 17), // high bongo and timbale, muted conga and cuica
        61 | 63 | 66 | 79 => ("tom", 12), // low bongo and timbale, open conga and cuica
        64 => ("tom", 8),                 // low conga
        42 | 44 => ("hihat", 0),          // closed and pedal hi-hat
        46 | 54 => ("open-hihat", 0),     // open hi-hat, tambourine
        49 | 52 | 55 | 57 => ("crash", 0), // crash, Chinese and splash cymbals
        51 | 53 | 59 | 80 | 81 => ("ride", 0), // ride cymbals, ride bell, triangles
        56 | 68 => ("cowbell", 0),        // cowbell, low agogo
        67 | 71 | 72 => ("cowbell", 7),   // high agogo, whistles
        37 | 76 => ("woodblock", 0),      // side stick, high wood block
        75 => ("woodblock", 12),          // claves
        77 => ("woodblock", -5),          // low wood block
        _ => ("shaker", 0),
    };
    DrumPreset { name, semitones }
}
