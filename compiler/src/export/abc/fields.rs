//! A tune's header, and the values of fields.

use std::fmt::Write;

use fife_abc::{
    Clef, Control, Directive, Element, Fraction, Key, Letter, Meter, Mode, Sheet, Tempo, Voice,
};

use super::{rhythm, spelling};

/// What a voice starts from.
pub struct Header {
    pub meter: Option<Meter>,
    pub key: Key,
    pub unit: Fraction,
    /// Whether a directive counts in the unit, which must then stay as it was written.
    pub keeps_units: bool,
    /// Whether the tune has kinds of chord of its own.
    names_chords: bool,
    pub tempo: Option<Tempo>,
}

impl Header {
    pub fn new(sheet: &Sheet, voices: &[Voice]) -> Self {
        let in_voices = voices.iter().flat_map(|voice| directives(*voice));
        let commands: Vec<_> = sheet
            .directives()
            .chain(in_voices)
            .map(|it| it.command().0.value)
            .collect();
        let has = |wanted: &[&str]| commands.iter().any(|it| wanted.contains(it));
        let keeps_units = has(&["trim", "gracedivider"]);
        let mut header = Self {
            meter: None,
            key: Key::default(),
            unit: rhythm::best_unit(voices),
            keeps_units,
            names_chords: has(&["chordname"]),
            tempo: None,
        };
        for element in voices.iter().take(1).flat_map(|voice| opening(*voice)) {
            match element {
                Element::Meter(meter) => header.meter = *meter,
                Element::Key(key) => header.key = **key,
                Element::Unit(unit) if keeps_units => header.unit = *unit,
                _ => {}
            }
        }
        // It may stand in a voice that is left out.
        for element in sheet.voices().flat_map(opening) {
            if let Element::Tempo(tempo) = element {
                header.tempo = Some(*tempo);
            }
        }
        header
    }

    pub fn text(&self, sheet: &Sheet, index: usize) -> String {
        let mut lines = vec![format!(
            "X:{}",
            sheet.number().trim().parse().unwrap_or(index + 1)
        )];
        let (titles, others): (Vec<_>, Vec<_>) = sheet
            .fields()
            .filter(|it| it.letter != 'X')
            .partition(|it| it.letter == 'T');
        if titles.is_empty() {
            lines.push("T:".into());
        }
        lines.extend(
            titles
                .iter()
                .chain(&others)
                .map(|field| format!("{}:{}", field.letter, escaped(&field.text.value))),
        );
        lines.extend([
            format!("M:{}", meter(self.meter)),
            format!("L:{}", note_value(self.unit)),
        ]);
        lines.extend(self.tempo.map(|it| format!("Q:{}", tempo(it))));
        lines.extend(
            sheet
                .part_order()
                .map(|order| format!("P:{}", String::from_iter(&order.value))),
        );
        lines.extend(sheet.directives().filter_map(directive));
        lines.push(format!("K:{}", key(&self.key)));
        lines.join("\n") + "\n"
    }
}

/// What a voice holds before its first note.
pub fn opening<'a>(voice: Voice<'a>) -> impl Iterator<Item = &'a Element> {
    voice
        .events()
        .map(|event| &event.element)
        .take_while(|it| !matches!(it, Element::Chord(_) | Element::Grace { .. }))
}

fn directives<'a>(voice: Voice<'a>) -> impl Iterator<Item = &'a Directive> {
    voice.events().filter_map(|event| match &event.element {
        Element::Directive(directive) => Some(&**directive),
        _ => None,
    })
}

pub fn is_drums(voice: Voice) -> bool {
    opening(voice).any(|it| matches!(it, Element::Clef(clef) if clef.name.starts_with("perc")))
        || voice
            .events()
            .any(|event| event.element == Element::Control(Control::DRUMS))
        || directives(voice).any(|it| it.text.value == "channel 10")
}

