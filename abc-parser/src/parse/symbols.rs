//! Decorations, quoted text, and the characters that `U:` binds to them.

use super::parser::{ParseResult, Parser};
use super::state::Symbols;
use crate::codes;
use crate::model::{Decoration, Element, Span, check_limit, is_tempo_direction};
use crate::suggest::did_you_mean;
use crate::syntax::token::{self, Context, Token};
use alloc::format;

/// The decorations that only change the print, or tell a player how to finger a note.
const PRINTED_DECORATIONS: &str = "0 1 2 3 4 5 beambr1 beambr2 beamon courtesy editorial gmark \
    invisible longphrase mediumphrase open rbend rbstop shortphrase stemless thumb xstem";

/// The decoration that ABC predefines for a character.
fn standard_symbol(symbol: char) -> Option<Decoration> {
    Some(match symbol {
        '.' => Decoration::Staccato,
        '~' => Decoration::Roll,
        'H' => Decoration::Fermata,
        'L' => Decoration::Accent,
        'M' => Decoration::LowerMordent,
        'O' => Decoration::Coda,
        'P' => Decoration::UpperMordent,
        'S' => Decoration::Segno,
        'T' => Decoration::Trill,
        'u' => Decoration::UpBow,
        'v' => Decoration::DownBow,
        _ => return None,
    })
}

/// The element for quoted text: a chord symbol if it starts with a note's letter, and otherwise an
/// annotation.
pub(super) fn quoted(text: &str) -> Element {
    if text
        .trim_start()
        .starts_with(|c| matches!(c, 'A'..='G' | 'a'..='g'))
        && !starts_with_hairpin_word(text)
    {
        Element::ChordSymbol(crate::syntax::escape::decode(text.trim()))
    } else {
        Element::Annotation(text.into())
    }
}

/// Whether `text` starts as "cresc." and "dim. molto" do. The chord "e dim" does not.
fn starts_with_hairpin_word(text: &str) -> bool {
    let first_word = text.split_whitespace().next();
    first_word
        .and_then(Decoration::hairpin_from_words)
        .is_some()
}

impl Symbols<'_> {
    /// Whether `U:` has defined every letter that makes `line` look like prose. If so, the line is
    /// music.
    pub fn defines_all_letters(&self, line: &str) -> bool {
        line.chars()
            .filter(|letter| matches!(letter, 'h'..='t' | 'w'))
            .all(|letter| self.bound.contains_key(&letter))
    }
}

impl<'a> Parser<'a> {
    /// Reads a `U:` field, such as `U:W=!trill!`.
    pub(super) fn define_symbol(&mut self, text: &'a str) {
        let first_token = |text: &'a str| token::next(text.trim(), Context::default());
        match text
            .split_once('=')
            .map(|(symbol, meaning)| (first_token(symbol), first_token(meaning)))
        {
            Some((
                Some(("", Token::Symbol(symbol))),
                Some((_, meaning @ (Token::Decoration(_) | Token::Quoted { .. }))),
            )) => {
                self.symbols.bound.insert(symbol, meaning);
            }
            _ => {
                let hint = "bind `~`, H to W or h to w, as in `U:W=!trill!`";
                self.warn(
                    codes::BAD_SYMBOL,
                    "this definition cannot be read, so it is skipped",
                    text,
                    hint,
                );
            }
        }
    }

    /// Adds what a one-character symbol stands for. A `U:` definition wins over the standard
    /// meaning.
    pub(super) fn push_symbol(&mut self, symbol: char, span: Span) -> ParseResult {
        let bound = self.symbols.bound.get(&symbol).copied();
        if let Some(Token::Decoration(text) | Token::Quoted { text, .. }) = bound {
            self.symbols.expanded_bytes += text.len();
            check_limit(
                self.symbols.expanded_bytes,
                self.limits.macro_bytes,
                "bytes from `U:` symbols",
                span,
            )?;
        }
        match (bound, standard_symbol(symbol)) {
            (Some(Token::Decoration(name)), _) => self.push_decoration(name, span),
            (Some(Token::Quoted { text, .. }), _) => self.push(quoted(text), span),
            (_, Some(decoration)) => self.push(Element::Decoration(decoration), span),
            (_, None) => {
                let hint = "remove it, or define it as in `U:W=!trill!`";
                self.warnings.warn(
                    codes::UNKNOWN_SYMBOL,
                    "this is not a note or a known sign, so it is skipped",
                    span,
                    hint,
                );
                Ok(())
            }
        }
    }

    /// Adds the decoration `!name!`. An unknown name draws a warning: each time if it resembles a
    /// known one, never if it concerns only the print, and otherwise once in a tune.
    pub(super) fn push_decoration(&mut self, name: &str, span: Span) -> ParseResult {
        if matches!(name, "nil" | "none") {
            return Ok(());
        }
        // `!cresc!` is a hairpin in words. `!crescendo(!` has its own name, and `!cresc)!` is a typo.
        let is_word = name.trim_end_matches('.').chars().all(char::is_alphabetic);
        let in_words = || Decoration::hairpin_from_words(name).filter(|_| is_word);
        if let Some(decoration) = Decoration::from_name(name).or_else(in_words) {
            return self.push(Element::Decoration(decoration), span);
        }
        if PRINTED_DECORATIONS
            .split(' ')
            .any(|printed| printed == name)
        {
            return self.push(Element::OtherDecoration(name.into()), span);
        }
        // Skip short names: each is one edit away from some known name.
        if name.len() > 3
            && !is_tempo_direction(name)
            && let Some(known) = did_you_mean(name, Decoration::names())
        {
            let hint = format!("did you mean `!{known}!`?");
            self.warnings.warn(
                codes::UNKNOWN_DECORATION,
                "this decoration is unknown, so it is silent",
                span,
                &hint,
            );
        } else if !is_tempo_direction(name) && self.symbols.unplayed_names.insert(name.into()) {
            self.warnings.warn(
                codes::UNKNOWN_DECORATION,
                "fife does not play this decoration",
                span,
                "write it out as notes if it must be heard",
            );
        }
        self.push(Element::OtherDecoration(name.into()), span)
    }
}
