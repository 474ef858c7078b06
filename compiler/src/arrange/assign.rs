//! Assigns an instrument to every note, and builds the table of instruments.

use std::collections::BTreeMap;

use fife_abc::{Diagnostic, Span};
use fife_player::Pitch;

use super::arrangement::{Arrangement, Assignment, InstrumentEntry, InstrumentId};
use super::options::ArrangeOptions;
use super::order;
use crate::codes;
use crate::general_midi::{self, DrumPreset};
use crate::instrument::{GeneralMidiSound, Instrument, InstrumentScope, Parameter};
use crate::perform::{InstrumentRef, InstrumentRefId, Performance, PlayedNote, PlayedVoice, Role};
use crate::selection;

/// An accompanying voice whose median pitch is below this (G3) gets a bass by default.
const BASS_BELOW: Pitch = Pitch::from_midi(55);

/// Resolves each voice's instrument references, and points its notes at the resulting assignments.
/// A choice in `options` overrides the tune. The gain is left at 1.
pub(super) fn assign_instruments(
    mut performance: Performance,
    scope: &InstrumentScope,
    options: &ArrangeOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Arrangement {
    warn_unknown_voices(&performance, options, diagnostics);
    let mut table = InstrumentTableBuilder {
        scope,
        is_core: options.core,
        span: performance.span,
        instruments: Vec::new(),
        diagnostics,
    };
    let mut assignments = Vec::new();
    for (index, voice) in performance.voices.iter_mut().enumerate() {
        let mut ids = BTreeMap::new();
        let is_same = |one: &PlayedNote, next: &PlayedNote| one.instrument == next.instrument;
        for id in voice.notes.chunk_by(is_same).map(|run| run[0].instrument) {
            ids.entry(id).or_insert_with(|| {
                let sound = &performance.instruments[id.0];
                assignments.push(match (chosen_instrument(options, voice, sound), sound) {
                    (Some(name), _) => table.assign_named(name, performance.span),
                    (_, InstrumentRef::Named(name)) => table.assign_named(&name.value, name.span),
                    (_, &InstrumentRef::Program(number)) => table.assign_program(number),
                    (_, InstrumentRef::Drums) => table.assign_kit(voice, id),
                    (_, InstrumentRef::Default) => {
                        table.assign_named(default_preset(voice, index == 0), performance.span)
                    }
                });
                InstrumentRefId(assignments.len() - 1)
            });
        }
        for run in voice.notes.chunk_by_mut(is_same) {
            let id = ids[&run[0].instrument];
            run.iter_mut().for_each(|note| note.instrument = id);
        }
    }
    Arrangement {
        instruments: table.instruments,
        performance,
        assignments,
        gain: 1.0,
    }
}

fn matches_name(voice: &PlayedVoice, name: &str) -> bool {
    selection::matches_name(&voice.id, voice.name.as_deref(), name)
}

/// The instrument that `options` chooses for this voice: the last choice that names the voice, or
/// else the last that names no voice. The latter skips drums and generated voices.
fn chosen_instrument<'a>(
    options: &'a ArrangeOptions,
    voice: &PlayedVoice,
    sound: &InstrumentRef,
) -> Option<&'a str> {
    let mut choices = options.instruments.iter().rev();
    let own = choices.clone().find(|choice| {
        choice
            .voice
            .as_ref()
            .is_some_and(|name| matches_name(voice, name))
    });
    let accepts_default_choice = voice.role == Role::Written && *sound != InstrumentRef::Drums;
    let choice =
        own.or_else(|| choices.find(|choice| choice.voice.is_none() && accepts_default_choice))?;
    Some(&choice.name)
}

/// Warns of each instrument choice that names a voice which the tune does not have.
fn warn_unknown_voices(
    performance: &Performance,
    options: &ArrangeOptions,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for name in options
        .instruments
        .iter()
        .filter_map(|choice| choice.voice.as_ref())
    {
        if !performance
            .voices
            .iter()
            .any(|voice| matches_name(voice, name))
        {
            let ids: Vec<_> = performance
                .voices
                .iter()
                .map(|voice| voice.id.as_str())
                .collect();
            let message = format!("this tune has no voice `{name}` to give an instrument to");
            let warning = Diagnostic::warning(codes::UNKNOWN_VOICE, message, performance.span);
            diagnostics.push(warning.with_hint(format!("its voices are: {}", ids.join(", "))));
        }
    }
}

