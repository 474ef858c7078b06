//! The map from written time to played time.

use fife_abc::Diagnostic;

use crate::perform::curve::Curve;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{PlayedNote, Quarters};
use crate::perform::time_range::TimeRange;
use crate::sort::CompactSort;

/// The written ranges of a voice, in the order that they are played. Collect one from
/// [`TimeRange`]s: empty ranges are dropped, and ranges that adjoin are merged.
#[derive(Debug, Default)]
pub struct PlayOrder {
    segments: Vec<PlaySegment>,
    length: Quarters,
}

/// A run of music that is played straight through, between two jumps.
#[derive(Clone, Copy, Debug)]
pub struct PlaySegment {
    /// The music, in written time. Never empty.
    pub range: TimeRange,
    /// What to add to a written time in `range` to get the played time.
    pub offset: Quarters,
}

impl PlayOrder {
    pub fn segments(&self) -> impl Iterator<Item = PlaySegment> {
        self.segments.iter().copied()
    }

    /// The played length of the voice.
    pub fn length(&self) -> Quarters {
        self.length
    }

    /// The [offset](PlaySegment::offset) of the music that is heard at the `played` time.
    pub fn offset_at(&self, played: Quarters) -> Quarters {
        let started = (self.segments).partition_point(|it| it.range.start + it.offset <= played);
        (self.segments[..started].last()).map_or(Quarters::ZERO, |segment| segment.offset)
    }

    /// A curve of written time in played time. It steps at each jump, to the value written there.
    pub fn unroll_curve(
        &self,
        written: &Curve,
        points: &mut LimitCounter,
    ) -> Result<Curve, Diagnostic> {
        let mut played = Curve::default();
        for PlaySegment { range, offset } in self.segments() {
            let part = written.window(range.start, range.length());
            points.add(part.points().len())?;
            for point in part.points() {
                played.line_to(point.at + range.start + offset, point.value);
            }
        }
        Ok(played)
    }

    /// Copies each written note to every played time at which its start is reached. The result is
    /// sorted by start.
    pub fn unroll<N>(
        &self,
        mut written: Vec<N>,
        counter: &mut LimitCounter,
    ) -> Result<Vec<N>, Diagnostic>
    where
        N: Clone + AsRef<PlayedNote> + AsMut<PlayedNote>,
    {
        let start_of = |note: &N| note.as_ref().start;
        // Overlays and grace notes are listed after the notes that they sound with.
        written.compact_sort_by_key(start_of);
        let count = self
            .segments()
            .map(|segment| segment.range.select(&written, start_of).len())
            .sum();
        counter.add(count)?;
        let mut played = Vec::with_capacity(count);
        for segment in self.segments() {
            let notes = segment.range.select(&written, start_of);
            played.extend(notes.iter().cloned().map(|mut note| {
                note.as_mut().start += segment.offset;
                note
            }));
        }
        Ok(played)
    }
}

impl FromIterator<TimeRange> for PlayOrder {
    fn from_iter<I: IntoIterator<Item = TimeRange>>(ranges: I) -> Self {
        let mut order = Self::default();
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            match order.segments.last_mut() {
                Some(last) if last.range.end == range.start => last.range.end = range.end,
                _ => order.segments.push(PlaySegment {
                    range,
                    offset: order.length - range.start,
                }),
            }
            order.length += range.length();
        }
        order
    }
}
