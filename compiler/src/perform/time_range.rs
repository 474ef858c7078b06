//! A range of musical time.

use super::performance::Quarters;

/// The time from `start` up to, but not including, `end`. Unlike `Range`, it is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeRange {
    pub start: Quarters,
    pub end: Quarters,
}

impl TimeRange {
    pub fn new(start: Quarters, end: Quarters) -> Self {
        Self { start, end }
    }

    /// Negative if the range ends before it starts.
    #[inline]
    pub fn length(self) -> Quarters {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    /// Whether `start <= time < end`.
    pub fn contains(self, time: Quarters) -> bool {
        self.start <= time && time < self.end
    }

    /// Whether `start < time <= end`. This is the test for a sign such as `:|` or D.C., which
    /// belongs to the music before it.
    pub fn contains_closing(self, time: Quarters) -> bool {
        self.start < time && time <= self.end
    }

    /// The time that both ranges cover, which is empty if they do not overlap.
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    /// The items whose time lies in this range. `items` must be sorted by `time_of`.
    pub fn select<T>(self, items: &[T], time_of: impl Fn(&T) -> Quarters) -> &[T] {
        let items = &items[items.partition_point(|item| time_of(item) < self.start)..];
        &items[..items.partition_point(|item| time_of(item) < self.end)]
    }
}
