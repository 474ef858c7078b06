//! `docs/format.md`: the annotated blob is the one that the compiler writes.

use fife_tests::markdown::{blocks_of, section};
use fife_tests::plain_blob;

#[test]
fn the_annotated_bytes_are_those_of_the_tune() {
    let example = section(include_str!("../../../../docs/format.md"), "## An example");
    // Two spaces part a line's bytes from its comment.
    let bytes: Vec<_> = blocks_of(example, "text")[0]
        .lines()
        .flat_map(|line| line.split_once("  ").unwrap().0.split(' '))
        .map(|hex| u8::from_str_radix(hex, 16).unwrap())
        .collect();
    assert_eq!(bytes, plain_blob(blocks_of(example, "abc")[0]));
    assert!(example.contains(&format!("the {} bytes below", bytes.len())));
}
