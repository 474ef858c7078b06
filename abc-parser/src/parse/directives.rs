//! Stores every directive in the sheet, and applies the few that decide the pitch or length of a
//! written note. The compiler interprets the rest.

use super::parser::{ParseResult, Parser};
use super::staff::Propagation;
use crate::codes;
use crate::model::{Directive, Element, Fraction, Spanned, Temperament};
use crate::syntax::common::{first_word, is_space};
use crate::syntax::settings::semitones;
use alloc::boxed::Box;
use alloc::format;

impl Parser<'_> {
    /// Reads the text after `%%` or `I:`. In the header a directive belongs to the last `V:`, or to
    /// the whole tune if there is none. In the body it belongs to the current voice.
    pub(super) fn read_directive(&mut self, written: &str) -> ParseResult {
        let is_separator = |c: char| is_space(c) || c == '=';
        let (name, text) = written.split_at(written.find(is_separator).unwrap_or(written.len()));
        let text = text.trim_start_matches(is_separator);
        if !name.starts_with(char::is_alphabetic) {
            return Ok(());
        }
        let span = self.span(written);
        let old_shift = self.staff().transposition();
        if let Err(example) = self.apply_to_staff(name, text) {
            let hint = format!("write it as in `%%{example}`");
            self.warn(
                codes::BAD_DIRECTIVE,
                "this directive cannot be read, so it is skipped",
                written,
                &hint,
            );
        }
        let shift = self.staff().transposition();
        if shift != old_shift {
            self.push_staff_change(Element::Transposition(shift), span)?;
        }

        let spanned = |part: &str| Spanned::new(part.into(), self.span(part));
        let directive = Directive {
            name: spanned(name),
            text: spanned(text),
        };
        match self.pending.declared.last_mut() {
            _ if !self.in_header || self.pending.lotro_voice_id.is_some() => {
                self.push(Element::Directive(Box::new(directive)), span)?
            }
            Some(voice) => voice
                .elements
                .push((Element::Directive(Box::new(directive)), span)),
            None => self.builder.add_directive(directive),
        }
        Ok(())
    }

    /// Applies a directive that affects parsing, and ignores any other. If the arguments cannot be
    /// read, the error is a valid example for the hint.
    fn apply_to_staff(&mut self, name: &str, text: &str) -> Result<(), &'static str> {
        let (word, value) = first_word(text);
        if name == "linebreak" {
            self.bang_is_line_break = text.contains('!');
        }
        let staff = self.staff();
        match (name, word) {
            ("MIDI", "transpose") => {
                staff.midi_transpose = semitones(value).ok_or("MIDI transpose -2")?
            }
            ("MIDI", "rtranspose") => {
                staff.midi_transpose += semitones(value).ok_or("MIDI rtranspose -2")?
            }
            ("MIDI", "ratio") => {
                staff.broken_rhythm_share = Some(first_share(value).ok_or("MIDI ratio 2 1")?)
            }
            ("MIDI", "nobarlines") | ("propagate-accidentals", "not") => {
                staff.propagation = Propagation::None
            }
            ("MIDI", "barlines") | ("propagate-accidentals", "octave") => {
                staff.propagation = Propagation::SameOctave
            }
            ("propagate-accidentals", "pitch") => staff.propagation = Propagation::AllOctaves,
            ("propagate-accidentals", _) => return Err("propagate-accidentals octave"),
            ("MIDI", "temperamentequal") => {
                staff.sharp_steps = Temperament::parse_equal(value).map(Temperament::sharp_steps)
            }
            ("MIDI", "temperamentlinear" | "temperamentnormal") => staff.sharp_steps = None,
            _ => {}
        }
        Ok(())
    }
}

/// Parses a ratio, and returns the first term's share of the sum: 2/3 for `2 1`.
fn first_share(ratio: &str) -> Option<Fraction> {
    let (first, second) = first_word(ratio);
    let term = |text: &str| {
        text.parse::<u16>()
            .ok()
            .filter(|&term| term > 0)
            .map(i64::from)
    };
    Some(Fraction::new(term(first)?, term(first)? + term(second)?))
}