/// A voice keeps an id that is one plain word. Other programs want no more than that.
pub fn voice_ids(voices: &[Voice]) -> Vec<String> {
    let is_plain = |id: &str| {
        id.len() <= 20
            && id
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
    };
    let keeps_all = voices.iter().all(|voice| is_plain(voice.id()));
    let ids = voices.iter().zip(1..).map(|(voice, number)| {
        if keeps_all {
            voice.id().to_owned()
        } else {
            format!("{number}")
        }
    });
    ids.collect()
}

/// The line for a directive. None if the notes as they are written here already follow it.
pub fn directive(directive: &Directive) -> Option<String> {
    let (name, text) = (directive.name.value.as_str(), &directive.text.value);
    let is_spent = matches!(
        name,
        "propagate-accidentals"
            | "linebreak"
            | "decoration"
            | "song-title"
            | "part-name"
            | "made-for"
    ) || ["abc-", "begin", "end"]
        .iter()
        .any(|start| name.starts_with(start))
        || name == "MIDI"
            && matches!(
                directive.command().0.value,
                "transpose" | "rtranspose" | "ratio" | "barlines" | "nobarlines"
            );
    (!is_spent).then(|| {
        format!("%%{name} {text}")
            .replace(char::is_control, " ")
            .trim_end()
            .to_owned()
    })
}

/// Words that are no chord get a place, or other programs would try to play them.
pub fn quoted(text: &str, header: &Header) -> String {
    let is_words = !text.starts_with(['^', '_', '<', '>', '@'])
        && !header.names_chords
        && !crate::perform::is_harmony(text);
    format!("\"{}{text}\"", if is_words { "^" } else { "" })
}

pub fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        let _ = match character {
            '&' if text[at + 1..].starts_with(' ') => write!(escaped, "&"),
            '\\' | '%' | '&' => write!(escaped, "\\{character}"),
            _ if crate::text::is_control_or_bidi(character) => {
                write!(escaped, "\\u{:04x}", u32::from(character))
            }
            _ => write!(escaped, "{character}"),
        };
    }
    escaped
}

pub fn meter(meter: Option<Meter>) -> String {
    meter.map_or("none".into(), |meter| {
        format!("{}/{}", meter.numerator, meter.denominator)
    })
}

/// A length in quarters, as a fraction of a whole note.
pub fn note_value(quarters: Fraction) -> String {
    let wholes = quarters / 4.into();
    format!("{}/{}", wholes.numer(), wholes.denom())
}

pub fn tempo(tempo: Tempo) -> String {
    format!("{}={}", note_value(tempo.beat), tempo.per_minute.to_f64())
}

pub fn clef(clef: &Clef) -> String {
    let mark = match clef.octaves {
        1 => "+8",
        -1 => "-8",
        2 => "+15",
        -2 => "-15",
        _ => "",
    };
    format!("clef={}{mark}", clef.name)
}

/// A signature that no tonic has, such as one of eight sharps, lists what differs from the nearest.
pub fn key(key: &Key) -> String {
    let usual = Key::new(key.fifths().clamp(-7, 7), key.mode());
    let from_f = usual.fifths() - key.mode().fifths() + 1;
    let mut text = String::from(b"FCGDAEB"[from_f.rem_euclid(7) as usize] as char);
    text += ["b", "", "#"][(from_f.div_euclid(7) + 1) as usize];
    text += match key.mode() {
        Mode::Major => "",
        Mode::Minor => "m",
        Mode::Dorian => "dor",
        Mode::Phrygian => "phr",
        Mode::Lydian => "lyd",
        Mode::Mixolydian => "mix",
        Mode::Locrian => "loc",
    };
    for letter in Letter::ALL
        .into_iter()
        .filter(|&letter| key.alteration(letter) != usual.alteration(letter))
    {
        let _ = write!(
            text,
            " {}{}",
            spelling::accidental(key.alteration(letter), None),
            letter.to_char().to_ascii_lowercase()
        );
    }
    text
}
