//! Pairs the items of two lists by a series of keys.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// A greedy one-to-one matching of old items with new ones. Try the most reliable key first, since
/// a pair is never undone.
///
/// Public only for `bin/fife/pairing.rs`; not part of the API.
#[derive(Debug)]
pub struct Matching<'a, T> {
    old: &'a [T],
    new: &'a [T],
    /// For each old item, whether it has a partner.
    is_paired: Vec<bool>,
    /// For each new item, the index of its old partner.
    partners: Vec<Option<usize>>,
}

impl<'a, T> Matching<'a, T> {
    /// Starts with no pairs.
    pub fn new(old: &'a [T], new: &'a [T]) -> Self {
        Self {
            old,
            new,
            is_paired: vec![false; old.len()],
            partners: vec![None; new.len()],
        }
    }

    /// Pairs the unpaired items that have equal keys, in list order. A key of None matches nothing.
    pub fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&T) -> Option<K>) {
        let mut candidates = HashMap::<K, VecDeque<usize>>::new();
        for index in self.unpaired_old() {
            if let Some(key) = key(&self.old[index]) {
                candidates.entry(key).or_default().push_back(index);
            }
        }
        for (item, partner) in self.new.iter().zip(&mut self.partners) {
            if partner.is_none()
                && let Some(index) = key(item).and_then(|key| candidates.get_mut(&key)?.pop_front())
            {
                *partner = Some(index);
                self.is_paired[index] = true;
            }
        }
    }

    /// For each new item, the index of its old partner.
    pub fn partners(&self) -> &[Option<usize>] {
        &self.partners
    }

    /// The indices of the old items that have no partner.
    pub fn unpaired_old(&self) -> impl Iterator<Item = usize> {
        (0..self.old.len()).filter(|&index| !self.is_paired[index])
    }
}

/// The indices of one note, bar or stream in the two versions.
#[derive(Clone, Copy)]
pub struct Pair {
    pub old: usize,
    pub new: usize,
}
