//! Writes the parts into the sheet: a voice for each staff, with its MusicXML voices as overlays.
//!
//! The input is a [`Part`] whose times count from the start of the score, and its
//! [`ScoreStructure`]. The output is a sequence of elements for each staff, pushed to a
//! [`SheetBuilder`]. The builder derives every time from the order of the elements, so each overlay
//! must fill its bar exactly: gaps become hidden rests, and a chord across a bar line is split and
//! tied. Start at [`write_part`], which runs [`staves`], [`events`] and [`writer`] in turn.

mod events;
mod level_signs;
mod staves;
mod writer;

use std::collections::HashSet;

use fife_abc::{Diagnostic, Element, Limits, Sheet, SheetBuilder, Span};

use super::ir::{Part, TimedElement};
use super::structure::ScoreStructure;
use crate::sort::CompactSort;
use events::StaffRole;
use staves::Staff;
use writer::StaffWriter;

/// Adds a voice to `builder` for each staff of `part` that has notes. A part with none gets one
/// silent voice if it has chord symbols.
///
/// `voice_ids` holds the ids of the voices so far, and receives the new ones. A voice's id is the
/// part's name, followed by a number if the part has several staves.
pub fn write_part(
    part: Part,
    structure: &ScoreStructure,
    voice_ids: &mut HashSet<String>,
    builder: &mut SheetBuilder,
) -> Result<(), Diagnostic> {
    let own_structure =
        (!part.own_bar_lines.is_empty()).then(|| structure.with_bar_lines(&part.own_bar_lines));
    let structure = own_structure.as_ref().unwrap_or(structure);
    let mut staves = staves::group_into_staves(part.chords)?;
    if staves.is_empty() {
        let mut events = part.staff_events.iter();
        let symbol = events.find(|event| matches!(event.element, Element::ChordSymbol(_)));
        staves.extend(symbol.map(|symbol| Staff::silent(symbol.span)));
    }
    let has_several_staves = staves.len() > 1;
    for (index, staff) in staves.into_iter().enumerate() {
        let role = StaffRole {
            is_top_of_part: index == 0,
            carries_global_events: voice_ids.is_empty(),
        };
        let events = events::collect(&part.staff_events, &staff, role, structure);
        let id = if has_several_staves {
            format!("{} {}", part.name, index + 1)
        } else {
            part.name.clone()
        };
        let id = unique_id(&id, voice_ids);
        let voice = builder.voice(&id, staff.span)?;
        builder.name_voice(voice, part.name.clone());
        let writer = StaffWriter {
            builder,
            voice,
            overlays: staff.overlays,
            events,
            playbacks: &part.playbacks,
        };
        writer.write(structure, role)?;
        voice_ids.insert(id);
    }
    Ok(())
}

/// A sheet of one silent voice, with only the bar lines and the signs of `structure`, and `meters`.
pub fn outline(
    structure: &ScoreStructure,
    meters: Vec<TimedElement>,
    span: Span,
) -> Result<Sheet, Diagnostic> {
    let mut builder = SheetBuilder::new(span, Limits::default());
    let mut events = meters;
    events.extend_from_slice(&structure.global_events);
    events.compact_sort_by_key(|event| event.time);
    let writer = StaffWriter {
        voice: builder.voice("1", span)?,
        builder: &mut builder,
        playbacks: &Default::default(),
        overlays: vec![staves::Overlay::new()],
        events: events.into(),
    };
    let role = StaffRole {
        is_top_of_part: true,
        carries_global_events: true,
    };
    writer.write(structure, role)?;
    Ok(builder.finish())
}

/// Returns `id` if it is free, or else the first free one of "id (2)", "id (3)" and so on.
fn unique_id(id: &str, taken: &HashSet<String>) -> String {
    let mut candidate = id.to_owned();
    let mut number = 1;
    while taken.contains(&candidate) {
        number += 1;
        candidate = format!("{id} ({number})");
    }
    candidate
}
