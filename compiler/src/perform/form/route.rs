//! The map from written time to played time.

use crate::perform::limits::LimitCounter;
use crate::perform::{PlayedNote, Quarters};
use fife_abc::Diagnostic;

/// A run of written time, which holds `from` but not `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub from: Quarters,
    pub to: Quarters,
}

impl Stretch {
    pub fn length(self) -> Quarters {
        self.to - self.from
    }

    pub fn is_empty(self) -> bool {
        self.to <= self.from
    }

    pub fn overlap(self, other: Self) -> Self {
        Self {
            from: self.from.max(other.from),
            to: self.to.min(other.to),
        }
    }

    /// Those of `items`, which are in time order, that start in this stretch.
    pub fn select<T>(self, items: &[T], at: impl Fn(&T) -> Quarters) -> &[T] {
        let items = &items[items.partition_point(|item| at(item) < self.from)..];
        &items[..items.partition_point(|item| at(item) < self.to)]
    }
}

/// The stretches of a voice in the order that they are played.
#[derive(Debug, Default)]
pub struct Route {
    legs: Vec<(Stretch, Quarters)>,
    length: Quarters,
}

impl Route {
    /// Each stretch, with what to add to a written time in it to get the played time.
    pub fn legs(&self) -> impl Iterator<Item = (Stretch, Quarters)> {
        self.legs.iter().copied()
    }

    pub fn length(&self) -> Quarters {
        self.length
    }

    /// Lays notes in written time out in played order and time.
    pub fn unroll<N>(
        &self,
        mut written: Vec<N>,
        budget: &mut LimitCounter,
    ) -> Result<Vec<N>, Diagnostic>
    where
        N: Clone + AsRef<PlayedNote> + AsMut<PlayedNote>,
    {
        // Overlays and graces are listed after the notes that they sound with.
        written.sort_by_key(|note| note.as_ref().start);
        let count = self
            .legs()
            .map(|(stretch, _)| stretch.select(&written, |note| note.as_ref().start).len())
            .sum();
        budget.add(count)?;
        let mut played = Vec::with_capacity(count);
        for (stretch, delay) in self.legs() {
            let notes = stretch.select(&written, |note| note.as_ref().start);
            played.extend(notes.iter().cloned().map(|mut note| {
                note.as_mut().start += delay;
                note
            }));
        }
        Ok(played)
    }
}

impl FromIterator<Stretch> for Route {
    fn from_iter<I: IntoIterator<Item = Stretch>>(stretches: I) -> Self {
        let mut route = Self::default();
        for stretch in stretches.into_iter().filter(|stretch| !stretch.is_empty()) {
            match route.legs.last_mut() {
                Some((last, _)) if last.to == stretch.from => last.to = stretch.to,
                _ => route.legs.push((stretch, route.length - stretch.from)),
            }
            route.length += stretch.length();
        }
        route
    }
}
