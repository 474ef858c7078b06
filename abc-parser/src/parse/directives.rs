//! Keeps every directive, and obeys the few that decide what a written note means.

use super::parser::{Outcome, Parser};
use super::staff::Propagation;
use crate::codes;
use crate::model::{Directive, Element, Fraction, Spanned, Temperament};
use crate::syntax::common::{first_word, is_blank};
use crate::syntax::settings::semitones;
use alloc::boxed::Box;
use alloc::format;

impl Parser<'_> {
    pub(super) fn directive(&mut self, written: &str) -> Outcome {
        let is_separator = |c: char| is_blank(c) || c == '=';
        let (name, text) = written.split_at(written.find(is_separator).unwrap_or(written.len()));
        let text = text.trim_start_matches(is_separator);
        if !name.starts_with(char::is_alphabetic) {
            return Ok(());
        }
        let span = self.span(written);
        let old_shift = self.staff().transposition();
        if let Err(example) = self.obey(name, text) {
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
            self.push_change(Element::Transposition(shift), span)?;
        }

        let spanned = |part: &str| Spanned::new(part.into(), self.span(part));
        let directive = Directive {
            name: spanned(name),
            text: spanned(text),
        };
        match self.waiting.declared.last_mut() {
            _ if !self.in_header || self.waiting.part.is_some() => {
                self.push(Element::Directive(Box::new(directive)), span)?
            }
            Some((_, elements)) => elements.push((Element::Directive(Box::new(directive)), span)),
            None => self.builder.add_directive(directive),
        }
        Ok(())
    }

    /// Fails with an example of how the directive is written.
    fn obey(&mut self, name: &str, text: &str) -> Result<(), &'static str> {
        let (word, value) = first_word(text);
        if name == "linebreak" {
            self.bang_breaks = text.contains('!');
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
                staff.broken_share = Some(first_share(value).ok_or("MIDI ratio 2 1")?)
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

/// `2 1` is 2/3.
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
