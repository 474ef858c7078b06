//! Walks a voice's events, and applies each one that changes a setting.

use fife_abc::{
    Decoration, Diagnostic, Directive, Element, Event, Fraction, Sheet, Spanned, Voice,
    did_you_mean,
};

use super::commands::{self, FIFE_COMMANDS};
use super::target::{DirectiveTarget, VoiceAddress};
use super::timeline::{Change, ChangeStart, SettingsTimeline};
use super::values::Settings;
use super::{fife, midi};
use crate::codes;
use crate::perform::limits::{self, LimitCounter};
use crate::perform::performance::Quarters;
use crate::sort::CompactSort;

/// Interprets the directives of one tune, and builds a timeline for each of its voices.
pub struct DirectiveInterpreter<'a> {
    /// The settings after the header's directives, which every voice starts from.
    header_settings: Settings,
    /// The directives that name a channel or a voice. They may be written anywhere in the tune.
    targeted: Vec<(DirectiveTarget<'a>, &'a Directive)>,
    /// The text after each `%%fife define` so far.
    definitions: Vec<Spanned<String>>,
    /// Counts the changes in all timelines, since each holds a copy of the settings.
    change_counter: LimitCounter,
}

impl<'a> DirectiveInterpreter<'a> {
    /// Interprets the directives in the header of `sheet`.
    pub fn new(sheet: &'a Sheet, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let in_voices =
            sheet
                .voices()
                .flat_map(Voice::events)
                .filter_map(|event| match &event.element {
                    Element::Directive(directive) => Some(&**directive),
                    _ => None,
                });
        let mut interpreter = Self {
            header_settings: Settings::default(),
            targeted: sheet
                .directives()
                .chain(in_voices)
                .filter_map(|directive| Some((DirectiveTarget::of(directive)?, directive)))
                .collect(),
            definitions: Vec::new(),
            change_counter: LimitCounter::new(
                limits::MAX_SETTING_CHANGES,
                "changes of key, meter or directive",
                sheet.span(),
            ),
        };
        let mut settings = Settings {
            unit: Fraction::new(1, 2),
            ..Settings::default()
        };
        for directive in sheet.directives() {
            if DirectiveTarget::of(directive).is_none() {
                interpreter.apply(directive, None, &mut settings, diagnostics);
            }
        }
        interpreter.header_settings = settings;
        interpreter
    }

