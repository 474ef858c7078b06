//! Symbol lines (`s:`), which align decorations and chord symbols with the notes of the music
//! above.

use super::parser::{ParseResult, Parser};
use super::state::SymbolLines;
use super::symbols;
use crate::model::Span;
use crate::syntax::line::{Line, Lines};
use crate::syntax::token::{self, Context, Token};
use alloc::vec;
use alloc::vec::Vec;

/// The most `s:` lines under one line of music. Every note checks each of them, so they must be
/// few.
const MAX_SYMBOL_LINES: usize = 16;

/// The unread text of one `s:` line, without leading spaces. Moves on to a continuation when a
/// piece is used up.
fn next_piece<'l, 'a>(pieces: &'l mut Vec<&'a str>) -> Option<&'l mut &'a str> {
    while pieces
        .pop_if(|piece| piece.trim_start().is_empty())
        .is_some()
    {}
    let piece = pieces.last_mut()?;
    *piece = piece.trim_start();
    Some(piece)
}

impl<'a> Parser<'a> {
    /// Looks ahead for the `s:` lines that belong to `music`. They may be mixed with lyrics, and
    /// follow the last line that continues `music`.
    pub(super) fn find_symbol_lines(&mut self, mut music: &'a str, following: Lines<'a>) {
        let SymbolLines {
            unread,
            music_lines_left,
        } = &mut self.symbol_lines;
        if *music_lines_left > 0 {
            *music_lines_left -= 1;
            return;
        }
        unread.clear();
        let mut field_above = None;
        for (_, line) in following {
            match line {
                Line::Text(next) if field_above.is_none() && music.ends_with('\\') => {
                    (music, *music_lines_left) = (next, *music_lines_left + 1)
                }
                Line::Field('s', text) if unread.len() < MAX_SYMBOL_LINES => {
                    field_above = Some('s');
                    unread.push(vec![text]);
                }
                Line::Field('+', text) if field_above == Some('s') => unread
                    .last_mut()
                    .into_iter()
                    .for_each(|line| line.push(text)),
                Line::Field('w' | 's', _) => field_above = Some('w'),
                Line::Field('+' | 'I' | 'r', _) => {}
                _ => break,
            }
        }
        unread.iter_mut().for_each(|line| line.reverse());
    }

    /// Adds the symbols that each `s:` line has for the next note.
    pub(super) fn push_aligned_symbols(&mut self) -> ParseResult {
        for line in 0..self.symbol_lines.unread.len() {
            let mut is_first = true;
            while let Some((token, span)) = self.next_symbol(line, is_first) {
                is_first = false;
                match token {
                    Token::Decoration(name) => self.push_decoration(name, span)?,
                    Token::Symbol(symbol) => self.push_symbol(symbol, span)?,
                    Token::Quoted { text, .. } => self.push(symbols::quoted(text), span)?,
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// Consumes a `|` in each `s:` line that has reached one. A line gives no symbols from its `|`
    /// until the music reaches a bar line too.
    pub(super) fn skip_aligned_bar_line(&mut self) {
        for line in self.symbol_lines.unread.iter_mut().filter_map(next_piece) {
            *line = line.strip_prefix('|').unwrap_or(line);
        }
    }

    /// The next token of the `s:` line at index `line`. Symbols with no space between them belong
    /// to the same note, so spaces are skipped only before a note's first symbol.
    fn next_symbol(&mut self, line: usize, is_first: bool) -> Option<(Token<'a>, Span)> {
        let pieces = &mut self.symbol_lines.unread[line];
        let piece = if is_first {
            next_piece(pieces)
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
