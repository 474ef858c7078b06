//! Tremolos and drum rolls: one chord repeated, or two chords in turn.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::{Decoration, Diagnostic, Element, Fraction};

use super::figures::{OrnamentNote, thirty_second};
use crate::perform::limits::LimitCounter;
use crate::perform::performance::Quarters;
use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::sort::CollectByInsertion;

/// The beams of the shortest note of a one-note tremolo: a 128th note.
const MAX_TREMOLO_BEAMS: u8 = 5;
/// The beams of the shortest note of a tremolo between two chords: a 64th note.
const MAX_ALTERNATION_BEAMS: u8 = 4;

/// Writes out the tremolos of one voice.
pub struct Tremolos<'v, 'a> {
    voice: &'v VoiceContext<'a>,
    /// The factor by which tuplets scale a chord, by its event index. Other chords have no entry.
    tuplet_scales: BTreeMap<usize, Fraction>,
}

/// The length of a note with this many beams. A quarter note has none, and each beam halves it.
fn length_with_beams(beams: u8) -> Quarters {
    Fraction::new(1, 1 << beams)
}

impl<'v, 'a> Tremolos<'v, 'a> {
    pub fn new(voice: &'v VoiceContext<'a>) -> Self {
        let mut tuplet_scales = BTreeMap::new();
        // The scale of each open tuplet, and how many more chords it covers.
        let mut open: Vec<(Fraction, u32)> = Vec::new();
        for (index, event) in voice.events.iter().enumerate() {
            match event.element {
                Element::Tuplet(tuplet) if tuplet.notes > 0 && tuplet.in_time_of > 0 => {
                    let scale = Fraction::new(tuplet.in_time_of.into(), tuplet.notes.into());
                    open.push((scale, tuplet.members));
                }
                Element::Chord(_) if !open.is_empty() => {
                    let scales = open.iter().map(|&(scale, _)| scale);
                    tuplet_scales.insert(index, scales.fold(Fraction::ONE, |all, one| all * one));
                    open.retain_mut(|(_, chords_left)| {
                        *chords_left = chords_left.saturating_sub(1);
                        *chords_left > 0
                    });
                }
                _ => {}
            }
        }
        Self {
            voice,
            tuplet_scales,
        }
    }

    fn tuplet_scale(&self, note: &WorkingNote) -> Fraction {
        let scale = self.tuplet_scales.get(&note.event).copied();
        (scale.filter(|&scale| scale > Fraction::ZERO)).unwrap_or(Fraction::ONE)
    }

    /// The length that the source states for each note of the tremolo on `note`.
    fn stated_step(&self, note: &WorkingNote) -> Option<Quarters> {
        let step = self.voice.sheet.playback(note.written).tremolo_step;
        step.filter(|&step| step > Quarters::ZERO)
    }

    /// The notes of a tremolo or a drum roll on `note`. A tremolo's strokes add to the beams that
    /// its note is written with, and a tuplet scales the result. Any other mark gives 32nd notes.
    pub fn repeated_notes(
        &self,
        note: &WorkingNote,
        mark: Decoration,
        counter: &mut LimitCounter,
    ) -> Result<Vec<OrnamentNote>, Diagnostic> {
        let length = self.stated_step(note).unwrap_or_else(|| match mark {
            Decoration::Tremolo(strokes) => {
                let scale = self.tuplet_scale(note);
                let own_beams = (0..MAX_TREMOLO_BEAMS)
                    .find(|&beams| length_with_beams(beams) * scale <= note.written.length)
                    .unwrap_or(MAX_TREMOLO_BEAMS);
                length_with_beams(own_beams.saturating_add(strokes).min(MAX_TREMOLO_BEAMS)) * scale
            }
            _ => thirty_second(),
        });
        let count = (note.played.length / length).floor().max(1) as usize;
        counter.add(count)?;
        Ok(vec![OrnamentNote { steps: 0, length }; count])
    }

    /// The length of each note of a tremolo from the chord `first` to the chord `second`. `None` if
    /// there is no such tremolo.
    pub fn alternation_step(
        &self,
        first: &[WorkingNote],
        second: &[WorkingNote],
    ) -> Option<Quarters> {
        let beams = alternation_beams(self.voice, second[0].event)?;
        let by_beams = || length_with_beams(beams) * self.tuplet_scale(&second[0]);
        (can_alternate(self.voice, first[0].event, second[0].event)
            && first[0].played.start < second[0].end())
        .then(|| self.stated_step(&second[0]).unwrap_or_else(by_beams))
    }
}

/// The beams of the tremolo that ends on the chord at index `event`, if one does.
pub fn alternation_beams(voice: &VoiceContext, event: usize) -> Option<u8> {
    voice.decorations(event).find_map(|mark| match mark {
        Decoration::Alternation(beams) => Some(beams.min(MAX_ALTERNATION_BEAMS)),
        _ => None,
    })
}

/// Whether the chords at these event indices are equally long, and follow each other in one overlay.
pub fn can_alternate(voice: &VoiceContext, first: usize, second: usize) -> bool {
    let [first, second] = [voice.events[first], voice.events[second]];
    match (&first.element, &second.element) {
        (Element::Chord(first_chord), Element::Chord(second_chord)) => {
            first_chord.step == second_chord.step
                && first.at + first_chord.step == second.at
                && first.layer == second.layer
        }
        _ => false,
    }
}

/// Appends the two `chords` in turn for the time of both, in equal notes of about `step`.
pub fn alternate<'a>(
    chords: [&[WorkingNote<'a>]; 2],
    step: Quarters,
    output: &mut Vec<WorkingNote<'a>>,
    counter: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    let [first, second] = chords;
    let mut start = first[0].played.start;
    let whole = second[0].end() - start;
    let count = (whole / step).floor().max(2);
    counter.add(((count as usize).div_ceil(2)).saturating_mul(first.len() + second.len()))?;
    let length = whole / count.into();
    for notes in chords.into_iter().cycle().take(count as usize) {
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

/// Removes each tie from the last stroke of a roll that would swallow a stroke: that to another
/// roll, and on a drum also that to the note which ends the roll. `rolls` holds the event index of
/// each chord that was played as repeated notes.
pub fn untie_rolls(voice: &VoiceContext, rolls: &BTreeSet<usize>, notes: &mut [WorkingNote]) {
    let is_stroke = |note: &WorkingNote| rolls.contains(&note.event);
    if !notes.iter().any(|note| note.tied && is_stroke(note)) {
        return;
    }
    let layer = |note: &WorkingNote| voice.events[note.event].layer;
    let strokes: BTreeSet<_> = (notes.iter().filter(|note| is_stroke(note)))
        .map(|note| (note.played.start, layer(note)))
        .collect_by_insertion();
    for note in notes.iter_mut().filter(|note| note.tied && is_stroke(note)) {
        note.tied = !strokes.contains(&(note.end(), layer(note)))
            && !voice.settings.at_event(note.event).is_drums();
    }
}
