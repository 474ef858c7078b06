//! `s:` lines, whose decorations and chord symbols stand on the notes of the line above.

use super::{Outcome, Parser, symbols};
use crate::Span;
use crate::syntax::line::{Line, Lines};
use crate::syntax::token::{self, Context, Token};
use alloc::vec::Vec;

/// Every note looks at each of them, so they are few.
const MOST_LINES: usize = 16;

impl<'a> Parser<'a> {
    /// Takes the `s:` lines from among the lyrics that `following` starts with.
    pub(super) fn find_symbol_lines(&mut self, following: Lines<'a>) {
        let aligned = following.map_while(|(_, line)| match line {
            Line::Field(letter @ ('s' | 'w'), text) => Some((letter, text)),
            _ => None,
        });
        let lines = aligned
            .filter(|&(letter, _)| letter == 's')
            .map(|(_, text)| text);
        self.symbol_lines = lines.take(MOST_LINES).collect::<Vec<_>>();
    }

    /// Adds what each `s:` line has for the next note.
    pub(super) fn take_aligned_symbols(&mut self) -> Outcome {
        for line in 0..self.symbol_lines.len() {
            let mut is_first = true;
            while let Some((token, span)) = self.next_symbol(line, is_first) {
                is_first = false;
                match token {
                    Token::Decoration(name) => self.decoration(name, span)?,
                    Token::Symbol(symbol) => self.symbol(symbol, span)?,
                    Token::Quoted { text, .. } => self.push(symbols::quoted(text), span)?,
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// A `|` in an `s:` line waits for the music's bar line.
    pub(super) fn pass_aligned_bar_line(&mut self) {
        for line in &mut self.symbol_lines {
            *line = line.trim_start().strip_prefix('|').unwrap_or(line);
        }
    }

    /// Symbols with no blank between them stand on the same note.
    fn next_symbol(&mut self, line: usize, is_first: bool) -> Option<(Token<'a>, Span)> {
        let text = self.symbol_lines[line];
        let text = if is_first { text.trim_start() } else { text };
        if text.starts_with('|') || !is_first && text.starts_with('*') {
            return None;
        }
        let (rest, token) = token::next(text, Context::default())?;
        self.symbol_lines[line] = rest;
        Some((token, self.span(&text[..text.len() - rest.len()])))
    }
}
