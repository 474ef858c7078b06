//! What keys, meters and directives have set at each place in a voice.

mod drum_names;
mod fife;
mod midi;

use crate::codes;
use std::collections::BTreeMap;
use std::rc::Rc;

use fife_abc::{
    Control, Diagnostic, Directive, Element, Event, Fraction, Key, Sheet, Spanned, Spelling,
    SwingNote, Temperament, Voice,
};

use super::limits::{self, LimitCounter};
use super::options::Swing;
use super::pattern::Pattern;
use super::performance::{InstrumentRef, Pan, Quarters};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub key: Key,
    pub unit: Quarters,
    pub transposition: Fraction,
    pub temperament: Temperament,
    /// Cents added to each of the twelve keys from C.
    pub detuning: [i8; 12],
    pub instrument: Option<Spanned<String>>,
    pub program: Option<u8>,
    /// From 1. Channel 10 is drums.
    pub channel: Option<u8>,
    pub has_drum_clef: bool,
    pub drum_map: Rc<Vec<(Spelling, u8)>>,
    pub is_muted: bool,
    /// The voice's fader, out of 127.
    pub volume: Option<u8>,
    pub pan: Pan,
    pub accents: Accents,
    /// The gap after an unslurred note, in units.
    pub trim: Fraction,
    /// The length of a grace note, in units.
    pub grace: Option<Fraction>,
    pub swing: Option<Swing>,
    pub backing: Backing,
    pub drums: Drums,
    pub drone: Drone,
}

#[derive(Clone, Debug, Default)]
pub struct Accents {
    pub is_off: bool,
    /// The levels of a bar's first note, of strong beats and of the rest, and the event that set them.
    pub levels: Option<([u8; 3], Option<usize>)>,
    /// Beats that this divides are strong.
    pub strong_beat_period: Option<u8>,
    /// For each beat, 0, 1 or 2: an index into the levels.
    pub stress_pattern: Option<Rc<[u8]>>,
}

