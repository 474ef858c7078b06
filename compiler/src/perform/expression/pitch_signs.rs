//! Gives each note the signs that move its pitch: glissandi, bends, scoops, plops, falls and doits.
//!
//! This runs in written time. The signs then travel with their notes through repeats and ties, and
//! `bends.rs` and `glissandi.rs` play them, once each note's full length and its successor are known.

use std::collections::{BTreeMap, HashMap};

use fife_abc::{Decoration, Diagnostic, Element, Note, Span};

use crate::codes;
use crate::perform::performance::Quarters;
use crate::perform::voice::{PitchSign, VoiceContext, WorkingNote};

/// The most signs that one chord keeps. Every pass of a repeat copies them.
const MAX_SIGNS_PER_CHORD: usize = 16;
/// The most chords and rests that a glissando passes through. An end further off is taken to belong
/// to another, whose start is in a different voice.
const MAX_GLISSANDO_CHORDS: usize = 16;

/// The signs of one chord.
#[derive(Default)]
struct ChordSigns {
    decorations: Vec<Decoration>,
    /// Whether its grace notes slide into it.
    has_grace_slide: bool,
}

/// Fills in [`WorkingNote::pitch_signs`]. Of the notes of an ornament, the first takes a scoop or a
/// plop, and the last takes the other signs.
pub fn attach(voice: &VoiceContext, notes: &mut [WorkingNote], diagnostics: &mut Vec<Diagnostic>) {
    let signs = collect(voice, diagnostics);
    if signs.is_empty() {
        return;
    }
    // The first and the last start of the notes that each written note has become.
    let mut starts: HashMap<*const Note, (Quarters, Quarters)> = HashMap::new();
    for note in notes.iter().filter(|note| signs.contains_key(&note.event)) {
        let start = note.played.start;
        let (first, last) = starts.entry(note.written).or_insert((start, start));
        *first = start.min(*first);
        *last = start.max(*last);
    }
    for note in notes {
        let Some(chord) = signs.get(&note.event) else {
            continue;
        };
        let (first, last) = starts[&std::ptr::from_ref(note.written)];
        let decorations = match voice.is_grace(note) {
            false => &chord.decorations[..],
            true if chord.has_grace_slide => &[Decoration::GlissandoStart],
            true => &[],
        };
        for &decoration in decorations {
            let leads_in = matches!(decoration, Decoration::Scoop | Decoration::Plop);
            if note.played.start == if leads_in { first } else { last } {
                note.pitch_signs.push(PitchSign {
                    after: Quarters::ZERO,
                    decoration,
                    event: note.event,
                });
            }
        }
    }
}

/// A glissando whose end has not been read yet.
struct OpenGlissando {
    span: Span,
    /// The event indices of the chords and rests since its start. Never empty.
    chords: Vec<usize>,
}

/// The signs that wait for the next chord.
#[derive(Default)]
struct Pending {
    signs: ChordSigns,
    glissando_start: Option<Span>,
    glissando_end: Option<Span>,
    has_graces: bool,
}

/// The signs of each chord that has any, by its event index.
///
/// Every chord from the start of a glissando up to its end slides to the next. A start with no end
/// slides to the chord after it, and an end with no start is reached from the chord's grace notes.
fn collect(voice: &VoiceContext, diagnostics: &mut Vec<Diagnostic>) -> BTreeMap<usize, ChordSigns> {
    use Decoration::*;
    let mut signs = BTreeMap::new();
    let mut sliding = Vec::new();
    let mut unclosed = Vec::new();
    let mut unplayed = Vec::new();
    let mut open: BTreeMap<u16, OpenGlissando> = BTreeMap::new();
    let mut pending = Pending::default();
    for (index, event) in voice.events.iter().enumerate() {
        match event.element {
            Element::Decoration(GlissandoStart | SlideStart) => {
                pending.glissando_start = Some(event.span)
            }
            Element::Decoration(GlissandoEnd | SlideEnd) => {
                pending.glissando_end = Some(event.span)
            }
            Element::Decoration(
                sign @ (Bend | Shape | BendBy(_) | PreBend(_) | Scoop | Plop | Fall | Doit),
            ) if pending.signs.decorations.len() < MAX_SIGNS_PER_CHORD => {
                pending.signs.decorations.push(sign)
            }
            Element::Grace { .. } => {
                pending.has_graces = true;
                pending.signs.has_grace_slide |= pending.glissando_start.take().is_some();
            }
            Element::Chord(_) => {
                let mut chord = std::mem::take(&mut pending);
                if let Some(span) = chord.glissando_end {
                    match open.remove(&event.layer) {
                        Some(glissando) => sliding.extend(glissando.chords),
                        None if chord.has_graces => chord.signs.has_grace_slide = true,
                        None => unplayed.push(span),
                    }
                }
                if let Some(glissando) = open.get_mut(&event.layer) {
                    glissando.chords.push(index);
                    if glissando.chords.len() > MAX_GLISSANDO_CHORDS {
                        unclosed.extend(open.remove(&event.layer));
                    }
                }
                if let Some(span) = chord.glissando_start {
                    let chords = vec![index];
                    unclosed.extend(open.insert(event.layer, OpenGlissando { span, chords }));
                }
                if chord.signs.has_grace_slide || !chord.signs.decorations.is_empty() {
                    signs.insert(index, chord.signs);
                }
            }
            _ => {}
        }
    }
    let is_note =
        |index: usize| matches!(voice.events[index].element, Element::Chord(it) if !it.is_rest());
    for glissando in unclosed.into_iter().chain(open.into_values()) {
        match glissando.chords[..] {
            [first, next, ..] if is_note(next) => sliding.push(first),
            _ => unplayed.push(glissando.span),
        }
    }
    for index in sliding {
        if voice.settings.at_event(index).is_drums() {
            unplayed.push(voice.events[index].span);
        } else {
            let chord: &mut ChordSigns = signs.entry(index).or_default();
            chord.decorations.push(GlissandoStart);
        }
    }
    unplayed.extend(pending.glissando_start);
    diagnostics.extend(unplayed_warning(&unplayed));
    signs
}

/// One warning for all the glissandi at `spans`, which points at the first.
fn unplayed_warning(spans: &[Span]) -> Option<Diagnostic> {
    let first = *spans.iter().min()?;
    let mut message = "this glissando does not join two pitches, so it is not played".to_owned();
    if spans.len() > 1 {
        message += &format!(" (and {} more like it)", spans.len() - 1);
    }
    let hint = "start and end it on notes of one voice, or write a fall or a scoop";
    Some(Diagnostic::warning(codes::UNPLAYED_NOTATION, message, first).with_hint(hint))
}
