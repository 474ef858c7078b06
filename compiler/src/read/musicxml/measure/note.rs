//! Notes, rests and graces.

use crate::codes;
use fife_abc::{Fraction, Note, Spelling};
use roxmltree::Node;

use super::super::draft::{Chord, Grace};
use super::super::node::{NodeExt, number};
use super::attributes::letter;
use super::sound::nearest_dynamic;
use super::{Walker, note_value, staff_number};

/// Attributes of a note, or of its tie or grace.
const UNPLAYED: [&str; 6] = [
    "time-only",
    "attack",
    "release",
    "steal-time-previous",
    "steal-time-following",
    "make-time",
];

impl<'a> Walker<'a, '_> {
    pub(super) fn note(&mut self, node: Node<'a, 'a>) {
        let joins = node.child("chord").is_some();
        if !joins {
            self.voice = node.value_of("voice").unwrap_or("1");
        }
        let staff = staff_number(node.value_of("staff")).unwrap_or(1);
        for holder in node.elements().chain([node]) {
            for attribute in holder
                .attributes()
                .filter(|it| UNPLAYED.contains(&it.name()) && it.value() != "0")
            {
                self.report.unplayed(attribute.name(), holder);
            }
        }
        if !joins && node.child("pitch").is_some() {
            self.take_up_instrument(node);
        }
        if let Some(grace) = node.child("grace") {
            return self.grace(node, grace, staff, joins);
        }
        let (written, length) = self.length(node);
        let notes = self.sounds(node, staff, length);
        let last = self
            .voices
            .get(self.voice)
            .and_then(|voice| voice.last_chord);
        let before = if joins { self.before } else { last };
        self.before = before;
        let last =
            last.filter(|&last| joins && self.part.chords[last].at.measure == self.now.measure);
        let index = last.unwrap_or_else(|| self.start_chord(node, staff, written, length));
        let chord = &mut self.part.chords[index];
        chord.is_drums |=
            !notes.is_empty() && (self.instruments.is_kit || node.child("unpitched").is_some());
        chord.is_hidden &= notes.is_empty();
        if has_tie(node, "stop") {
            chord.tied_to.extend(notes.iter().map(Note::pitch));
        }
        self.drop_unended_ties(index, before, &notes, node);
        let chord = &mut self.part.chords[index];
        chord.notes.extend(notes);
        chord.level = chord
            .level
            .max(node.attribute("dynamics").and_then(nearest_dynamic));
        if node.child("cue").is_none() {
            self.notations(node, index);
        }
    }

    /// A tie joins two notes only if the second says so too.
    fn drop_unended_ties(
        &mut self,
        index: usize,
        before: Option<usize>,
        notes: &[Note],
        node: Node,
    ) {
        let Some(before) = before.filter(|&before| before != index && !has_tie(node, "stop"))
        else {
            return;
        };
        for earlier in &mut self.part.chords[before].notes {
            if earlier.tied && notes.iter().any(|note| note.pitch() == earlier.pitch()) {
                earlier.tied = false;
                let message = "a tie starts here and never stops, so the next note is struck";
                self.report.warn(
                    codes::UNENDED_TIE,
                    message,
                    earlier.span,
                    "enter the tie again in the notation program",
                );
            }
        }
    }

    /// As written, and exactly. They differ where the divisions are too coarse for a tuplet.
    fn length(&mut self, note: Node) -> (Fraction, Fraction) {
        let tuplet = note.child("time-modification").and_then(|ratio| {
            let actual = ratio
                .number_of("actual-notes")
                .filter(|&it| it > Fraction::ZERO)?;
            Some(
                ratio
                    .number_of("normal-notes")
                    .filter(|&it| it > Fraction::ZERO)?
                    / actual,
            )
        });
        let notated = drawn_length(note).map(|length| length * tuplet.unwrap_or(Fraction::ONE));
        let Some(written) = self.duration(note).or(notated) else {
            if note.child("duration").is_none() {
                self.report.bad_value(note, "a `duration`");
            }
            return Default::default();
        };
        let is_rounded = |exact: &Fraction| {
            let error = (*exact - written) * self.divisions;
            tuplet.is_some() && error.max(-error) < Fraction::ONE
        };
        (written, notated.filter(is_rounded).unwrap_or(written))
    }

    fn start_chord(&mut self, node: Node, staff: u8, written: Fraction, step: Fraction) -> usize {
        let index = self.part.chords.len();
        let voice = self.voices.entry(self.voice).or_default();
        voice.last_chord = Some(index);
        self.part.chords.push(Chord {
            at: self.now,
            step,
            graces: std::mem::take(&mut voice.graces),
            slur_starts: std::mem::take(&mut voice.slur_starts),
            is_hidden: node.is("print-object", "no"),
            voice: self.voice,
            staff,
            span: node.span(),
            ..Chord::default()
        });
        self.written_time += written;
        self.now.time += step;
        self.exact_times.insert(self.written_time, self.now.time);
        // Such a rest often has the length of a full bar even in a pickup.
        if self.now.time == step
            && node
                .child("rest")
                .is_some_and(|rest| rest.is("measure", "yes") || node.child("type").is_none())
        {
            self.whole_rest = Some(step);
        } else if node.child("rest").is_some() {
            self.rests_reach = self.rests_reach.max(self.now.time);
            self.fill_silently();
        } else {
            self.filled = self.filled.max(self.now.time);
        }
        index
    }

    /// None for a rest or a cue, and two for an instrument that doubles at the octave.
    fn sounds(&mut self, node: Node, staff: u8, length: Fraction) -> Vec<Note> {
        if node.child("cue").is_some() || node.child("rest").is_some() {
            return Vec::new();
        }
        let mut pitching = self.pitching[usize::from(staff)];
        let spellings: Vec<_> = match (node.child("pitch"), node.child("unpitched")) {
            (Some(pitch), _) => self
                .spelling(pitch, node.value_of("accidental"))
                .into_iter()
                .collect(),
            (_, Some(unpitched)) => {
                pitching = Default::default();
                self.instruments
                    .drums(node, unpitched)
                    .into_iter()
                    .map(Spelling::from_midi)
                    .collect()
            }
            _ => {
                self.report
                    .bad_value(node, "a `pitch`, an `unpitched` or a `rest`");
                Vec::new()
            }
        };
        let note = |(spelling, octaves): (Spelling, i8)| {
            let octave = spelling.octave - pitching.clef_octaves + octaves;
            let mut note = Note::new(Spelling { octave, ..spelling }, length, node.span());
            (note.transposition, note.tied) = (pitching.shift(), has_tie(node, "start"));
            note
        };
        let octaves = [0]
            .into_iter()
            .chain(pitching.doubling.map(|semitones| semitones as i8 / 12));
        octaves
            .flat_map(|octaves| spellings.iter().map(move |&it| (it, octaves)))
            .map(note)
            .collect()
    }

    fn spelling(&mut self, pitch: Node, accidental: Option<&str>) -> Option<Spelling> {
        let read = || {
            let alteration = pitch.value_of("alter").map_or(
                Some(accidental.map_or(Fraction::ZERO, drawn_alteration)),
                number,
            )?;
            Some(Spelling {
                letter: letter(pitch.value_of("step")?)?,
                alteration: Some(alteration).filter(|it| it.round().abs() <= 12)?,
                octave: pitch
                    .value_of("octave")?
                    .parse()
                    .ok()
                    .filter(|it| (-1..=10).contains(it))?,
            })
        };
        let spelling = read();
        if spelling.is_none() {
            self.report.bad_value(
                pitch,
                "a `step` from A to G, an `octave` from 0 to 9, and any `alter` in semitones",
            );
        }
        spelling
    }

    fn grace(&mut self, node: Node, grace: Node, staff: u8, joins: bool) {
        let mut notes = self.sounds(
            node,
            staff,
            drawn_length(node).unwrap_or(Fraction::new(1, 2)),
        );
        notes.iter_mut().for_each(|note| note.tied = false);
        let voice = self.voices.entry(self.voice).or_default();
        let slurs = node.all("notations").flat_map(|it| it.all("slur"));
        for slur in slurs {
            match slur.attribute("type") {
                Some("start") => voice.slur_starts = voice.slur_starts.saturating_add(1),
                Some("stop") if voice.slur_starts > 0 => voice.slur_starts -= 1,
                Some("stop") => {
                    let ends = voice
                        .last_chord
                        .map(|last| &mut self.part.chords[last].slur_ends);
                    ends.into_iter()
                        .for_each(|ends| *ends = ends.saturating_add(1));
                }
                _ => {}
            }
        }
        match voice.graces.last_mut() {
            Some(last) if joins => last.notes.extend(notes),
            _ if notes.is_empty() => {}
            _ => {
                voice.graces.push(Grace {
                    notes,
                    is_slashed: grace.is("slash", "yes"),
                });
                self.awaiting.push(self.voice);
            }
        }
    }

    /// Graces at the end of a measure stay there.
    pub(super) fn end_graces(&mut self) {
        for name in std::mem::take(&mut self.awaiting) {
            let voice = self.voices.entry(name).or_default();
            if let Some(last) = voice.last_chord {
                self.part.chords[last]
                    .graces_after
                    .append(&mut voice.graces);
            }
        }
    }
}

/// For a program that draws an accidental and leaves out the `alter`.
fn drawn_alteration(accidental: &str) -> Fraction {
    let quarter_tones = match accidental {
        "flat-flat" => -4,
        "three-quarters-flat" => -3,
        "flat" | "natural-flat" => -2,
        "quarter-flat" => -1,
        "quarter-sharp" => 1,
        "sharp" | "natural-sharp" => 2,
        "three-quarters-sharp" => 3,
        "double-sharp" | "sharp-sharp" => 4,
        _ => 0,
    };
    Fraction::new(quarter_tones, 2)
}

fn drawn_length(note: Node) -> Option<Fraction> {
    note_value(note.value_of("type")?, note.all("dot").count())
}

/// Some programs write only the drawn tie, and some only the sounding one.
fn has_tie(note: Node, end: &str) -> bool {
    let drawn = note
        .all("notations")
        .flat_map(|notations| notations.all("tied"));
    note.all("tie").chain(drawn).any(|tie| tie.is("type", end))
}
