//! An index of a stream's tokens that ignores transposition, so that the phrase search can compare
//! integers rather than tokens.

use super::classes::{Member, Numbering};

/// What follows the last token. It matches no token, since the limit on notes keeps a stream
/// far below 2^28 classes. Two classes and an interval therefore fit in 64 bits.
const END: Member = Member {
    class: (1 << 28) - 1,
    key: None,
};

pub(super) struct MatchIndex {
    /// One for each token, and one for the end.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    class: u32,
    /// A note's key, and its interval from the previous note, modulo 256. Zero for other tokens.
    key: u8,
    interval: u8,
    /// A number that identifies the classes of this token and the next, and the interval between
    /// them. A phrase can match only where this number is the same.
    pair_key: u32,
    /// The index of the first note from here on, or of the end.
    next_note: u32,
}

impl MatchIndex {
    pub fn of(members: &[Member]) -> Self {
        let mut pairs = Numbering::new();
        let mut previous_key = 0;
        let mut entries = Vec::with_capacity(members.len() + 1);
        entries.extend((0..members.len() as u32 + 1).map(|at| {
            let member = |at: u32| members.get(at as usize).copied().unwrap_or(END);
            let (first, second) = (member(at), member(at + 1));
            let step = (first.key.zip(second.key)).map_or(0, |(from, to)| to.wrapping_sub(from));
            let pair =
                u64::from(first.class) << 36 | u64::from(second.class) << 8 | u64::from(step);
            let interval = first.key.map_or(0, |key| key.wrapping_sub(previous_key));
            previous_key = first.key.unwrap_or(previous_key);
            Entry {
                class: first.class,
                key: first.key.unwrap_or(0),
                interval,
                pair_key: pairs.number(pair, at),
                next_note: at,
            }
        }));
        let mut next_note = members.len() as u32;
        for (entry, member) in entries.iter_mut().zip(members).rev() {
            if member.key.is_some() {
                next_note = entry.next_note;
            }
            entry.next_note = next_note;
        }
        Self { entries }
    }

    /// The pair key at index `token`. It is at most the number of tokens, so it can index a table.
    #[inline]
    pub fn pair_key(&self, token: usize) -> usize {
        self.entries[token].pair_key as usize
    }

    /// Prepares to compare the tokens from index `source` on with those from the later index `target` on.
    #[inline]
    pub fn compare(&self, source: usize, target: usize) -> Comparison<'_> {
        Comparison {
            source: &self.entries[source..],
            target: &self.entries[target..],
            first_note: self.entries[target].next_note as usize - target,
        }
    }
}

/// Two passages of a stream. One repeats the other, at some transposition, for as long as their
/// classes are equal, and so are the intervals after the first note.
pub(super) struct Comparison<'a> {
    source: &'a [Entry],
    target: &'a [Entry],
    /// The offset of the target's first note.
    first_note: usize,
}

impl Comparison<'_> {
    /// Whether the passages agree at this offset from their starts.
    #[inline]
    pub fn agrees_at(&self, offset: usize) -> bool {
        let (Some(old), Some(new)) = (self.source.get(offset), self.target.get(offset)) else {
            return false;
        };
        old.class == new.class && (old.interval == new.interval || offset == self.first_note)
    }

    /// The transposition in semitones, modulo 256, of passages that agree for `tokens` tokens.
    #[inline]
    pub fn shift(&self, tokens: usize) -> u8 {
        if self.first_note < tokens {
            let [from, to] = [self.source, self.target].map(|it| it[self.first_note].key);
            to.wrapping_sub(from)
        } else {
            0
        }
    }
}
