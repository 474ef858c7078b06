//! Fields, on a line of their own or inline.

use super::parser::{ParseResult, Parser, zero_error};
use crate::codes;
use crate::model::{Dialect, Element, Field, Fraction, Key, Letter, Spanned, is_tempo_direction};
use crate::suggest::did_you_mean;
use crate::syntax::common::is_quote;
use crate::syntax::number::is_zero;
use crate::syntax::settings::{Setting, settings};
use crate::syntax::{escape, key, parts, time};
use alloc::boxed::Box;
use alloc::format;

/// The letters of the fields that hold text about the tune, such as its title.
const TEXT_FIELDS: &str = "ABCDFGHNORSTXZ";

impl<'a> Parser<'a> {
    /// Reads the field `letter:text`. Lyrics and unknown fields are ignored.
    pub(super) fn read_field(&mut self, letter: char, text: &'a str) -> ParseResult {
        if letter == '+' {
            return self.continue_field(text);
        }
        self.last_field = Some(letter);
        let span = self.span(text);
        if matches!(letter, 'L' | 'M' | 'Q') {
            // Check only the numbers outside quotes, since quoted words may hold anything.
            for unquoted in text.split('"').step_by(2) {
                self.check_numbers(unquoted, span)?;
                if letter == 'Q'
                    && unquoted
                        .rsplit('=')
                        .next()
                        .map(str::trim)
                        .is_some_and(is_zero)
                {
                    return Err(zero_error("a tempo", span));
                }
            }
        }
        match letter {
            'I' => self.read_directive(text)?,
            'K' => self.read_key_field(text)?,
            'L' => match time::unit(text) {
                Ok(unit) => {
                    self.staff().unit = Some(unit);
                    self.push_staff_change(Element::Unit(unit), span)?;
                }
                Err(_) => self.warn(
                    codes::BAD_UNIT,
                    "this is not a note length, so it is skipped",
                    text,
                    "write `L:1/8`",
                ),
            },
            'M' => self.read_meter_field(text)?,
            'P' => self.read_part_field(text)?,
            'Q' => {
                match self.current_voice {
                    None => self.defer_opening_tempo(text),
                    Some(_) => self.read_tempo_field(text)?,
                }
                self.push_tempo_directions(text)?;
            }
            'U' => self.define_symbol(text),
            'V' if self.dialect.is_free_time() => {
                self.warn(
                    codes::VOICE_IN_GAME_FILE,
                    "the game has no voices, so this is skipped",
                    text,
                    "use `--dialect standard` to play them",
                );
            }
            'V' => self.read_voice_field(text)?,
            'm' => self.define_macro(text)?,
            _ if TEXT_FIELDS.contains(letter) => {
                self.builder.add_field(Field {
                    letter,
                    text: Spanned::new(escape::decode(text), span),
                });
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads a `+:` line, which continues the field before it. Most such lines never get here,
    /// because [`join_fields`](crate::syntax::continuation::join_fields) has joined them.
    fn continue_field(&mut self, text: &'a str) -> ParseResult {
        let span = self.span(text);
        match self.last_field {
            Some(letter) if TEXT_FIELDS.contains(letter) => {
                if let Some(Field { text: earlier, .. }) = self.builder.fields_mut().last_mut() {
                    earlier.value.extend([" ", &escape::decode(text)]);
                    earlier.span = earlier.span.to(span);
                }
            }
            Some('V') if self.in_header => self.warn_not_continued(text),
            Some('K' | 'V') => self.apply_settings(text, None)?,
            Some('I' | 'L' | 'M' | 'P' | 'Q' | 'U' | 'm') => self.warn_not_continued(text),
            _ => {}
        }
        Ok(())
    }

    fn warn_not_continued(&mut self, text: &str) {
        let message = "this is separated from its field, so it is skipped";
        self.warn(
            codes::BAD_CONTINUATION,
            message,
            text,
            "move the `+:` line directly under the field",
        );
    }

    fn read_meter_field(&mut self, text: &str) -> ParseResult {
        let Ok(meter) = time::meter(text) else {
            self.warn(
                codes::BAD_METER,
                "this is not a meter, so it is skipped",
                text,
                "write `M:6/8`, `M:C` or `M:none`",
            );
            return Ok(());
        };
        self.staff().meter = meter;
        self.push_staff_change(Element::Meter(meter), self.span(text))
    }

    /// Keeps a `Q:` that comes before the music until the unit length is known. A tempo in words
    /// alone does not replace one with a number.
    fn defer_opening_tempo(&mut self, text: &'a str) {
        let has_number = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        match time::tempo(text, Fraction::ONE) {
            Ok(Some(_)) if has_number(text) || !self.pending.tempo.is_some_and(has_number) => {
                self.pending.tempo = Some(text)
            }
            Ok(_) => {}
            Err(_) => self.warn_bad_tempo(text),
        }
    }

    /// Keeps words of a `Q:` such as "rit." or "Swing", as the annotations that they amount to.
    fn push_tempo_directions(&mut self, text: &str) -> ParseResult {
        for words in text.split(is_quote).filter(|part| is_tempo_direction(part)) {
            let annotation = Element::Annotation(format!("^{}", words.trim()));
            self.push(annotation, self.span(words))?;
        }
        Ok(())
    }

    fn warn_bad_tempo(&mut self, text: &str) {
        self.warn(
            codes::BAD_TEMPO,
            "this is not a tempo, so it is skipped",
            text,
            "write `Q:1/4=120`",
        );
    }

    /// Reads `Q:`. LOTRO always counts the meter's beat, and Starbound counts the unit length if
    /// the field names no beat.
    pub(super) fn read_tempo_field(&mut self, text: &str) -> ParseResult {
        match time::tempo(text, self.staff().unit()) {
            Ok(Some(mut tempo)) => {
                let has_no_beat =
                    text.contains(|c: char| c.is_ascii_digit()) && !text.contains('=');
                match self.dialect {
                    Dialect::Lotro => tempo.beat = self.staff().beat(),
                    Dialect::Starbound if has_no_beat => tempo.beat = self.staff().unit(),
                    _ => {}
                }
                self.push(Element::Tempo(tempo), self.span(text))?;
            }
            Ok(None) => {}
            Err(_) => self.warn_bad_tempo(text),
        }
        Ok(())
    }

    /// Reads `P:`, which gives the playing order in the header and starts a part in the body.
    fn read_part_field(&mut self, text: &str) -> ParseResult {
        let span = self.span(text);
        if self.in_header {
            if let Some(order) = parts::order(text, &self.limits, span)? {
                self.builder.set_part_order(Spanned::new(order, span));
            }
        } else if let [label @ b'A'..=b'Z'] = *text.as_bytes() {
            self.push(Element::Part(label.into()), span)?;
        }
        Ok(())
    }

    /// Reads `K:`, which also ends the header.
    fn read_key_field(&mut self, text: &'a str) -> ParseResult {
        let (key, rest) = key::key(text);
        // An unknown word is reported if it is joined to the tonic, or resembles a mode's name.
        if let Some((word, Setting::Unknown)) = settings(rest).next() {
            let is_attached = !rest.starts_with(char::is_whitespace);
            let modes = key::MODES.iter().flat_map(|(name, _)| [*name, &name[..3]]);
            let hint =
                match did_you_mean(word, modes.filter(|mode| is_attached || mode.len() > 3)) {
                    Some(mode) => Some(format!("did you mean `{mode}`?")),
                    None => is_attached
                        .then(|| "write a key such as `K:G`, `K:F#m` or `K:Ddorian`".into()),
                };
            if let Some(hint) = hint {
                self.warn(
                    codes::UNKNOWN_KEY,
                    "this is not a key or a mode, so it is skipped",
                    word,
                    &hint,
                );
            }
        }
        self.apply_settings(&text[text.len() - rest.len()..], key)?;
        self.end_header();
        Ok(())
    }

    /// Applies the settings of a `K:` or `V:` field. `key` is the key that the field names, if any.
    /// Listed accidentals amend that key, or else the current one.
    pub(super) fn apply_settings(&mut self, text: &'a str, mut key: Option<Key>) -> ParseResult {
        let span = self.span(text);
        let (old_key, old_shift) = (self.staff().key, self.staff().transposition());
        for (written, setting) in settings(text) {
            match setting {
                Setting::Clef(clef) => {
                    self.staff().clef = Some(clef.clone());
                    self.push_staff_change(Element::Clef(clef), self.span(written))?;
                }
                Setting::Octave(octave) => self.staff().octave = octave,
                Setting::Transpose(semitones) => self.staff().transpose = semitones,
                Setting::Name(name) => {
                    if let Some(voice) = self.current_voice {
                        self.builder.name_voice(voice, escape::decode(name));
                    }
                }
                Setting::Explicit => {
                    for letter in Letter::ALL {
                        key.get_or_insert(old_key).amend(letter, Fraction::ZERO);
                    }
                }
                Setting::Accidentals(notes) => {
                    for note in notes {
                        key.get_or_insert(old_key)
                            .amend(note.letter, note.accidental.unwrap_or_default());
                    }
                }
                Setting::Malformed(example) => {
                    let hint = format!("write it as in `{example}`");
                    self.warn(
                        codes::BAD_SETTING,
                        "this value cannot be read, so it is skipped",
                        written,
                        &hint,
                    );
                }
                Setting::Layout | Setting::Unknown => {}
            }
        }
        if let Some(key) = key {
            self.staff().key = key;
            self.staff().accidentals.clear();
            self.push_staff_change(Element::Key(Box::new(key)), span)?;
        }
        match self.staff().transposition() {
            shift if shift == old_shift => Ok(()),
            shift => self.push_staff_change(Element::Transposition(shift), span),
        }
    }
}
