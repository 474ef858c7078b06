//! Trills, mordents, turns, rolls, slides, tremolos and arpeggios. An ornament replaces its note
//! with several shorter ones that fill the same time.

use fife_abc::{Decoration, Diagnostic, Element, Fraction, Letter, Spelling};

use crate::perform::limits::LimitCounter;
use crate::perform::performance::{Articulation, Pitch, Quarters};
use crate::perform::pitch;
use crate::perform::voice::{self, VoiceContext, WorkingNote};

/// The beams of the shortest note of a one-note tremolo: a 128th note.
const MAX_TREMOLO_BEAMS: u8 = 5;
/// The beams of the shortest note of a tremolo between two chords: a 64th note.
const MAX_ALTERNATION_BEAMS: u8 = 4;

/// One note of an ornament.
#[derive(Clone, Copy)]
struct OrnamentNote {
    /// Steps of the scale above the written note.
    steps: i8,
    /// Ignored for the ornament's last note, which takes all the time that is left.
    length: Quarters,
}

/// A 32nd note: the default length of a grace note, and of each note of an ornament.
pub fn thirty_second() -> Quarters {
    length_with_beams(3)
}

/// The length of a note with this many beams. A quarter note has none, and each beam halves it.
fn length_with_beams(beams: u8) -> Quarters {
    Fraction::new(1, 1 << beams)
}

/// Returns `notes`, which are in source order, with their ornaments written out.
pub fn apply<'a>(
    voice: &VoiceContext<'a>,
    mut notes: Vec<WorkingNote<'a>>,
    counter: &mut LimitCounter,
) -> Result<Vec<WorkingNote<'a>>, Diagnostic> {
    let trill_edges = extended_trill_edges(voice);
    let mut output = Vec::with_capacity(notes.len());
    for chord in voice::chords(&mut notes) {
        let event = chord[0].event;
        let marks = voice.decorations(event);
        if marks.clone().any(|mark| mark == Decoration::Arpeggio) {
            arpeggiate(chord);
        }
        let alternation_beams = marks.clone().find_map(|mark| match mark {
            Decoration::Alternation(beams) => Some(beams.min(MAX_ALTERNATION_BEAMS)),
            _ => None,
        });
        if let Some(beams) = alternation_beams {
            alternate(chord, length_with_beams(beams), &mut output, counter)?;
            continue;
        }
        let is_in_trill = trill_edges.partition_point(|&edge| edge < event) % 2 == 1;
        let Some(mark) = marks
            .clone()
            .find(|&mark| is_ornament(mark))
            .or(is_in_trill.then_some(Decoration::Trill))
        else {
            output.extend_from_slice(chord);
            continue;
        };
        // A drum has no neighbouring pitches, so any ornament on it is a drum roll.
        let repeats_pitch =
            voice.settings.at_event(event).is_drums() || matches!(mark, Decoration::Tremolo(_));
        let top_pitch = chord.iter().map(|note| note.played.pitch).max();
        for note in chord.iter() {
            // A tremolo repeats the whole chord, while other ornaments are for its top note.
            let ornament = if repeats_pitch {
                repeated_notes(note.played.length, mark, counter)?
            } else if Some(note.played.pitch) == top_pitch {
                melodic_notes(note.played.length, mark, counter)?
            } else {
                output.push(note.clone());
                continue;
            };
            push_ornament(voice, note, &ornament, &mut output);
        }
    }
    Ok(output)
}

fn is_ornament(mark: Decoration) -> bool {
    use Decoration::*;
    matches!(
        mark,
        Trill | LowerMordent | UpperMordent | Turn | InvertedTurn | Roll | Slide | Tremolo(_)
    )
}

/// The event indices of each `!trill(!` and the `!trill)!` that closes it, alternately. An event
/// is thus inside a trill if an odd number of edges precede it. An unclosed trill is dropped.
fn extended_trill_edges(voice: &VoiceContext) -> Vec<usize> {
    let mut edges = Vec::new();
    for (index, event) in voice.events.iter().enumerate() {
        let expected = [Decoration::TrillStart, Decoration::TrillEnd][edges.len() % 2];
        if event.element == Element::Decoration(expected) {
            edges.push(index);
        }
    }
    edges.truncate(edges.len() / 2 * 2);
    edges
}

/// The notes of a trill, mordent, turn, slide or roll on a note of `length`.
fn melodic_notes(
    length: Quarters,
    mark: Decoration,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    let note = |steps, length| OrnamentNote { steps, length };
    // A 32nd note, or less if `count` of those would not fit into `length`.
    let short_length = |count: i64| thirty_second().min(length / count.into());
    let run = |steps: &[i8]| -> Vec<_> {
        let each = short_length(4);
        steps.iter().map(|&steps| note(steps, each)).collect()
    };
    Ok(match mark {
        Decoration::Trill => {
            // Whole pairs from the upper note, so that the trill ends on the written note.
            let pairs = (length / thirty_second() / 2.into()).floor().max(1);
            counter.add(2 * pairs as usize)?;
            [note(1, short_length(2)), note(0, short_length(2))].repeat(pairs as usize)
        }
        Decoration::UpperMordent => run(&[0, 1, 0]),
        Decoration::LowerMordent => run(&[0, -1, 0]),
        Decoration::Turn => run(&[1, 0, -1, 0]),
        Decoration::InvertedTurn => run(&[-1, 0, 1, 0]),
        Decoration::Slide => run(&[-2, -1, 0]),
        // What remains is the Irish roll. On a dotted note it is a long roll: three equal notes,
        // with a grace from above into the second and one from below into the third.
        _ if length.numer() % 3 == 0 => {
            let third = length / 3.into();
            let grace = short_length(12);
            vec![
                note(0, third),
                note(1, grace),
                note(0, third - grace),
                note(-1, grace),
                note(0, third - grace),
            ]
        }
        // A short roll is a long roll without its first note.
        _ => {
            let half = length / 2.into();
            let grace = short_length(8);
            vec![
                note(1, grace),
                note(0, half - grace),
                note(-1, grace),
                note(0, half - grace),
            ]
        }
    })
}

