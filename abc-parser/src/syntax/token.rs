//! The lexer for a line of music.

use super::bar::{bar_line, passes};
use super::common::{NO_MATCH, Parsed, is_quote, is_space};
use super::line;
use super::note::{WrittenPitch, pitch};
use super::number::{multiplier, whole};
use crate::model::{BarLine, BarStyle, Decoration, Fraction, Overlay, Passes, is_tempo_direction};
use nom::Parser;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::sequence::preceded;

/// How far to search for a closing mark. The bound keeps the time linear for a line full of opening
/// marks.
const MAX_LOOKAHEAD_CHARS: usize = 1024;

/// One token of a line of music. Lengths are multiples of the unit note length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// A note and its length.
    Note(WrittenPitch, Fraction),
    /// `z`, or the hidden `x`.
    Rest {
        hidden: bool,
        length: Fraction,
    },
    /// `Z`, or the hidden `X`: a rest of whole bars.
    BarRest {
        hidden: bool,
        bars: u32,
    },
    /// `y`
    Spacer,
    /// `[`, or the opening `+` of the old chord syntax `+CEG+`.
    ChordStart,
    /// The closing `]` or `+`, and the multiplier after it.
    ChordEnd(Fraction),
    /// `{`, or the slashed `{/`.
    GraceStart {
        slashed: bool,
    },
    GraceEnd,
    Tie,
    /// Broken rhythm: a run of `>` (`long_first`) or of `<`.
    Broken {
        signs: usize,
        long_first: bool,
    },
    /// `(notes:in_time_of:members`, in which the last two may be left out.
    Tuplet {
        notes: u32,
        in_time_of: Option<u32>,
        members: Option<u32>,
    },
    SlurStart,
    SlurEnd,
    Bar(BarLine),
    /// The start of a numbered ending, or `None` if a number is out of range.
    Ending(Option<Passes>),
    Overlay(Overlay),
    /// The name in `!name!` or `+name+`.
    Decoration(&'a str),
    /// A character that stands for a decoration.
    Symbol(char),
    /// A chord symbol or an annotation, without its quotes.
    Quoted {
        text: &'a str,
        closed: bool,
    },
    /// An inline field such as `[K:G]`: its letter and value.
    Field(char, &'a str),
    /// A space, a comment or a mark that affects only printing.
    Layout,
    /// A character that starts no token.
    Stray,
}

/// The parser state on which the meaning of a token depends.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// Whether a chord is open, so that `]` or `+` closes it.
    pub in_chord: bool,
    /// Whether the last token was a bar line, so that a digit starts an ending.
    pub after_bar: bool,
    /// Whether `I:linebreak !` is in force, so that `!` never starts a decoration.
    pub bang_is_line_break: bool,
}

/// Returns the remaining text and the first token of `input`, or `None` if `input` is empty. A
/// character that cannot be read is a [`Token::Stray`].
pub fn next(input: &str, context: Context) -> Option<(&str, Token<'_>)> {
    let first = input.chars().next()?;
    let rest = &input[first.len_utf8()..];
    Some(token(input, first, rest, context).unwrap_or((rest, Token::Stray)))
}

/// Parses one token. `first` is the first character of `input`, and `rest` is what follows that.
fn token<'a>(
    input: &'a str,
    first: char,
    rest: &'a str,
    context: Context,
) -> Parsed<'a, Token<'a>> {
    let one_char = |token| Ok((rest, token));
    let two_chars = |token| Ok((&rest[1..], token));
    match first {
        'A'..='G' | 'a'..='g' | '^' | '_' | '=' => (pitch, multiplier)
            .map(|(pitch, length)| Token::Note(pitch, length))
            .parse(input),
        ' ' | '`' | '$' | '\\' | '#' | '*' | ';' | '?' | '@' => one_char(Token::Layout),
        'z' | 'x' => multiplier
            .map(|length| Token::Rest {
                hidden: first == 'x',
                length,
            })
            .parse(rest),
        'Z' | 'X' => opt(whole)
            .map(|bars| Token::BarRest {
                hidden: first == 'X',
                bars: bars.unwrap_or(1),
            })
            .parse(rest),
        'y' => multiplier.map(|_| Token::Spacer).parse(rest),
        ']' | '+' if context.in_chord && (first == ']' || plus_decoration(rest).is_err()) => {
            multiplier.map(Token::ChordEnd).parse(rest)
        }
        '|' | ':' | ']' => bar_line.map(Token::Bar).parse(input),
        '[' => bar_line
            .map(Token::Bar)
            .parse(input)
            .or_else(|_| after_bracket(rest)),
        '0'..='9' if context.after_bar => passes.map(Token::Ending).parse(input),
        '-' => one_char(Token::Tie),
        '>' | '<' => {
            let after = input.trim_start_matches(first);
            Ok((
                after,
                Token::Broken {
                    signs: input.len() - after.len(),
                    long_first: first == '>',
                },
            ))
        }
        '(' if rest.starts_with('&') => two_chars(Token::Overlay(Overlay::Start)),
        '(' => tuplet(rest).or(Ok((rest.trim_start_matches([',', '\'']), Token::SlurStart))),
        ')' => one_char(Token::SlurEnd),
        '&' if rest.starts_with(')') => two_chars(Token::Overlay(Overlay::End)),
        '&' => Ok((rest.trim_start_matches('&'), Token::Overlay(Overlay::Layer))),
        '{' => {
            take_until_close(rest, '}', "{")?;
            opt(char('/'))
                .map(|slash| Token::GraceStart {
                    slashed: slash.is_some(),
                })
                .parse(rest)
        }
        '}' => one_char(Token::GraceEnd),
        '.' if rest.starts_with('|') => bar_line
            .map(|bar| {
                Token::Bar(BarLine {
                    style: BarStyle::Dotted,
                    ..bar
                })
            })
            .parse(rest),
        // A dot before a tie or a slur only makes it print dotted.
        '.' if rest.starts_with(['-', ')'])
            || rest.starts_with('(') && tuplet(&rest[1..]).is_err() =>
        {
            one_char(Token::Layout)
        }
        '.' | '~' | 'H'..='W' | 'h'..='w' => one_char(Token::Symbol(first)),
        '!' if context.bang_is_line_break => one_char(Token::Layout),
        '!' => bang_decoration(rest).or(one_char(Token::Layout)),
        '+' => plus_decoration(rest).or_else(|_| plus_chord(rest)),
        '%' => Ok((&rest[rest.len()..], Token::Layout)),
        _ if is_quote(first) => Ok(quoted(rest)),
        _ if is_space(first) => one_char(Token::Layout),
        _ => Err(NO_MATCH),
    }
}

