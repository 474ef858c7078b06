//! Decides which instrument plays each sound of each voice.

use std::collections::BTreeMap;

use fife_abc::{Diagnostic, Span};
use fife_player::Pitch;

use super::{ArrangeOptions, Arrangement, InstrumentEntry, InstrumentId, Part, order};
use crate::codes;
use crate::instrument::{Instrument, InstrumentScope, Parameter};
use crate::perform::{InstrumentRef, InstrumentRefId, Performance, PlayedVoice, Role};
use crate::{general_midi, selection};

/// An accompanying voice that lies mostly below this is a bass.
const BASS_BELOW: Pitch = Pitch::from_midi(55);

pub(super) fn cast(
    mut performance: Performance,
    library: &InstrumentScope,
    casting: &ArrangeOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Arrangement {
    check_voices(&performance, casting, diagnostics);
    let mut troupe = Troupe {
        library,
        is_core: casting.core,
        span: performance.span,
        performers: Vec::new(),
        diagnostics,
    };
    let mut parts = Vec::new();
    for (index, voice) in performance.voices.iter_mut().enumerate() {
        let mut ids = BTreeMap::new();
        for id in voice.notes.iter().map(|note| note.sound) {
            ids.entry(id).or_insert_with(|| {
                let sound = &performance.sounds[id.0];
                parts.push(match (chosen(casting, voice, sound), sound) {
                    (Some(name), _) => troupe.part(name, performance.span),
                    (_, InstrumentRef::Named(name)) => troupe.part(&name.value, name.span),
                    (_, &InstrumentRef::Program(number)) => Part {
                        program: Some(number),
                        ..troupe.part(general_midi::preset_for_program(number), performance.span)
                    },
                    (_, InstrumentRef::Drums) => troupe.kit(voice, id),
                    (_, InstrumentRef::Default) => {
                        troupe.part(default_preset(voice, index == 0), performance.span)
                    }
                });
                InstrumentRefId(parts.len() - 1)
            });
        }
        voice
            .notes
            .iter_mut()
            .for_each(|note| note.sound = ids[&note.sound]);
    }
    Arrangement {
        performers: troupe.performers,
        performance,
        parts,
        gain: 1.0,
    }
}

fn matches_name(voice: &PlayedVoice, name: &str) -> bool {
    selection::matches_name(&voice.id, voice.name.as_deref(), name)
}

/// The last choice that names the voice, or else the last that names none.
fn chosen<'a>(
    casting: &'a ArrangeOptions,
    voice: &PlayedVoice,
    sound: &InstrumentRef,
) -> Option<&'a str> {
    let mut choices = casting.instruments.iter().rev();
    let own = choices.clone().find(|choice| {
        choice
            .voice
            .as_ref()
            .is_some_and(|name| matches_name(voice, name))
    });
    let takes_general = voice.role == Role::Written && *sound != InstrumentRef::Drums;
    let choice = own.or_else(|| choices.find(|choice| choice.voice.is_none() && takes_general))?;
    Some(&choice.name)
}

fn check_voices(
    performance: &Performance,
    casting: &ArrangeOptions,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for name in casting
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

/// All of these need only the core player.
fn default_preset(voice: &PlayedVoice, leads: bool) -> &'static str {
    if voice.role == Role::Chords {
        "pulse-harmony"
    } else if leads && voice.role == Role::Written {
        "pulse-lead"
    } else if order::middle_pitch(voice) < Some(BASS_BELOW) {
        "triangle-bass"
    } else {
        "pulse-harmony"
    }
}

/// The performers so far.
struct Troupe<'a> {
    library: &'a InstrumentScope,
    is_core: bool,
    span: Span,
    performers: Vec<InstrumentEntry>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Troupe<'_> {
    fn hire(&mut self, performer: InstrumentEntry) -> InstrumentId {
        let known = self.performers.iter().position(|other| *other == performer);
        InstrumentId(known.unwrap_or_else(|| {
            self.performers.push(performer);
            self.performers.len() - 1
        }))
    }

    /// Presets are looked up like any name, so that a tune can redefine its drums and programs.
    fn find(&mut self, name: &str, span: Span) -> Instrument {
        let found = self
            .library
            .find(name, span)
            .cloned()
            .unwrap_or_else(|error| {
                if !self.diagnostics.contains(&error) {
                    self.diagnostics.push(error);
                }
                Instrument::default()
            });
        if self.is_core {
            found.core_version()
        } else {
            found
        }
    }

    fn part(&mut self, name: &str, span: Span) -> Part {
        let instrument = self.find(name, span);
        let program = Some(instrument.get(Parameter::Program) as u8);
        Part {
            performer: self.hire(InstrumentEntry::Instrument(instrument)),
            name: name.to_lowercase(),
            program,
        }
    }

    fn kit(&mut self, voice: &PlayedVoice, sound: InstrumentRefId) -> Part {
        let mut drums = BTreeMap::new();
        for note in voice.notes.iter().filter(|note| note.sound == sound) {
            drums
                .entry(note.pitch.midi())
                .or_insert_with_key(|&number| {
                    let (name, semitones) = general_midi::preset_for_drum(number);
                    let mut drum = self.find(name, self.span);
                    drum.set(
                        Parameter::Transpose,
                        drum.get(Parameter::Transpose) + 100.0 * f64::from(semitones),
                    );
                    self.hire(InstrumentEntry::Instrument(drum))
                });
        }
        Part {
            performer: self.hire(InstrumentEntry::Kit(drums)),
            name: "drums".into(),
            program: None,
        }
    }
}