    /// Builds the timeline of `voice`, which is at `voice_index` in the sheet and holds `events`.
    ///
    /// All the changes between two chords are recorded as one, which starts at the first of them.
    /// Fails if the tune exceeds the limit on changes.
    pub fn timeline(
        &mut self,
        voice_index: usize,
        voice: Voice,
        events: &[&Event],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<SettingsTimeline, Diagnostic> {
        let address = VoiceAddress::new(voice_index, voice.id(), events);
        let mut settings = self.initial_settings(voice_index, address);
        let mut changes = Vec::new();
        let mut controllers = vec![(Quarters::ZERO, settings.all_controllers())];
        // The start of the changes that are not yet recorded.
        let mut pending = Some(ChangeStart::default());
        // The latest time so far. An overlay goes back in time, but the timeline must stay sorted.
        let mut now = Quarters::ZERO;
        for (index, event) in events.iter().enumerate() {
            now = now.max(event.at);
            if matches!(event.element, Element::Chord(_) | Element::Grace { .. })
                && let Some(start) = pending.take()
            {
                self.change_counter.add(1)?;
                changes.push(Change {
                    start,
                    settings: settings.clone(),
                });
            }
            match &event.element {
                // `%%MIDI vol` is used up by one note.
                Element::Chord(chord)
                    if !chord.is_rest() && settings.accents.next_note.is_some() =>
                {
                    settings.accents.next_note = None;
                    now = now.max(event.at + chord.step);
                    pending = Some(ChangeStart {
                        event: index + 1,
                        time: now,
                    });
                }
                Element::Decoration(Decoration::Dynamic(_) | Decoration::FortePiano { .. })
                    if settings.accents.offset != 0 =>
                {
                    settings.accents.offset = 0
                }
                Element::Key(key) => settings.key = **key,
                Element::Unit(unit) => settings.unit = *unit,
                Element::Transposition(semitones) => settings.transposition = *semitones,
                Element::Clef(clef) => settings.has_drum_clef = clef.name.starts_with("perc"),
                // A new meter resets the chord pattern. A voice's first event is its opening meter,
                // which must keep the header's pattern.
                Element::Meter(_) if index > 0 => settings.backing.pattern = None,
                Element::Control(control) => settings.apply_control(*control),
                Element::Directive(directive)
                    if DirectiveTarget::of(directive)
                        .is_none_or(|target| address.matches(target)) =>
                {
                    self.apply(directive, Some(index), &mut settings, diagnostics);
                }
                _ => continue,
            }
            if controllers
                .last()
                .is_some_and(|(_, last)| *last != settings.all_controllers())
            {
                self.change_counter.add(1)?;
                controllers.push((event.at, settings.all_controllers()));
            }
            pending.get_or_insert(ChangeStart {
                event: index,
                time: now,
            });
        }
        changes.extend(pending.map(|start| Change { start, settings }));
        Ok(SettingsTimeline {
            changes,
            controllers,
        })
    }

    /// The text after each `%%fife define`, in source order.
    pub fn into_definitions(mut self) -> Vec<Spanned<String>> {
        self.definitions
            .compact_sort_by_key(|definition| definition.span);
        self.definitions.dedup();
        self.definitions
    }

    /// The settings that a voice starts with: the header's, and the first directive that names it.
    fn initial_settings(&self, voice_index: usize, address: VoiceAddress) -> Settings {
        let mut settings = self.header_settings.clone();
        if voice_index > 0 {
            // The header's drum pattern, drone and channel belong to the first voice alone.
            settings.drums.is_on = false;
            settings.drone.is_on = false;
            settings.channel = None;
        }
        let first = self
            .targeted
            .iter()
            .find(|(target, _)| address.matches(*target));
        if let Some((_, directive)) = first {
            // A warning is left to `timeline`, which applies the directive again if it is written
            // in this voice.
            let _ = midi::apply(directive, None, &mut settings);
        }
        settings
    }

    /// Applies one directive. `event` is its index in the voice, or `None` in the header.
    fn apply(
        &mut self,
        directive: &Directive,
        event: Option<usize>,
        settings: &mut Settings,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let result = match directive.name.value.as_str() {
            "fife" => fife::apply(directive, settings, &mut self.definitions),
            "MIDI" | "midi" => midi::apply(directive, event, settings),
            "vol" | "volinc" => midi::apply_short_form(directive, settings),
            "percmap" => midi::apply_percmap(directive, settings),
            "temperament" => midi::apply_temperament(directive, settings),
            _ => check_unknown(directive),
        };
        diagnostics.extend(result.err());
    }
}

/// Checks a directive that fife does not know. Most concern page layout, and are ignored. It warns
/// only of `%%abc-include`, and of a name that looks like a typo for a directive that affects the
/// sound.
fn check_unknown(directive: &Directive) -> Result<(), Diagnostic> {
    let name = &directive.name;
    if name.value == "abc-include" {
        return Err(Diagnostic::warning(
            codes::UNPLAYED_DIRECTIVE,
            "fife does not read included files",
            name.span,
        )
        .with_hint("copy anything that affects the sound into this file"));
    }
    match did_you_mean(&name.value, ["fife", "MIDI", "percmap"]) {
        Some(known)
            if known != "fife"
                || commands::find(FIFE_COMMANDS, directive.command().0.value).is_some() =>
        {
            Err(Diagnostic::warning(
                codes::UNKNOWN_DIRECTIVE,
                "there is no such directive, so it is skipped",
                name.span,
            )
            .with_hint(format!("did you mean `%%{known}`?")))
        }
        _ => Ok(()),
    }
}
