//! An index of a stream's tokens that ignores transposition, so that the phrase search can compare
//! integers rather than tokens.

use std::hash::Hash;
use std::ops::Range;

use fife_player::format::op::NoteTemplate;
use foldhash::HashMap;

use super::tokens::Token;

pub(super) struct MatchIndex {
    /// For each token, its class and, for a note, its key. Two tokens have the same class if they
    /// are equal apart from their keys.
    token_classes: Vec<(u32, Option<u8>)>,
    /// For each token and for the end, a number that identifies the classes of that token and the
    /// next, and the interval between them. A phrase can match only where this number is the same.
    pair_keys: Vec<u32>,
}

impl MatchIndex {
    pub fn of(tokens: &[Token]) -> Self {
        #[derive(PartialEq, Eq, Hash)]
        enum Class<'a> {
            Note(&'a NoteTemplate),
            Other(&'a Token),
        }
        let token_classes = intern_all(tokens.iter().map(|token| match token {
            Token::Note { template, .. } => Class::Note(template),
            other => Class::Other(other),
        }));
        let key = |token: &Token| {
            if let Token::Note { key, .. } = token {
                Some(*key)
            } else {
                None
            }
        };
        let token_classes: Vec<_> = token_classes.zip(tokens.iter().map(key)).collect();
        let pair_keys = intern_all((0..=token_classes.len()).map(|at| {
            let [(first, from), (second, to)] =
                [at, at + 1].map(|at| token_classes.get(at).copied().unwrap_or((u32::MAX, None)));
            (
                first,
                second,
                from.zip(to).map_or(0, |(from, to)| to.wrapping_sub(from)),
            )
        }));
        Self {
            pair_keys: pair_keys.collect(),
            token_classes,
        }
    }

    /// The pair key at index `token`. It is at most the number of tokens, so it can index a table.
    pub fn pair_key(&self, token: usize) -> usize {
        self.pair_keys[token] as usize
    }

    /// Whether the tokens of `source` occur again at index `at`, transposed by `shift` semitones
    /// (modulo 256). If `shift` is `None`, the first note sets it.
    #[inline]
    pub fn matches_at(&self, source: Range<usize>, at: usize, shift: &mut Option<u8>) -> bool {
        let Some(later) = self.token_classes.get(at..at + source.len()) else {
            return false;
        };
        self.token_classes[source].iter().zip(later).all(
            |(&(class, key), &(new_class, new_key))| {
                let interval = key
                    .zip(new_key)
                    .map(|(key, new_key)| new_key.wrapping_sub(key));
                class == new_class
                    && interval.is_none_or(|interval| *shift.get_or_insert(interval) == interval)
            },
        )
    }
}

/// Numbers the distinct items from 0 in order of appearance, and yields each item's number.
fn intern_all<T: Hash + Eq>(items: impl Iterator<Item = T>) -> impl Iterator<Item = u32> {
    let mut known = HashMap::with_capacity_and_hasher(128, Default::default());
    items.map(move |item| {
        let next = known.len() as u32;
        *known.entry(item).or_insert(next)
    })
}
