//! Writes one staff into the sheet, bar by bar.

use std::collections::HashMap;
use std::ops::Range;

use fife_abc::{
    Control, Decoration, Diagnostic, Element, Fraction, Note, Playback, SheetBuilder, Span,
    TempoWord, VoiceId,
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
    /// How single notes are played, by their span.
    pub playbacks: &'b HashMap<Span, Playback>,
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
        // An event during the bar's last chord moves to the next bar.
        for event in deferred.into_iter().rev() {
            self.events.push_front(TimedElement {
                time: times.end,
                ..event
            });
        }
        Ok(())
    }

    /// Takes the events before the end of `bar`, and returns those to write in each of its overlays.
    /// It adds overlays, whose rests get `span`, for the events that fall inside a note.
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
                // A voice's settings follow its main line, and a jump leads into the notes that
                // sound at its target. So these split the note that they fall in.
                Element::Control(Control::Volume(_) | Control::Pan(_))
                | Element::Decoration(Decoration::Segno | Decoration::Coda) => {
                    split_chord_at(&mut overlays[0], event.time);
                    0
                }
                // Lead sheets show a change of chord under a held note with a tie.
                Element::ChordSymbol(_)
                    if chord_across(&overlays[0], event.time).is_none_or(sounds_the_same_tied) =>
                {
                    split_chord_at(&mut overlays[0], event.time);
                    0
                }
                ref element if needs_exact_time(element) => {
                    let is_free = |overlay: &Overlay| {
                        chord_across(overlay, event.time).is_none_or(Chord::is_plain_rest)
                    };
                    let index = overlays.iter().position(is_free).unwrap_or_else(|| {
                        overlays.push(take_bar(&mut Overlay::new(), bar, span));
                        events_by_overlay.push(EventQueue::new());
                        overlays.len() - 1
                    });
                    split_chord_at(&mut overlays[index], event.time);
                    index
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
    fn write_chord(&mut self, mut chord: Chord) -> Result<(), Diagnostic> {
        let span = chord.span;
        for note in &mut chord.notes {
            let mut playback = self.playback_of(note);
            playback.ornament = chord.ornament.as_deref().copied().unwrap_or_default();
            playback.tremolo_step = chord.tremolo_step;
            self.set_playback(note, playback)?;
        }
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

    fn playback_of(&self, note: &Note) -> Playback {
        self.playbacks.get(&note.span).copied().unwrap_or_default()
    }

    fn set_playback(&mut self, note: &mut Note, playback: Playback) -> Result<(), Diagnostic> {
        if playback == Playback::default() {
            return Ok(());
        }
        self.builder.set_playback(note, playback)
    }

    fn write_graces(&mut self, graces: Vec<Grace>, span: Span) -> Result<(), Diagnostic> {
        for mut grace in graces {
            for note in &mut grace.notes {
                self.set_playback(note, self.playback_of(note))?;
            }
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

/// Whether an element must fall at its exact time, even in the middle of a note. It then goes on a
/// rest in another overlay, because splitting the note would change how its signs are played.
fn needs_exact_time(element: &Element) -> bool {
    use Decoration::*;
    matches!(
        element,
        Element::Tempo(_)
            | Element::ChordSymbol(_)
            | Element::Decoration(PedalDown | PedalUp | SostenutoDown | SostenutoUp)
    ) || TempoWord::of(element).is_some()
}

/// The chord that starts before `time` and ends after it.
fn chord_across<'o, 'a>(overlay: &'o Overlay<'a>, time: Fraction) -> Option<&'o Chord<'a>> {
    let chord = overlay.get(overlay.partition_point(|chord| chord.end() <= time));
    chord.filter(|chord| chord.start() < time)
}

/// Whether `chord` can be written as two tied chords with no change to its sound.
fn sounds_the_same_tied(chord: &Chord) -> bool {
    use Decoration::*;
    let ignores_length =
        |mark: &Decoration| matches!(mark, Accent | Marcato | Sforzando | UpBow | DownBow);
    chord.decorations.iter().all(ignores_length)
        && chord.graces_before.is_empty()
        && chord.graces_after.is_empty()
        && chord.tremolo_step.is_none()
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
