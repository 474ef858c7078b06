//! Grace notes. They start on the beat, and take their time from the main note that follows.

use fife_abc::{Chord, Element, Event};

use super::dynamics::Dynamics;
use super::figures::thirty_second;
use super::grace_time::{self, Placement};
use crate::perform::instrument_refs::InstrumentRefs;
use crate::perform::performance::{Articulation, Loudness, Origin, PlayedNote, Quarters};
use crate::perform::pitch;
use crate::perform::settings::GraceLength;
use crate::perform::time_range::TimeRange;
use crate::perform::voice::{VoiceContext, WorkingNote};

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
        let stated = grace_time::take_stated_time(voice, notes, main_event, &group, placement);
        let main_notes = grace_time::notes_of(notes, main_event);
        let ranges = stated.unwrap_or_else(|| {
            shorten_main_notes(voice, main_event, main_notes, group.len(), placement)
        });
        // Graces are as loud as their main note. Those of a rest follow the dynamics.
        let loudness = match main_notes.first() {
            Some(note) => note.played.loudness,
            None => Loudness {
                dynamic: dynamics.level_at(ranges[0].start),
                accent: 0,
            },
        };
        graces.extend(grace_notes(
            voice,
            main_event,
            &group,
            &ranges,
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

/// Takes the time for `grace_count` graces from `main_notes`, which is empty for a rest, and
/// returns when each is played.
///
/// A grace lasts a 32nd note unless `%%MIDI gracedivider` says otherwise. The whole group takes at
/// most half of the shortest main note, or else the share that `%%MIDI grace` gives.
fn shorten_main_notes(
    voice: &VoiceContext,
    main_event: usize,
    main_notes: &mut [WorkingNote],
    grace_count: usize,
    placement: Placement,
) -> Vec<TimeRange> {
    let event = voice.events[main_event];
    let settings = voice.settings.at_event(main_event);
    let indices = 0..grace_count as i64;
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
    let starts = indices.map(|index| start + length * index.into());
    starts
        .map(|start| TimeRange::new(start, start + length))
        .collect()
}

/// The notes of `group`, one chord in each of `ranges`, each slurred to the next.
fn grace_notes<'a>(
    voice: &VoiceContext<'a>,
    main_event: usize,
    group: &[&'a Chord],
    ranges: &[TimeRange],
    loudness: Loudness,
    instruments: &mut InstrumentRefs,
) -> Vec<WorkingNote<'a>> {
    let settings = voice.settings.at_event(main_event);
    let mut graces = Vec::new();
    if settings.is_muted {
        return graces;
    }
    let instrument = instruments.intern(settings.sound());
    for (chord, range) in group
        .iter()
        .zip(ranges)
        .filter(|(_, range)| !range.is_empty())
    {
        for written in voice.sheet.notes(chord) {
            let Some(pitch) = pitch::of_note(written, settings, voice.sheet.dialect()) else {
                continue;
            };
            let origin = Origin {
                span: written.span,
                spelling: Some(written.spelling),
            };
            let played = PlayedNote {
                start: range.start,
                length: range.length(),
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
    }
    graces
}
