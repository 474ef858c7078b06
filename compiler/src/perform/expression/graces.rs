//! Grace notes, which take their time from the note that they lead to.

use fife_abc::{Chord, Element, Event};

use super::{Dynamics, thirty_second};
use crate::perform::sounds::InstrumentRefs;
use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::perform::{Articulation, Loudness, Origin, PlayedNote, Quarters, pitch};

/// Shortens the notes that have graces, and returns the graces.
pub fn make_room<'a>(
    staff: &VoiceContext<'a>,
    dynamics: &Dynamics,
    sounds: &mut InstrumentRefs,
    notes: &mut [WorkingNote<'a>],
) -> Vec<WorkingNote<'a>> {
    let (mut graces, mut group, mut previous) = (Vec::new(), Vec::new(), None);
    let ends_music = |event: &Event| match event.element {
        Element::Bar(bar) => bar.closes > 0 || bar.style.is_double(),
        Element::Overlay(_) => true,
        _ => false,
    };
    for index in 0..=staff.events.len() {
        let (host, is_after) = match staff.events.get(index) {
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
            }) => (*previous.insert(index), false),
            Some(event) if !ends_music(event) => continue,
            // With no note to lead to, they come off the end of the one before.
            _ => match previous {
                Some(previous) => (previous, true),
                None => continue,
            },
        };
        if !group.is_empty() {
            let from = notes.partition_point(|note| note.event < host);
            let count = notes[from..]
                .iter()
                .take_while(|note| note.event == host)
                .count();
            let (start, each, loudness) = take_time(
                staff,
                host,
                &mut notes[from..from + count],
                group.len(),
                is_after,
            );
            let loudness = loudness.unwrap_or(Loudness {
                dynamic: dynamics.level(start),
                accent: 0,
            });
            play(
                staff,
                host,
                &group,
                (start, each, loudness),
                sounds,
                &mut graces,
            );
            group.clear();
        }
    }
    graces
}

/// Returns when the graces start, how long each lasts, and how loud their host is unless it is a rest.
fn take_time(
    staff: &VoiceContext,
    host: usize,
    notes: &mut [WorkingNote],
    count: usize,
    is_after: bool,
) -> (Quarters, Quarters, Option<Loudness>) {
    let (event, settings, count) = (
        staff.events[host],
        staff.history.at_event(host),
        Quarters::from(count as i64),
    );
    let step = if let Element::Chord(chord) = event.element {
        chord.step
    } else {
        Quarters::ZERO
    };
    let room = notes
        .iter()
        .map(|note| note.played.length)
        .min()
        .unwrap_or(step);
    let start = notes.first().map_or(event.at, |note| note.played.start);
    let each = settings
        .grace
        .map_or_else(thirty_second, |units| units * settings.unit)
        .min(room / 2.into() / count);
    for note in notes.iter_mut() {
        note.played.length -= each * count;
        if !is_after {
            note.played.start += each * count;
        }
    }
    (
        if is_after {
            start + room - each * count
        } else {
            start
        },
        each,
        notes.first().map(|note| note.played.loudness),
    )
}

fn play<'a>(
    staff: &VoiceContext<'a>,
    event: usize,
    group: &[&'a Chord],
    (mut start, length, loudness): (Quarters, Quarters, Loudness),
    sounds: &mut InstrumentRefs,
    graces: &mut Vec<WorkingNote<'a>>,
) {
    let settings = staff.history.at_event(event);
    if settings.is_muted || length <= Quarters::ZERO {
        return;
    }
    let sound = sounds.id(settings.sound());
    for chord in group {
        for written in staff.sheet.notes(chord) {
            let Some(pitch) = pitch::of_note(written, settings, staff.sheet.dialect()) else {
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
                sound,
                pan: settings.pan,
                origin,
            };
            graces.push(WorkingNote {
                played,
                written,
                event,
                tied: false,
                slurred: true,
            });
        }
        start += length;
    }
}
