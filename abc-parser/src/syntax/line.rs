//! Cuts text into lines and tells their kinds apart.

use super::{first_word, is_blank};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    /// An empty line or a Markdown fence.
    Blank,
    /// A letter and its value. A `%%` line has the letter `I`, and a continuation has `+`.
    Field(char, &'a str),
    /// Music or prose, perhaps with a comment.
    Text(&'a str),
}

/// Yields each line, trimmed, with its kind. Leaves out comments and blocks of typeset text.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a str,
    in_text_block: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            in_text_block: false,
        }
    }

    fn next_written(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self
            .rest
            .bytes()
            .position(|byte| matches!(byte, b'\n' | b'\r'));
        let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let after_end = ["\n", "\r\n", "\r\r\n", "\r"]
            .iter()
            .find_map(|end| rest.strip_prefix(end));
        self.rest = after_end.unwrap_or(rest);
        Some(line.trim_matches(is_blank))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (&'a str, Line<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let written = self.next_written()?;
            let Some(line) = classify(written) else {
                continue;
            };
            match line {
                Line::Field('I', text) if is_block_mark(text, "begin") => self.in_text_block = true,
                Line::Field('I', text) if is_block_mark(text, "end") => self.in_text_block = false,
                // A block that is never closed must not swallow the tunes after it.
                Line::Field('X', _) => {
                    self.in_text_block = false;
                    return Some((written, line));
                }
                _ if self.in_text_block => {}
                _ => return Some((written, line)),
            }
        }
    }
}

fn is_block_mark(directive: &str, edge: &str) -> bool {
    let kind = directive.strip_prefix(edge).map(|rest| first_word(rest).0);
    matches!(kind, Some("text" | "ps" | "svg" | "ml" | "js"))
}

fn classify(line: &str) -> Option<Line<'_>> {
    match line.as_bytes() {
        [] | [b'`', b'`', b'`', ..] => Some(Line::Blank),
        [b'%', b'%', ..] => Some(Line::Field('I', value(&line[2..]))),
        [b'%', ..] => None,
        _ => Some(field(line).map_or(Line::Text(line), |(letter, text)| {
            Line::Field(letter, value(text))
        })),
    }
}

/// Splits `K:G` into its letter and the rest. A note or a rest before a repeat sign is no field.
pub fn field(text: &str) -> Option<(char, &str)> {
    match *text.as_bytes() {
        [
            b'A'..=b'G' | b'a'..=b'g' | b'x'..=b'z' | b'X' | b'Z',
            b':',
            b'|' | b':',
            ..,
        ] => None,
        [letter @ (b'A'..=b'Z' | b'a'..=b'z' | b'+'), b':', ..] => {
            Some((letter.into(), &text[2..]))
        }
        _ => None,
    }
}

/// A field's text without its comment and the blanks around it.
fn value(text: &str) -> &str {
    let mut escaped = false;
    let comment = text.bytes().position(|byte| {
        let starts_comment = byte == b'%' && !escaped;
        escaped = byte == b'\\' && !escaped;
        starts_comment
    });
    text[..comment.unwrap_or(text.len())].trim_matches(is_blank)
}
