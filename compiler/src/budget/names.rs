//! Names and ranks the parts of a tune for a message.

use std::collections::BTreeMap;

use crate::compile::Tune;
use crate::export::ListedNote;
use crate::sort::CompactSort;

/// The most bars or instruments that a message names.
const MAX_NAMED: usize = 4;

/// The tune's title in backquotes.
pub(super) fn title(tune: &Tune) -> String {
    match tune.heading().title.as_str() {
        "" => "`Untitled`".to_owned(),
        title => format!("`{title}`"),
    }
}

/// The name of the instrument that plays `note`. A bare blob has only its number.
pub(super) fn instrument(tune: &Tune, note: &ListedNote) -> String {
    match tune.source_map().zip(note.origin) {
        Some((map, origin)) => format!("`{}`", map.sounds[origin.sound].name),
        None if note.is_drum => "the drums".to_owned(),
        None => format!("instrument {}", usize::from(note.stored.instrument) + 1),
    }
}

/// The entries with the greatest amounts, greatest first.
pub(super) fn dearest<K>(amounts: BTreeMap<K, f64>) -> Vec<(K, f64)> {
    let mut entries: Vec<_> = amounts.into_iter().collect();
    entries.compact_sort_by(|one, other| other.1.total_cmp(&one.1));
    entries.truncate(MAX_NAMED);
    entries
}

/// Such as "bar 5 (512), bar 9 (498)", where `prefix` is "bar ". The amounts are rounded up.
pub(super) fn list<K: std::fmt::Display>(prefix: &str, entries: &[(K, f64)]) -> String {
    let items: Vec<_> = (entries.iter())
        .map(|(name, amount)| format!("{prefix}{name} ({})", amount.ceil()))
        .collect();
    items.join(", ")
}
