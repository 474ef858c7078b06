//! Reads the details of a note's `ornaments`: neighbour notes, rhythm, trill lines and tremolos.

use fife_abc::{Decoration, Fraction, Neighbour, OrnamentPitch, OrnamentSound, OrnamentTiming};
use roxmltree::Node;

use super::note::{notations_named, printed_length, tuplet_ratio_of};
use super::pitch::accidental_semitones;
use super::reader::PartReader;
use super::values::note_type_length;
use crate::read::musicxml::ir::Chord;
use crate::read::musicxml::node::NodeExt;

/// The strokes to play for an unmeasured tremolo, which has none.
const DEFAULT_TREMOLO_STROKES: u8 = 3;
/// A tremolo with more strokes is played with this many.
const MAX_TREMOLO_STROKES: u8 = 4;
/// The beams of the shortest note of a one-note tremolo: a 128th note.
const MAX_TREMOLO_BEAMS: u8 = 5;

/// The ornaments that alternate between a note and its neighbours.
#[derive(Clone, Copy, PartialEq)]
enum Figure {
    Trill,
    LowerMordent,
    UpperMordent,
    Turn,
}

impl Figure {
    fn of(sign: Node) -> Option<Self> {
        match sign.name() {
            "trill-mark" | "shake" | "wavy-line" => Some(Self::Trill),
            "mordent" => Some(Self::LowerMordent),
            "inverted-mordent" => Some(Self::UpperMordent),
            name if name == "haydn" || name.ends_with("turn") => Some(Self::Turn),
            _ => None,
        }
    }
}

impl PartReader<'_, '_> {
    /// Reads the details of the ornaments of `note`, the latest note of the chord at `chord_index`.
    /// The chord already has their decorations.
    pub fn read_ornaments(&mut self, note: Node, chord_index: usize) {
        let signs = || notations_named(note, "ornaments").flat_map(NodeExt::elements);
        self.continue_trill_line(chord_index);
        let known = self.part.chords[chord_index].ornament.as_deref();
        let mut sound = known.copied().unwrap_or_default();
        // An accidental belongs to the ornament before it, or else to the first one.
        let mut figure = signs().find_map(Figure::of);
        let mut has_accidental = false;
        for sign in signs().chain(notations_named(note, "accidental-mark")) {
            if let Some(own_figure) = Figure::of(sign) {
                figure = Some(own_figure);
                has_accidental = false;
                self.read_trill_sound(sign, own_figure, &mut sound);
            } else if sign.name() == "accidental-mark" {
                match (figure, accidental_semitones(sign.value())) {
                    (Some(figure), Some(alteration)) => {
                        let neighbour = altered_neighbour(sign, figure, has_accidental, &mut sound);
                        // A `trill-step` says what is played, and the accidental what is printed.
                        if !matches!(neighbour, Neighbour::Semitones(_)) {
                            *neighbour = Neighbour::Altered(alteration);
                        }
                        has_accidental = true;
                    }
                    // An editor's accidental above the staff is in the note's pitch already.
                    (None, Some(alteration)) if alteration == alteration_of(note) => {}
                    _ => self.sink.warn_unplayed("accidental-mark", sign),
                }
            } else if sign.name() == "tremolo" {
                self.part.chords[chord_index].tremolo_step = tremolo_step(note, sign);
            }
        }
        if sound != OrnamentSound::default() {
            self.part.chords[chord_index].ornament = Some(Box::new(sound));
        }
        for line in signs().filter(|sign| sign.name() == "wavy-line") {
            self.read_wavy_line(line, chord_index);
        }
    }

