//! Bar lines, repeat signs and the numbers of endings.

use super::common::{NO_MATCH, Parsed};
use super::number::whole;
use crate::model::{BarLine, BarStyle, Passes};
use nom::Parser;
use nom::character::complete::{char, one_of};
use nom::combinator::opt;
use nom::multi::separated_list1;
use nom::sequence::{preceded, terminated};

/// Parses any run of `|`, `[`, `]` and `:`. The run stops before a `[` that opens a chord, a field
/// or an ending.
pub fn bar_line(input: &str) -> Parsed<'_, BarLine> {
    let bytes = input.as_bytes();
    let belongs_to_bar = |at: usize| match bytes[at] {
        b'[' => matches!(bytes.get(at + 1), Some(b'|' | b']')),
        byte => matches!(byte, b'|' | b']' | b':'),
    };
    let (run, rest) = input.split_at(
        (0..bytes.len())
            .find(|&at| !belongs_to_bar(at))
            .unwrap_or(bytes.len()),
    );
    match run {
        "|" => return Ok((rest, BarLine::default())),
        "" | ":" | "]" => return Err(NO_MATCH),
        _ => {}
    }
    let lines = run.trim_end_matches(':');
    // Colons alone, as in `::`, are split evenly between the repeat that ends and the one that
    // starts.
    let (closes, opens) = if lines.is_empty() {
        (run.len() / 2, run.len() / 2)
    } else {
        (lines.matches(':').count(), run.len() - lines.len())
    };
    let style = match lines.trim_start_matches(':') {
        "[|]" | "[]" => BarStyle::Hidden,
        lines if lines.ends_with(']') => BarStyle::ThinThick,
        lines if lines.starts_with("[|") && !lines.starts_with("[|]") => BarStyle::ThickThin,
        lines if lines.contains("||") => BarStyle::Double,
        _ => BarStyle::Single,
    };
    let count = |colons: usize| u8::try_from(colons).unwrap_or(u8::MAX);
    Ok((
        rest,
        BarLine {
            style,
            closes: count(closes),
            opens: count(opens),
        },
    ))
}

/// Parses the numbers of an ending: `1`, `1,3` or `1-3`. The value is `None` if a number is 0 or
/// above [`Passes::MAX`].
pub fn passes(input: &str) -> Parsed<'_, Option<Passes>> {
    let range = (whole, opt(preceded(char('-'), whole)));
    let (rest, ranges) =
        terminated(separated_list1(char(','), range), opt(one_of(".,"))).parse(input)?;
    let mut numbers = ranges
        .into_iter()
        .flat_map(|(first, last)| first..=last.unwrap_or(first).max(first));
    Ok((rest, numbers.try_fold(Passes::default(), Passes::with)))
}
