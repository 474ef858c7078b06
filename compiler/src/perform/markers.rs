//! Places the loop, the cues and the starts of parts in played time.

use std::collections::BTreeSet;
use std::ops::Range;

use fife_abc::{Diagnostic, Directive, Element, Event, Sheet, Span};

use super::form::play_order::PlayOrder;
use super::limits::ExpansionLimit;
use super::performance::{Marker, Quarters};
use crate::codes;

/// How many events after a marker are searched for a `:|`. The bound keeps a long run of
/// directives from taking quadratic time.
const MAX_LOOKAHEAD_EVENTS: usize = 16;

/// The cues, part labels and loop points of a tune, in played time.
#[derive(Default)]
pub struct Markers {
    markers: BTreeSet<(Quarters, Marker)>,
    loop_start: Option<LoopPoint>,
    loop_end: Option<LoopPoint>,
}

/// One end of the loop, and the directive that sets it.
#[derive(Clone, Copy)]
struct LoopPoint {
    at: Quarters,
    span: Span,
}

/// The music that a marker belongs to, when a repeat or a jump separates what is written before
/// the marker from what is written after it.
#[derive(Clone, Copy)]
enum Attachment {
    Preceding,
    Following,
}

impl Markers {
    /// Finds the markers of all voices. `length` is the played length of the tune.
    pub fn unroll(
        sheet: &Sheet,
        orders: &[PlayOrder],
        length: Quarters,
        limit: ExpansionLimit,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut found = Self::default();
        let mut counter = limit.counter("cues and passes to look for them in", sheet.span());
        // A marker in the header stands at the start of the tune, unless it marks the end.
        for directive in sheet.directives().filter(|directive| is_marker(directive)) {
            let (_, argument) = directive.command();
            let at = match argument.value {
                "end" => length,
                _ => Quarters::ZERO,
            };
            found.add(directive, &[at]);
        }
        let mut seen_labels = BTreeSet::new();
        for (voice, order) in sheet.voices().zip(orders) {
            let mut events = voice.events();
            while let Some(event) = events.next() {
                match &event.element {
                    Element::Part(label) if seen_labels.insert(*label) => {
                        counter.add(order.segments().count())?;
                        let times = played_times(order, event.at, Attachment::Following);
                        let first = times.first().map(|&at| (at, Marker::Part(*label)));
                        found.markers.extend(first);
                    }
                    Element::Directive(directive) if is_marker(directive) => {
                        counter.add(order.segments().count())?;
                        let attachment = if starts_with_repeat_end(events.clone())
                            || event.at == voice.length()
                            || directive.text.value == "loop end"
                        {
                            Attachment::Preceding
                        } else {
                            Attachment::Following
                        };
                        let times = played_times(order, event.at, attachment);
                        let (command, _) = directive.command();
                        if command.value == "cue" && times.iter().all(|&at| at > length) {
                            let warning = Diagnostic::warning(
                                codes::UNREACHED_CUE,
                                "playback never reaches this cue",
                                event.span,
                            );
                            diagnostics
                                .push(warning.with_hint("move it into music that is played"));
                        }
                        found.add(directive, &times);
                    }
                    _ => {}
                }
            }
        }
        // A cue at the very end is sent as the track finishes. A part there holds no music.
        found.markers.retain(|(at, marker)| {
            *at < length || *at == length && matches!(marker, Marker::Cue(_))
        });
        Ok(found)
    }

    /// Records a `%%fife loop` or `%%fife cue` that playback reaches at `times`.
    fn add(&mut self, directive: &Directive, times: &[Quarters]) {
        let (command, argument) = directive.command();
        let span = directive.text.span;
        let point = |&at: &Quarters| LoopPoint { at, span };
        match (command.value, argument.value) {
            ("loop", "end") => self.loop_end = times.last().map(point).or(self.loop_end),
            ("loop", "" | "start") => {
                self.loop_start = self.loop_start.or(times.first().map(point));
            }
            ("cue", name) if !name.is_empty() => self
                .markers
                .extend(times.iter().map(|&at| (at, Marker::Cue(name.to_owned())))),
            _ => {}
        }
    }

    /// The loop, from the first start marker to the last end marker. A missing start is zero, and
    /// a missing end is `length`. `None` if both are missing, or with a warning if it is empty.
    pub fn loop_range(
        &self,
        length: Quarters,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Range<Quarters>> {
        let span = self.loop_start.or(self.loop_end)?.span;
        let start = self.loop_start.map_or(Quarters::ZERO, |point| point.at);
        let end = self.loop_end.map_or(length, |point| point.at);
        if end <= start {
            let warning = Diagnostic::warning(
                codes::EMPTY_LOOP,
                "this loop holds no music, so it is skipped",
                span,
            );
            diagnostics
                .push(warning.with_hint("write `%%fife loop` before the first note that repeats"));
            return None;
        }
        Some(start..end)
    }

    /// The cues and part labels, in time order.
    pub fn into_list(self) -> Vec<(Quarters, Marker)> {
        self.markers.into_iter().collect()
    }
}

fn is_marker(directive: &Directive) -> bool {
    let (command, _) = directive.command();
    directive.name.value == "fife" && matches!(command.value, "loop" | "cue")
}

/// Whether the first of `events`, directives aside, is a `:|`. A marker just before that sign is
/// inside the repeat.
fn starts_with_repeat_end<'a>(events: impl Iterator<Item = &'a Event>) -> bool {
    events
        .take(MAX_LOOKAHEAD_EVENTS)
        .find(|event| !matches!(event.element, Element::Directive(_)))
        .is_some_and(|event| matches!(event.element, Element::Bar(bar) if bar.closes > 0))
}

/// Every played time at which the written time `at` is reached, in order.
fn played_times(order: &PlayOrder, at: Quarters, attachment: Attachment) -> Vec<Quarters> {
    order
        .segments()
        .filter(|segment| match attachment {
            Attachment::Preceding => segment.range.contains_closing(at),
            Attachment::Following => segment.range.contains(at),
        })
        .map(|segment| at + segment.offset)
        .collect()
}