/// The notes of a tremolo or a drum roll on a note of `length`. A tremolo's strokes add to the
/// beams that its note already has. Any other mark gives 32nd notes.
fn repeated_notes(
    length: Quarters,
    mark: Decoration,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    let each = match mark {
        Decoration::Tremolo(strokes) => {
            let own_beams = (0..MAX_TREMOLO_BEAMS)
                .find(|&beams| length_with_beams(beams) <= length)
                .unwrap_or(MAX_TREMOLO_BEAMS);
            length_with_beams(own_beams.saturating_add(strokes).min(MAX_TREMOLO_BEAMS))
        }
        _ => thirty_second(),
    };
    let count = (length / each).floor().max(1) as usize;
    counter.add(count)?;
    let note = OrnamentNote {
        steps: 0,
        length: each,
    };
    Ok(vec![note; count])
}

/// Appends the notes of `ornament` in place of `main_note`. Each is slurred to the next, and the
/// last keeps the main note's articulation, tie and slur.
fn push_ornament<'a>(
    voice: &VoiceContext,
    main_note: &WorkingNote<'a>,
    ornament: &[OrnamentNote],
    output: &mut Vec<WorkingNote<'a>>,
) {
    let mut start = main_note.played.start;
    for (index, &OrnamentNote { steps, length }) in ornament.iter().enumerate() {
        let mut note = main_note.clone();
        note.played.start = start;
        if index + 1 < ornament.len() {
            note.played.length = length;
            note.played.articulation = Articulation::Regular;
            note.tied = false;
            note.slurred = true;
        } else {
            note.played.length = main_note.end() - start;
        }
        if steps != 0 {
            note.played.pitch =
                neighbour_pitch(voice, main_note, steps).unwrap_or(main_note.played.pitch);
            note.played.origin.spelling = None;
        }
        output.push(note);
        start += length;
    }
}

/// The pitch that lies `steps` above `note` in the scale of the key signature. `None` outside the
/// MIDI range.
fn neighbour_pitch(voice: &VoiceContext, note: &WorkingNote, steps: i8) -> Option<Pitch> {
    let settings = voice.settings.at_event(note.event);
    let written = note.written.spelling;
    // Counted in letters, seven to the octave.
    let position = 7 * i32::from(written.octave) + written.letter as i32 + i32::from(steps);
    let letter = Letter::ALL[position.rem_euclid(7) as usize];
    let neighbour = Spelling {
        letter,
        alteration: settings.key.alteration(letter),
        octave: position.div_euclid(7) as i8,
    };
    pitch::of_spelling(neighbour, note.written.transposition, settings)
}

/// Plays a tremolo between two chords: `chord` and the equally long one that `output` ends with.
/// They alternate for the time of both, in notes of about `note_length`. If there is no such
/// earlier chord, `chord` is appended as written.
fn alternate<'a>(
    chord: &[WorkingNote<'a>],
    note_length: Quarters,
    output: &mut Vec<WorkingNote<'a>>,
    counter: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    let second = &chord[0].played;
    let is_in_first_chord =
        |note: &&WorkingNote| note.end() == second.start && note.played.length == second.length;
    let first_chord_size = output.iter().rev().take_while(is_in_first_chord).count();
    let first_chord = output.split_off(output.len() - first_chord_size);
    let Some(mut start) = first_chord.first().map(|note| note.played.start) else {
        output.extend_from_slice(chord);
        return Ok(());
    };
    let pairs = (second.length / note_length).floor().max(1);
    counter.add((pairs as usize).saturating_mul(first_chord.len() + chord.len()))?;
    let length = second.length / pairs.into();
    for notes in (0..pairs).flat_map(|_| [&first_chord[..], chord]) {
        output.extend(notes.iter().cloned().map(|mut note| {
            note.played.start = start;
            note.played.length = length;
            note.tied = false;
            note
        }));
        start += length;
    }
    Ok(())
}

/// Starts the notes of `chord` from the bottom up, a 64th note apart. They come closer if needed,
/// so that all start within the first half of the chord. Their ends do not move.
fn arpeggiate(chord: &mut [WorkingNote]) {
    chord.sort_by_key(|note| note.played.pitch);
    let shortest = chord
        .iter()
        .map(|note| note.played.length)
        .min()
        .unwrap_or_default();
    let gap = Fraction::new(1, 16).min(shortest / (2 * chord.len() as i64).into());
    for (note, position) in chord.iter_mut().zip(0..) {
        let delay = gap * Fraction::from(position);
        note.played.start += delay;
        note.played.length -= delay;
    }
}
