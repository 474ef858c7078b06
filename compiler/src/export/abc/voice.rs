//! Writes one voice as lines of music.

use fife_abc::{
    BarLine, BarStyle, Chord, Decoration, Directive, Element, Event, Fraction, Meter, Overlay,
    Passes, Sheet, Temperament, Voice,
};

use super::fields::{self, Header};
use super::rhythm::{self, Tuplet};
use super::spelling::Speller;
use crate::sort::CompactSort;

/// The full bars after which a line ends.
const BARS_PER_LINE: usize = 4;
/// The full bars that a line needs before the end of a section ends it early.
const MIN_BARS_PER_LINE: usize = 2;
/// How many events are searched for the chord that a sign belongs to. The bound keeps the time linear.
const MAX_CHORD_LOOKAHEAD: usize = 64;
/// A line also ends at the first bar line after this many bytes.
const LINE_WIDTH: usize = 100;

/// What the start of a bar can be.
#[derive(Clone, Copy, PartialEq)]
enum BarStart {
    /// The bar starts on its first beat.
    Downbeat,
    /// If the bar is short, it lacks its first beats rather than its last.
    MayBePickup,
}

/// The text of a voice so far, and the state that a reader of that text would be in.
struct Writer<'a> {
    sheet: &'a Sheet,
    header: &'a Header,
    text: String,
    speller: Speller,
    meter: Option<Meter>,
    /// The unit note length in force, in quarter notes.
    unit: Fraction,
    /// Semitones that the clef's octave adds to the sound.
    clef_shift: Fraction,
    /// Semitones that `transpose=` adds to the sound.
    transpose_shift: Fraction,
    /// Whether an option replaces the voice's instrument, so that its own `%%fife instrument` lines
    /// are left out.
    has_instrument_override: bool,
    tuplet: Option<Tuplet>,
    /// The time of the current bar's first beat, from which beams are grouped. In a pickup it is
    /// before the first note.
    downbeat: Fraction,
    bars_on_line: usize,
    /// Whether the text ends in a chord, to which the next chord is beamed unless a space is
    /// written.
    is_beamed: bool,
    /// Whether the velocity of the next chord has been written.
    has_velocity: bool,
}

/// Returns the text of `voice`. `heading` is its `V:` line, if it needs one, and `instrument`
/// replaces the instrument that it names.
pub fn write(
    sheet: &Sheet,
    voice: Voice,
    header: &Header,
    heading: Option<String>,
    instrument: Option<&str>,
) -> String {
    let mut writer = Writer {
        sheet,
        header,
        text: String::new(),
        speller: Speller::default(),
        meter: header.meter,
        unit: header.unit,
        clef_shift: Fraction::ZERO,
        transpose_shift: Fraction::ZERO,
        has_instrument_override: instrument.is_some(),
        tuplet: None,
        downbeat: Fraction::ZERO,
        bars_on_line: 0,
        is_beamed: false,
        has_velocity: false,
    };
    writer.speller.key = header.key;
    sheet
        .directives()
        .for_each(|directive| writer.track_temperament(directive));
    writer.write_opening(voice, heading);
    if let Some(name) = instrument {
        writer.write_line(&format!("%%fife instrument {name}"));
    }
    let events: Vec<_> = voice.events().collect();
    let leading_count = fields::leading_elements(voice).count();
    writer.find_downbeat(&events, BarStart::MayBePickup);
    // A missing `|:` goes after the leading directives, which take lines of their own.
    let repeat_start_index = events
        .iter()
        .take(leading_count)
        .rposition(|event| matches!(event.element, Element::Directive(_) | Element::Control(_)))
        .map_or(0, |at| at + 1);
    for (index, event) in events.iter().enumerate() {
        let is_setting = matches!(
            event.element,
            Element::Meter(_)
                | Element::Key(_)
                | Element::Unit(_)
                | Element::Clef(_)
                | Element::Transposition(_)
                | Element::Tempo(_)
        );
        if index == repeat_start_index && needs_repeat_start(&events) {
            writer.write_word("|: ");
        }
        // The header and `write_opening` have covered the leading settings.
        if index >= leading_count || !is_setting {
            writer.write_event(&events[index..]);
        }
    }
    writer.end_line();
    writer.text
}

