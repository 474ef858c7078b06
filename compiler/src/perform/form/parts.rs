//! Plays the labelled parts in the order that the header gives.

use super::Stretch;
use crate::codes;
use crate::perform::Quarters;
use fife_abc::{Diagnostic, Element, Sheet, Voice};
use std::collections::{BTreeMap, BTreeSet};

pub struct Parts<'a> {
    order: &'a [char],
    /// Where each part starts, in the first voice that labels it.
    shared: BTreeMap<char, Quarters>,
    /// Parts that the next label follows at once, in every voice that has them.
    empty: BTreeSet<char>,
}

impl<'a> Parts<'a> {
    /// None unless there is an order, and all its parts are labelled.
    pub fn ordered(sheet: &'a Sheet, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let order = sheet.part_order()?;
        let mut shared = BTreeMap::new();
        for (label, at) in sheet.voices().flat_map(labels) {
            shared.entry(label).or_insert(at);
        }
        let mut empty: BTreeSet<_> = shared.keys().copied().collect();
        for voice in sheet.voices() {
            let mut labels = labels(voice).peekable();
            while let Some((label, at)) = labels.next() {
                if labels.peek().is_none_or(|&(_, next)| next > at) {
                    empty.remove(&label);
                }
            }
        }
        let Some(missing) = order.value.iter().find(|label| !shared.contains_key(label)) else {
            return Some(Self {
                order: &order.value,
                shared,
                empty,
            });
        };
        let message = format!("no part is labelled {missing}, so this order is not followed");
        let hint = format!("write `P:{missing}` where that part starts");
        diagnostics
            .push(Diagnostic::warning(codes::UNKNOWN_PART, message, order.span).with_hint(hint));
        None
    }

    /// Any music before the first label, and then the parts in order.
    pub fn stretches(&self, voice: Voice) -> impl Iterator<Item = Stretch> {
        let own: Vec<_> = labels(voice).collect();
        let mut starts = self.shared.clone();
        starts.extend(own.iter().rev().copied());
        let mut bounds: Vec<Quarters> = starts
            .values()
            .copied()
            .chain(own.iter().map(|&(_, at)| at))
            .collect();
        bounds.push(voice.length());
        bounds.sort();
        let introduction = Stretch {
            from: Quarters::ZERO,
            to: bounds[0],
        };
        let order = self
            .order
            .iter()
            .filter(|label| !self.empty.contains(label));
        let parts = order.map(move |label| {
            let from = starts[label];
            let next = bounds.get(bounds.partition_point(|&bound| bound <= from));
            Stretch {
                from,
                to: next.copied().unwrap_or(from),
            }
        });
        [introduction].into_iter().chain(parts)
    }
}

fn labels(voice: Voice) -> impl Iterator<Item = (char, Quarters)> {
    voice.events().filter_map(|event| match event.element {
        Element::Part(label) => Some((label, event.at)),
        _ => None,
    })
}
