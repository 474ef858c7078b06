//! Decorations, quoted text, and the characters that `U:` binds to them.

use super::parser::{Outcome, Parser};
use super::state::Symbols;
use crate::codes;
use crate::model::{Decoration, Element, Span, within};
use crate::suggest::did_you_mean;
use crate::syntax::token::{self, Context, Token};
use alloc::format;

fn standard(symbol: char) -> Option<Decoration> {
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

/// Quoted text is a chord symbol if it starts with a note's name.
pub(super) fn quoted(text: &str) -> Element {
    if text
        .trim_start()
        .starts_with(|c| matches!(c, 'A'..='G' | 'a'..='g'))
    {
        Element::ChordSymbol(crate::syntax::escape::decode(text.trim()))
    } else {
        Element::Annotation(text.into())
    }
}

impl Symbols<'_> {
    /// Whether `U:` has given a meaning to every letter of `line` that makes it look like words.
    pub fn explain(&self, line: &str) -> bool {
        line.chars()
            .filter(|letter| matches!(letter, 'h'..='t' | 'w'))
            .all(|letter| self.bound.contains_key(&letter))
    }
}

impl<'a> Parser<'a> {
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

    pub(super) fn symbol(&mut self, symbol: char, span: Span) -> Outcome {
        let bound = self.symbols.bound.get(&symbol).copied();
        if let Some(Token::Decoration(text) | Token::Quoted { text, .. }) = bound {
            self.symbols.expanded += text.len();
            within(
                self.symbols.expanded,
                self.limits.macro_bytes,
                "bytes from `U:` symbols",
                span,
            )?;
        }
        match (bound, standard(symbol)) {
            (Some(Token::Decoration(name)), _) => self.decoration(name, span),
            (Some(Token::Quoted { text, .. }), _) => self.push(quoted(text), span),
            (_, Some(decoration)) => self.push(Element::Decoration(decoration), span),
            (_, None) => {
                let hint = "remove it, or define it as in `U:W=!trill!`";
                self.report.warn(
                    codes::UNKNOWN_SYMBOL,
                    "this is not a note or a known sign, so it is skipped",
                    span,
                    hint,
                );
                Ok(())
            }
        }
    }

    pub(super) fn decoration(&mut self, name: &str, span: Span) -> Outcome {
        if matches!(name, "nil" | "none") {
            return Ok(());
        }
        if let Some(decoration) = Decoration::from_name(name) {
            return self.push(Element::Decoration(decoration), span);
        }
        // Short names are fingerings and the like, which are all one slip from something.
        if name.len() > 3
            && let Some(known) = did_you_mean(name, Decoration::names())
        {
            let hint = format!("did you mean `!{known}!`?");
            self.report.warn(
                codes::UNKNOWN_DECORATION,
                "this decoration is unknown, so it is silent",
                span,
                &hint,
            );
        }
        self.push(Element::OtherDecoration(name.into()), span)
    }
}