impl Writer<'_> {
    /// Writes the `V:` line, and the leading settings of the voice that differ from the header's.
    fn write_opening(&mut self, voice: Voice, heading: Option<String>) {
        let mut meter = self.meter;
        let mut key = self.speller.key;
        let mut unit = self.unit;
        let mut clef = None;
        let mut shift = Fraction::ZERO;
        for element in fields::leading_elements(voice) {
            match element {
                Element::Meter(value) => meter = *value,
                Element::Key(value) => key = **value,
                Element::Unit(value) if self.header.keeps_units => unit = *value,
                Element::Clef(value) => clef = Some(value),
                Element::Transposition(value) => shift = *value,
                _ => {}
            }
        }
        let clef_shift = Fraction::from(clef.map_or(0, |clef| 12 * i64::from(clef.octaves)));
        self.clef_shift = clef_shift;
        self.transpose_shift = shift - clef_shift;
        let clef = clef
            .filter(|clef| clef.name != "treble" || clef.octaves != 0)
            .map(fields::clef);
        let settings: Vec<_> = clef
            .into_iter()
            .chain((shift != clef_shift).then(|| format!("transpose={}", shift - clef_shift)))
            .collect();
        if let Some(heading) = heading.or((!settings.is_empty()).then(|| "V:1".into())) {
            self.write_line(&[vec![heading], settings].concat().join(" "));
        }
        if std::mem::replace(&mut self.meter, meter) != meter {
            self.write_line(&format!("M:{}", fields::meter(meter)));
        }
        if std::mem::replace(&mut self.unit, unit) != unit {
            self.write_line(&format!("L:{}", fields::note_value(unit)));
        }
        if std::mem::replace(&mut self.speller.key, key) != key {
            self.write_line(&format!("K:{}", fields::key(&key)));
        }
    }

    /// Writes the first of `events`. The rest are for looking ahead.
    fn write_event(&mut self, events: &[&Event]) {
        let next = events.get(1).map(|next| &next.element);
        match &events[0].element {
            // Drop a plain bar line directly before another, unless it carries a decoration.
            Element::Bar(bar)
                if *bar == BarLine::default()
                    && matches!(next, Some(Element::Bar(_)))
                    && !self.text.ends_with('!') => {}
            Element::Bar(bar) => {
                let opens = bar
                    .opens
                    .max(u8::from(bar.closes > 0 && needs_repeat_start(&events[1..])));
                self.write_bar_line(BarLine::new(bar.style, bar.closes, opens), events);
            }
            Element::Ending(passes) => self.write_word(&format!("[{} ", pass_numbers(*passes))),
            Element::Part(label) => self.write_line(&format!("P:{label}")),
            Element::Overlay(mark) => {
                self.speller.start_layer();
                self.write_word(match mark {
                    Overlay::Start => "(& ",
                    Overlay::Layer => "& ",
                    Overlay::End => "&) ",
                });
            }
            Element::Key(key) if **key != self.speller.key => {
                self.speller.key = **key;
                self.speller.start_layer();
                self.write_inline_field('K', &fields::key(key));
            }
            Element::Meter(meter) => {
                self.meter = *meter;
                self.write_inline_field('M', &fields::meter(*meter));
            }
            Element::Unit(unit) if self.header.keeps_units => {
                self.unit = *unit;
                self.write_inline_field('L', &fields::note_value(*unit));
            }
            Element::Tempo(tempo) => self.write_inline_field('Q', &fields::tempo(*tempo)),
            Element::Clef(clef) => {
                self.clef_shift = (12 * i64::from(clef.octaves)).into();
                self.write_inline_field('K', &fields::clef(clef));
            }
            Element::Transposition(shift) => self.write_transposition(*shift),
            Element::Directive(directive) => {
                self.track_temperament(directive);
                let is_overridden = self.has_instrument_override
                    && directive.name.value == "fife"
                    && directive.command().0.value == "instrument";
                fields::directive(directive)
                    .filter(|_| !is_overridden)
                    .inspect(|line| self.write_line(line));
            }
            Element::Control(control) => self.write_line(&format!("%%{control}")),
            Element::SlurEnd => self.text.push(')'),
            // Tuplets are derived again from the chords' lengths, in `begin_note`.
            Element::Key(_) | Element::Unit(_) | Element::Tuplet(_) | Element::BarNumber(_) => {}
            element => {
                self.begin_note(events);
                let text = match element {
                    Element::Chord(chord) => return self.write_chord(chord, events[0].layer),
                    Element::Grace { chord, slashed } => {
                        // Consecutive grace notes share one pair of braces.
                        let open_brace = if self.text.ends_with('}') && self.text.pop().is_some() {
                            ""
                        } else if *slashed {
                            "{/"
                        } else {
                            "{"
                        };
                        // A grace note's written length does not affect its sound, so it is left
                        // out.
                        format!(
                            "{open_brace}{}}}",
                            self.format_notes(chord, events[0].layer, None)
                        )
                    }
                    Element::Spacer => "y".into(),
                    Element::SlurStart => "(".into(),
                    Element::Decoration(Decoration::Staccato)
                        if matches!(next, Some(Element::Chord(_))) =>
                    {
                        ".".into()
                    }
                    Element::Decoration(Decoration::Roll)
                        if matches!(next, Some(Element::Chord(_))) =>
                    {
                        "~".into()
                    }
                    Element::Decoration(decoration) => decoration.to_string(),
                    Element::OtherDecoration(name) => format!("!{name}!"),
                    Element::ChordSymbol(text) | Element::Annotation(text) => {
                        fields::quoted(text, self.header)
                    }
                    _ => String::new(),
                };
                self.text += &text;
            }
        }
    }

    /// Follows the temperament directives, which decide what a numbered accidental means.
    fn track_temperament(&mut self, directive: &Directive) {
        match (directive.name.value.as_str(), directive.command()) {
            ("MIDI", (word, steps)) if word.value == "temperamentequal" => {
                self.speller.sharp_steps =
                    Temperament::parse_equal(steps.value).map(Temperament::sharp_steps);
            }
            ("MIDI", (word, _)) if word.value.starts_with("temperament") => {
                self.speller.sharp_steps = None
            }
            _ => {}
        }
    }

    /// Writes `transpose=` if the total transposition in force is not `shift` semitones.
    fn write_transposition(&mut self, shift: Fraction) {
        if shift != self.clef_shift + self.transpose_shift {
            self.transpose_shift = shift - self.clef_shift;
            self.write_inline_field('K', &format!("transpose={}", self.transpose_shift));
        }
    }

    /// Writes what precedes a chord and its decorations: a change of transposition, a velocity, the space that
    /// ends a beam, and a tuplet's sign.
    fn begin_note(&mut self, events: &[&Event]) {
        let next_chord = events.iter().take(MAX_CHORD_LOOKAHEAD).find(|event| {
            matches!(
                event.element,
                Element::Chord(_) | Element::Bar(_) | Element::Overlay(_)
            )
        });
        let Some(Event {
            element: Element::Chord(chord),
            at,
            ..
        }) = next_chord
        else {
            return;
        };
        if self.tuplet.is_none() {
            self.tuplet = rhythm::tuplet(events);
        }
        if let Some(note) = self.sheet.notes(chord).next() {
            self.write_transposition(note.transposition);
        }
        // ABC has one velocity for a whole chord.
        let notes = self.sheet.notes(chord);
        let velocity = notes
            .filter_map(|note| self.sheet.playback(note).velocity)
            .max();
        if let Some(velocity) = velocity.filter(|_| !self.has_velocity) {
            self.write_inline_field('I', &format!("MIDI vol {velocity}"));
            self.has_velocity = true;
        }
        let sign = self
            .tuplet
            .as_mut()
            .map(|tuplet| std::mem::take(&mut tuplet.sign));
        let is_on_beat = ((*at - self.downbeat) / rhythm::beam_length(self.meter)).denom() == 1;
        let is_long = chord.step >= Fraction::ONE && rhythm::beam_length(self.meter).numer() != 3;
        if std::mem::take(&mut self.is_beamed)
            && sign
                .as_ref()
                .map_or(is_on_beat || is_long, |sign| !sign.is_empty())
        {
            self.text.push(' ');
        }
        self.text += &sign.unwrap_or_default();
    }

    /// Writes a chord or a rest, and counts it as a member of the open tuplet.
    fn write_chord(&mut self, chord: &Chord, layer: u16) {
        let unit = self.unit
            / self
                .tuplet
                .as_ref()
                .map_or(Fraction::ONE, |tuplet| tuplet.scale);
        let text = self.format_notes(chord, layer, Some(unit));
        self.text += &text;
        self.speller.end_chord(layer, self.sheet.notes(chord));
        self.tuplet.take_if(|tuplet| {
            tuplet.members -= 1;
            tuplet.members == 0
        });
        self.is_beamed = true;
        self.has_velocity = false;
    }

    /// The text of a chord or a rest. Lengths are multiples of `unit`, or are left out if it is
    /// `None`.
    fn format_notes(&mut self, chord: &Chord, layer: u16, unit: Option<Fraction>) -> String {
        let length =
            |length: Fraction| unit.map_or(String::new(), |unit| rhythm::length(length / unit));
        let mut notes: Vec<_> = self.sheet.notes(chord).collect();
        // In ABC the next chord follows the first note, or the shortest member if one is a rest. So
        // put a note as long as the step first, or else add a rest of that length.
        notes.compact_sort_by_key(|note| note.length != chord.step);
        let has_equal_lengths = notes.iter().all(|note| note.length == chord.step);
        let all_tied = has_equal_lengths && notes.iter().all(|note| note.tied);
        let mut text = String::new();
        for note in &notes {
            text += &self.speller.pitch(note.spelling, layer);
            text += &if has_equal_lengths {
                String::new()
            } else {
                length(note.length)
            };
            text += if note.tied && !all_tied { "-" } else { "" };
        }
        match notes[..] {
            [] => format!(
                "{}{}",
                if chord.hidden { 'x' } else { 'z' },
                length(chord.step)
            ),
            [first, ..] if first.length != chord.step => format!("[{text}z{}]", length(chord.step)),
            _ if !has_equal_lengths => format!("[{text}]"),
            [_] => format!(
                "{text}{}{}",
                length(chord.step),
                if all_tied { "-" } else { "" }
            ),
            _ => format!(
                "[{text}]{}{}",
                length(chord.step),
                if all_tied { "-" } else { "" }
            ),
        }
    }

    /// Writes `bar`, which stands for the first of `events`, and ends the line if it is full.
    fn write_bar_line(&mut self, bar: BarLine, events: &[&Event]) {
        let is_full_bar = self
            .meter
            .is_none_or(|meter| events[0].at - self.downbeat >= meter.bar_length());
        self.bars_on_line += usize::from(is_full_bar && self.text.ends_with(|c| c != '\n'));
        self.speller.start_bar();
        let ends_section = bar.closes > 0 || bar.opens > 0 || bar.style.is_double();
        let next_bar = if ends_section || !is_full_bar {
            BarStart::MayBePickup
        } else {
            BarStart::Downbeat
        };
        self.find_downbeat(&events[1..], next_bar);
        let lines = match bar.style {
            BarStyle::Dotted => ".|",
            BarStyle::Hidden => "[|]",
            BarStyle::Double => "||",
            BarStyle::ThickThin => "[|",
            BarStyle::ThinThick => "|]",
            _ => "|",
        };
        let [closes, opens] = [bar.closes, bar.opens].map(|count| ":".repeat(count.into()));
        let next = events.get(1).map(|next| &next.element);
        let width = self.text.len() - self.text.rfind('\n').map_or(0, |at| at + 1);
        let breaks = (self.bars_on_line
            >= if ends_section {
                MIN_BARS_PER_LINE
            } else {
                BARS_PER_LINE
            }
            || width > LINE_WIDTH)
            && !matches!(next, Some(Element::Bar(_)))
            && !(bar.closes > 0 && matches!(next, Some(Element::Ending(_))));
        if breaks {
            self.write_word(&format!("{closes}{lines}"));
            self.end_line();
            if bar.opens > 0 {
                self.text += &format!("|{opens} ");
            }
        } else {
            self.write_word(&format!("{closes}{lines}{opens} "));
        }
    }

    /// Sets `downbeat` for the bar that `events` start. A pickup's beats are counted back from its
    /// end.
    fn find_downbeat(&mut self, events: &[&Event], bar_start: BarStart) {
        let Some(start) = events.first().map(|event| event.at) else {
            return;
        };
        let end = events
            .iter()
            .find(|event| matches!(event.element, Element::Bar(_)) && event.at > start)
            .map(|event| event.at);
        let whole = end
            .zip(self.meter)
            .filter(|_| bar_start == BarStart::MayBePickup)
            .map(|(end, meter)| end - meter.bar_length());
        self.downbeat = whole.map_or(start, |whole| whole.min(start));
    }

    fn write_inline_field(&mut self, letter: char, value: &str) {
        self.write_word(&format!("[{letter}:{value}] "));
    }

    /// Writes `text` after a space, which ends any beam.
    fn write_word(&mut self, text: &str) {
        // No space follows a decoration, so that one such as `!D.C.!` stays attached to its bar
        // line.
        if !self.text.is_empty() && !self.text.ends_with([' ', '\n', '!']) {
            self.text.push(' ');
        }
        self.text += text;
        self.is_beamed = false;
    }

    fn end_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.bars_on_line = 0;
        self.is_beamed = false;
    }

    /// Writes `line` as a line of its own.
    fn write_line(&mut self, line: &str) {
        self.end_line();
        self.text.extend([line, "\n"]);
    }
}

/// The numbers of an ending, such as `1,3`.
fn pass_numbers(passes: Passes) -> String {
    let numbers: Vec<_> = (1..=passes.highest())
        .filter(|&pass| passes.contains(pass))
        .map(|pass| pass.to_string())
        .collect();
    numbers.join(",")
}

/// Whether `events` start a repeated section that has no `|:`. fife infers the sign, but other
/// programs need it.
fn needs_repeat_start(events: &[&Event]) -> bool {
    let closes = events.iter().find_map(|event| match event.element {
        Element::Bar(bar) if bar.closes > 0 || bar.opens > 0 || bar.style.is_double() => {
            Some((event.at, bar.closes > 0))
        }
        Element::Ending(passes) => Some((event.at, passes.contains(1))),
        Element::Part(_) => Some((event.at, false)),
        _ => None,
    });
    closes.is_some_and(|(at, closes)| closes && at > events[0].at)
}
