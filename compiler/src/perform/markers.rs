//! Places the loop, the cues and the starts of parts in played time.

use crate::codes;
use std::collections::BTreeSet;
use std::ops::Range;

use fife_abc::{Diagnostic, Directive, Element, Sheet, Span};

use super::form::Route;
use super::limits::ExpansionLimit;
use super::{Marker, Quarters};

#[derive(Default)]
pub struct Markers {
    marks: BTreeSet<(Quarters, Marker)>,
    loop_start: Option<(Quarters, Span)>,
    loop_end: Option<(Quarters, Span)>,
}

impl Markers {
    pub fn played(
        sheet: &Sheet,
        routes: &[Route],
        length: Quarters,
        limit: ExpansionLimit,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut all = Self::default();
        let mut budget = limit.of("cues and passes to look for them in", sheet.span());
        for directive in sheet.directives() {
            all.add(
                directive,
                &[if directive.command().1.value == "end" {
                    length
                } else {
                    Quarters::ZERO
                }],
            );
        }
        let mut labels = BTreeSet::new();
        for (voice, route) in sheet.voices().zip(routes) {
            let mut events = voice.events();
            while let Some(event) = events.next() {
                match &event.element {
                    Element::Part(label) if labels.insert(*label) => {
                        budget.add(route.legs().count())?;
                        all.marks.extend(
                            times(route, event.at, false)
                                .first()
                                .map(|&at| (at, Marker::Part(*label))),
                        );
                    }
                    Element::Directive(directive) if is_mark(directive) => {
                        budget.add(route.legs().count())?;
                        // Just before `:|` it is inside the repeat.
                        let next = events
                            .clone()
                            .take(16)
                            .find(|next| !matches!(next.element, Element::Directive(_)));
                        let closes = next.is_some_and(
                            |next| matches!(next.element, Element::Bar(bar) if bar.closes > 0),
                        );
                        let closes = closes
                            || event.at == voice.length()
                            || directive.text.value == "loop end";
                        let times = times(route, event.at, closes);
                        if directive.command().0.value == "cue"
                            && times.iter().all(|&at| at >= length)
                        {
                            let warning = Diagnostic::warning(
                                codes::UNREACHED_CUE,
                                "the tune ends before it tells of this cue",
                                event.span,
                            );
                            diagnostics.push(warning.with_hint("put a note or a rest after it"));
                        }
                        all.add(directive, &times);
                    }
                    _ => {}
                }
            }
        }
        all.marks.retain(|&(at, _)| at < length);
        Ok(all)
    }

    fn add(&mut self, directive: &Directive, times: &[Quarters]) {
        let (command, text) = directive.command();
        let placed = |time: Option<&Quarters>| time.map(|&at| (at, directive.text.span));
        match (command.value, text.value) {
            _ if !is_mark(directive) => {}
            ("loop", "end") => self.loop_end = placed(times.last()).or(self.loop_end),
            ("loop", "" | "start") => self.loop_start = self.loop_start.or(placed(times.first())),
            ("cue", name) if !name.is_empty() => self
                .marks
                .extend(times.iter().map(|&at| (at, Marker::Cue(name.to_owned())))),
            _ => {}
        }
    }

    /// From the first mark of a start, or zero, to the last mark of an end, or the tune's.
    pub fn looped(
        &self,
        length: Quarters,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Range<Quarters>> {
        let (_, span) = self.loop_start.or(self.loop_end)?;
        let looped = self.loop_start.map_or(Quarters::ZERO, |(at, _)| at)
            ..self.loop_end.map_or(length, |(at, _)| at);
        if looped.is_empty() {
            let warning = Diagnostic::warning(
                codes::EMPTY_LOOP,
                "this loop holds no music, so it is skipped",
                span,
            );
            diagnostics
                .push(warning.with_hint("write `%%fife loop` before the first note that repeats"));
            return None;
        }
        Some(looped)
    }

    pub fn into_list(self) -> Vec<(Quarters, Marker)> {
        self.marks.into_iter().collect()
    }
}

fn is_mark(directive: &Directive) -> bool {
    directive.name.value == "fife" && matches!(directive.command().0.value, "loop" | "cue")
}

/// Each time that a written place is played. If it `closes` what is before it, it goes with that.
fn times(route: &Route, at: Quarters, closes: bool) -> Vec<Quarters> {
    let legs = route.legs().filter(|(leg, _)| {
        if closes {
            leg.from < at && at <= leg.to
        } else {
            leg.from <= at && at < leg.to
        }
    });
    legs.map(|(_, delay)| at + delay).collect()
}
