//! How ABC is performed, rule by rule, as read back from the blob.

mod backing;
mod dialects;
mod directives;
mod expression;
mod layout;
mod midi;
mod spellings;
mod warnings;

use fife::Options;
use fife::export::ListedNote;
use fife_tests::listing::{self, format_notes};

/// In 4/4, with a quarter as the unit.
fn text(music: &str) -> String {
    format!("X:1\nM:4/4\nL:1/4\nK:C\n{music}\n")
}

fn notes(music: &str) -> Vec<ListedNote> {
    listing::notes(&text(music), &Options::default())
}

fn played(music: &str) -> String {
    format_notes(&notes(music))
}

fn voice(music: &str, id: &str) -> String {
    format_notes(notes(music).iter().filter(|note| note.voice == id))
}

fn pitches(music: &str) -> Vec<f64> {
    notes(music).iter().map(|note| note.pitch).collect()
}

/// Out of 127.
fn levels(music: &str) -> Vec<u8> {
    let level = |note: &ListedNote| (note.volume * 127.0).round() as u8;
    notes(music).iter().map(level).collect()
}
