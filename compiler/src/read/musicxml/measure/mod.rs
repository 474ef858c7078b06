//! Walks through a part's measures, in the order of the file.

mod attributes;
mod barline;
mod direction;
mod harmony;
mod instruments;
mod notations;
mod note;
mod sound;

use std::collections::HashMap;

use fife_abc::{Element, Fraction, Meter};
use roxmltree::Node;

use super::draft::{Grace, Mark, Measure, Moment, Part, Reach, Sign};
use super::heading::Entry;
use super::node::{NodeExt, number};
use super::report::Report;
use attributes::Pitching;
use instruments::Instruments;

/// Higher staves count as this one.
const MOST_STAVES: u8 = 16;

struct Walker<'a, 'r> {
    part: Part<'a>,
    report: &'r mut Report,
    instruments: Instruments<'a>,
    /// In a quarter note.
    divisions: Fraction,
    meter: Option<Meter>,
    /// By the staff's number.
    pitching: [Pitching; MOST_STAVES as usize + 1],
    now: Moment,
    /// `now` by the durations as they are written, which may be rounded.
    written_time: Fraction,
    /// The exact time of each written time that a note of this measure ends at.
    exact_times: HashMap<Fraction, Fraction>,
    filled: Fraction,
    rests_reach: Fraction,
    whole_rest: Option<Fraction>,
    voices: HashMap<&'a str, VoiceState>,
    /// The voices with graces that lead to no note yet.
    awaiting: Vec<&'a str>,
    /// The voice of the last note.
    voice: &'a str,
    /// The chord before that note's, in its voice.
    before: Option<usize>,
}

#[derive(Default)]
struct VoiceState {
    /// In [`Part::chords`].
    last_chord: Option<usize>,
    graces: Vec<Grace>,
    slur_starts: u8,
    /// Whether a trill's line runs on over a tie.
    is_trilling: bool,
}

pub fn read_part<'a>(entry: Entry<'a>, measures: &[Node<'a, 'a>], report: &mut Report) -> Part<'a> {
    let mut walker = Walker {
        instruments: Instruments::new(&entry),
        part: Part {
            id: entry.id,
            name: entry.name,
            ..Part::default()
        },
        report,
        divisions: Fraction::ONE,
        meter: None,
        pitching: Default::default(),
        now: Moment::default(),
        written_time: Fraction::ZERO,
        exact_times: HashMap::new(),
        filled: Fraction::ZERO,
        rests_reach: Fraction::ZERO,
        whole_rest: None,
        voices: HashMap::new(),
        awaiting: Vec::new(),
        voice: "1",
        before: None,
    };
    if let Some(node) = entry.node.or(measures.first().copied()) {
        walker.set_up_instrument(node);
    }
    measures.iter().for_each(|&measure| walker.measure(measure));
    walker.part
}

impl<'a> Walker<'a, '_> {
    fn measure(&mut self, measure: Node<'a, 'a>) {
        for node in measure.elements() {
            match node.name() {
                "note" => self.note(node),
                "backup" => self.shift(node, -Fraction::ONE),
                "forward" => self.shift(node, Fraction::ONE),
                "attributes" => self.attributes(node),
                "direction" => self.direction(node),
                "sound" => self.sound(node, self.offset(self.now, node, true), None),
                "harmony" => self.harmony(node),
                "barline" => self.barline(node),
                _ => {}
            }
        }
        self.end_graces();
        // Only in a pickup, or in a bar that a sign may split, is a whole rest longer than it means.
        let before = measure.prev_sibling_element();
        let may_be_short = self.now.measure == 0
            || measure.is("implicit", "yes")
            || before
                .into_iter()
                .chain([measure])
                .any(|it| it.child("barline").is_some());
        if let Some(rest) = self
            .whole_rest
            .filter(|_| !may_be_short && self.filled > Fraction::ZERO)
        {
            self.filled = self
                .filled
                .max(rest.min(self.meter.map_or(rest, Meter::bar_length)));
        }
        let nominal = self.whole_rest.take().or(self.meter.map(Meter::bar_length));
        self.part.measures.push(Measure {
            written: std::mem::take(&mut self.rests_reach).max(self.filled),
            filled: std::mem::take(&mut self.filled),
            nominal: nominal.unwrap_or_default(),
            span: measure.span(),
        });
        self.now = Moment {
            measure: self.part.measures.len(),
            time: Fraction::ZERO,
        };
        (self.written_time, self.exact_times) = Default::default();
    }

    /// In quarter notes. None if there is no `duration`, or a bad one.
    fn duration(&mut self, parent: Node) -> Option<Fraction> {
        let node = parent.child("duration")?;
        let duration = number(node.value()).filter(|&it| it >= Fraction::ZERO);
        if duration.is_none() {
            self.report
                .bad_value(node, "a number of divisions from 0 to 99999999");
        }
        Some(duration? / self.divisions)
    }

    fn shift(&mut self, node: Node, direction: Fraction) {
        let by = self.duration(node).unwrap_or_default() * direction;
        self.written_time = (self.written_time + by).max(Fraction::ZERO);
        self.now.time = self
            .exact_times
            .get(&self.written_time)
            .copied()
            .unwrap_or(self.written_time);
        if by > Fraction::ZERO {
            self.fill_silently();
        }
    }

    /// Silence past the bar line is a slip, or only there to place a direction.
    fn fill_silently(&mut self) {
        let bar = self.meter.map_or(self.now.time, Meter::bar_length);
        self.filled = self.filled.max(self.now.time.min(bar));
    }

    /// `from`, moved by the `offset` in `parent`. Unless it `always` counts, it must say that it sounds.
    fn offset(&self, from: Moment, parent: Node, always: bool) -> Moment {
        let offset = parent
            .child("offset")
            .filter(|offset| always || offset.is("sound", "yes"));
        let by = offset
            .and_then(|offset| number(offset.value()))
            .unwrap_or_default();
        Moment {
            time: (from.time + by / self.divisions).max(Fraction::ZERO),
            ..from
        }
    }

    fn mark(&mut self, at: Moment, element: Element, reach: Reach, node: Node) {
        self.part.marks.push(Mark {
            at,
            element,
            reach,
            span: node.span(),
        });
    }

    fn sign(&mut self, at: Moment, sign: Sign, node: Node) {
        self.part.signs.push((at, sign, node.span()));
    }
}

fn staff_number(text: Option<&str>) -> Option<u8> {
    Some(
        text?
            .trim()
            .parse::<u32>()
            .ok()?
            .clamp(1, MOST_STAVES.into()) as u8,
    )
}

/// The length of a note's type and dots, in quarters.
fn note_value(name: &str, dots: usize) -> Option<Fraction> {
    const NAMES: [&str; 14] = [
        "1024th", "512th", "256th", "128th", "64th", "32nd", "16th", "eighth", "quarter", "half",
        "whole", "breve", "long", "maxima",
    ];
    let plain = Fraction::new(1 << NAMES.iter().position(|&known| known == name)?, 256);
    Some(plain * (Fraction::from(2) - Fraction::new(1, 1 << dots.min(8))))
}
