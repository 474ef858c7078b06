//! Keeps the text that concerns the whole score, whichever parts are selected.
//!
//! A score prints *rit.*, *Swing* and its rehearsal marks over the top part, or over a few parts.

use fife_abc::{Element, SwingWord, TempoWord};

use super::ir::{Part, StaffEvent, StaffScope};
use crate::sort::CompactSort;

/// The tempo words and the cues of all parts, each with the id of its part.
pub struct ScoreText<'a>(Vec<(&'a str, StaffEvent)>);

impl<'a> ScoreText<'a> {
    /// Copies the tempo words of `parts`, and takes their cues.
    pub fn collect(parts: &mut [Part<'a>]) -> Self {
        let mut found = Vec::new();
        for part in parts {
            part.staff_events.retain(|event| {
                let element = &event.element;
                if is_cue(element)
                    || TempoWord::of(element).is_some()
                    || SwingWord::of(element).is_some()
                {
                    let copy = StaffEvent {
                        element: element.clone(),
                        scope: StaffScope::TopStaff,
                        ..*event
                    };
                    found.push((part.id, copy));
                }
                !is_cue(element)
            });
        }
        Self(found)
    }

    /// Gives the first of `parts` that has notes the cues, and the words of the silent parts.
    pub fn restore(self, parts: &mut [Part]) {
        let has_notes = |part: &Part| part.chords.iter().any(|chord| !chord.notes.is_empty());
        let heard: Vec<_> = parts.iter().filter(|part| has_notes(part)).collect();
        let mut events: Vec<_> = (self.0.into_iter())
            .filter(|(id, event)| is_cue(&event.element) || heard.iter().all(|part| part.id != *id))
            .map(|(_, event)| event)
            .collect();
        events.compact_sort_by_key(|event| (event.position.measure, event.position.time));
        events.dedup_by(|later, earlier| {
            let key = |event: &StaffEvent| (event.position.measure, event.position.time);
            key(later) == key(earlier)
                && matches!((&later.element, &earlier.element),
                    (Element::Directive(a), Element::Directive(b)) if a.text.value == b.text.value)
        });
        if let Some(first) = parts.iter_mut().find(|part| has_notes(part)) {
            first.staff_events.extend(events);
        }
    }
}

fn is_cue(element: &Element) -> bool {
    matches!(element, Element::Directive(directive)
        if directive.name.value == "fife" && directive.command().0.value == "cue")
}
