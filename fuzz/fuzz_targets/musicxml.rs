//! The checks of the `abc` target, with a custom mutator that mostly keeps the XML well formed.

#![no_main]

use std::ops::Range;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const EDGE_VALUES: [&str; 10] = [
    "0", "-1", "1", "3", "0.5", "127", "65536", "99999999", "1e30", "",
];

fuzz_target!(|bytes: &[u8]| fife_fuzz::compile(bytes));

fuzz_mutator!(
    |bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
        match mutate(&bytes[..size], seed as usize).filter(|text| text.len() <= max_size) {
            Some(text) => {
                bytes[..text.len()].copy_from_slice(text.as_bytes());
                text.len()
            }
            None => fuzzer_mutate(bytes, size, max_size),
        }
    }
);

/// Deletes, copies or replaces an element, or changes its text or an attribute. `None` leaves the
/// mutation to libFuzzer.
fn mutate(bytes: &[u8], seed: usize) -> Option<String> {
    let text = str::from_utf8(bytes).ok()?;
    // Two positions from one seed. The multiplier, near 2³² / φ, is that of Fibonacci hashing.
    let [one, other] = [seed >> 3, seed.wrapping_mul(2_654_435_761) >> 7]
        .map(|at| element(text, at % text.len().max(1)));
    let (one, other, mut new) = (one?, other?, text.to_owned());
    let value = EDGE_VALUES[other.start % EDGE_VALUES.len()];
    let between = |opening: &str, closing| {
        let start = one.start + text[one.start..].find(opening)? + opening.len();
        Some(start..start + text[start..].find(closing)?)
    };
    match seed % 8 {
        0 => new.replace_range(one, ""),
        1 => new.insert_str(other.start, &text[one]),
        2 => new.replace_range(other, &text[one]),
        3..=5 => new.replace_range(between(">", '<')?, value),
        6 => new.replace_range(between("=\"", '"')?, value),
        _ => return None,
    }
    Some(new)
}

/// The first element that opens after `from`.
fn element(text: &str, from: usize) -> Option<Range<usize>> {
    let from = text.floor_char_boundary(from);
    let mut tags = text[from..].match_indices('<').map(|(at, _)| from + at);
    let start = tags.find(|&at| text[at + 1..].starts_with(char::is_alphabetic))?;
    let tag = &text[start + 1..start + text[start..].find('>')?];
    if tag.ends_with('/') {
        return Some(start..start + tag.len() + 2);
    }
    let closing = format!("</{}>", tag.split(' ').next()?);
    Some(start..start + text[start..].find(&closing)? + closing.len())
}
