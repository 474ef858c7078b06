//! Copies events into played order, and restores the settings that hold wherever a jump lands.
//!
//! A key, a dynamic or a tempo belongs to its written place on every pass. In a score that is
//! written out, it has to be stated again after each repeat and jump.

use std::mem::{Discriminant, discriminant};

use fife_abc::{Clef, Control, Decoration, Diagnostic, Dynamic, Element, Fraction, SwingNote};

use super::budget::Budget;
use super::play_order::PlayedBar;
use crate::read::musicxml::ir::{StaffEvent, StaffScope};
use crate::read::musicxml::tempos::default_tempo;
use crate::sort::CompactSort;

/// MIDI's usual volume, and its pan for the centre.
const DEFAULT_VOLUME: u8 = 100;
const DEFAULT_PAN: u8 = 64;

/// What an event sets, until the next event of the same kind.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tempo,
    Dynamic,
    Hairpin,
    Pedal,
    Control(Discriminant<Control>),
    Other(Discriminant<Element>),
}

impl Kind {
    /// `None` for an element that has no lasting effect.
    fn of(element: &Element) -> Option<Self> {
        use Decoration::*;
        Some(match element {
            Element::Tempo(_) => Self::Tempo,
            Element::Decoration(Dynamic(_) | FortePiano { .. }) => Self::Dynamic,
            Element::Decoration(CrescendoStart | DiminuendoStart | CrescendoEnd) => Self::Hairpin,
            Element::Decoration(PedalDown | PedalUp) => Self::Pedal,
            Element::Control(control) => Self::Control(discriminant(control)),
            Element::Key(_)
            | Element::Meter(_)
            | Element::Clef(_)
            | Element::Transposition(_)
            | Element::ChordSymbol(_) => Self::Other(discriminant(element)),
            _ => return None,
        })
    }
}

/// The element that undoes `element`, for a place before any of its kind.
fn initial_value(element: &Element) -> Option<Element> {
    Some(match element {
        Element::Tempo(_) => Element::Tempo(default_tempo()),
        Element::Decoration(Decoration::PedalDown) => Element::Decoration(Decoration::PedalUp),
        Element::Decoration(Decoration::Dynamic(_) | Decoration::FortePiano { .. }) => {
            Element::Decoration(Decoration::Dynamic(Dynamic::Mf))
        }
        Element::Control(Control::Volume(_)) => Element::Control(Control::Volume(DEFAULT_VOLUME)),
        Element::Control(Control::Pan(_)) => Element::Control(Control::Pan(DEFAULT_PAN)),
        Element::Control(Control::Swing { .. }) => Element::Control(Control::Swing {
            first: 1,
            second: 1,
            note: SwingNote::Eighth,
        }),
        Element::Key(_) => Element::Key(Box::default()),
        Element::Meter(_) => Element::Meter(None),
        Element::Clef(_) => Element::Clef(Clef::new("treble".into(), 0)),
        Element::Transposition(_) => Element::Transposition(Fraction::ZERO),
        Element::ChordSymbol(_) => Element::Annotation("N.C.".into()),
        _ => return None,
    })
}

/// The events of one kind for the same staves.
struct Setting {
    kind: Kind,
    scope: StaffScope,
    /// Indices of events, in time order.
    events: Vec<usize>,
    /// The event that is in force in the output so far.
    current: Option<usize>,
}

/// Copies `events` to each of the played `bars`, whose times then count from the start of the
/// performance. `score_end` is the written end of the score.
pub fn unroll(
    mut events: Vec<StaffEvent>,
    bars: &[PlayedBar],
    score_end: Fraction,
    budget: &mut Budget,
) -> Result<Vec<StaffEvent>, Diagnostic> {
    // An event for certain passes overrides one for all passes at the same time.
    events.compact_sort_by_key(|event| (event.position.time, event.passes.is_some()));
    let mut unroller = Unroller::new(&events);
    let mut now = Fraction::ZERO;
    let mut written_time = Fraction::ZERO;
    for bar in bars {
        let times = &bar.times;
        if times.start != written_time {
            let is_backward = times.start < written_time;
            unroller.restore(times.start, is_backward, now, budget)?;
        }
        let first = events.partition_point(|event| event.position.time < times.start);
        let end = events.partition_point(|event| event.position.time < times.end);
        budget.spend(end - first)?;
        for index in first..end {
            unroller.copy(index, bar.pass, now - times.start);
        }
        now += times.end - times.start;
        written_time = times.end;
    }
    // The end of a hairpin or of the pedal may stand at the very end.
    if let Some(last) = bars.last().filter(|last| last.times.end == score_end) {
        for index in events.partition_point(|event| event.position.time < score_end)..events.len() {
            unroller.copy(index, last.pass, now - score_end);
        }
    }
    Ok(unroller.played)
}

