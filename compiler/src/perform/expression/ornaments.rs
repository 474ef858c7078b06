//! Trills, mordents, turns, rolls, slides, tremolos and arpeggios. An ornament replaces its note
//! with several shorter ones that fill the same time.
//!
//! This file picks each chord's ornament and its pitches. `figures` and `tremolos` give the rhythms.

use std::collections::BTreeSet;

use fife_abc::{
    ArpeggioPlace, Decoration, Diagnostic, Element, Fraction, Letter, Neighbour, OrnamentPitch,
    Spelling,
};

use super::figures::{self, OrnamentNote};
use super::tremolos::{self, Tremolos};
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{Articulation, Pitch};
use crate::perform::pitch;
use crate::perform::voice::{self, VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// Returns `notes`, which are in source order, with their ornaments written out.
pub fn apply<'a>(
    voice: &VoiceContext<'a>,
    mut notes: Vec<WorkingNote<'a>>,
    counter: &mut LimitCounter,
) -> Result<Vec<WorkingNote<'a>>, Diagnostic> {
    if !(voice.events.iter()).any(|event| matches!(event.element, Element::Decoration(_))) {
        return Ok(notes);
    }
    let mut trill_edges = extended_trill_edges(voice);
    // An unclosed trill is not played.
    trill_edges.truncate(trill_edges.len() / 2 * 2);
    let tremolos = Tremolos::new(voice);
    let mut rolls = BTreeSet::new();
    let mut output = Vec::with_capacity(notes.len());
    let mut chords = voice::chords(&mut notes).peekable();
    while let Some(chord) = chords.next() {
        let step = (chords.peek()).and_then(|next| tremolos.alternation_step(chord, next));
        if let Some(step) = step
            && let Some(next) = chords.next()
        {
            tremolos::alternate([chord, next], step, &mut output, counter)?;
            continue;
        }
        let event = chord[0].event;
        let marks = voice.decorations(event);
        if marks.clone().any(|mark| mark == Decoration::Arpeggio) {
            arpeggiate(voice, chord);
        }
        let is_in_trill = trill_edges.partition_point(|&edge| edge < event) % 2 == 1;
        let ends_in_turn = is_trill_with_turn(marks.clone());
        let Some(mark) = (ends_in_turn.then_some(Decoration::Trill))
            .or_else(|| marks.clone().find(|&mark| is_ornament(mark)))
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
                rolls.insert(event);
                tremolos.repeated_notes(note, mark, counter)?
            } else if Some(note.played.pitch) == top_pitch {
                let mut sound = voice.sheet.playback(note.written).ornament;
                if ends_in_turn {
                    sound.closing = Some(OrnamentPitch::Lower);
                }
                figures::melodic_notes(note.played.length, mark, &sound, counter)?
            } else {
                output.push(note.clone());
                continue;
            };
            push_ornament(voice, note, &ornament, &mut output);
        }
    }
    tremolos::untie_rolls(voice, &rolls, &mut output);
    Ok(output)
}

pub fn is_ornament(mark: Decoration) -> bool {
    use Decoration::*;
    matches!(
        mark,
        Trill | LowerMordent | UpperMordent | Turn | InvertedTurn | Roll | Slide | Tremolo(_)
    )
}

/// Whether a chord has both a trill and a turn. The turn then ends the trill.
pub fn is_trill_with_turn(marks: impl Iterator<Item = Decoration> + Clone) -> bool {
    let has = |wanted| marks.clone().any(|mark| mark == wanted);
    has(Decoration::Trill) && has(Decoration::Turn)
}

/// The event indices of each `!trill(!` and the `!trill)!` that closes it, alternately. An event
/// is thus inside a trill if an odd number of edges precede it. The last trill may be unclosed.
pub fn extended_trill_edges(voice: &VoiceContext) -> Vec<usize> {
    let mut edges = Vec::new();
    for (index, event) in voice.events.iter().enumerate() {
        let expected = [Decoration::TrillStart, Decoration::TrillEnd][edges.len() % 2];
        if event.element == Element::Decoration(expected) {
            edges.push(index);
        }
    }
    edges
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

/// The pitch that lies `steps` above `note` in the scale of the key signature, unless the source
/// states another neighbour. `None` outside the MIDI range.
fn neighbour_pitch(voice: &VoiceContext, note: &WorkingNote, steps: i8) -> Option<Pitch> {
    let settings = voice.settings.at_event(note.event);
    let written = note.written.spelling;
    let transposition = note.written.transposition;
    let sound = voice.sheet.playback(note.written).ornament;
    // Counted in letters, seven to the octave.
    let position = 7 * i32::from(written.octave) + written.letter as i32 + i32::from(steps);
    let letter = Letter::ALL[position.rem_euclid(7) as usize];
    let alteration = match (steps, sound.lower, sound.upper) {
        (-1, Neighbour::Semitones(semitones), _) | (1, _, Neighbour::Semitones(semitones)) => {
            let interval = Fraction::from(i64::from(semitones) * i64::from(steps));
            return pitch::of_spelling(written, transposition + interval, settings);
        }
        (-1, Neighbour::Altered(alteration), _) | (1, _, Neighbour::Altered(alteration)) => {
            alteration
        }
        _ => settings.key.alteration(letter),
    };
    let neighbour = Spelling {
        letter,
        alteration,
        octave: position.div_euclid(7) as i8,
    };
    pitch::of_spelling(neighbour, transposition, settings)
}

/// Starts the notes of `chord` a 64th note apart, from the bottom up unless the source states their
/// order. They come closer if needed, so that all start within the first half of the chord. Their
/// ends do not move.
fn arpeggiate(voice: &VoiceContext, chord: &mut [WorkingNote]) {
    chord.compact_sort_by_key(|note| note.played.pitch);
    let count = chord.len();
    let shortest = chord
        .iter()
        .map(|note| note.played.length)
        .min()
        .unwrap_or_default();
    for (index, note) in chord.iter_mut().enumerate() {
        let stated = voice.sheet.playback(note.written).arpeggio;
        let place = stated.unwrap_or(ArpeggioPlace::new(index, count, shortest));
        let count = place.count.max(place.index + 1) as i64;
        let gap = Fraction::new(1, 16).min(shortest.min(place.shortest) / (2 * count).into());
        let delay = gap * Fraction::from(place.index as i64);
        note.played.start += delay;
        note.played.length -= delay;
    }
}
