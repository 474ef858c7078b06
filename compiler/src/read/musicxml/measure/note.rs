//! Reads the `note` element, which may be a note, a rest, a cue note or a grace note.

use fife_abc::{Fraction, Note, Spelling};
use roxmltree::Node;

use super::cursor::NoteLength;
use super::pitch::{StaffTransposition, parse_pitch};
use super::reader::{DEFAULT_VOICE, PartReader};
use super::ties::has_tie;
use super::values::{note_type_length, staff_of, tuplet_ratio};
use crate::read::musicxml::ir::{Chord, Grace};
use crate::read::musicxml::node::NodeExt;

impl<'a> PartReader<'a, '_> {
    /// Reads a `note`. One with a `chord` child starts together with the note before it, in that
    /// note's voice, and does not move the cursor.
    pub fn read_note(&mut self, node: Node<'a, 'a>) {
        let joins_chord = node.has_child("chord");
        if !joins_chord {
            self.current_voice = node.child_value("voice").unwrap_or(DEFAULT_VOICE);
            if node.has_child("pitch") {
                self.apply_note_instrument(node);
            }
        }
        if let Some(grace) = node.child("grace") {
            return self.read_grace_note(node, grace);
        }
        let length = self.read_length(node);
        let mut notes = self.sounding_notes(node, length.exact);
        self.remove_muted(node, &mut notes);

        let last_chord = self
            .voices
            .get(self.current_voice)
            .and_then(|voice| voice.last_chord);
        let chord_index = match last_chord {
            Some(last)
                if joins_chord
                    && self.part.chords[last].position.measure == self.position().measure =>
            {
                last
            }
            _ => self.start_chord(node, length),
        };
        self.read_tie_stops(node, &notes, chord_index);
        self.read_harmonic(node, chord_index);
        let pass_limits = self.read_pass_limits(node);

        let chord = &mut self.part.chords[chord_index];
        if !notes.is_empty() {
            chord.is_drums |= self.drums.is_on_drum_channel || node.has_child("unpitched");
            chord.is_hidden = false;
        }
        chord.notes.extend(notes);
        chord.pass_limits.extend(pass_limits);
        self.read_playback(node, Some(length.exact));
        if !node.has_child("cue") {
            self.read_notations(node, chord_index);
        }
    }

    /// The length of a note: its `duration`, or else its printed length. A note with neither is
    /// reported, and has length zero.
    fn read_length(&mut self, note: Node) -> NoteLength {
        let tuplet_ratio = tuplet_ratio_of(note);
        let printed =
            printed_length(note).map(|length| length * tuplet_ratio.unwrap_or(Fraction::ONE));
        let Some(stated) = self.read_duration(note).or(printed) else {
            if !note.has_child("duration") {
                self.sink.bad_value(note, "a `duration`");
            }
            return NoteLength::default();
        };
        // In a tuplet, a duration within one division of the printed length was rounded from it.
        let rounds_to_stated = |printed: &Fraction| {
            let error_in_divisions = (*printed - stated) * self.divisions;
            tuplet_ratio.is_some() && error_in_divisions.max(-error_in_divisions) < Fraction::ONE
        };
        NoteLength {
            stated,
            exact: printed.filter(rounds_to_stated).unwrap_or(stated),
        }
    }

    /// Adds a chord with no notes yet to the current voice, and moves the cursor past it. Returns
    /// the chord's index.
    fn start_chord(&mut self, node: Node, length: NoteLength) -> usize {
        let index = self.part.chords.len();
        let voice = self.voices.entry(self.current_voice).or_default();
        voice.last_chord = Some(index);
        // The tie of a grace note holds only once its stop has been read.
        voice.open_grace_ties.clear();
        for note in voice.pending_graces.iter_mut().flat_map(|it| &mut it.notes) {
            if std::mem::take(&mut note.tied) {
                voice.open_grace_ties.insert(note.pitch(), note.span);
            }
        }
        self.part.chords.push(Chord {
            position: self.cursor.position,
            step: length.exact,
            graces_before: std::mem::take(&mut voice.pending_graces),
            pass_limits: std::mem::take(&mut voice.pending_pass_limits),
            slur_starts: std::mem::take(&mut voice.pending_slur_starts),
            is_hidden: node.attribute_is("print-object", "no"),
            voice: self.current_voice,
            staff: staff_of(node),
            staff_use: self.staff_uses[usize::from(staff_of(node))],
            span: node.span(),
            ..Chord::default()
        });
        self.cursor.advance(node, length, self.meter);
        index
    }

    /// The notes that a `note` element sounds. There are none for a rest or a cue note, two on a
    /// staff that doubles at the octave, and one for each drum of an unpitched note.
    fn sounding_notes(&mut self, node: Node, length: Fraction) -> Vec<Note> {
        if node.has_child("cue") || node.has_child("rest") {
            return Vec::new();
        }
        let to_note = |spelling: Spelling, transposition: StaffTransposition| {
            let octave = spelling.octave - transposition.clef_octaves;
            let mut note = Note::new(Spelling { octave, ..spelling }, length, node.span());
            note.transposition = transposition.written_to_sounding();
            note.tied = has_tie(node, "start");
            note
        };
        if let Some(pitch) = node.child("pitch") {
            let Some(spelling) = parse_pitch(pitch, node.child_value("accidental")) else {
                let expected =
                    "a `step` from A to G, an `octave` from 0 to 9, and any `alter` in semitones";
                self.sink.bad_value(pitch, expected);
                return Vec::new();
            };
            let transposition = self.transposition_of(node);
            let double = transposition.doubling_octaves.map(|octaves| Spelling {
                octave: spelling.octave + octaves,
                ..spelling
            });
            let spellings = [spelling].into_iter().chain(double);
            spellings
                .map(|spelling| to_note(spelling, transposition))
                .collect()
        } else if let Some(unpitched) = node.child("unpitched") {
            let drums = self.drums.drums_of(node, unpitched).into_iter();
            drums
                .map(|drum| to_note(Spelling::from_midi(drum), StaffTransposition::default()))
                .collect()
        } else {
            self.sink
                .bad_value(node, "a `pitch`, an `unpitched` or a `rest`");
            Vec::new()
        }
    }

    /// Reads a `note` that has a `grace` child, and keeps it for the next chord of its voice.
    fn read_grace_note(&mut self, node: Node, grace: Node) {
        self.read_playback(node, None);
        for dynamics in notations_named(node, "dynamics") {
            self.read_dynamics(dynamics, self.position(), staff_of(node));
        }
        let eighth = Fraction::new(1, 2);
        let mut notes = self.sounding_notes(node, printed_length(node).unwrap_or(eighth));
        self.remove_muted(node, &mut notes);
        self.remove_continued_graces(node, &mut notes);
        let pass_limits = self.read_pass_limits(node);
        // A slur in the sheet joins main notes. One that starts on a grace note moves to the next
        // chord, one that ends there moves to the last, and one that does both is dropped.
        let voice = self.voices.entry(self.current_voice).or_default();
        voice.pending_pass_limits.extend(pass_limits);
        for slur in notations_named(node, "slur") {
            match slur.attribute("type") {
                Some("start") => {
                    voice.pending_slur_starts = voice.pending_slur_starts.saturating_add(1)
                }
                Some("stop") if voice.pending_slur_starts > 0 => voice.pending_slur_starts -= 1,
                Some("stop") => {
                    if let Some(last) = voice.last_chord {
                        let chord = &mut self.part.chords[last];
                        chord.slur_ends = chord.slur_ends.saturating_add(1);
                    }
                }
                _ => {}
            }
        }
        match voice.pending_graces.last_mut() {
            Some(last) if node.has_child("chord") => last.notes.extend(notes),
            _ if notes.is_empty() => {}
            _ => {
                let is_slashed = grace.attribute_is("slash", "yes");
                voice.pending_graces.push(Grace { notes, is_slashed });
                self.voices_with_graces.push(self.current_voice);
            }
        }
    }

    /// Attaches the grace notes at the end of a measure to the chord before them, so that they do
    /// not move across the bar line. In a voice with no chord yet, they keep waiting for one.
    pub fn attach_trailing_graces(&mut self) {
        for name in std::mem::take(&mut self.voices_with_graces) {
            let voice = self.voices.entry(name).or_default();
            if let Some(last) = voice.last_chord {
                let chord = &mut self.part.chords[last];
                for grace in &mut voice.pending_graces {
                    grace.notes.iter_mut().for_each(|note| note.tied = false);
                }
                chord.graces_after.append(&mut voice.pending_graces);
                chord.pass_limits.append(&mut voice.pending_pass_limits);
            }
        }
    }
}

/// The length of a note by its `type` and dots, in quarter notes, before any tuplet.
pub fn printed_length(note: Node) -> Option<Fraction> {
    note_type_length(
        note.child_value("type")?,
        note.children_named("dot").count(),
    )
}

/// The factor by which a tuplet scales `note`. `None` outside a valid tuplet.
pub fn tuplet_ratio_of(note: Node) -> Option<Fraction> {
    note.child("time-modification").and_then(tuplet_ratio)
}

/// The elements called `name` in all of a note's `notations`.
pub fn notations_named<'a>(
    note: Node<'a, 'a>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    note.children_named("notations")
        .flat_map(move |notations| notations.children_named(name))
}
