//! Plays the parts that `P:` labels in the order that the header's `P:` gives.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::{Diagnostic, Element, Sheet, Voice};

use crate::codes;
use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;
use crate::sort::{CollectByInsertion, CompactSort};

/// The header's order of parts, and where those parts are written.
pub struct PartOrder<'a> {
    order: &'a [char],
    /// Where each part starts in the first voice that labels it. Voices that lack the label use
    /// this time.
    default_starts: BTreeMap<char, Quarters>,
    /// The parts with no music: in every voice that labels them, another label follows at once.
    empty_parts: BTreeSet<char>,
}

impl<'a> PartOrder<'a> {
    /// `None` if the tune has no order, or with a warning if the order names an unlabelled part.
    pub fn collect(sheet: &'a Sheet, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let order = sheet.part_order()?;
        let mut default_starts = BTreeMap::new();
        for (label, at) in sheet.voices().flat_map(labels) {
            default_starts.entry(label).or_insert(at);
        }
        let is_missing = |label: &&char| !default_starts.contains_key(*label);
        if let Some(missing) = order.value.iter().find(is_missing) {
            let message = format!("no part is labelled {missing}, so this order is not followed");
            let hint = format!("write `P:{missing}` where that part starts");
            let warning = Diagnostic::warning(codes::UNKNOWN_PART, message, order.span);
            diagnostics.push(warning.with_hint(hint));
            return None;
        }
        let mut empty_parts: BTreeSet<_> = default_starts.keys().copied().collect_by_insertion();
        for voice in sheet.voices() {
            let mut labels = labels(voice).peekable();
            while let Some((label, at)) = labels.next() {
                if labels.peek().is_none_or(|&(_, next_at)| next_at > at) {
                    empty_parts.remove(&label);
                }
            }
        }
        Some(Self {
            order: &order.value,
            default_starts,
            empty_parts,
        })
    }

    /// The written ranges of `voice` to play: any music before the first label, then each part of
    /// the order. A part runs up to the next label, or to the end of the voice.
    pub fn ranges(&self, voice: Voice) -> impl Iterator<Item = TimeRange> {
        let own_labels: Vec<_> = labels(voice).collect();
        let mut starts = self.default_starts.clone();
        // In reverse, so that the first use of a label overwrites any later one.
        starts.extend(own_labels.iter().rev().copied());
        let mut boundaries: Vec<Quarters> = starts.values().copied().collect();
        boundaries.extend(own_labels.iter().map(|&(_, at)| at));
        boundaries.push(voice.length());
        boundaries.compact_sort();
        let introduction = TimeRange::new(Quarters::ZERO, boundaries[0]);
        let parts = self
            .order
            .iter()
            .filter(|label| !self.empty_parts.contains(label))
            .map(move |label| {
                let start = starts[label];
                let next = boundaries.get(boundaries.partition_point(|&at| at <= start));
                TimeRange::new(start, next.copied().unwrap_or(start))
            });
        std::iter::once(introduction).chain(parts)
    }
}

/// The part labels of `voice`, with their written times.
fn labels(voice: Voice) -> impl Iterator<Item = (char, Quarters)> {
    voice.events().filter_map(|event| match event.element {
        Element::Part(label) => Some((label, event.at)),
        _ => None,
    })
}