struct Unroller<'e> {
    events: &'e [StaffEvent],
    settings: Vec<Setting>,
    /// For each event, its index in `settings`.
    setting_of: Vec<Option<usize>>,
    /// For each event, whether it applied when playback last passed it.
    is_active: Vec<bool>,
    played: Vec<StaffEvent>,
}

impl<'e> Unroller<'e> {
    fn new(events: &'e [StaffEvent]) -> Self {
        let mut settings: Vec<Setting> = Vec::new();
        let mut setting_of = Vec::new();
        for (index, event) in events.iter().enumerate() {
            setting_of.push(Kind::of(&event.element).map(|kind| {
                let is_same =
                    |setting: &Setting| setting.kind == kind && setting.scope == event.scope;
                let found = settings.iter().position(is_same).unwrap_or(settings.len());
                if found == settings.len() {
                    settings.push(Setting {
                        kind,
                        scope: event.scope,
                        events: Vec::new(),
                        current: None,
                    });
                }
                settings[found].events.push(index);
                found
            }));
        }
        Self {
            events,
            settings,
            setting_of,
            is_active: events.iter().map(|event| event.passes.is_none()).collect(),
            played: Vec::new(),
        }
    }

    /// Copies an event that playback reaches on `pass`, if it applies then.
    fn copy(&mut self, index: usize, pass: u32, offset: Fraction) {
        let event = &self.events[index];
        self.is_active[index] = event.passes.is_none_or(|passes| passes.contains(pass));
        if self.is_active[index] {
            if let Some(setting) = self.setting_of[index] {
                self.settings[setting].current = Some(index);
            }
            self.push(index, event.element.clone(), event.position.time + offset);
        }
    }

    /// Adds `element` at the played time `now`, with the scope and the span of the event `like`.
    fn push(&mut self, like: usize, element: Element, now: Fraction) {
        let mut position = self.events[like].position;
        position.time = now;
        self.played.push(StaffEvent {
            position,
            element,
            passes: None,
            ..self.events[like]
        });
    }

    /// States the settings that are written for the time `target`, at the played time `now`.
    fn restore(
        &mut self,
        target: Fraction,
        is_backward: bool,
        now: Fraction,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let events = self.events;
        let mut resets = Vec::new();
        let mut restated = Vec::new();
        let mut latest_dynamic = None;
        for setting in &mut self.settings {
            let count = (setting.events).partition_point(|&it| events[it].position.time < target);
            let (earlier, later) = setting.events.split_at(count);
            let position = earlier.iter().rposition(|&index| self.is_active[index]);
            budget.spend(1 + count - position.unwrap_or(0))?;
            let wanted = position.map(|position| earlier[position]);
            if setting.kind == Kind::Hairpin {
                let end = Element::Decoration(Decoration::CrescendoEnd);
                let open = setting
                    .current
                    .take()
                    .filter(|&it| events[it].element != end);
                resets.extend(open.map(|index| (index, end)));
                continue;
            }
            let is_set_at_target = later.first().is_some_and(|&index| {
                events[index].position.time == target && events[index].passes.is_none()
            });
            if setting.kind == Kind::Dynamic {
                let time = wanted.map(|index| events[index].position.time);
                latest_dynamic = latest_dynamic.max(is_set_at_target.then_some(target).or(time));
            }
            // A hairpin or a "rit." may have led away from the last dynamic or tempo.
            let may_have_drifted =
                is_backward && matches!(setting.kind, Kind::Tempo | Kind::Dynamic);
            if is_set_at_target || wanted == setting.current && !may_have_drifted {
                continue;
            }
            match (wanted, setting.current) {
                (Some(index), _) => restated.push(index),
                (None, Some(index)) => {
                    resets.extend(initial_value(&events[index].element).map(|it| (index, it)));
                }
                (None, None) => {}
            }
            setting.current = wanted;
        }
        // A dynamic holds on every staff of the part, so only the latest of any staff counts.
        let is_dynamic = |index: usize| Kind::of(&events[index].element) == Some(Kind::Dynamic);
        resets.retain(|&(index, _)| !is_dynamic(index) || latest_dynamic.is_none());
        restated.retain(|&it| !is_dynamic(it) || Some(events[it].position.time) == latest_dynamic);
        for (index, element) in resets {
            self.push(index, element, now);
        }
        restated.compact_sort();
        for index in restated {
            let element = match &events[index].element {
                Element::Decoration(Decoration::FortePiano { then, .. }) => {
                    Element::Decoration(Decoration::Dynamic(*then))
                }
                element => element.clone(),
            };
            self.push(index, element, now);
        }
        Ok(())
    }
}
