//! General MIDI (GM) programs and drums: the preset that plays each, and the one that a name means.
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

/// Guesses a program from an instrument's name, such as "Alto Sax", or from a MusicXML sound id,
/// such as "wind.flutes.flute".
pub(crate) fn program_from_name(name: &str) -> Option<u8> {
    // The first match wins, so "harpsichord" precedes "harp", and "sax" precedes "alto".
    const KEYWORDS: [(&str, u8); 52] = [
        ("electric piano", 4),
        ("piano", 0),
        ("klavier", 0),
        ("harpsichord", 6),
        ("cembalo", 6),
        ("celesta", 8),
        ("glockenspiel", 9),
        ("vibraphone", 11),
        ("marimba", 12),
        ("xylophone", 13),
        ("bell", 14),
        ("organ", 19),
        ("accordion", 21),
        ("harmonica", 22),
        ("pluck.bass", 33),
        ("bass guitar", 33),
        ("electric bass", 33),
        ("guitar", 24),
        ("ukulele", 24),
        ("mandolin", 25),
        ("banjo", 105),
        ("cello", 42),
        ("violin", VIOLIN),
        ("fiddle", VIOLIN),
        ("viola", 41),
        ("contrabass", 43),
        ("double bass", 43),
        ("harp", 46),
        ("timpani", 47),
        ("string", 48),
        ("trumpet", 56),
        ("cornet", 56),
        ("trombone", 57),
        ("tuba", 58),
        ("english", 69),
        ("horn", 60),
        ("sax", 65),
        ("oboe", 68),
        ("bassoon", 70),
        ("clarinet", 71),
        ("piccolo", 72),
        ("recorder", 74),
        ("flute", 73),
        ("flûte", 73),
        ("fife", 72),
        ("whistle", 78),
        ("bagpipe", 109),
        ("voice", 52),
        ("choir", 52),
        ("soprano", 52),
        ("alto", 52),
        ("tenor", 52),
    ];
    find_keyword(&KEYWORDS, name)
}

/// Guesses a drum from an instrument's name, such as "Closed Hi-Hat", or from a MusicXML sound id,
/// such as "drum.snare-drum".
pub(crate) fn drum_from_name(name: &str) -> Option<u8> {
    const KEYWORDS: [(&str, u8); 20] = [
        ("bass drum", 36),
        ("bass-drum", 36),
        ("kick", 36),
        ("stick", 37),
        ("snare", 38),
        ("clap", 39),
        ("open hi", 46),
        ("hat", 42),
        ("tom", 45),
        ("ride", 51),
        ("crash", 49),
        ("cymbal", 49),
        ("tambourine", 54),
        ("cowbell", 56),
        ("bongo", 60),
        ("conga", 63),
        ("maraca", 70),
        ("clave", 75),
        ("wood", 76),
        ("triangle", 81),
    ];
    find_keyword(&KEYWORDS, name)
}

/// The number of the first keyword that occurs anywhere in `name`, in any letter case.
fn find_keyword(keywords: &[(&str, u8)], name: &str) -> Option<u8> {
    let name = name.to_lowercase();
    keywords
        .iter()
        .find(|(keyword, _)| name.contains(keyword))
        .map(|&(_, number)| number)
}
