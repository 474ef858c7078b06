//! Gathers notes and rests into chords and grace notes.

use super::parser::{ParseResult, Parser};
use super::state::{GraceGroup, MemberLengths, RestMember};
use crate::codes;
use crate::model::{BarLine, Dialect, Element, Fraction, Meter, Note, Span, VoiceId, check_limit};
use crate::syntax::note::WrittenPitch;

impl Parser<'_> {
    /// Adds a note that is `units` unit lengths long to the chord being read.
    pub(super) fn add_note(
        &mut self,
        voice: VoiceId,
        pitch: WrittenPitch,
        units: Fraction,
        span: Span,
    ) -> ParseResult {
        let length = self.length_in_quarters(units, span);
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
        self.chord.notes.push(note);
        check_limit(
            self.chord.notes.len(),
            self.limits.chord_notes,
            "notes in a chord",
            span,
        )?;
        self.add_member(voice, length, span)
    }

    /// Adds a rest that is `units` unit lengths long to the chord being read.
    pub(super) fn add_rest(
        &mut self,
        voice: VoiceId,
        hidden: bool,
        units: Fraction,
        span: Span,
    ) -> ParseResult {
        self.chord.rest = Some(RestMember { hidden });
        let length = self.length_in_quarters(units, span);
        self.add_member(voice, length, span)
    }

    /// Expands a multi-bar rest: `Z4` becomes four bars, each with one rest.
    pub(super) fn add_bar_rest(
        &mut self,
        voice: VoiceId,
        hidden: bool,
        bars: u32,
        span: Span,
    ) -> ParseResult {
        self.close_chord_and_graces()?;
        check_limit(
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

    pub(super) fn start_chord(&mut self, span: Span) -> ParseResult {
        self.close_unclosed_chord()?;
        self.chord.bracket = Some(span);
        Ok(())
    }

    /// Ends a bracketed chord. `multiplier` is the length written after its `]`.
    pub(super) fn end_chord(
        &mut self,
        voice: VoiceId,
        multiplier: Fraction,
        span: Span,
    ) -> ParseResult {
        let span = self
            .chord
            .bracket
            .take()
            .map_or(span, |bracket| bracket.to(span));
        let multiplier = self.replace_zero_multiplier(multiplier, span);
        self.finish_chord(voice, multiplier, span)
    }

    /// Opens a group of grace notes, or closes it if `graces` is `None`.
    pub(super) fn set_graces(&mut self, graces: Option<GraceGroup>, span: Span) -> ParseResult {
        if graces.is_none() && !self.chord.in_graces() {
            self.warn_stray(span);
        }
        self.close_unclosed_chord()?;
        self.chord.graces = graces;
        Ok(())
    }

    /// Ties the last note of an open chord, or else every note of the grace or the chord before.
    pub(super) fn add_tie(&mut self, voice: VoiceId) {
        if let Some(note) = self.chord.notes.last_mut() {
            note.tied = true;
        } else if let Some(last) = match self.chord.graces {
            Some(group) => group.last,
            None => *self.voices[voice.0].last_chord(),
        } {
            self.builder.for_each_note(last, |note| note.tied = true);
        }
    }

    /// Ends any open chord or grace group. Neither can continue past a bar line, a field, an
    /// overlay or the end of a line.
    pub(super) fn close_chord_and_graces(&mut self) -> ParseResult {
        self.close_unclosed_chord()?;
        self.chord.graces = None;
        Ok(())
    }

    /// Ends a chord whose `]` is missing, with a warning. Does nothing if no chord is open.
    fn close_unclosed_chord(&mut self) -> ParseResult {
        let (Some(bracket), Some(voice)) = (self.chord.bracket, self.current_voice) else {
            return Ok(());
        };
        self.warnings.warn(
            codes::UNCLOSED_CHORD,
            "this chord is never closed",
            bracket,
            "end it with `]`",
        );
        self.end_chord(voice, Fraction::ONE, bracket)
    }

    fn length_in_quarters(&mut self, units: Fraction, span: Span) -> Fraction {
        self.replace_zero_multiplier(units, span) * self.staff().unit()
    }

    /// Returns `multiplier`, or 1 with a warning if it is zero.
    fn replace_zero_multiplier(&mut self, multiplier: Fraction, span: Span) -> Fraction {
        if multiplier != Fraction::ZERO {
            return multiplier;
        }
        self.warnings.warn(
            codes::BAD_LENGTH,
            "a length cannot hold a zero, so it is skipped",
            span,
            "write `A`, `A2` or `A/2`",
        );
        Fraction::ONE
    }

    /// Records the length of a note or rest. Outside brackets, that member is the whole chord.
    fn add_member(&mut self, voice: VoiceId, length: Fraction, span: Span) -> ParseResult {
        let lengths = self.chord.lengths.get_or_insert(MemberLengths {
            first: length,
            shortest: length,
        });
        lengths.shortest = length.min(lengths.shortest);
        if self.chord.in_brackets() {
            Ok(())
        } else {
            self.finish_chord(voice, Fraction::ONE, span)
        }
    }

    /// Pushes the chord being read, with its lengths multiplied by `scale` and by any tuplet or
    /// broken rhythm.
    fn finish_chord(&mut self, voice: VoiceId, mut scale: Fraction, span: Span) -> ParseResult {
        let Some(MemberLengths { first, shortest }) = self.chord.lengths.take() else {
            return Ok(());
        };
        let state = &mut self.voices[voice.0];
        let rest = self.chord.rest.take();
        // In standard ABC the next chord follows the first note. With a rest among the members, or
        // in a free-time dialect, it follows the shortest member.
        let step = if rest.is_some() || self.dialect.is_free_time() {
            shortest
        } else {
            first
        };
        if !self.chord.in_graces() {
            scale = state.rhythm.scale_next(scale);
            if self.dialect == Dialect::Starbound {
                state.since_bar_line += step * scale;
            }
            if !self.chord.notes.is_empty() {
                self.push_aligned_symbols()?;
            }
        }
        let notes = self.chord.notes.drain(..).map(|note| Note {
            length: note.length * scale,
            ..note
        });
        let mut chord = self.builder.chord(step * scale, notes)?;
        chord.hidden = chord.is_rest() && rest.is_some_and(|rest| rest.hidden);
        self.has_notes = true;
        match &mut self.chord.graces {
            Some(group) => {
                let slashed = group.slashed;
                let grace = Element::Grace { chord, slashed };
                group.last = Some(self.builder.push_with_id(voice, grace, span)?);
            }
            None => {
                *self.voices[voice.0].last_chord() = Some(self.builder.push_with_id(
                    voice,
                    Element::Chord(chord),
                    span,
                )?)
            }
        }
        Ok(())
    }
}
