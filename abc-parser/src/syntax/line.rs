//! Splits text into lines, and classifies each as a field, music or a blank.

use super::common::{first_word, is_space};

/// The kind of a line, with its content.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    /// An empty line, a Markdown fence, or the `--` above a mail's signature.
    Blank,
    /// A letter and its value. A `%%` line has the letter `I`, and a continuation has `+`.
    Field(char, &'a str),
    /// Music or prose, perhaps with a comment.
    Text(&'a str),
    /// A line that starts with a single `%`. Yielded only after [`Lines::with_comments`].
    Comment,
}

/// Yields each line's trimmed text and its kind. Skips comments, and typeset blocks such as
/// `%%begintext` to `%%endtext`.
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

    /// Yields comment lines too.
    pub fn with_comments(self) -> Self {
        Self {
            keeps_comments: true,
            ..self
        }
    }

    /// The next line, trimmed and without mail quoting. Accepts LF, CRLF, CR, and the CR CR LF that
    /// converting twice leaves.
    fn next_raw_line(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes());
        let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let line_end_len = match rest.as_bytes() {
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            [b'\r', b'\r', b'\n', ..] => 3,
            _ => 1,
        };
        self.rest = &rest[line_end_len..];
        Some(strip_mail_quote(line.trim_matches(is_space)))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (&'a str, Line<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let written = self.next_raw_line()?;
            let line = classify(written);
            match line {
                Line::Comment if !self.keeps_comments => {}
                Line::Field('I', text) if is_text_block_delimiter(text, "begin") => {
                    self.in_text_block = true
                }
                Line::Field('I', text) if is_text_block_delimiter(text, "end") => {
                    self.in_text_block = false
                }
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

/// Whether `directive` is `edge` ("begin" or "end") followed by the kind of a typeset block.
fn is_text_block_delimiter(directive: &str, edge: &str) -> bool {
    let kind = directive.strip_prefix(edge).map(|rest| first_word(rest).0);
    matches!(kind, Some("text" | "ps" | "svg" | "ml" | "js"))
}

/// Removes the `> ` that a mail puts before each quoted line. A `>` directly before music is broken
/// rhythm, and stays.
fn strip_mail_quote(line: &str) -> &str {
    let rest = line.trim_start_matches('>');
    let is_quoted = rest.len() < line.len()
        && (rest.is_empty() || rest.starts_with([' ', '%']) || field(rest).is_some());
    if is_quoted {
        rest.trim_start_matches(|c| c == '>' || is_space(c))
    } else {
        line
    }
}

fn classify(line: &str) -> Line<'_> {
    match line.as_bytes() {
        [] | [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] | b"--" => Line::Blank,
        [b'%', b'%', ..] => Line::Field('I', strip_comment(&line[2..])),
        [b'%', ..] => Line::Comment,
        _ => field(line).map_or(Line::Text(line), |(letter, text)| {
            Line::Field(letter, strip_comment(text))
        }),
    }
}

/// Whether a line is words rather than music. It must have no bar line, quote, bracket or
/// decoration, and over a third of its letters (at least two) must be lower-case ones that mean
/// nothing in standard ABC.
pub fn is_prose(line: &str) -> bool {
    let line = line.split('%').next().unwrap_or(line);
    if line.contains(['|', '"', '“', '[', '+']) || line.matches('!').count() > 1 {
        return false;
    }
    let letters = line.bytes().filter(u8::is_ascii_alphabetic).count();
    let non_note_letters = line
        .bytes()
        .filter(|byte| matches!(byte, b'h'..=b't' | b'w'))
        .count();
    non_note_letters >= 2 && 3 * non_note_letters > letters
}

/// Splits `K:G` into its letter and the rest. Returns `None` for a note or a rest before a repeat
/// sign, as in `A:|`.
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

/// A field's text without its comment and the spaces around it. `\%` does not start a comment.
fn strip_comment(text: &str) -> &str {
    let mut escaped = false;
    let comment = text.bytes().position(|byte| {
        let starts_comment = byte == b'%' && !escaped;
        escaped = byte == b'\\' && !escaped;
        starts_comment
    });
    text[..comment.unwrap_or(text.len())].trim_matches(is_space)
}
