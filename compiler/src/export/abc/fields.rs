//! Writes a tune's header, and formats the values of fields and directives.

use std::fmt::Write;

use fife_abc::{
    Clef, Control, Directive, Element, Fraction, Key, Letter, Meter, Mode, Sheet, Tempo, Voice,
};

use super::{rhythm, spelling};

/// The settings in the tune's header, which every voice starts from.
pub struct Header {
    pub meter: Option<Meter>,
    pub key: Key,
    /// The unit note length, in quarter notes.
    pub unit: Fraction,
    /// Whether the source's `L:` fields must be kept, because a directive counts in the unit note
    /// length.
    pub keeps_units: bool,
    /// Whether the tune defines chord types with `%%MIDI chordname`.
    has_custom_chords: bool,
    pub tempo: Option<Tempo>,
}

impl Header {
    /// Takes the meter and key from the first of `voices`, the voices that will be written.
    pub fn new(sheet: &Sheet, voices: &[Voice]) -> Self {
        let in_voices = voices.iter().flat_map(|voice| directives(*voice));
        let commands: Vec<_> = sheet
            .directives()
            .chain(in_voices)
            .map(|directive| directive.command().0.value)
            .collect();
        let has = |wanted: &[&str]| commands.iter().any(|command| wanted.contains(command));
        let keeps_units = has(&["trim", "gracedivider"]);
        let mut header = Self {
            meter: None,
            key: Key::default(),
            unit: rhythm::best_unit(voices),
            keeps_units,
            has_custom_chords: has(&["chordname"]),
            tempo: None,
        };
        for element in voices
            .iter()
            .take(1)
            .flat_map(|voice| leading_elements(*voice))
        {
            match element {
                Element::Meter(meter) => header.meter = *meter,
                Element::Key(key) => header.key = **key,
                Element::Unit(unit) if keeps_units => header.unit = *unit,
                _ => {}
            }
        }
        // The opening tempo may be in a voice that is left out.
        for element in sheet.voices().flat_map(leading_elements) {
            if let Element::Tempo(tempo) = element {
                header.tempo = Some(*tempo);
            }
        }
        header
    }

    /// The header's lines, from `X:` to `K:`. A tune without a number gets `index + 1`.
    pub fn text(&self, sheet: &Sheet, index: usize) -> String {
        let mut lines = vec![format!(
            "X:{}",
            sheet.number().trim().parse().unwrap_or(index + 1)
        )];
        let (titles, others): (Vec<_>, Vec<_>) = sheet
            .fields()
            .filter(|field| field.letter != 'X')
            .partition(|field| field.letter == 'T');
        if titles.is_empty() {
            lines.push("T:".into());
        }
        lines.extend(
            titles
                .iter()
                .chain(&others)
                .map(|field| format!("{}:{}", field.letter, escape(&field.text.value))),
        );
        lines.extend([
            format!("M:{}", meter(self.meter)),
            format!("L:{}", note_value(self.unit)),
        ]);
        lines.extend(self.tempo.map(|opening| format!("Q:{}", tempo(opening))));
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

/// The elements of a voice before its first note or rest.
pub fn leading_elements<'a>(voice: Voice<'a>) -> impl Iterator<Item = &'a Element> {
    voice
        .events()
        .map(|event| &event.element)
        .take_while(|element| !matches!(element, Element::Chord(_) | Element::Grace { .. }))
}

fn directives<'a>(voice: Voice<'a>) -> impl Iterator<Item = &'a Directive> {
    voice.events().filter_map(|event| match &event.element {
        Element::Directive(directive) => Some(&**directive),
        _ => None,
    })
}

/// Whether a voice opens with a percussion clef, or ever selects the drum channel.
pub fn is_drums(voice: Voice) -> bool {
    leading_elements(voice)
        .any(|element| matches!(element, Element::Clef(clef) if clef.name.starts_with("perc")))
        || voice
            .events()
            .any(|event| event.element == Element::Control(Control::DRUMS))
        || directives(voice).any(|directive| {
            let (command, channel) = directive.command();
            directive.name.value == "MIDI"
                && command.value == "channel"
                && channel.value.parse().map(Control::Channel) == Ok(Control::DRUMS)
        })
}

/// The id to write for each voice. Other programs accept only a short plain word, so if any id is
/// not one, all voices are numbered.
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

/// The `%%` line for a directive, or `None` if the ABC must leave it out.
pub fn directive(directive: &Directive) -> Option<String> {
    (!is_already_applied(directive)).then(|| {
        format!("%%{} {}", directive.name.value, directive.text.value)
            .replace(char::is_control, " ")
            .trim_end()
            .to_owned()
    })
}

/// Whether a directive only says how to read the source. The sheet already reflects it, so writing
/// it again would apply it twice, or mark the ABC as a dialect.
fn is_already_applied(directive: &Directive) -> bool {
    match directive.name.value.as_str() {
        "propagate-accidentals"
        | "linebreak"
        | "decoration"
        | "song-title"
        | "part-name"
        | "made-for" => true,
        "MIDI" => matches!(
            directive.command().0.value,
            "transpose" | "rtranspose" | "ratio" | "barlines" | "nobarlines"
        ),
        name => ["abc-", "begin", "end"]
            .iter()
            .any(|prefix| name.starts_with(prefix)),
    }
}

/// Quotes a chord symbol or an annotation. Text that is not a chord gets the placement mark `^`, or
/// other programs would try to play it.
pub fn quoted(text: &str, header: &Header) -> String {
    let needs_placement = !text.starts_with(['^', '_', '<', '>', '@'])
        && !header.has_custom_chords
        && !crate::perform::is_harmony(text);
    format!("\"{}{text}\"", if needs_placement { "^" } else { "" })
}

/// Escapes the characters that ABC would misread in a text field, and control characters.
pub fn escape(text: &str) -> String {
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

/// The value of `M:`.
pub fn meter(meter: Option<Meter>) -> String {
    meter.map_or("none".into(), |meter| {
        format!("{}/{}", meter.numerator, meter.denominator)
    })
}

/// Formats a length in quarter notes as a fraction of a whole note, as `L:` and `Q:` need.
pub fn note_value(quarters: Fraction) -> String {
    let wholes = quarters / 4.into();
    format!("{}/{}", wholes.numer(), wholes.denom())
}

/// The value of `Q:`.
pub fn tempo(tempo: Tempo) -> String {
    format!("{}={}", note_value(tempo.beat), tempo.per_minute.to_f64())
}

/// The `clef=` setting of `K:` or `V:`.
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

/// The value of `K:`. A signature that no tonic has, such as one of eight sharps, is written as the
/// nearest key and the accidentals that differ.
pub fn key(key: &Key) -> String {
    let standard = Key::new(key.fifths().clamp(-7, 7), key.mode());
    // The tonic's position on the line of fifths, with F at 0. Each seven positions add a sharp.
    let from_f = standard.fifths() - key.mode().fifths() + 1;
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
        .filter(|&letter| key.alteration(letter) != standard.alteration(letter))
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