    /// Reads the attributes of a trill, a mordent, a turn or a wavy line into `sound`.
    fn read_trill_sound(&mut self, sign: Node, figure: Figure, sound: &mut OrnamentSound) {
        let interval = |name| match sign.attribute(name)?.trim() {
            "whole" => Some(Neighbour::Semitones(2)),
            "half" => Some(Neighbour::Semitones(1)),
            "unison" => Some(Neighbour::Semitones(0)),
            _ => None,
        };
        let pitch = |name| match sign.attribute(name)?.trim() {
            "upper" | "above" => Some(OrnamentPitch::Upper),
            "main" => Some(OrnamentPitch::Main),
            "below" => Some(OrnamentPitch::Lower),
            _ => None,
        };
        if let Some(step) = interval("trill-step") {
            if figure != Figure::LowerMordent {
                sound.upper = step;
            }
            if matches!(figure, Figure::LowerMordent | Figure::Turn) {
                sound.lower = step;
            }
        }
        if let Some(step) = interval("two-note-turn") {
            sound.lower = step;
            sound.closing = Some(OrnamentPitch::Lower);
        }
        sound.opening = pitch("start-note").or(pitch("approach")).or(sound.opening);
        sound.closing = pitch("departure").or(sound.closing);
        sound.is_long |= sign.attribute_is("long", "yes");
        sound.is_delayed |= sign.name().starts_with("delayed-");

        let count = self.number_attribute(sign, "beats");
        let second_at = self.share_attribute(sign, "second-beat");
        let last_at = self.share_attribute(sign, "last-beat");
        if count.or(second_at).or(last_at).is_some() {
            // The defaults are those of the MusicXML schema.
            let (default_count, second_percent, last_percent) = match figure {
                Figure::LowerMordent | Figure::UpperMordent => (3, 12, 24),
                Figure::Trill | Figure::Turn => (4, 25, 75),
            };
            let count = count.map_or(default_count, Fraction::round);
            sound.timing = Some(OrnamentTiming::new(
                count.clamp(2, u16::MAX.into()) as u16,
                second_at.unwrap_or(Fraction::new(second_percent, 100)),
                last_at.unwrap_or(Fraction::new(last_percent, 100)),
            ));
        }
    }

    /// Adds the chord at `chord_index` to the voice's trill line, if one is open.
    ///
    /// A trill goes on over a tie at once. Other chords get it only when the line stops, so that a
    /// line whose stop is missing cannot trill the rest of the score. A rest also ends such a line.
    fn continue_trill_line(&mut self, chord_index: usize) {
        let chords = &mut self.part.chords;
        let line = &mut (self.voices.entry(self.current_voice).or_default()).trill_line;
        let Some(&last) = line.last().filter(|&&last| last != chord_index) else {
            return;
        };
        if chords[last].notes.is_empty() {
            return line.clear();
        }
        line.push(chord_index);
        if chords[last].notes.iter().any(|note| note.tied) {
            extend_trill(chords, last, chord_index);
        }
    }

    fn read_wavy_line(&mut self, sign: Node, chord_index: usize) {
        let chords = &mut self.part.chords;
        let line = &mut (self.voices.entry(self.current_voice).or_default()).trill_line;
        match sign.attribute("type") {
            Some("start") if chords[chord_index].decorations.contains(&Decoration::Trill) => {
                *line = vec![chord_index];
            }
            // With no trill sign, the line may mean vibrato.
            Some("start") => self.sink.warn_unplayed("wavy-line", sign),
            Some("stop") => {
                let line = std::mem::take(line);
                let mut trilled = line.first().copied().unwrap_or_default();
                for next in line {
                    extend_trill(chords, trilled, next);
                    if chords[next].decorations.contains(&Decoration::Trill) {
                        trilled = next;
                    }
                }
            }
            _ => {}
        }
    }
}

