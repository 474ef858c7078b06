//! As `abc`, with changes that mostly leave the XML well formed.

#![no_main]

use std::ops::Range;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const ODD_VALUES: [&str; 10] = [
    "0", "-1", "1", "3", "0.5", "127", "65536", "99999999", "1e30", "",
];

fuzz_target!(|bytes: &[u8]| fife_fuzz::compile(bytes));

fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    match changed(&bytes[..size], seed as usize).filter(|text| text.len() <= most) {
        Some(text) => {
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => fuzzer_mutate(bytes, size, most),
    }
});

/// Drops, copies or moves an element, or changes a value.
fn changed(bytes: &[u8], seed: usize) -> Option<String> {
    let text = str::from_utf8(bytes).ok()?;
    let [one, other] = [seed >> 3, seed.wrapping_mul(2_654_435_761) >> 7]
        .map(|at| element(text, at % text.len().max(1)));
    let (one, other, mut new) = (one?, other?, text.to_owned());
    let odd = ODD_VALUES[other.start % ODD_VALUES.len()];
    let between = |opening: &str, closing| {
        let start = one.start + text[one.start..].find(opening)? + opening.len();
        Some(start..start + text[start..].find(closing)?)
    };
    match seed % 8 {
        0 => new.replace_range(one, ""),
        1 => new.insert_str(other.start, &text[one]),
        2 => new.replace_range(other, &text[one]),
        3..=5 => new.replace_range(between(">", '<')?, odd),
        6 => new.replace_range(between("=\"", '"')?, odd),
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
