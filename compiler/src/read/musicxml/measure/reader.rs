//! The state of reading one part, and the operations that all kinds of element need.

use std::collections::HashMap;

use fife_abc::{Decoration, Element, Fraction, Meter, Span};
use roxmltree::Node;

use super::cursor::MeasureCursor;
use super::drums::DrumMap;
use super::hairpins::WordHairpin;
use super::harmonics::HarmonicNote;
use super::instruments::Programs;
use super::pedals::PedalMark;
use super::tempo_text::TempoSpan;
use super::transpose::{TranspositionSchedule, Transpositions};
use super::values::MAX_STAVES;
use crate::read::musicxml::diagnostics::DiagnosticSink;
use crate::read::musicxml::ir::{
    Grace, Part, PassLimit, ScoreEvent, ScoreEventKind, ScorePosition, StaffEvent, StaffScope,
    StaffUse,
};
use crate::read::musicxml::node::{NodeExt, parse_decimal};
use crate::read::musicxml::parts::PartInfo;

/// The voice of a note that names none. In this file a voice is a MusicXML `<voice>`: one of the
/// lines on a staff.
pub const DEFAULT_VOICE: &str = "1";

/// Builds a [`Part`] from its elements, in file order.
pub struct PartReader<'a, 's> {
    pub part: Part<'a>,
    pub sink: &'s mut DiagnosticSink,
    pub cursor: MeasureCursor,
    /// How many units of a `duration` or an `offset` make a quarter note.
    pub divisions: Fraction,
    /// `None` in free time.
    pub meter: Option<Meter>,
    pub transpositions: Transpositions,
    /// `None` unless the current measure changes a transposition.
    pub transposition_schedule: Option<TranspositionSchedule>,
    /// Indexed by staff number, so the first entry is not used.
    pub staff_uses: [StaffUse; MAX_STAVES as usize + 1],
    pub harmonic_notes: Vec<HarmonicNote>,
    pub programs: Programs<'a>,
    pub drums: DrumMap,
    pub word_hairpin: Option<WordHairpin<'a>>,
    /// The pedal marks so far, in file order.
    pub pedal_marks: Vec<PedalMark<'a>>,
    pub tempo_span: TempoSpan<'a>,
    /// The state of each MusicXML voice, by its name.
    pub voices: HashMap<&'a str, VoiceState>,
    /// The voices that have had a grace note in this measure.
    pub voices_with_graces: Vec<&'a str>,
    /// The voice of the latest note.
    pub current_voice: &'a str,
}

/// What one MusicXML voice carries from a note to the next.
#[derive(Default)]
pub struct VoiceState {
    /// The index in [`Part::chords`] of the voice's latest chord.
    pub last_chord: Option<usize>,
    /// Grace notes that wait for the next chord.
    pub pending_graces: Vec<Grace>,
    /// The passes that those grace notes are limited to.
    pub pending_pass_limits: Vec<PassLimit>,
    /// The span of each grace note before the latest chord that starts a tie, by its pitch.
    pub open_grace_ties: HashMap<Fraction, Span>,
    /// For each pitch on which a tie has started, whether its first note was muted.
    pub muted_ties: HashMap<Fraction, bool>,
    /// How many slurs have started on those grace notes. They move to the next chord.
    pub pending_slur_starts: u8,
    /// The indices of the chords so far under a trill's wavy line. Empty if there is no open line.
    pub trill_line: Vec<usize>,
}

impl<'a, 's> PartReader<'a, 's> {
    pub fn new(info: PartInfo<'a>, sink: &'s mut DiagnosticSink) -> Self {
        Self {
            programs: Programs::new(&info),
            drums: DrumMap::new(&info),
            part: Part {
                id: info.id,
                name: info.name,
                ..Part::default()
            },
            sink,
            word_hairpin: None,
            tempo_span: TempoSpan::default(),
            cursor: MeasureCursor::default(),
            divisions: Fraction::ONE,
            meter: None,
            transpositions: Default::default(),
            transposition_schedule: None,
            staff_uses: Default::default(),
            harmonic_notes: Vec::new(),
            pedal_marks: Vec::new(),
            voices: HashMap::new(),
            voices_with_graces: Vec::new(),
            current_voice: DEFAULT_VOICE,
        }
    }

    /// The position of the cursor.
    pub fn position(&self) -> ScorePosition {
        self.cursor.position
    }

    /// The position of the cursor, moved by the `offset` child of `parent` if it has one. The
    /// result is never before the start of the measure.
    pub fn offset_position(&self, parent: Node) -> ScorePosition {
        let offset = parent.child_number("offset").unwrap_or_default() / self.divisions;
        let time = (self.position().time + offset).max(Fraction::ZERO);
        ScorePosition {
            time,
            ..self.position()
        }
    }

    /// The `duration` child of `parent`, in quarter notes. `None` if there is none, or if it is
    /// invalid, which is reported.
    pub fn read_duration(&mut self, parent: Node) -> Option<Fraction> {
        let node = parent.child("duration")?;
        let duration = parse_decimal(node.value()).filter(|&duration| duration >= Fraction::ZERO);
        if duration.is_none() {
            self.sink
                .bad_value(node, "a number of divisions from 0 to 99999999");
        }
        Some(duration? / self.divisions)
    }

    pub fn read_backup(&mut self, backup: Node) {
        let duration = self.read_duration(backup).unwrap_or_default();
        self.cursor.move_by(-duration, self.meter);
    }

    pub fn read_forward(&mut self, forward: Node) {
        let duration = self.read_duration(forward).unwrap_or_default();
        self.cursor.move_by(duration, self.meter);
    }

    /// Records the lengths of `measure`, and moves the cursor to the start of the next.
    pub fn finish_measure(&mut self, measure: Node) {
        self.part
            .measures
            .push(self.cursor.finish_measure(measure, self.meter));
    }

    /// Adds an element for the staves in `scope`. Diagnostics about it will point at `node`.
    pub fn add_staff_event(
        &mut self,
        position: ScorePosition,
        element: Element,
        scope: StaffScope,
        node: Node,
    ) {
        self.part.staff_events.push(StaffEvent {
            position,
            element,
            scope,
            passes: None,
            span: node.span(),
        });
    }

    /// Adds a decoration that belongs to a position rather than to a note.
    pub fn add_decoration(
        &mut self,
        position: ScorePosition,
        decoration: Decoration,
        scope: StaffScope,
        node: Node,
    ) {
        self.add_staff_event(position, Element::Decoration(decoration), scope, node);
    }

    /// Adds an event for the whole score. Diagnostics about it will point at `node`.
    pub fn add_score_event(&mut self, position: ScorePosition, kind: ScoreEventKind, node: Node) {
        self.part.score_events.push(ScoreEvent {
            position,
            kind,
            passes: None,
            span: node.span(),
        });
    }
}
