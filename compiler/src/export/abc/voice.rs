//! One voice as lines of music.

use fife_abc::{
    BarLine, BarStyle, Chord, Decoration, Directive, Element, Event, Fraction, Meter, Overlay,
    Passes, Sheet, Temperament, Voice,
};

use super::fields::{self, Header};
use super::rhythm::{self, Tuplet};
use super::spelling::Speller;

const BARS_A_LINE: usize = 4;
/// A line ends at the first bar line past this.
const WIDTH: usize = 100;

struct Writer<'a> {
    sheet: &'a Sheet,
    header: &'a Header,
    text: String,
    speller: Speller,
    meter: Option<Meter>,
    unit: Fraction,
    /// What the clef adds to the sound, and what `transpose` does.
    shifts: (Fraction, Fraction),
    /// Whether the tune's own choice of instrument gives way to another.
    is_recast: bool,
    tuplet: Option<Tuplet>,
    /// When the bar would have begun if it were whole.
    downbeat: Fraction,
    bars_on_line: usize,
    /// Whether the last chord has a beam that the next may join.
    is_beamed: bool,
}

/// `heading` is its `V:` line, if it needs one.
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
        shifts: Default::default(),
        is_recast: instrument.is_some(),
        tuplet: None,
        downbeat: Fraction::ZERO,
        bars_on_line: 0,
        is_beamed: false,
    };
    writer.speller.key = header.key;
    sheet
        .directives()
        .for_each(|directive| writer.follow(directive));
    writer.open(voice, heading);
    if let Some(name) = instrument {
        writer.line(&format!("%%fife instrument {name}"));
    }
    let (events, opening) = (
        voice.events().collect::<Vec<_>>(),
        fields::opening(voice).count(),
    );
    writer.find_downbeat(&events, true);
    let first_sign = events
        .iter()
        .take(opening)
        .rposition(|it| matches!(it.element, Element::Directive(_) | Element::Control(_)))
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
        if index == first_sign && lacks_opening(&events) {
            writer.word("|: ");
        }
        if index >= opening || !is_setting {
            writer.event(&events[index..]);
        }
    }
    writer.end_line();
    writer.text
}

