//! Cuts text into lines and tells their kinds apart.

use super::common::{first_word, is_blank};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    /// An empty line, a Markdown fence, or the `--` above a mail's signature.
    Blank,
    /// A letter and its value. A `%%` line has the letter `I`, and a continuation has `+`.
    Field(char, &'a str),
    /// Music or prose, perhaps with a comment.
    Text(&'a str),
    /// Only from [`Lines::with_comments`].
    Comment,
}

/// Yields each line, trimmed, with its kind. Leaves out comments and blocks of typeset text.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a str,
    in_text_block: bool,
    keeps_comments: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            in_text_block: false,
            keeps_comments: false,
        }
    }

    pub fn with_comments(self) -> Self {
        Self {
            keeps_comments: true,
            ..self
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
        Some(unquoted(line.trim_matches(is_blank)))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (&'a str, Line<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let written = self.next_written()?;
            let line = classify(written);
            match line {
                Line::Comment if !self.keeps_comments => {}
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

/// Drops the `> ` that a mail puts before each line it quotes. Broken rhythm has no blank after it.
fn unquoted(line: &str) -> &str {
    let rest = line.trim_start_matches('>');
    let is_quoted = rest.len() < line.len()
        && (rest.is_empty() || rest.starts_with([' ', '%']) || field(rest).is_some());
    if is_quoted {
        rest.trim_start_matches(|c| c == '>' || is_blank(c))
    } else {
        line
    }
}

fn classify(line: &str) -> Line<'_> {
    match line.as_bytes() {
        [] | [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] | b"--" => Line::Blank,
        [b'%', b'%', ..] => Line::Field('I', value(&line[2..])),
        [b'%', ..] => Line::Comment,
        _ => field(line).map_or(Line::Text(line), |(letter, text)| {
            Line::Field(letter, value(text))
        }),
    }
}

/// Whether a line is words rather than notes: it has no sign of music, and many letters that are no notes.
pub fn is_prose(line: &str) -> bool {
    let line = line.split('%').next().unwrap_or(line);
    if line.contains(['|', '"', '“', '[', '+']) || line.matches('!').count() > 1 {
        return false;
    }
    let letters = line.bytes().filter(u8::is_ascii_alphabetic).count();
    let foreign = line
        .bytes()
        .filter(|byte| matches!(byte, b'h'..=b't' | b'w'))
        .count();
    foreign >= 2 && 3 * foreign > letters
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
