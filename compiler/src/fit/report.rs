//! Words what fitting changed, or why it failed.

use std::collections::BTreeMap;

use fife_abc::Diagnostic;

use super::edit::{Edit, Loss, Plainness};
use super::notes::Notes;
use super::search::Outcome;
use crate::blob::Blob;
use crate::codes;
use crate::cost::Block;
use crate::text::{list_bars, pluralize};

/// The note that lists each kind of change, with its bars and voices. Its hint gives the new size.
pub(super) fn changes(
    notes: &Notes,
    outcome: &Outcome,
    original: &Blob,
    worst_block: f64,
    max: u32,
) -> Diagnostic {
    let edits = &outcome.edits;
    type Test = fn(&Edit) -> bool;
    let kinds: [(&str, Test); 4] = [
        ("a shorter tail on", Edit::is_shorter_tail),
        ("a plainer sound on", |edit| {
            edit.loss != Loss::Dropped && edit.variant.plainness != Plainness::Original
        }),
        ("an early end to", |edit| edit.loss == Loss::EndsEarly),
        ("left out", |edit| edit.loss == Loss::Dropped),
    ];
    let voices = &notes.arrangement.performance.voices;
    let describe = |(what, applies): (&str, Test)| {
        let changed = (0..notes.len()).filter(|&note| applies(&edits[note]));
        let mut counts: BTreeMap<_, usize> = BTreeMap::new();
        for note in changed.clone() {
            *counts.entry(notes[note].voice).or_default() += notes[note].notes.len();
        }
        let total: usize = counts.values().sum();
        let by_voice: Vec<_> = (counts.iter())
            .map(|(&voice, &count)| match &voices[voice] {
                voice if count == voice.notes.len() => format!("all of `{}`", voice.id),
                voice => format!("{count} of `{}`", voice.id),
            })
            .collect();
        (total > 0).then(|| {
            let bars = list_bars(changed.map(|note| notes.bar(note).number));
            let total = pluralize(total, "note");
            format!("{what} {total} in {bars} ({})", by_voice.join(", "))
        })
    };
    let changes: Vec<_> = kinds.into_iter().filter_map(describe).collect();
    let message = format!(
        "to fit {max} cycles a sample, down from {}: {}",
        worst_block.ceil(),
        changes.join("; ")
    );
    let span = notes.arrangement.performance.span;
    let [old, new] = [original, &outcome.draft.blob].map(|blob| blob.as_bytes().len());
    Diagnostic::note(codes::SIMPLIFIED, message, span)
        .with_hint(format!("the blob is now {new} bytes, and was {old}"))
}

/// The error for a `block` that no edit brings within the budget.
pub(super) fn failure(notes: &Notes, block: &Block, max: u32) -> Diagnostic {
    let least = block.cycles.ceil();
    let message = format!(
        "this tune cannot be made to fit {max} cycles a sample: bar {} needs {least} even when it is \
         stripped to its most important notes",
        notes.bar_at(block.seconds.end).number
    );
    Diagnostic::error(
        codes::MAX_CYCLES,
        message,
        notes.arrangement.performance.span,
    )
    .with_hint(format!(
        "allow at least {least} cycles; a lower sample rate leaves more for each sample"
    ))
}