/// The preset for a voice that names no instrument. These presets need no player feature.
fn default_preset(voice: &PlayedVoice, is_first_voice: bool) -> &'static str {
    if voice.role == Role::Chords {
        "pulse-harmony"
    } else if is_first_voice && voice.role == Role::Written {
        "pulse-lead"
    } else if order::median_pitch(voice) < Some(BASS_BELOW) {
        "triangle-bass"
    } else {
        "pulse-harmony"
    }
}

/// Builds the instrument table, without duplicates.
struct InstrumentTableBuilder<'a> {
    scope: &'a InstrumentScope,
    /// Whether to replace each instrument by its [`Instrument::core_fallback`].
    is_core: bool,
    /// Where to report a missing instrument that the tune does not name itself.
    span: Span,
    instruments: Vec<InstrumentEntry>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl InstrumentTableBuilder<'_> {
    /// Adds `entry` to the table unless an equal one is there, and returns its index.
    fn intern(&mut self, entry: InstrumentEntry) -> InstrumentId {
        let known = self.instruments.iter().position(|other| *other == entry);
        InstrumentId(known.unwrap_or_else(|| {
            self.instruments.push(entry);
            self.instruments.len() - 1
        }))
    }

    /// Looks an instrument up. An unknown name is reported once, and gives the default instrument.
    ///
    /// General MIDI programs and drums are looked up here too, so that a tune or a bank can redefine
    /// them.
    fn find(&mut self, name: &str, span: Span) -> Instrument {
        let found = self
            .scope
            .find(name, span)
            .cloned()
            .unwrap_or_else(|error| {
                if !self.diagnostics.contains(&error) {
                    self.diagnostics.push(error);
                }
                Instrument::default()
            });
        if self.is_core {
            found.core_fallback()
        } else {
            found
        }
    }

    /// Adds the instrument called `name`.
    fn assign_named(&mut self, name: &str, span: Span) -> Assignment {
        let instrument = self.find(name, span);
        let program = Some(instrument.get(Parameter::Program) as u8);
        Assignment {
            instrument: self.intern(InstrumentEntry::Instrument(instrument)),
            name: name.to_lowercase(),
            program,
        }
    }

    /// Whether the preset that is nearest to a General MIDI sound plays in its place. It does if the
    /// user has redefined the preset, or wants core sounds, but not if they have redefined the sound.
    fn prefers_preset(&self, preset: &str, sound: &GeneralMidiSound) -> bool {
        (self.is_core || self.scope.is_defined_by_user(preset))
            && !self.scope.is_defined_by_user(sound.name)
    }

    /// Adds the instrument of a General MIDI program.
    fn assign_program(&mut self, number: u8) -> Assignment {
        let preset = general_midi::preset_for_program(number);
        let sound = GeneralMidiSound::of_program(number);
        let name = if self.prefers_preset(preset, sound) {
            preset
        } else {
            sound.name
        };
        Assignment {
            program: Some(number),
            ..self.assign_named(name, self.span)
        }
    }

    /// The instrument of a General MIDI drum.
    fn find_drum(&mut self, key: u8) -> Instrument {
        let DrumPreset { name, semitones } = general_midi::preset_for_drum(key);
        let sound = GeneralMidiSound::of_drum(key);
        if !self.prefers_preset(name, sound) {
            return self.find(sound.name, self.span);
        }
        let mut drum = self.find(name, self.span);
        drum.transpose_by(semitones);
        drum
    }

    /// Adds a kit that holds only the drums which `voice` plays through `sound`.
    fn assign_kit(&mut self, voice: &PlayedVoice, sound: InstrumentRefId) -> Assignment {
        let mut drums = BTreeMap::new();
        for note in voice.notes.iter().filter(|note| note.instrument == sound) {
            drums
                .entry(note.pitch.midi())
                .or_insert_with_key(|&number| {
                    let drum = self.find_drum(number);
                    self.intern(InstrumentEntry::Instrument(drum))
                });
        }
        Assignment {
            instrument: self.intern(InstrumentEntry::Kit(drums)),
            name: "drums".into(),
            program: None,
        }
    }
}
