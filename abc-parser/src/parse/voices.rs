//! Adds voices, and switches between them.

use super::parser::{ParseResult, Parser};
use super::staff::StaffSettings;
use super::state::{DeclaredVoice, VoiceState};
use crate::codes;
use crate::model::{Element, Fraction, Span, VoiceId};
use crate::syntax::common::first_word;
use alloc::boxed::Box;
use alloc::vec::Vec;

impl<'a> Parser<'a> {
    /// Returns the current voice. Music before any `V:` selects the first voice, which is added if
    /// there is none. In the dialect of The Lord of the Rings Online (LOTRO), each `X:` section is a
    /// voice instead.
    pub(super) fn ensure_voice(&mut self, span: Span) -> ParseResult<VoiceId> {
        if let Some(voice) = self.current_voice {
            return Ok(voice);
        }
        self.add_declared_voices()?;
        let voice = if let Some(id) = self.pending.lotro_voice_id.take() {
            self.get_or_add_voice(&id, span)?
        } else if self.voices.is_empty() {
            self.get_or_add_voice("1", span)?
        } else {
            VoiceId(0)
        };
        self.current_voice = Some(voice);
        self.flush_pending_into(voice)?;
        Ok(voice)
    }

    /// The current voice's key, meter, unit, clef and transposition. Before there is a current voice,
    /// the defaults for all voices.
    pub(super) fn staff(&mut self) -> &mut StaffSettings {
        match self.current_voice {
            Some(voice) => &mut self.voices[voice.0].staff,
            None => &mut self.defaults,
        }
    }

    /// Adds an element to the current voice. Before there is one, keeps the element for the first
    /// voice.
    pub(super) fn push(&mut self, element: Element, span: Span) -> ParseResult {
        match self.current_voice {
            Some(voice) => return self.builder.push(voice, element, span),
            None => self.pending.elements.push((element, span)),
        }
        Ok(())
    }

    /// Adds a change of key, meter, unit, clef or transposition to the current voice. Before there
    /// is one it does nothing, since a new voice starts with elements for all its settings.
    pub(super) fn push_staff_change(&mut self, element: Element, span: Span) -> ParseResult {
        self.current_voice
            .map_or(Ok(()), |voice| self.builder.push(voice, element, span))
    }

    /// Reads `V:`, which declares a voice in the header and switches to one in the body.
    pub(super) fn read_voice_field(&mut self, text: &'a str) -> ParseResult {
        if text.is_empty() {
            self.warn(
                codes::BAD_VOICE,
                "this `V:` names no voice, so it is skipped",
                text,
                "write `V:1`",
            );
        } else if self.in_header {
            self.pending.declared.push(DeclaredVoice {
                text,
                elements: Vec::new(),
            });
        } else if self.current_voice.is_none() {
            self.add_declared_voices()?;
            self.select_voice(text)?;
            self.flush_pending_into(VoiceId(0))?;
        } else {
            self.select_voice(text)?;
        }
        Ok(())
    }

    /// Switches to the voice that the `V:` value `text` names, and applies its settings.
    fn select_voice(&mut self, text: &'a str) -> ParseResult {
        let (id, settings_text) = first_word(text);
        self.current_voice = Some(self.get_or_add_voice(id, self.span(id))?);
        self.apply_settings(settings_text, None)
    }

    /// Adds the voices that the header declared, in order.
    fn add_declared_voices(&mut self) -> ParseResult {
        for DeclaredVoice { text, elements } in core::mem::take(&mut self.pending.declared) {
            self.select_voice(text)?;
            elements
                .into_iter()
                .try_for_each(|(element, span)| self.push(element, span))?;
        }
        Ok(())
    }

    /// Gives `first` the opening tempo, and the elements that came before any voice.
    fn flush_pending_into(&mut self, first: VoiceId) -> ParseResult {
        let selected = self.current_voice.replace(first);
        if let Some(text) = self.pending.tempo.take() {
            self.read_tempo_field(text)?;
        }
        for (element, span) in core::mem::take(&mut self.pending.elements) {
            self.push(element, span)?;
        }
        self.current_voice = selected;
        Ok(())
    }

    /// The voice called `id`. A new voice starts with elements for the default meter, key, unit,
    /// clef and transposition.
    fn get_or_add_voice(&mut self, id: &str, span: Span) -> ParseResult<VoiceId> {
        let voice = self.builder.voice(id, span)?;
        if voice.0 == self.voices.len() {
            let staff = self.defaults.clone();
            let shift = Some(staff.transposition()).filter(|&shift| shift != Fraction::ZERO);
            let opening = [
                Element::Meter(staff.meter),
                Element::Key(Box::new(staff.key)),
                Element::Unit(staff.unit()),
            ]
            .into_iter()
            .chain(staff.clef.clone().map(Element::Clef))
            .chain(shift.map(Element::Transposition));
            self.voices.push(VoiceState::new(staff));
            for element in opening {
                self.builder.push(voice, element, span)?;
            }
            self.add_tinybit_instrument(voice, id, span)?;
        }
        Ok(voice)
    }
}
