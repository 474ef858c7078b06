//! Sorting in little code: a stable sort that all its callers share.
//!
//! The standard sort is compiled again for each element type and comparison, at about 4 KB a time.
//! Over the whole compiler, that is a fifth of its WebAssembly. These methods sort a list of indexes
//! through a `dyn` comparison instead, and then move the elements. The few sorts that show in a
//! profile use the standard one.

use std::cmp::Ordering;

pub(crate) trait CompactSort<T> {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn compact_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.compact_sort_by(|one, other| key(one).cmp(&key(other)));
    }

    fn compact_sort(&mut self)
    where
        T: Ord,
    {
        self.compact_sort_by(T::cmp);
    }
}

impl<T> CompactSort<T> for [T] {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        // Most lists of notes and signs are in order already.
        if self.is_sorted_by(|one, next| compare(one, next).is_le()) {
            return;
        }
        let order = sorted_indexes(self.len(), &|one, other| compare(&self[one], &self[other]));
        permute(order, &mut |one, other| self.swap(one, other));
    }
}

pub(crate) trait CollectByInsertion: Iterator + Sized {
    /// As `collect`, for a `BTreeSet` or a `BTreeMap`, whose own way sorts the items first.
    fn collect_by_insertion<C>(self) -> C
    where
        C: Default + Extend<Self::Item> + IntoIterator<Item = Self::Item>,
    {
        let mut collection = C::default();
        collection.extend(self);
        collection
    }
}

impl<I: Iterator> CollectByInsertion for I {}

fn sorted_indexes(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..len).collect();
    order.sort_by(|&one, &other| compare(one, other));
    order
}

/// Brings the element at `order[place]` to each place, by following each cycle of the permutation.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            // A place that is done points at itself.
            let source = std::mem::replace(&mut order[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::CompactSort;

    proptest::proptest! {
        #[test]
        fn it_gives_the_order_of_the_standard_stable_sort(mut pairs: Vec<(u8, u16)>) {
            let mut expected = pairs.clone();
            expected.sort_by_key(|pair| pair.0 % 8);
            pairs.compact_sort_by_key(|pair| pair.0 % 8);
            assert_eq!(pairs, expected);
        }
    }
}
