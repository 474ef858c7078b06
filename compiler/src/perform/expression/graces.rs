//! Grace notes. They start on the beat, and take their time from the main note that follows.

use fife_abc::{Chord, Element, Event};

use super::dynamics::Dynamics;
use super::ornaments::thirty_second;
use crate::perform::instrument_refs::InstrumentRefs;
use crate::perform::performance::{Articulation, Loudness, Origin, PlayedNote, Quarters};
use crate::perform::pitch;
use crate::perform::settings::GraceLength;
use crate::perform::voice::{VoiceContext, WorkingNote};

/// Which end of the main note a group of graces replaces.
#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Before,
    /// For graces with no note to lead to, such as those just before `:|`.
    After,
}

/// When a group of graces is played.
struct GraceTiming {
    start: Quarters,
    /// The length of each grace.
    length: Quarters,
}

/// Shortens the `notes` that have graces, and returns the graces. `notes` are in source order.
pub fn insert_graces<'a>(
    voice: &VoiceContext<'a>,
    dynamics: &Dynamics,
    instruments: &mut InstrumentRefs,
    notes: &mut [WorkingNote<'a>],
) -> Vec<WorkingNote<'a>> {
    let mut graces = Vec::new();
    // The graces that are waiting for their main note.
    let mut group = Vec::new();
    let mut last_chord = None;
    // The extra index stands for the end of the voice.
    for index in 0..=voice.events.len() {
        let placement = match voice.events.get(index) {
            Some(Event {
                element: Element::Grace { chord, .. },
                ..
            }) => {
                group.push(chord);
                continue;
            }
            Some(Event {
                element: Element::Chord(_),
                ..
            }) => {
                last_chord = Some(index);
                Placement::Before
            }
            Some(event) if !ends_passage(event) => continue,
            _ => Placement::After,
        };
        let Some(main_event) = last_chord.filter(|_| !group.is_empty()) else {
            continue;
        };
        let first = notes.partition_point(|note| note.event < main_event);
        let count = notes[first..]
            .iter()
            .take_while(|note| note.event == main_event)
            .count();
        let main_notes = &mut notes[first..first + count];
        let timing = shorten_main_notes(voice, main_event, main_notes, group.len(), placement);
        // Graces are as loud as their main note. Those of a rest follow the dynamics.
        let loudness = match main_notes.first() {
            Some(note) => note.played.loudness,
            None => Loudness {
                dynamic: dynamics.level_at(timing.start),
                accent: 0,
            },
        };
        graces.extend(grace_notes(
            voice,
            main_event,
            &group,
            timing,
            loudness,
            instruments,
        ));
        group.clear();
    }
    graces
}

/// Whether graces before `event` cannot lead to a note after it.
fn ends_passage(event: &Event) -> bool {
    match event.element {
        Element::Bar(bar) => bar.closes > 0 || bar.style.is_double(),
        Element::Overlay(_) => true,
        _ => false,
    }
}

/// Takes the time for `grace_count` graces from `main_notes`, which is empty for a rest.
///
/// A grace lasts a 32nd note unless `%%MIDI gracedivider` says otherwise. The whole group takes at
/// most half of the shortest main note, or else the share that `%%MIDI grace` gives.
fn shorten_main_notes(
    voice: &VoiceContext,
    main_event: usize,
    main_notes: &mut [WorkingNote],
    grace_count: usize,
    placement: Placement,
) -> GraceTiming {
    let event = voice.events[main_event];
    let settings = voice.settings.at_event(main_event);
    let grace_count = Quarters::from(grace_count as i64);
    let rest_length = match event.element {
        Element::Chord(chord) => chord.step,
        _ => Quarters::ZERO,
    };
    let main_length = main_notes
        .iter()
        .map(|note| note.played.length)
        .min()
        .unwrap_or(rest_length);
    let main_start = main_notes
        .first()
        .map_or(event.at, |note| note.played.start);
    let max_length = main_length / 2.into() / grace_count;
    let length = match settings.grace {
        None => thirty_second().min(max_length),
        Some(GraceLength::Units(units)) => (units * settings.unit).min(max_length),
        Some(GraceLength::ShareOfNote(share)) => main_length * share / grace_count,
    };
    let group_length = length * grace_count;
    for note in main_notes {
        note.played.length -= group_length;
        if placement == Placement::Before {
            note.played.start += group_length;
        }
    }
    let start = match placement {
        Placement::Before => main_start,
        Placement::After => main_start + main_length - group_length,
    };
    GraceTiming { start, length }
}

/// The notes of `group`, one chord after another, each slurred to the next.
fn grace_notes<'a>(
    voice: &VoiceContext<'a>,
    main_event: usize,
    group: &[&'a Chord],
    timing: GraceTiming,
    loudness: Loudness,
    instruments: &mut InstrumentRefs,
) -> Vec<WorkingNote<'a>> {
    let GraceTiming { mut start, length } = timing;
    let settings = voice.settings.at_event(main_event);
    let mut graces = Vec::new();
    if settings.is_muted || length <= Quarters::ZERO {
        return graces;
    }
    let instrument = instruments.intern(settings.sound());
    for chord in group {
        for written in voice.sheet.notes(chord) {
            let Some(pitch) = pitch::of_note(written, settings, voice.sheet.dialect()) else {
                continue;
            };
            let origin = Origin {
                span: written.span,
                spelling: Some(written.spelling),
            };
            let played = PlayedNote {
                start,
                length,
                pitch,
                loudness,
                articulation: Articulation::Regular,
                instrument,
                pan: settings.controllers.pan,
                origin,
                automation: None,
            };
            graces.push(WorkingNote {
                played,
                written,
                event: main_event,
                tied: false,
                slurred: true,
                pitch_signs: Vec::new(),
            });
        }
        start += length;
    }
    graces
}
