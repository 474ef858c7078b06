//! Writes one staff into the sheet, bar by bar.

use std::ops::Range;

use fife_abc::{
    Control, Decoration, Diagnostic, Element, Fraction, SheetBuilder, Span, TempoWord, VoiceId,
};

use super::events::{EventQueue, StaffRole, attaches_to_note};
use super::level_signs;
use super::staves::Overlay;
use crate::read::musicxml::ir::{Chord, Grace, ScorePosition, TimedElement};
use crate::read::musicxml::structure::ScoreStructure;

/// Interleaves a staff's chords and events with the bar lines. Its methods fail only when the sheet
/// would exceed one of the builder's limits.
pub struct StaffWriter<'a, 'b> {
    pub builder: &'b mut SheetBuilder,
    pub voice: VoiceId,
    /// The chords that are still to be written.
    pub overlays: Vec<Overlay<'a>>,
    pub events: EventQueue,
}

impl StaffWriter<'_, '_> {
    /// Writes the whole staff.
    pub fn write(mut self, structure: &ScoreStructure, role: StaffRole) -> Result<(), Diagnostic> {
        // The initial settings come before a repeat sign at the start.
        while let Some(event) = self
            .events
            .pop_front_if(|event| event.time == Fraction::ZERO && !attaches_to_note(&event.element))
        {
            self.push(event.element, event.span)?;
        }
        let mut bar_start = None;
        for (&time, boundary) in &structure.boundaries {
            if let Some(start) = bar_start {
                self.write_bar(start..time, boundary.span)?;
            }
            if role.carries_global_events {
                for &jump in &boundary.jumps {
                    self.push(Element::Decoration(jump), boundary.span)?;
                }
            }
            // The start of the score has a bar line only if a repeat starts there.
            if bar_start.is_some() || boundary.bar_line.opens > 0 {
                self.push(Element::Bar(boundary.bar_line), boundary.span)?;
            }
            if let Some(passes) = boundary.ending {
                self.push(Element::Ending(passes), boundary.span)?;
            }
            if let Some(number) = boundary.bar_number {
                self.push(Element::BarNumber(number), boundary.span)?;
            }
            bar_start = Some(time);
        }
        while let Some(event) = self.events.pop_front() {
            self.push(event.element, event.span)?;
        }
        Ok(())
    }

    fn push(&mut self, element: Element, span: Span) -> Result<(), Diagnostic> {
        self.builder.push(self.voice, element, span)
    }

    /// Writes the chords and events of one bar, an overlay at a time. Rests and overlay signs that
    /// the score does not have get `span`.
    fn write_bar(&mut self, times: Range<Fraction>, span: Span) -> Result<(), Diagnostic> {
        let mut overlays: Vec<_> = self
            .overlays
            .iter_mut()
            .map(|overlay| take_bar(overlay, &times, span))
            .collect();
        // Silent overlays at the end are left out. An earlier one stays, so that each voice keeps
        // its layer from bar to bar.
        let last_used = overlays
            .iter()
            .rposition(|overlay| !overlay.iter().all(Chord::is_plain_rest));
        overlays.truncate(last_used.unwrap_or(0) + 1);

        let events_by_overlay = self.distribute_events(&mut overlays, &times, span);
        let mut deferred = EventQueue::new();
        for (index, (overlay, mut events)) in
            overlays.into_iter().zip(events_by_overlay).enumerate()
        {
            if index > 0 {
                self.push(Element::Overlay(fife_abc::Overlay::Layer), span)?;
            }
            for chord in overlay {
                while let Some(event) = events.pop_front_if(|event| event.time <= chord.start()) {
                    self.push(event.element, event.span)?;
                }
                self.write_chord(chord)?;
            }
            deferred.extend(events);
        }
        // An event during the bar's last chord moves to the next bar. A sforzando is dropped
        // instead, because it would accent the wrong note.
        for event in deferred.into_iter().rev() {
            if event.element != Element::Decoration(Decoration::Sforzando) {
                self.events.push_front(TimedElement {
                    time: times.end,
                    ..event
                });
            }
        }
        Ok(())
    }