#[derive(Clone, Debug, Default)]
pub struct Backing {
    pub is_off: bool,
    pub pattern: Option<Rc<Pattern>>,
    pub bars: Option<u8>,
    pub bass: BackingPart,
    pub chords: BackingPart,
    /// The tune's own kinds of chord, as semitones above the root.
    pub custom_chords: Rc<BTreeMap<String, Vec<u8>>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BackingPart {
    pub program: Option<u8>,
    pub octave: i8,
    pub level: Option<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct Drums {
    pub is_on: bool,
    pub pattern: Option<Rc<Pattern>>,
    /// A drum and a level for each stroke of the pattern.
    pub hits: Rc<[(u8, u8)]>,
    pub bars: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drone {
    pub is_on: bool,
    pub program: u8,
    /// A key and a level for each.
    pub notes: [(u8, u8); 2],
}

impl Default for Drone {
    fn default() -> Self {
        Self {
            is_on: false,
            program: 70,
            notes: [(45, 80), (33, 80)],
        }
    }
}

impl Settings {
    /// Applies a control, whether a reader yielded it or a directive was lowered to it.
    fn apply_control(&mut self, control: Control) {
        match control {
            Control::Program(program) => self.program = Some(program),
            Control::Channel(channel) => self.channel = Some(channel),
            Control::Volume(volume) => self.volume = Some(volume),
            Control::Pan(position) => {
                // Four MIDI steps make a sixteenth, rounded to the nearest; 64 is the centre.
                self.pan = Pan::from_sixteenths((i32::from(position) + 2) / 4 - 16);
            }
            Control::Swing {
                first,
                second,
                note,
            } => {
                let (first, second) = (i64::from(first), i64::from(second));
                self.swing = Some(Swing {
                    share: Fraction::new(first, first + second),
                    pair: match note {
                        SwingNote::Quarter => 2.into(),
                        SwingNote::Sixteenth => Fraction::new(1, 2),
                        _ => Quarters::ONE,
                    },
                });
            }
            _ => debug_assert!(false, "{control:?} has no effect on the settings"),
        }
    }

    pub fn is_drums(&self) -> bool {
        self.has_drum_clef || self.channel == Some(midi::DRUM_CHANNEL)
    }

    /// fife's own choice wins, so that a tune can also name a program for other players.
    pub fn sound(&self) -> InstrumentRef {
        match (&self.instrument, self.program) {
            (Some(name), _) => InstrumentRef::Named(name.clone()),
            _ if self.is_drums() => InstrumentRef::Drums,
            (_, program) => program.map_or(InstrumentRef::Default, InstrumentRef::Program),
        }
    }
}

/// A voice's settings from start to end.
pub struct SettingsTimeline(Vec<Change>);

struct Change {
    /// It holds from this event on.
    event: usize,
    at: Quarters,
    settings: Settings,
}

impl SettingsTimeline {
    pub fn at_event(&self, event: usize) -> &Settings {
        &self.0[self.0.partition_point(|change| change.event <= event) - 1].settings
    }

    pub fn at_time(&self, time: Quarters) -> &Settings {
        &self.0[self.0.partition_point(|change| change.at <= time).max(1) - 1].settings
    }

    /// Each state, with the written time from which it holds.
    pub fn states(&self) -> impl Iterator<Item = (Quarters, &Settings)> {
        self.0.iter().map(|change| (change.at, &change.settings))
    }
}

/// Reads the directives of one tune.
pub struct DirectiveInterpreter<'a> {
    /// What the header gives every voice.
    opening: Settings,
    /// Directives that name a channel or a voice, which reach it from wherever they stand.
    addressed: Vec<&'a Directive>,
    definitions: Vec<Spanned<String>>,
    budget: LimitCounter,
}

impl<'a> DirectiveInterpreter<'a> {
    pub fn new(sheet: &'a Sheet, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let in_voices =
            sheet
                .voices()
                .flat_map(Voice::events)
                .filter_map(|event| match &event.element {
                    Element::Directive(directive) => Some(&**directive),
                    _ => None,
                });
        let mut reader = Self {
            opening: Settings {
                unit: Fraction::new(1, 2),
                ..Settings::default()
            },
            addressed: sheet
                .directives()
                .chain(in_voices)
                .filter(|it| midi::address(it).is_some())
                .collect(),
            definitions: Vec::new(),
            budget: LimitCounter::new(
                limits::MAX_SETTING_CHANGES,
                "changes of key, meter or directive",
                sheet.span(),
            ),
        };
        let mut opening = reader.opening.clone();
        for directive in sheet.directives().filter(|it| midi::address(it).is_none()) {
            reader.obey(directive, None, &mut opening, diagnostics);
        }
        reader.opening = opening;
        reader
    }

    /// The settings of the voice at `index`, whose events these are.
    pub fn timeline(
        &mut self,
        index: usize,
        voice: Voice,
        events: &[&Event],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<SettingsTimeline, Diagnostic> {
        let mut settings = self.opening.clone();
        if index > 0 {
            // There is one drummer and one drone, however many voices there are.
            (settings.drums.is_on, settings.drone.is_on, settings.channel) = (false, false, None);
        }
        let own = midi::Address::of_voice(index, voice.id(), events);
        if let Some(directive) = self
            .addressed
            .iter()
            .find(|it| midi::address(it).is_some_and(|to| own.contains(&to)))
        {
            // The voice that it stands in reports any fault.
            let _ = midi::obey(directive, None, &mut settings);
        }
        let (mut changes, mut pending, mut now) = (Vec::new(), Some(0), Quarters::ZERO);
        let mut record = |event, at, settings: &Settings| {
            changes.push(Change {
                event,
                at,
                settings: settings.clone(),
            })
        };
        let mut since = Quarters::ZERO;
        for (index, event) in events.iter().enumerate() {
            now = now.max(event.at);
            if matches!(event.element, Element::Chord(_) | Element::Grace { .. })
                && let Some(first) = pending.take()
            {
                self.budget.add(1)?;
                record(first, since, &settings);
            }
            match &event.element {
                Element::Key(key) => settings.key = **key,
                Element::Unit(unit) => settings.unit = *unit,
                Element::Transposition(semitones) => settings.transposition = *semitones,
                Element::Clef(clef) => settings.has_drum_clef = clef.name.starts_with("perc"),
                // The meter that a voice opens with must not undo the header's pattern.
                Element::Meter(_) if index > 0 => settings.backing.pattern = None,
                Element::Control(control) => settings.apply_control(*control),
                Element::Directive(directive)
                    if midi::address(directive).is_none_or(|to| own.contains(&to)) =>
                {
                    self.obey(directive, Some(index), &mut settings, diagnostics);
                }
                _ => continue,
            }
            if pending.is_none() {
                (pending, since) = (Some(index), now);
            }
        }
        if let Some(first) = pending {
            record(first, since, &settings);
        }
        Ok(SettingsTimeline(changes))
    }

    /// The text after each `%%fife define`, in source order.
    pub fn into_definitions(mut self) -> Vec<Spanned<String>> {
        self.definitions.sort_by_key(|definition| definition.span);
        self.definitions.dedup();
        self.definitions
    }

    fn obey(
        &mut self,
        directive: &Directive,
        event: Option<usize>,
        settings: &mut Settings,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let outcome = match directive.name.value.as_str() {
            "fife" => fife::obey(directive, settings, &mut self.definitions),
            "MIDI" | "midi" | "percmap" | "temperament" => midi::obey(directive, event, settings),
            _ => fife::check_name(directive),
        };
        diagnostics.extend(outcome.err());
    }
}

/// The warning for a directive whose values make no sense.
fn malformed(directive: &Directive, example: &str) -> Diagnostic {
    let span = directive.name.span.to(directive.text.span);
    Diagnostic::warning(
        codes::BAD_DIRECTIVE,
        "this directive cannot be read, so it is skipped",
        span,
    )
    .with_hint(format!("write it as in `%%{example}`"))
}
