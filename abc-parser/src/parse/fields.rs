//! Fields, on a line of their own or inline.

use super::parser::{Outcome, Parser, zero};
use crate::codes;
use crate::model::{Dialect, Element, Field, Fraction, Key, Letter, Spanned};
use crate::suggest::did_you_mean;
use crate::syntax::number::is_zero;
use crate::syntax::settings::{Setting, settings};
use crate::syntax::{escape, key, parts, time};
use alloc::boxed::Box;
use alloc::format;

/// The fields that hold words about the tune.
const TEXT_FIELDS: &str = "ABCDFGHNORSTXZ";

impl<'a> Parser<'a> {
    pub(super) fn field(&mut self, letter: char, text: &'a str) -> Outcome {
        if letter == '+' {
            return self.continue_field(text);
        }
        self.last_field = Some(letter);
        let span = self.span(text);
        if matches!(letter, 'L' | 'M' | 'Q') {
            // Words in quotes may hold anything.
            for figures in text.split('"').step_by(2) {
                self.check_numbers(figures, span)?;
                if letter == 'Q'
                    && figures
                        .rsplit('=')
                        .next()
                        .map(str::trim)
                        .is_some_and(is_zero)
                {
                    return Err(zero("a tempo", span));
                }
            }
        }
        match letter {
            'I' => self.directive(text)?,
            'K' => self.key_field(text)?,
            'L' => match time::unit(text) {
                Ok(unit) => {
                    self.staff().unit = Some(unit);
                    self.push_change(Element::Unit(unit), span)?;
                }
                Err(_) => self.warn(
                    codes::BAD_UNIT,
                    "this is not a note length, so it is skipped",
                    text,
                    "write `L:1/8`",
                ),
            },
            'M' => self.meter_field(text)?,
            'P' => self.part_field(text)?,
            'Q' if self.current.is_none() => self.keep_opening_tempo(text),
            'Q' => self.tempo_field(text)?,
            'U' => self.define_symbol(text),
            'V' if self.dialect.is_free_time() => {
                self.warn(
                    codes::VOICE_IN_GAME_FILE,
                    "the game has no voices, so this is skipped",
                    text,
                    "use `--dialect standard` to play them",
                );
            }
            'V' => self.voice_field(text)?,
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

    fn continue_field(&mut self, text: &'a str) -> Outcome {
        let span = self.span(text);
        match self.last_field {
            Some(letter) if TEXT_FIELDS.contains(letter) => {
                if let Some(Field { text: earlier, .. }) = self.builder.fields_mut().last_mut() {
                    earlier.value.extend([" ", &escape::decode(text)]);
                    earlier.span = earlier.span.to(span);
                }
            }
            Some('V') if self.in_header => self.warn_not_continued(text),
            Some('K' | 'V') => self.settings(text, None)?,
            Some('I' | 'L' | 'M' | 'P' | 'Q' | 'U' | 'm') => self.warn_not_continued(text),
            _ => {}
        }
        Ok(())
    }

    fn warn_not_continued(&mut self, text: &str) {
        let message = "the field above cannot be continued, so this is skipped";
        self.warn(
            codes::BAD_CONTINUATION,
            message,
            text,
            "write the field on one line",
        );
    }

    fn meter_field(&mut self, text: &str) -> Outcome {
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
        self.push_change(Element::Meter(meter), self.span(text))
    }

    /// Words alone must not displace a speed that is already given.
    fn keep_opening_tempo(&mut self, text: &'a str) {
        let has_figure = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        match time::tempo(text, Fraction::ONE) {
            Ok(Some(_)) if has_figure(text) || !self.waiting.tempo.is_some_and(has_figure) => {
                self.waiting.tempo = Some(text)
            }
            Ok(_) => {}
            Err(_) => self.warn_bad_tempo(text),
        }
    }

    fn warn_bad_tempo(&mut self, text: &str) {
        self.warn(
            codes::BAD_TEMPO,
            "this is not a tempo, so it is skipped",
            text,
            "write `Q:1/4=120`",
        );
    }

    pub(super) fn tempo_field(&mut self, text: &str) -> Outcome {
        match time::tempo(text, self.staff().unit()) {
            Ok(Some(mut tempo)) => {
                let is_bare = text.contains(|c: char| c.is_ascii_digit()) && !text.contains('=');
                match self.dialect {
                    Dialect::Lotro => tempo.beat = self.staff().beat(),
                    Dialect::Starbound if is_bare => tempo.beat = self.staff().unit(),
                    _ => {}
                }
                self.push(Element::Tempo(tempo), self.span(text))?;
            }
            Ok(None) => {}
            Err(_) => self.warn_bad_tempo(text),
        }
        Ok(())
    }

    fn part_field(&mut self, text: &str) -> Outcome {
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

    fn key_field(&mut self, text: &'a str) -> Outcome {
        let (key, rest) = key::key(text);
        if let Some((word, Setting::Unknown)) = settings(rest).next() {
            let is_attached = !rest.starts_with(char::is_whitespace);
            let modes = key::MODES.iter().flat_map(|(name, _)| [*name, &name[..3]]);
            let hint = match did_you_mean(word, modes.filter(|it| is_attached || it.len() > 3)) {
                Some(mode) => Some(format!("did you mean `{mode}`?")),
                None => {
                    is_attached.then(|| "write a key such as `K:G`, `K:F#m` or `K:Ddorian`".into())
                }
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
        self.settings(&text[text.len() - rest.len()..], key)?;
        self.end_header();
        Ok(())
    }

    /// Applies the words of a `K:` or a `V:`, on top of `key` if the field names one.
    pub(super) fn settings(&mut self, text: &'a str, mut key: Option<Key>) -> Outcome {
        let span = self.span(text);
        let (old_key, old_shift) = (self.staff().key, self.staff().transposition());
        for (written, setting) in settings(text) {
            match setting {
                Setting::Clef(clef) => {
                    self.staff().clef = Some(clef.clone());
                    self.push_change(Element::Clef(clef), self.span(written))?;
                }
                Setting::Octave(octave) => self.staff().octave = octave,
                Setting::Transpose(semitones) => self.staff().transpose = semitones,
                Setting::Name(name) => {
                    if let Some(voice) = self.current {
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
            self.push_change(Element::Key(Box::new(key)), span)?;
        }
        match self.staff().transposition() {
            shift if shift == old_shift => Ok(()),
            shift => self.push_change(Element::Transposition(shift), span),
        }
    }
}