/// Takes the text up to `close`, and consumes `close`. Fails if one of `stops` comes first.
fn take_until_close<'a>(input: &'a str, close: char, stops: &str) -> Parsed<'a, &'a str> {
    match input
        .char_indices()
        .take(MAX_LOOKAHEAD_CHARS)
        .find(|&(_, c)| c == close || stops.contains(c))
    {
        Some((end, c)) if c == close => Ok((&input[end + 1..], &input[..end])),
        _ => Err(NO_MATCH),
    }
}

/// Parses what follows `[`: an inline field, an ending or the start of a chord.
fn after_bracket(input: &str) -> Parsed<'_, Token<'_>> {
    if let Some((letter, text)) = line::field(input) {
        let (rest, text) = take_until_close(text, ']', "")?;
        return Ok((rest, Token::Field(letter, text.trim_matches(is_space))));
    }
    let chord = |_| take_until_close(input, ']', "[|").map(|_| (input, Token::ChordStart));
    passes.map(Token::Ending).parse(input).or_else(chord)
}

/// Parses the numbers that follow a tuplet's `(`.
fn tuplet(input: &str) -> Parsed<'_, Token<'_>> {
    let term = || opt(preceded(char(':'), opt(whole))).map(Option::flatten);
    (whole, term(), term())
        .map(|(notes, in_time_of, members)| Token::Tuplet {
            notes,
            in_time_of,
            members,
        })
        .parse(input)
}

/// Parses the decoration that follows `!`. Fails if the `!` is an old-style line break.
fn bang_decoration(input: &str) -> Parsed<'_, Token<'_>> {
    let (rest, name) = take_until_close(input, '!', "|[:")?;
    let is_known = || Decoration::from_name(name).is_some() || is_tempo_direction(name);
    let is_name = !name.contains(is_space) || name.trim() == name && is_known();
    if is_name && !name.is_empty() {
        Ok((rest, Token::Decoration(name)))
    } else {
        Err(NO_MATCH)
    }
}

/// Parses the decoration that follows `+`. Its name must be a known one, or a word that cannot be
/// notes.
fn plus_decoration(input: &str) -> Parsed<'_, Token<'_>> {
    // A fingering, or the plus sign itself.
    if let [b'0'..=b'5' | b'+', b'+', ..] = input.as_bytes() {
        return Ok((&input[2..], Token::Decoration(&input[..1])));
    }
    let (rest, name) = take_until_close(input, '+', "|[:")?;
    let is_word = name.len() > 1
        && name.bytes().all(|byte| byte.is_ascii_lowercase())
        && plus_chord(input).is_err();
    let is_known = name.trim() == name && Decoration::from_name(name).is_some();
    if is_word || is_known {
        Ok((rest, Token::Decoration(name)))
    } else {
        Err(NO_MATCH)
    }
}

/// Recognises the old chord syntax `+CEG+` after its first `+`: only notes, up to another `+`.
/// Consumes nothing.
fn plus_chord(input: &str) -> Parsed<'_, Token<'_>> {
    let (_, mut notes) = take_until_close(input, '+', "|")?;
    loop {
        (notes, _) = (pitch, multiplier).parse(notes.trim_start())?;
        notes = notes.trim_start_matches([' ', '-']);
        if notes.is_empty() {
            return Ok((input, Token::ChordStart));
        }
    }
}

/// Parses what follows an opening quote. Text that is never closed runs to the next bar line.
fn quoted(input: &str) -> (&str, Token<'_>) {
    let mut escaped = false;
    let close = input
        .char_indices()
        .take(MAX_LOOKAHEAD_CHARS)
        .find(|&(_, c)| {
            let closes = is_quote(c) && !escaped;
            escaped = c == '\\' && !escaped;
            closes
        });
    match close {
        Some((end, quote)) => (
            &input[end + quote.len_utf8()..],
            Token::Quoted {
                text: &input[..end],
                closed: true,
            },
        ),
        None => {
            let text = input[..input.find('|').unwrap_or(input.len())].trim_end_matches(':');
            (
                &input[text.len()..],
                Token::Quoted {
                    text,
                    closed: false,
                },
            )
        }
    }
}
