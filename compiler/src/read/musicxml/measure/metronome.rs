//! Parses the `metronome` element, which gives a speed or equates two note values.

use fife_abc::{Fraction, Tempo};
use roxmltree::Node;

use super::values::{note_type_length, tuplet_ratio};
use crate::read::musicxml::ir::{DirectionSource, ScoreEventKind};
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// A tempo or a metric modulation. `None` if the mark is neither.
pub fn parse_metronome(metronome: Node) -> Option<ScoreEventKind> {
    let beats = if metronome.has_child("metronome-relation") {
        related_notes(metronome)?
    } else {
        beat_units(metronome)?
    };
    match beats[..] {
        [old_beat, new_beat] => Some(ScoreEventKind::MetricModulation { old_beat, new_beat }),
        [beat] => {
            // The speed is free text, such as "c. 108" or "132-144". Its first positive number
            // counts.
            let per_minute = metronome
                .child_value("per-minute")?
                .split(|c: char| !c.is_ascii_digit() && c != '.')
                .filter_map(|digits| parse_decimal(digits.trim_start_matches('.')))
                .find(|&number| number > Fraction::ZERO)?;
            let tempo = Tempo::new(beat, per_minute);
            Some(ScoreEventKind::Tempo(tempo, DirectionSource::Symbol))
        }
        _ => None,
    }
}

/// The length of each `beat-unit`, with its dots and the units that are tied to it.
fn beat_units(metronome: Node) -> Option<Vec<Fraction>> {
    let dotted_length = |unit: Node| {
        let later = unit.next_siblings().skip(1).filter(Node::is_element);
        let dots = later.take_while(|next| next.name() == "beat-unit-dot");
        note_type_length(unit.value(), dots.count())
    };
    let mut beats = Vec::new();
    for node in metronome.elements() {
        match node.name() {
            "beat-unit" => beats.push(dotted_length(node)?),
            "beat-unit-tied" => *beats.last_mut()? += dotted_length(node.child("beat-unit")?)?,
            _ => {}
        }
    }
    Some(beats)
}

/// The total length of the notes on each side of a `metronome-relation`. `None` for groups of
/// equal length, which ask for another rhythm and not for another speed.
fn related_notes(metronome: Node) -> Option<Vec<Fraction>> {
    let mut sides = vec![Fraction::ZERO];
    for node in metronome.elements() {
        match node.name() {
            "metronome-relation" => sides.push(Fraction::ZERO),
            "metronome-note" => {
                let dots = node.children_named("metronome-dot").count();
                let length = note_type_length(node.child_value("metronome-type")?, dots)?;
                let ratio = node.child("metronome-tuplet").and_then(tuplet_ratio);
                *sides.last_mut()? += length * ratio.unwrap_or(Fraction::ONE);
            }
            _ => {}
        }
    }
    let has_groups = metronome.children_named("metronome-note").count() > 2;
    let is_rhythm = has_groups && sides.first() == sides.last();
    (!is_rhythm && !sides.contains(&Fraction::ZERO)).then_some(sides)
}