    /// Takes the events before the end of `bar`, and returns those to write in each of its overlays.
    /// It adds an overlay, whose rests get `span`, if the level changes inside a note.
    fn distribute_events(
        &mut self,
        overlays: &mut Vec<Overlay>,
        bar: &Range<Fraction>,
        span: Span,
    ) -> Vec<EventQueue> {
        let mut events_by_overlay = vec![EventQueue::new(); overlays.len()];
        let mut inside_notes = EventQueue::new();
        while let Some(event) = self.events.pop_front_if(|event| event.time < bar.end) {
            if level_signs::is_inside_note(&event, overlays) {
                inside_notes.push_back(event);
                continue;
            }
            let index = match event.element {
                // These must fall at their exact time, even in the middle of a note.
                Element::Tempo(_)
                | Element::ChordSymbol(_)
                | Element::Control(Control::Volume(_) | Control::Pan(_))
                | Element::Decoration(Decoration::Segno | Decoration::Coda) => {
                    split_chord_at(&mut overlays[0], event.time);
                    0
                }
                ref element if TempoWord::of(element).is_some() => {
                    split_chord_at(&mut overlays[0], event.time);
                    0
                }
                // Another decoration goes to an overlay that has a chord at its time, if one does.
                Element::Decoration(_) => overlays
                    .iter()
                    .position(|overlay| {
                        overlay
                            .binary_search_by_key(&event.time, Chord::start)
                            .is_ok()
                    })
                    .unwrap_or(0),
                _ => 0,
            };
            events_by_overlay[index].push_back(event);
        }
        if !inside_notes.is_empty() {
            let times = inside_notes.iter().map(|event| event.time);
            overlays.push(level_signs::rests_at(times, bar, span));
            events_by_overlay.push(inside_notes);
        }
        events_by_overlay
    }

    /// Writes a chord with its slurs, grace notes and decorations, in the order that ABC has them.
    fn write_chord(&mut self, chord: Chord) -> Result<(), Diagnostic> {
        let span = chord.span;
        for _ in 0..chord.slur_starts {
            self.push(Element::SlurStart, span)?;
        }
        self.write_graces(chord.graces_before, span)?;
        for decoration in chord.decorations {
            self.push(Element::Decoration(decoration), span)?;
        }
        let mut sheet_chord = self.builder.chord(chord.step, chord.notes)?;
        sheet_chord.hidden = chord.is_hidden;
        self.push(Element::Chord(sheet_chord), span)?;
        self.write_graces(chord.graces_after, span)?;
        for _ in 0..chord.slur_ends {
            self.push(Element::SlurEnd, span)?;
        }
        Ok(())
    }

    fn write_graces(&mut self, graces: Vec<Grace>, span: Span) -> Result<(), Diagnostic> {
        for grace in graces {
            let chord = self.builder.chord(grace.notes[0].length, grace.notes)?;
            self.push(
                Element::Grace {
                    chord,
                    slashed: grace.is_slashed,
                },
                span,
            )?;
        }
        Ok(())
    }
}

/// Removes the chords of one bar from the front of `overlay`, and returns them with hidden rests in
/// the gaps, so that they fill `times` exactly.
fn take_bar<'a>(overlay: &mut Overlay<'a>, times: &Range<Fraction>, span: Span) -> Overlay<'a> {
    split_chord_at(overlay, times.end);
    let mut bar = Overlay::new();
    let mut filled_until = times.start;
    loop {
        let next = overlay.pop_front_if(|chord| chord.start() < times.end);
        let gap_end = next.as_ref().map_or(times.end, Chord::start);
        if filled_until < gap_end {
            bar.push_back(Chord {
                position: ScorePosition {
                    time: filled_until,
                    ..ScorePosition::default()
                },
                step: gap_end - filled_until,
                is_hidden: true,
                span,
                ..Chord::default()
            });
        }
        let Some(chord) = next else { return bar };
        filled_until = chord.end();
        bar.push_back(chord);
    }
}

/// Splits the chord that lasts across `time`, if there is one, into two tied chords.
fn split_chord_at(overlay: &mut Overlay, time: Fraction) {
    let index = overlay.partition_point(|chord| chord.end() <= time);
    let Some(first) = overlay.get_mut(index).filter(|chord| chord.start() < time) else {
        return;
    };
    let first_step = time - first.start();

    let mut second = first.clone();
    second.position.time = time;
    second.step = first.step - first_step;
    second.slur_starts = 0;
    second.graces_before.clear();
    // Only the decorations that last for the whole note continue.
    second.decorations.retain(|decoration| {
        matches!(
            decoration,
            Decoration::Fermata | Decoration::Trill | Decoration::Tremolo(_)
        )
    });
    second.notes.retain_mut(|note| {
        note.length -= first_step;
        note.length > Fraction::ZERO
    });

    first.step = first_step;
    first.slur_ends = 0;
    first.graces_after.clear();
    for note in first
        .notes
        .iter_mut()
        .filter(|note| note.length > first_step)
    {
        note.length = first_step;
        note.tied = true;
    }
    overlay.insert(index + 1, second);
}
