//! `s:` lines, whose decorations and chord symbols stand on the notes of the line above.

use super::parser::{Outcome, Parser};
use super::state::SymbolLines;
use super::symbols;
use crate::model::Span;
use crate::syntax::line::{Line, Lines};
use crate::syntax::token::{self, Context, Token};
use alloc::vec;
use alloc::vec::Vec;

/// Every note looks at each of them, so they are few.
const MOST_LINES: usize = 16;

/// What comes next in one line, with no blank before it.
fn remainder<'l, 'a>(pieces: &'l mut Vec<&'a str>) -> Option<&'l mut &'a str> {
    while pieces
        .pop_if(|piece| piece.trim_start().is_empty())
        .is_some()
    {}
    let piece = pieces.last_mut()?;
    *piece = piece.trim_start();
    Some(piece)
}

impl<'a> Parser<'a> {
    /// Takes the `s:` lines from among the lyrics under `music`, and under the lines that continue it.
    pub(super) fn find_symbol_lines(&mut self, mut music: &'a str, following: Lines<'a>) {
        let SymbolLines { left, reach } = &mut self.symbol_lines;
        if *reach > 0 {
            *reach -= 1;
            return;
        }
        left.clear();
        let mut above = None;
        for (_, line) in following {
            match line {
                Line::Text(next) if above.is_none() && music.ends_with('\\') => {
                    (music, *reach) = (next, *reach + 1)
                }
                Line::Field('s', text) if left.len() < MOST_LINES => {
                    above = Some('s');
                    left.push(vec![text]);
                }
                Line::Field('+', text) if above == Some('s') => {
                    left.last_mut().into_iter().for_each(|line| line.push(text))
                }
                Line::Field('w' | 's', _) => above = Some('w'),
                Line::Field('+' | 'I' | 'r', _) => {}
                _ => break,
            }
        }
        left.iter_mut().for_each(|line| line.reverse());
    }

    /// Adds what each `s:` line has for the next note.
    pub(super) fn take_aligned_symbols(&mut self) -> Outcome {
        for line in 0..self.symbol_lines.left.len() {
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
        for line in self.symbol_lines.left.iter_mut().filter_map(remainder) {
            *line = line.strip_prefix('|').unwrap_or(line);
        }
    }

    /// Symbols with no blank between them stand on the same note.
    fn next_symbol(&mut self, line: usize, is_first: bool) -> Option<(Token<'a>, Span)> {
        let pieces = &mut self.symbol_lines.left[line];
        let piece = if is_first {
            remainder(pieces)
        } else {
            pieces.last_mut()
        }?;
        let text = *piece;
        if text.starts_with('|') || !is_first && text.starts_with('*') {
            return None;
        }
        let (rest, token) = token::next(text, Context::default())?;
        *piece = rest;
        Some((token, self.span(&text[..text.len() - rest.len()])))
    }
}
