//! Numbers a stream's tokens by kind, so that the search for phrases compares them quickly.

use std::hash::Hash;
use std::ops::Range;

use foldhash::HashMap;

use super::tokens::Token;

pub(super) struct Likeness {
    /// For each token: a number that tokens share if only their keys differ, and a note's key.
    kinds: Vec<(u32, Option<u8>)>,
    /// For each token and the end: a number for it and the next, which transposing does not change.
    openings: Vec<u32>,
}

impl Likeness {
    pub fn of(tokens: &[Token]) -> Self {
        let kinds = numbered(tokens.iter().map(|token| match token {
            Token::Note { template, .. } => Ok(template),
            other => Err(other),
        }));
        let key = |token: &Token| {
            if let Token::Note { key, .. } = token {
                Some(*key)
            } else {
                None
            }
        };
        let kinds: Vec<_> = kinds.zip(tokens.iter().map(key)).collect();
        let openings = numbered((0..=kinds.len()).map(|at| {
            let [(first, from), (second, to)] =
                [at, at + 1].map(|at| kinds.get(at).copied().unwrap_or((u32::MAX, None)));
            (
                first,
                second,
                from.zip(to).map_or(0, |(from, to)| to.wrapping_sub(from)),
            )
        }));
        Self {
            openings: openings.collect(),
            kinds,
        }
    }

    /// It is no more than the number of tokens.
    pub fn opening(&self, token: usize) -> usize {
        self.openings[token] as usize
    }

    /// Whether the tokens of `source` come again at `at`. The first note fixes `shift`.
    #[inline]
    pub fn repeats(&self, source: Range<usize>, at: usize, shift: &mut Option<u8>) -> bool {
        let Some(later) = self.kinds.get(at..at + source.len()) else {
            return false;
        };
        self.kinds[source]
            .iter()
            .zip(later)
            .all(|(&(kind, key), &(new_kind, new_key))| {
                let interval = key
                    .zip(new_key)
                    .map(|(key, new_key)| new_key.wrapping_sub(key));
                kind == new_kind
                    && interval.is_none_or(|interval| *shift.get_or_insert(interval) == interval)
            })
    }
}

/// Gives equal items equal numbers, from 0.
fn numbered<T: Hash + Eq>(items: impl Iterator<Item = T>) -> impl Iterator<Item = u32> {
    let mut known = HashMap::with_capacity_and_hasher(128, Default::default());
    items.map(move |item| {
        let next = known.len() as u32;
        *known.entry(item).or_insert(next)
    })
}
