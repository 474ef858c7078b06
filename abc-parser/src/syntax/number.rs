//! Whole numbers, decimals and the multipliers of lengths.

use super::common::Parsed;
use crate::model::Fraction;
use nom::Parser;
use nom::character::complete::{char, digit0, digit1};
use nom::combinator::opt;
use nom::sequence::preceded;

/// Parses a whole number, saturating at `u32::MAX`. The parser finds numbers over the limit with
/// [`largest_number`].
pub fn whole(input: &str) -> Parsed<'_, u32> {
    digit1
        .map(|digits: &str| digits.parse().unwrap_or(u32::MAX))
        .parse(input)
}

/// Parses a number such as `135` or `135.25`. Digits after the sixth decimal place are ignored.
pub fn decimal(input: &str) -> Parsed<'_, Fraction> {
    let (rest, (whole, places)) = (whole, opt(preceded(char('.'), digit0))).parse(input)?;
    let places = places.unwrap_or_default().bytes().take(6);
    let (numer, denom) = places.fold((i64::from(whole), 1), |(numer, denom), digit| {
        (10 * numer + i64::from(digit - b'0'), 10 * denom)
    });
    Ok((rest, Fraction::new(numer, denom)))
}

/// Parses a length multiplier: `3`, `/`, `//`, `3/` or `37/48`. An absent multiplier is 1, and one
/// with a zero above or below the slash is 0.
pub fn multiplier(input: &str) -> Parsed<'_, Fraction> {
    if !input.starts_with(|c: char| c == '/' || c.is_ascii_digit()) {
        return Ok((input, Fraction::ONE));
    }
    let (mut rest, numer) = opt(whole).parse(input)?;
    let mut denom = 1u32;
    while let Ok((after, divisor)) = preceded(char('/'), opt(whole)).parse(rest) {
        (rest, denom) = (after, denom.saturating_mul(divisor.unwrap_or(2)));
        // The last slash in `A/4/` is a typo, which no other player reads as a further halving.
        if divisor.is_some() {
            break;
        }
    }
    let numer = if denom == 0 { 0 } else { numer.unwrap_or(1) };
    Ok((rest, Fraction::new(numer.into(), denom.max(1).into())))
}

/// The largest whole number in `text`. Decimal places do not count.
pub fn largest_number(text: &str) -> usize {
    text.split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter_map(|number| whole(number).ok())
        .map(|(_, number)| number as usize)
        .max()
        .unwrap_or(0)
}

/// Whether `text` starts with a number, and that is zero.
pub fn is_zero(text: &str) -> bool {
    decimal(text).is_ok_and(|(_, number)| number == Fraction::ZERO)
}
