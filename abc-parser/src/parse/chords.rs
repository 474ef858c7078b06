//! Gathers notes and rests into chords and graces.

use super::parser::{Outcome, Parser};
use crate::codes;
use crate::model::{BarLine, Dialect, Element, Fraction, Meter, Note, Span, VoiceId, within};
use crate::syntax::note::WrittenPitch;

impl Parser<'_> {
    pub(super) fn note(
        &mut self,
        voice: VoiceId,
        pitch: WrittenPitch,
        units: Fraction,
        span: Span,
    ) -> Outcome {
        let length = self.length(units, span);
        let state = &mut self.voices[voice.0];
        let mut note = Note::new(state.staff.spell(pitch), length, span);
        note.transposition = state.staff.transposition();
        note.has_accidental = pitch.accidental.is_some();
        if let (Some(last), None) = (*state.last_chord(), pitch.accidental) {
            // A tie carries its accidental over the bar line, to this note alone.
            self.builder.for_each_note(last, |earlier| {
                if earlier.tied && earlier.spelling == pitch.spelled(earlier.spelling.alteration) {
                    note.spelling = earlier.spelling;
                }
            });
        }
        self.group.notes.push(note);
        within(
            self.group.notes.len(),
            self.limits.chord_notes,
            "notes in a chord",
            span,
        )?;
        self.add_member(voice, length, span)
    }

    pub(super) fn rest(
        &mut self,
        voice: VoiceId,
        hidden: bool,
        units: Fraction,
        span: Span,
    ) -> Outcome {
        self.group.rest = Some(hidden);
        let length = self.length(units, span);
        self.add_member(voice, length, span)
    }

    /// Writes out `Z4` as four bars, each with one rest.
    pub(super) fn bar_rest(
        &mut self,
        voice: VoiceId,
        hidden: bool,
        bars: u32,
        span: Span,
    ) -> Outcome {
        self.close_group()?;
        within(
            (bars as usize).saturating_mul(2),
            self.limits.events,
            "chords and signs",
            span,
        )?;
        let length = self.staff().meter.unwrap_or(Meter::new(4, 4)).bar_length();
        let mut rest = self.builder.chord(length, [])?;
        rest.hidden = hidden;
        for bar in 0..bars {
            if bar > 0 {
                self.push(Element::Bar(BarLine::default()), span)?;
            }
            self.push(Element::Chord(rest), span)?;
        }
        *self.voices[voice.0].last_chord() = None;
        self.has_notes = true;
        Ok(())
    }

    pub(super) fn start_chord(&mut self, span: Span) -> Outcome {
        self.close_chord()?;
        self.group.bracket = Some(span);
        Ok(())
    }

    pub(super) fn end_chord(
        &mut self,
        voice: VoiceId,
        multiplier: Fraction,
        span: Span,
    ) -> Outcome {
        let span = self
            .group
            .bracket
            .take()
            .map_or(span, |bracket| bracket.to(span));
        let multiplier = self.nonzero(multiplier, span);
        self.finish_chord(voice, multiplier, span)
    }

    pub(super) fn set_graces(&mut self, graces: Option<bool>, span: Span) -> Outcome {
        if graces.is_none() && !self.group.in_graces() {
            self.skip_debris(span);
        }
        self.close_chord()?;
        self.group.graces = graces;
        Ok(())
    }

    pub(super) fn tie(&mut self, voice: VoiceId) {
        if let Some(note) = self.group.notes.last_mut() {
            note.tied = true;
        } else if !self.group.in_graces()
            && let Some(last) = *self.voices[voice.0].last_chord()
        {
            self.builder.for_each_note(last, |note| note.tied = true);
        }
    }

    /// Ends any chord or graces that are still open, as they cannot go on past this point.
    pub(super) fn close_group(&mut self) -> Outcome {
        self.close_chord()?;
        self.group.graces = None;
        Ok(())
    }

    fn close_chord(&mut self) -> Outcome {
        let (Some(bracket), Some(voice)) = (self.group.bracket, self.current) else {
            return Ok(());
        };
        self.report.warn(
            codes::UNCLOSED_CHORD,
            "this chord is never closed",
            bracket,
            "end it with `]`",
        );
        self.end_chord(voice, Fraction::ONE, bracket)
    }

    fn length(&mut self, units: Fraction, span: Span) -> Fraction {
        self.nonzero(units, span) * self.staff().unit()
    }

    fn nonzero(&mut self, multiplier: Fraction, span: Span) -> Fraction {
        if multiplier != Fraction::ZERO {
            return multiplier;
        }
        self.report.warn(
            codes::BAD_LENGTH,
            "a length cannot hold a zero, so it is skipped",
            span,
            "write `A`, `A2` or `A/2`",
        );
        Fraction::ONE
    }

    fn add_member(&mut self, voice: VoiceId, length: Fraction, span: Span) -> Outcome {
        let (_, shortest) = self.group.lengths.get_or_insert((length, length));
        *shortest = length.min(*shortest);
        if self.group.in_chord() {
            Ok(())
        } else {
            self.finish_chord(voice, Fraction::ONE, span)
        }
    }

    fn finish_chord(&mut self, voice: VoiceId, mut scale: Fraction, span: Span) -> Outcome {
        let Some((first, shortest)) = self.group.lengths.take() else {
            return Ok(());
        };
        let state = &mut self.voices[voice.0];
        let rest = self.group.rest.take();
        let step = if rest.is_some() || self.dialect.is_free_time() {
            shortest
        } else {
            first
        };
        if !self.group.in_graces() {
            scale = state.rhythm.scale_next(scale);
            if self.dialect == Dialect::Starbound {
                state.since_bar_line += step * scale;
            }
            if !self.group.notes.is_empty() {
                self.take_aligned_symbols()?;
            }
        }
        let notes = self.group.notes.drain(..).map(|note| Note {
            length: note.length * scale,
            ..note
        });
        let mut chord = self.builder.chord(step * scale, notes)?;
        chord.hidden = chord.is_rest() && rest == Some(true);
        self.has_notes = true;
        match self.group.graces {
            Some(slashed) => self
                .builder
                .push(voice, Element::Grace { chord, slashed }, span)?,
            None => {
                *self.voices[voice.0].last_chord() = Some(self.builder.push_linked(
                    voice,
                    Element::Chord(chord),
                    span,
                )?)
            }
        }
        Ok(())
    }
}
