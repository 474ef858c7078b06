//! The pieces of a line of music.

use super::bar::{bar_line, passes};
use super::common::{NO_MATCH, Parsed, is_blank, is_quote};
use super::line;
use super::note::{WrittenPitch, pitch};
use super::number::{multiplier, whole};
use crate::model::{BarLine, BarStyle, Decoration, Fraction, Overlay, Passes};
use nom::Parser;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::sequence::preceded;

/// How far to look for a closing mark, so that a line of opening ones takes linear time.
const LOOKAHEAD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Note(WrittenPitch, Fraction),
    Rest {
        hidden: bool,
        length: Fraction,
    },
    BarRest {
        hidden: bool,
        bars: u32,
    },
    Spacer,
    ChordStart,
    ChordEnd(Fraction),
    GraceStart {
        slashed: bool,
    },
    GraceEnd,
    Tie,
    Broken {
        signs: usize,
        long_first: bool,
    },
    Tuplet {
        notes: u32,
        in_time_of: Option<u32>,
        members: Option<u32>,
    },
    SlurStart,
    SlurEnd,
    Bar(BarLine),
    Ending(Option<Passes>),
    Overlay(Overlay),
    Decoration(&'a str),
    /// A character that stands for a decoration.
    Symbol(char),
    Quoted {
        text: &'a str,
        closed: bool,
    },
    Field(char, &'a str),
    Layout,
    Debris,
}

/// What a token's meaning may depend on.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub in_chord: bool,
    pub after_bar: bool,
    /// After `I:linebreak !`, no decoration stands between `!` signs.
    pub bang_breaks: bool,
}

/// The first token of `input`, and what follows it. Anything unreadable is debris.
pub fn next(input: &str, context: Context) -> Option<(&str, Token<'_>)> {
    let first = input.chars().next()?;
    let rest = &input[first.len_utf8()..];
    Some(token(input, first, rest, context).unwrap_or((rest, Token::Debris)))
}

fn token<'a>(
    input: &'a str,
    first: char,
    rest: &'a str,
    context: Context,
) -> Parsed<'a, Token<'a>> {
    let single = |token| Ok((rest, token));
    let double = |token| Ok((&rest[1..], token));
    match first {
        'A'..='G' | 'a'..='g' | '^' | '_' | '=' => (pitch, multiplier)
            .map(|(pitch, length)| Token::Note(pitch, length))
            .parse(input),
        ' ' | '`' | '$' | '\\' | '#' | '*' | ';' | '?' | '@' => single(Token::Layout),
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
        ']' | '+' if context.in_chord && (first == ']' || plus(rest).is_err()) => {
            multiplier.map(Token::ChordEnd).parse(rest)
        }
        '|' | ':' | ']' => bar_line.map(Token::Bar).parse(input),
        '[' => bar_line
            .map(Token::Bar)
            .parse(input)
            .or_else(|_| bracket(rest)),
        '0'..='9' if context.after_bar => passes.map(Token::Ending).parse(input),
        '-' => single(Token::Tie),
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
        '(' if rest.starts_with('&') => double(Token::Overlay(Overlay::Start)),
        '(' => tuplet(rest).or(Ok((rest.trim_start_matches([',', '\'']), Token::SlurStart))),
        ')' => single(Token::SlurEnd),
        '&' if rest.starts_with(')') => double(Token::Overlay(Overlay::End)),
        '&' => Ok((rest.trim_start_matches('&'), Token::Overlay(Overlay::Layer))),
        '{' => {
            enclosed(rest, '}', "{")?;
            opt(char('/'))
                .map(|slash| Token::GraceStart {
                    slashed: slash.is_some(),
                })
                .parse(rest)
        }
        '}' => single(Token::GraceEnd),
        '.' if rest.starts_with('|') => bar_line
            .map(|bar| {
                Token::Bar(BarLine {
                    style: BarStyle::Dotted,
                    ..bar
                })
            })
            .parse(rest),
        '.' if rest.starts_with(['-', ')'])
            || rest.starts_with('(') && tuplet(&rest[1..]).is_err() =>
        {
            single(Token::Layout)
        }
        '.' | '~' | 'H'..='W' | 'h'..='w' => single(Token::Symbol(first)),
        '!' if context.bang_breaks => single(Token::Layout),
        '!' => bang(rest).or(single(Token::Layout)),
        '+' => plus(rest).or_else(|_| old_chord(rest)),
        '%' => Ok((&rest[rest.len()..], Token::Layout)),
        _ if is_quote(first) => Ok(quoted(rest)),
        _ if is_blank(first) => single(Token::Layout),
        _ => Err(NO_MATCH),
    }
}

/// The text up to `close`, unless one of `stops` comes first.
fn enclosed<'a>(input: &'a str, close: char, stops: &str) -> Parsed<'a, &'a str> {
    match input
        .char_indices()
        .take(LOOKAHEAD)
        .find(|&(_, c)| c == close || stops.contains(c))
    {
        Some((end, c)) if c == close => Ok((&input[end + 1..], &input[..end])),
        _ => Err(NO_MATCH),
    }
}

/// After `[`: an ending, an inline field or a chord.
fn bracket(input: &str) -> Parsed<'_, Token<'_>> {
    if let Some((letter, text)) = line::field(input) {
        let (rest, text) = enclosed(text, ']', "")?;
        return Ok((rest, Token::Field(letter, text.trim_matches(is_blank))));
    }
    let chord = |_| enclosed(input, ']', "[|").map(|_| (input, Token::ChordStart));
    passes.map(Token::Ending).parse(input).or_else(chord)
}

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

/// After `!`: a decoration, unless the `!` is an old line break.
fn bang(input: &str) -> Parsed<'_, Token<'_>> {
    let (rest, name) = enclosed(input, '!', "|[:")?;
    let is_name =
        !name.contains(is_blank) || name.trim() == name && Decoration::from_name(name).is_some();
    if is_name && !name.is_empty() {
        Ok((rest, Token::Decoration(name)))
    } else {
        Err(NO_MATCH)
    }
}

/// After `+`: a decoration, if it is a known one or a word that cannot be notes.
fn plus(input: &str) -> Parsed<'_, Token<'_>> {
    // A fingering, or the plus sign itself.
    if let [b'0'..=b'5' | b'+', b'+', ..] = input.as_bytes() {
        return Ok((&input[2..], Token::Decoration(&input[..1])));
    }
    let (rest, name) = enclosed(input, '+', "|[:")?;
    let is_word = name.len() > 1
        && name.bytes().all(|byte| byte.is_ascii_lowercase())
        && old_chord(input).is_err();
    let is_known = name.trim() == name && Decoration::from_name(name).is_some();
    if is_word || is_known {
        Ok((rest, Token::Decoration(name)))
    } else {
        Err(NO_MATCH)
    }
}

/// After `+`: notes alone, up to another `+`.
fn old_chord(input: &str) -> Parsed<'_, Token<'_>> {
    let (_, mut notes) = enclosed(input, '+', "|")?;
    loop {
        (notes, _) = (pitch, multiplier).parse(notes.trim_start())?;
        notes = notes.trim_start_matches([' ', '-']);
        if notes.is_empty() {
            return Ok((input, Token::ChordStart));
        }
    }
}

/// After a quote. Text that is never closed runs to the next bar line.
fn quoted(input: &str) -> (&str, Token<'_>) {
    let mut escaped = false;
    let close = input.char_indices().take(LOOKAHEAD).find(|&(_, c)| {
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