/// Gives the trill of the chord at `from`, if it has one, to the chord at `to`, unless that has an
/// ornament of its own. An accidental holds only while the trill stays on one note.
fn extend_trill(chords: &mut [Chord], from: usize, to: usize) {
    use Decoration::*;
    let is_ornament = |mark: &Decoration| {
        matches!(
            mark,
            Trill | LowerMordent | UpperMordent | Turn | InvertedTurn | Tremolo(_)
        )
    };
    if !chords[from].decorations.contains(&Trill)
        || chords[to].notes.is_empty()
        || chords[to].decorations.iter().any(is_ornament)
    {
        return;
    }
    chords[to].decorations.push(Trill);
    let pitches = |index: usize| chords[index].notes.iter().map(|note| note.pitch());
    let is_same_note = pitches(to).any(|pitch| Some(pitch) == pitches(from).max());
    let upper = (chords[from].ornament.as_ref().map(|sound| sound.upper))
        .filter(|upper| is_same_note || matches!(upper, Neighbour::Semitones(_)));
    if let Some(upper) = upper {
        let sound = chords[to].ornament.get_or_insert_default();
        if sound.upper == Neighbour::InKey {
            sound.upper = upper;
        }
    }
}

/// The neighbour that an `accidental-mark` alters. A turn has two: the mark's placement tells them
/// apart, and without one the first mark is for the upper note.
fn altered_neighbour<'s>(
    mark: Node,
    figure: Figure,
    follows_another: bool,
    sound: &'s mut OrnamentSound,
) -> &'s mut Neighbour {
    let is_lower = match (figure, mark.attribute("placement")) {
        (Figure::LowerMordent, _) => !follows_another,
        (Figure::Turn, Some(placement)) if !follows_another || sound.lower != Neighbour::InKey => {
            placement == "below"
        }
        _ => follows_another,
    };
    if is_lower {
        &mut sound.lower
    } else {
        &mut sound.upper
    }
}

/// The `alter` of a note's pitch.
fn alteration_of(note: Node) -> Fraction {
    let alter = (note.child("pitch")).and_then(|pitch| pitch.child_number("alter"));
    alter.unwrap_or_default()
}

/// The number of strokes in a `tremolo` element.
pub fn tremolo_strokes(tremolo: Node) -> u8 {
    match tremolo.value().parse::<u8>() {
        Ok(strokes @ 1..) => strokes.min(MAX_TREMOLO_STROKES),
        _ => DEFAULT_TREMOLO_STROKES,
    }
}

/// The beams of a tremolo between two notes: its strokes, and the beams that `note` has anyway.
pub fn alternation_beams(note: Node, tremolo: Node) -> u8 {
    let strokes = match tremolo.value() {
        "0" if own_beams(note) > 0 => 0,
        _ => tremolo_strokes(tremolo),
    };
    (strokes + own_beams(note)).min(MAX_TREMOLO_STROKES)
}

/// The beams or flags that `note` is printed with. Half notes may be beamed in a tremolo.
fn own_beams(note: Node) -> u8 {
    let undotted = (note.child_value("type")).and_then(|name| note_type_length(name, 0));
    let flags = undotted.map_or(0, |length| length.denom().ilog2() as usize);
    let beams = flags.max(note.children_named("beam").count());
    beams.min(MAX_TREMOLO_BEAMS.into()) as u8
}

/// The length of each note of a tremolo: that of a note with all of its beams, scaled by any
/// tuplet. `None` leaves it to the length of the note, which has no `type`.
fn tremolo_step(note: Node, tremolo: Node) -> Option<Fraction> {
    let ratio = tuplet_ratio_of(note).unwrap_or(Fraction::ONE);
    let with_beams = |beams: u8| Fraction::new(1, 1 << beams.min(MAX_TREMOLO_BEAMS));
    if matches!(tremolo.attribute("type"), Some("start" | "stop")) {
        // Each of the two notes is printed with the length of both, which halves its ratio.
        let is_halved = ratio <= Fraction::new(1, 2);
        let scale = if is_halved { ratio * 2.into() } else { ratio };
        Some(with_beams(alternation_beams(note, tremolo)) * scale)
    } else {
        printed_length(note)?;
        Some(with_beams(tremolo_strokes(tremolo) + own_beams(note)) * ratio)
    }
}
