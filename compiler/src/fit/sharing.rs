//! Makes alike notes end alike, so that the blob stays small.
//!
//! The search ends each note just before a block, and blocks fall differently in each repeat. Every
//! new length would be another template, every repeat another phrase, and every tail of a table sound
//! another copy of its table. So a tail that must be shortened anyway takes the end of its like.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::edit::{Edit, Loss, Tail};
use super::notes::Notes;
use crate::sort::CollectByInsertion;

/// The bars of one voice that have the same notes, each as a range of notes.
pub(super) struct Repeats(Vec<Vec<Range<usize>>>);

impl Repeats {
    pub fn new(notes: &Notes) -> Self {
        let mut alike: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let all: Vec<_> = (0..notes.len()).collect();
        let place = |note: usize| (notes[note].voice, notes.bar(note).at);
        for bar in all.chunk_by(|&one, &other| place(one) == place(other)) {
            let (voice, at) = place(bar[0]);
            let written = |&note: &usize| {
                let played = &notes.played(note)[0];
                let instrument = notes.instrument(note).map(|id| id.0);
                (played.start - at, played.length, played.pitch, instrument)
            };
            let content: Vec<_> = bar.iter().map(written).collect();
            let range = bar[0]..bar[0] + bar.len();
            alike.entry((voice, content)).or_default().push(range);
        }
        Self(alike.into_values().filter(|bars| bars.len() > 1).collect())
    }

    /// Gives the repeats of a bar the same tails, among those that have a shorter tail already.
    fn share_tails(&self, notes: &Notes, edits: &mut [Edit]) {
        for bars in &self.0 {
            let is_changed =
                |bar: &&Range<usize>| edits[(*bar).clone()].iter().any(Edit::is_shorter_tail);
            let changed: Vec<_> = bars.iter().filter(is_changed).collect();
            for offset in 0..bars[0].len() {
                let alike = changed.iter().map(|bar| bar.start + offset);
                let alike: Vec<_> = alike.filter(|&note| !edits[note].is_loss()).collect();
                let tail = alike.iter().map(|&note| edits[note].variant.tail).max();
                let length = alike.iter().filter_map(|&note| edits[note].length).min();
                for note in alike {
                    let mut shared = Edit {
                        length,
                        ..edits[note]
                    };
                    shared.variant.tail = tail.unwrap_or_default();
                    if notes.may_trim(note, &shared) {
                        edits[note] = shared;
                    }
                }
            }
        }
    }
}

/// Shortens some tails further, and only in bars where the same voice has a shorter tail already.
pub(super) fn share(notes: &Notes, repeats: &Repeats, edits: &mut [Edit]) {
    repeats.share_tails(notes, edits);
    share_tables(notes, edits);
    share_lengths(notes, edits);
}

/// Cuts the short tails of a table sound that has cut tails too, which spares a copy of its table.
fn share_tables(notes: &Notes, edits: &mut [Edit]) {
    let table = |note: usize, edit: &Edit| {
        let (id, plainness) = (notes.instrument(note)?, edit.variant.plainness);
        (notes.sounds.has_table(id, plainness)).then_some((id.0, plainness))
    };
    let cut: BTreeSet<_> = (edits.iter().enumerate())
        .filter(|(_, edit)| edit.variant.tail == Tail::Cut && edit.loss != Loss::Dropped)
        .filter_map(|(note, edit)| table(note, edit))
        .collect_by_insertion();
    for (note, edit) in edits.iter_mut().enumerate() {
        if edit.variant.tail == Tail::Short && table(note, edit).is_some_and(|it| cut.contains(&it))
        {
            edit.variant.tail = Tail::Cut;
        }
    }
}

/// Gives each note that is released early the least length that suits it, among those of its voice
/// and written length.
fn share_lengths(notes: &Notes, edits: &mut [Edit]) {
    let kind = |note: usize| (notes[note].voice, notes.played(note)[0].length);
    let trimmed = |edit: &Edit| edit.length.filter(|_| !edit.is_loss());
    let mut lengths: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (note, edit) in edits.iter().enumerate() {
        if let Some(length) = trimmed(edit) {
            lengths.entry(kind(note)).or_default().insert(length);
        }
    }
    for (note, edit) in edits.iter_mut().enumerate() {
        if let Some(own) = trimmed(edit) {
            let mut shorter = lengths[&kind(note)].range(..own).map(|&length| Edit {
                length: Some(length),
                ..*edit
            });
            *edit = shorter.find(|it| notes.may_trim(note, it)).unwrap_or(*edit);
        }
    }
}
