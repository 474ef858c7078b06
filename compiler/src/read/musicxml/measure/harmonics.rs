//! Turns the notes that show how a string harmonic is fingered into the one note that is heard.

use fife_abc::{Note, Span, Spelling};
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::Chord;
use crate::read::musicxml::node::NodeExt;
use crate::sort::CompactSort;

/// For each node of a string, the semitones from the stopped pitch to the touched one and to the
/// sound. Touching at 1/n of the length, or at a multiple of that, gives the nth partial.
const NODES: [(i64, i64); 9] = [
    (12, 12),
    (7, 19),
    (19, 19),
    (5, 24),
    (24, 24),
    (4, 28),
    (9, 28),
    (16, 28),
    (3, 31),
];

/// What a note with a `harmonic` shows.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Where the string is stopped.
    Base,
    /// Where it is touched.
    Touching,
    Sounding,
}

/// A note of a harmonic in the current measure.
pub struct HarmonicNote {
    /// An index in the part's chords.
    chord: usize,
    span: Span,
    role: Role,
}

impl PartReader<'_, '_> {
    /// Records `note` if it is part of a harmonic. It belongs to the chord at `chord_index`.
    pub fn read_harmonic(&mut self, note: Node, chord_index: usize) {
        let harmonic = (note.children_named("notations"))
            .flat_map(|notations| notations.children_named("technical"))
            .find_map(|technical| technical.child("harmonic"));
        let role = match harmonic {
            Some(it) if it.has_child("sounding-pitch") => Role::Sounding,
            Some(it) if it.has_child("base-pitch") => Role::Base,
            Some(it) if it.has_child("touching-pitch") => Role::Touching,
            Some(_) if note.child_value("notehead") == Some("diamond") => Role::Touching,
            _ => return,
        };
        self.harmonic_notes.push(HarmonicNote {
            chord: chord_index,
            span: note.span(),
            role,
        });
    }

    /// Reduces each harmonic of the measure that has been read to its sound.
    pub fn finish_harmonics(&mut self) {
        let notes = std::mem::take(&mut self.harmonic_notes);
        for notes in notes.chunk_by(|note, next| note.chord == next.chord) {
            if let Err(span) = reduce(&mut self.part.chords[notes[0].chord], notes) {
                let message = "this harmonic does not give its sound, so it is played as written";
                let hint = "add the sounding pitch, or the pitch of the string";
                self.sink
                    .warn(crate::codes::UNPLAYED_NOTATION, message, span, hint);
            }
        }
    }
}

/// Leaves only the sounding pitches in `chord`. If the score does not state them, they follow from
/// the interval between the stopped and the touched pitch. A stopped pitch alone stays as it is.
///
/// # Errors
/// The span of a touched pitch whose sound cannot be worked out.
fn reduce(chord: &mut Chord, marked: &[HarmonicNote]) -> Result<(), Span> {
    // Notes past the limit on a chord's size make the score fail later in any case.
    let marked = &marked[..marked.len().min(fife_abc::Limits::default().chord_notes)];
    let role_of = |note: &Note| {
        let found = marked.iter().find(|marked| marked.span == note.span);
        found.map(|marked| marked.role)
    };
    if chord
        .notes
        .iter()
        .any(|note| role_of(note) == Some(Role::Sounding))
    {
        (chord.notes).retain(|note| matches!(role_of(note), None | Some(Role::Sounding)));
        return Ok(());
    }
    // The notes that are still as written. A double stop has two harmonics, in order of pitch.
    let (mut touched, mut others): (Vec<Note>, Vec<Note>) =
        (chord.notes.iter()).partition(|note| role_of(note) == Some(Role::Touching));
    touched.compact_sort_by_key(Note::pitch);
    others.compact_sort_by_key(|note| (role_of(note) != Some(Role::Base), note.pitch()));
    for touched in touched {
        let found = others.iter().enumerate().find_map(|(index, base)| {
            let interval = (touched.pitch() - base.pitch()).round();
            let &(_, rise) = NODES.iter().find(|&&(node, _)| node == interval)?;
            let key = u8::try_from(base.spelling.midi().round() + rise).ok()?;
            Some((index, key))
        });
        let (index, key) = found.ok_or(touched.span)?;
        let base = others.remove(index);
        chord.notes.retain(|note| *note != touched);
        for note in chord.notes.iter_mut().filter(|note| **note == base) {
            note.spelling = Spelling::from_midi(key);
            note.tied |= touched.tied;
            let stops = &mut chord.tie_stop_pitches;
            if stops.contains(&base.pitch()) || stops.contains(&touched.pitch()) {
                stops.push(note.pitch());
            }
        }
    }
    Ok(())
}
