//! Makes voices and moves between them.

use super::parser::{Outcome, Parser};
use super::staff::Staff;
use super::state::VoiceState;
use crate::codes;
use crate::model::{Element, Fraction, Span, VoiceId};
use crate::syntax::common::first_word;
use alloc::boxed::Box;
use alloc::vec::Vec;

impl<'a> Parser<'a> {
    /// The current voice. Music before any `V:` belongs to the first.
    pub(super) fn voice(&mut self, span: Span) -> Outcome<VoiceId> {
        if let Some(voice) = self.current {
            return Ok(voice);
        }
        self.make_declared_voices()?;
        let voice = if let Some(id) = self.waiting.part.take() {
            self.make_voice(&id, span)?
        } else if self.voices.is_empty() {
            self.make_voice("1", span)?
        } else {
            VoiceId(0)
        };
        self.current = Some(voice);
        self.start_first_voice(voice)?;
        Ok(voice)
    }

    /// The current voice's settings, or before there is one, those of all voices.
    pub(super) fn staff(&mut self) -> &mut Staff {
        match self.current {
            Some(voice) => &mut self.voices[voice.0].staff,
            None => &mut self.defaults,
        }
    }

    /// Adds an element to the current voice, or keeps it for the first.
    pub(super) fn push(&mut self, element: Element, span: Span) -> Outcome {
        match self.current {
            Some(voice) => return self.builder.push(voice, element, span),
            None => self.waiting.elements.push((element, span)),
        }
        Ok(())
    }

    /// Records a change to the staff. A voice that is made later starts with its own record.
    pub(super) fn push_change(&mut self, element: Element, span: Span) -> Outcome {
        self.current
            .map_or(Ok(()), |voice| self.builder.push(voice, element, span))
    }

    pub(super) fn voice_field(&mut self, text: &'a str) -> Outcome {
        if text.is_empty() {
            self.warn(
                codes::BAD_VOICE,
                "this `V:` names no voice, so it is skipped",
                text,
                "write `V:1`",
            );
        } else if self.in_header {
            self.waiting.declared.push((text, Vec::new()));
        } else if self.current.is_none() {
            self.make_declared_voices()?;
            self.select_voice(text)?;
            self.start_first_voice(VoiceId(0))?;
        } else {
            self.select_voice(text)?;
        }
        Ok(())
    }

    fn select_voice(&mut self, text: &'a str) -> Outcome {
        let (id, settings) = first_word(text);
        self.current = Some(self.make_voice(id, self.span(id))?);
        self.settings(settings, None)
    }

    fn make_declared_voices(&mut self) -> Outcome {
        for (text, elements) in core::mem::take(&mut self.waiting.declared) {
            self.select_voice(text)?;
            elements
                .into_iter()
                .try_for_each(|(element, span)| self.push(element, span))?;
        }
        Ok(())
    }

    fn start_first_voice(&mut self, first: VoiceId) -> Outcome {
        let selected = self.current.replace(first);
        if let Some(text) = self.waiting.tempo.take() {
            self.tempo_field(text)?;
        }
        for (element, span) in core::mem::take(&mut self.waiting.elements) {
            self.push(element, span)?;
        }
        self.current = selected;
        Ok(())
    }

    fn make_voice(&mut self, id: &str, span: Span) -> Outcome<VoiceId> {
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
            self.choose_wave(voice, id, span)?;
        }
        Ok(voice)
    }
}