impl Writer<'_> {
    /// Writes what the voice starts with, where that differs from the header.
    fn open(&mut self, voice: Voice, heading: Option<String>) {
        let (mut meter, mut key, mut unit, mut clef, mut shift) = (
            self.meter,
            self.speller.key,
            self.unit,
            None,
            Fraction::ZERO,
        );
        for element in fields::opening(voice) {
            match element {
                Element::Meter(own) => meter = *own,
                Element::Key(own) => key = **own,
                Element::Unit(own) if self.header.keeps_units => unit = *own,
                Element::Clef(own) => clef = Some(own),
                Element::Transposition(own) => shift = *own,
                _ => {}
            }
        }
        let by_clef = Fraction::from(clef.map_or(0, |clef| 12 * i64::from(clef.octaves)));
        self.shifts = (by_clef, shift - by_clef);
        let clef = clef
            .filter(|clef| clef.name != "treble" || clef.octaves != 0)
            .map(fields::clef);
        let settings: Vec<_> = clef
            .into_iter()
            .chain((shift != by_clef).then(|| format!("transpose={}", shift - by_clef)))
            .collect();
        if let Some(heading) = heading.or((!settings.is_empty()).then(|| "V:1".into())) {
            self.line(&[vec![heading], settings].concat().join(" "));
        }
        if std::mem::replace(&mut self.meter, meter) != meter {
            self.line(&format!("M:{}", fields::meter(meter)));
        }
        if std::mem::replace(&mut self.unit, unit) != unit {
            self.line(&format!("L:{}", fields::note_value(unit)));
        }
        if std::mem::replace(&mut self.speller.key, key) != key {
            self.line(&format!("K:{}", fields::key(&key)));
        }
    }

    /// Writes the first of `events`.
    fn event(&mut self, events: &[&Event]) {
        let next = events.get(1).map(|next| &next.element);
        match &events[0].element {
            Element::Bar(bar)
                if *bar == BarLine::default()
                    && matches!(next, Some(Element::Bar(_)))
                    && !self.text.ends_with('!') => {}
            Element::Bar(bar) => {
                let opens = bar
                    .opens
                    .max(u8::from(bar.closes > 0 && lacks_opening(&events[1..])));
                self.bar_line(BarLine::new(bar.style, bar.closes, opens), events);
            }
            Element::Ending(passes) => self.word(&format!("[{} ", numbers(*passes))),
            Element::Part(label) => self.line(&format!("P:{label}")),
            Element::Overlay(mark) => {
                self.speller.start_layer();
                self.word(match mark {
                    Overlay::Start => "(& ",
                    Overlay::Layer => "& ",
                    Overlay::End => "&) ",
                });
            }
            Element::Key(key) if **key != self.speller.key => {
                self.speller.key = **key;
                self.speller.start_layer();
                self.field('K', &fields::key(key));
            }
            Element::Meter(meter) => {
                self.meter = *meter;
                self.field('M', &fields::meter(*meter));
            }
            Element::Unit(unit) if self.header.keeps_units => {
                self.unit = *unit;
                self.field('L', &fields::note_value(*unit));
            }
            Element::Tempo(tempo) => self.field('Q', &fields::tempo(*tempo)),
            Element::Clef(clef) => {
                self.shifts.0 = (12 * i64::from(clef.octaves)).into();
                self.field('K', &fields::clef(clef));
            }
            Element::Transposition(shift) => self.transpose(*shift),
            Element::Directive(directive) => {
                self.follow(directive);
                let gives_way = self.is_recast
                    && directive.name.value == "fife"
                    && directive.command().0.value == "instrument";
                fields::directive(directive)
                    .filter(|_| !gives_way)
                    .inspect(|line| self.line(line));
            }
            Element::Control(control) => self.line(&format!("%%{control}")),
            Element::SlurEnd => self.text.push(')'),
            Element::Key(_) | Element::Unit(_) | Element::Tuplet(_) => {}
            element => {
                self.begin_note(events);
                let text = match element {
                    Element::Chord(chord) => return self.chord(chord, events[0].layer),
                    Element::Grace { chord, slashed } => {
                        let opening = if self.text.ends_with('}') && self.text.pop().is_some() {
                            ""
                        } else if *slashed {
                            "{/"
                        } else {
                            "{"
                        };
                        // A grace's written length is only for the eye.
                        format!("{opening}{}}}", self.notes(chord, events[0].layer, None))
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
                    Element::Decoration(decoration) => decoration
                        .name()
                        .map(|name| format!("!{name}!"))
                        .unwrap_or_default(),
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

    fn follow(&mut self, directive: &Directive) {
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

    fn transpose(&mut self, shift: Fraction) {
        if shift != self.shifts.0 + self.shifts.1 {
            self.shifts.1 = shift - self.shifts.0;
            self.field('K', &format!("transpose={}", self.shifts.1));
        }
    }

    /// Before the first sign of a chord: the gap between beams, and the sign of a tuplet.
    fn begin_note(&mut self, events: &[&Event]) {
        let own = events.iter().take(64).find(|it| {
            matches!(
                it.element,
                Element::Chord(_) | Element::Bar(_) | Element::Overlay(_)
            )
        });
        let Some(Event {
            element: Element::Chord(chord),
            at,
            ..
        }) = own
        else {
            return;
        };
        if self.tuplet.is_none() {
            self.tuplet = rhythm::tuplet(events);
        }
        if let Some(note) = self.sheet.notes(chord).next() {
            self.transpose(note.transposition);
        }
        let sign = self
            .tuplet
            .as_mut()
            .map(|tuplet| std::mem::take(&mut tuplet.sign));
        let is_on_beat = ((*at - self.downbeat) / rhythm::beam(self.meter)).denom() == 1;
        let is_long = chord.step >= Fraction::ONE && rhythm::beam(self.meter).numer() != 3;
        if std::mem::take(&mut self.is_beamed)
            && sign
                .as_ref()
                .map_or(is_on_beat || is_long, |it| !it.is_empty())
        {
            self.text.push(' ');
        }
        self.text += &sign.unwrap_or_default();
    }

    fn chord(&mut self, chord: &Chord, layer: u16) {
        let unit = self.unit
            / self
                .tuplet
                .as_ref()
                .map_or(Fraction::ONE, |tuplet| tuplet.scale);
        let text = self.notes(chord, layer, Some(unit));
        self.text += &text;
        self.speller.end_chord(layer, self.sheet.notes(chord));
        self.tuplet.take_if(|tuplet| {
            tuplet.members -= 1;
            tuplet.members == 0
        });
        self.is_beamed = true;
    }

    fn notes(&mut self, chord: &Chord, layer: u16, unit: Option<Fraction>) -> String {
        let length =
            |length: Fraction| unit.map_or(String::new(), |unit| rhythm::length(length / unit));
        let mut notes: Vec<_> = self.sheet.notes(chord).collect();
        // The next chord follows the first note, or else the shortest member if one is a rest.
        notes.sort_by_key(|note| note.length != chord.step);
        let is_even = notes.iter().all(|note| note.length == chord.step);
        let all_tied = is_even && notes.iter().all(|note| note.tied);
        let mut text = String::new();
        for note in &notes {
            text += &self.speller.pitch(note.spelling, layer);
            text += &if is_even {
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
            _ if !is_even => format!("[{text}]"),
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

    fn bar_line(&mut self, bar: BarLine, events: &[&Event]) {
        let is_whole = self
            .meter
            .is_none_or(|meter| events[0].at - self.downbeat >= meter.bar_length());
        self.bars_on_line += usize::from(is_whole && self.text.ends_with(|c| c != '\n'));
        self.speller.start_bar();
        self.find_downbeat(
            &events[1..],
            !is_whole || bar.closes > 0 || bar.opens > 0 || bar.style.is_double(),
        );
        let core = match bar.style {
            BarStyle::Dotted => ".|",
            BarStyle::Hidden => "[|]",
            BarStyle::Double => "||",
            BarStyle::ThickThin => "[|",
            BarStyle::ThinThick => "|]",
            _ => "|",
        };
        let [closes, opens] = [bar.closes, bar.opens].map(|count| ":".repeat(count.into()));
        let ends_section = bar.closes > 0 || bar.opens > 0 || bar.style.is_double();
        let next = events.get(1).map(|next| &next.element);
        let width = self.text.len() - self.text.rfind('\n').map_or(0, |at| at + 1);
        let breaks = (self.bars_on_line >= if ends_section { 2 } else { BARS_A_LINE }
            || width > WIDTH)
            && !matches!(next, Some(Element::Bar(_)))
            && !(bar.closes > 0 && matches!(next, Some(Element::Ending(_))));
        if breaks {
            self.word(&format!("{closes}{core}"));
            self.end_line();
            if bar.opens > 0 {
                self.text += &format!("|{opens} ");
            }
        } else {
            self.word(&format!("{closes}{core}{opens} "));
        }
    }

    /// A short bar that `may_be_pickup` is beamed from its end.
    fn find_downbeat(&mut self, events: &[&Event], may_be_pickup: bool) {
        let Some(start) = events.first().map(|event| event.at) else {
            return;
        };
        let end = events
            .iter()
            .find(|it| matches!(it.element, Element::Bar(_)) && it.at > start)
            .map(|it| it.at);
        let whole = end
            .zip(self.meter)
            .filter(|_| may_be_pickup)
            .map(|(end, meter)| end - meter.bar_length());
        self.downbeat = whole.map_or(start, |whole| whole.min(start));
    }

    fn field(&mut self, letter: char, value: &str) {
        self.word(&format!("[{letter}:{value}] "));
    }

    /// Writes `text` after a space.
    fn word(&mut self, text: &str) {
        // A sign for a jump stays on its bar line.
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
        (self.bars_on_line, self.is_beamed) = (0, false);
    }

    fn line(&mut self, line: &str) {
        self.end_line();
        self.text.extend([line, "\n"]);
    }
}

fn numbers(passes: Passes) -> String {
    let numbers: Vec<_> = (1..=passes.highest())
        .filter(|&pass| passes.contains(pass))
        .map(|pass| pass.to_string())
        .collect();
    numbers.join(",")
}

/// Whether the next sign of `events` closes a repeat that starts with them. Other programs want its `|:`.
fn lacks_opening(events: &[&Event]) -> bool {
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
