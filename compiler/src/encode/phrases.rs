//! Replaces repeated passages of a stream, at any transposition, by calls to their earlier bytes.
//!
//! This is LZ77 with hash chains and lazy matching, as in DEFLATE, but the player needs no window
//! in RAM: it executes the earlier bytes in place. A phrase must therefore consist of whole items.
//! It may contain calls itself, up to `MAX_CALL_DEPTH`.

use std::ops::Range;

use fife_player::format::op::{self, MAX_CALL_DEPTH, MIN_PHRASE_BYTES, NOTE_FULL, SHORT_CALL};

use super::codebook::Codebook;
use super::match_index::{Comparison, MatchIndex};
use super::tokens::Token;
use super::wire::WritePostcard;

/// How many of the most recent items with the same pair key are tried as the start of a phrase. The
/// limit keeps the search linear.
const MAX_CANDIDATES: usize = 48;
/// The size of a call in its shortest form.
const MIN_CALL_BYTES: usize = 2;

/// One operation of the finished stream.
#[derive(Clone, Copy, Debug)]
pub(super) enum StreamItem {
    /// The token at this index, written out.
    Literal(usize),
    Call(Call),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    /// The phrase's size in bytes.
    length: u32,
    /// The bytes between the end of the phrase and the call.
    gap: u16,
    /// The transposition in semitones, modulo 256.
    shift: u8,
    /// How many times the phrase is played.
    times: u8,
}

impl StreamItem {
    /// The index of a literal's token.
    pub fn literal(self) -> Option<usize> {
        match self {
            Self::Literal(index) => Some(index),
            Self::Call(_) => None,
        }
    }

    pub fn write(self, tokens: &[Token], codebook: &Codebook, out: &mut Vec<u8>) {
        match self {
            Self::Literal(index) => codebook.write(&tokens[index], out),
            Self::Call(call) => match call.short_code() {
                Some(code) => out.extend([code, call.gap as u8]),
                None if call.is_extended() => out.write_value(&(
                    op::CALL_EXTENDED,
                    call.length,
                    call.gap,
                    call.shift,
                    call.times,
                )),
                None => out.write_value(&(op::CALL, call.length, call.gap)),
            },
        }
    }
}

impl Call {
    /// Whether the call transposes or repeats its phrase, and so needs `CALL_EXTENDED`.
    fn is_extended(self) -> bool {
        (self.shift, self.times) != (0, 1)
    }

    /// The opcode of the two-byte form, if the phrase is short and near enough for it.
    fn short_code(self) -> Option<u8> {
        let code = self.length.checked_sub(MIN_PHRASE_BYTES)? + u32::from(SHORT_CALL);
        (code < u32::from(NOTE_FULL) && self.gap < 256 && !self.is_extended()).then_some(code as u8)
    }

    /// The number of bytes that the call is written in.
    fn size(self) -> usize {
        let varint = |value: u32| value.max(1).ilog2() as usize / 7 + 1;
        match self.short_code() {
            Some(_) => MIN_CALL_BYTES,
            None => {
                1 + varint(self.length)
                    + varint(self.gap.into())
                    + 2 * usize::from(self.is_extended())
            }
        }
    }
}

/// Where an item begins, as a token index and as a byte offset in the output.
#[derive(Clone, Copy)]
struct ItemPosition {
    token: usize,
    byte: usize,
    /// How deeply its calls nest: 0 for a literal.
    depth: usize,
    /// The next link of the hash chain: the previous item with the same pair key.
    previous_in_chain: Option<u32>,
}

/// A call that could replace the next `tokens` tokens.
struct Match {
    call: Call,
    tokens: usize,
    /// The items that make up the phrase.
    items: Range<usize>,
    /// The size of those tokens as literals, less the size of the call.
    saving: usize,
}

/// Covers the tokens with literals and calls, greedily from the start. `offsets` comes from
/// [`Codebook::literal_offsets`].
pub(super) fn find(match_index: &MatchIndex, offsets: &[usize]) -> Vec<StreamItem> {
    let offset_count = offsets.len();
    let mut matcher = PhraseMatcher {
        match_index,
        offsets,
        positions: Vec::with_capacity(offset_count),
        chain_heads: vec![None; offset_count],
    };
    matcher.positions.push(ItemPosition {
        token: 0,
        byte: 0,
        depth: 0,
        previous_in_chain: None,
    });
    let mut items = Vec::with_capacity(offset_count);
    loop {
        let here = matcher.next_position();
        if here.token + 1 == offset_count {
            return items;
        }
        let literal = matcher.literal_size(here.token, 1);
        // Lazy matching: write a literal if the match at the next token saves more than this one.
        let found = matcher.best_match(here.token, here.byte, 1).filter(|now| {
            let better = matcher.best_match(here.token + 1, here.byte + literal, now.saving + 1);
            better.is_none()
        });
        items.push(match found {
            Some(found) => {
                let called = matcher.positions[found.items].iter();
                let depth = called.map(|item| item.depth + 1).max().unwrap_or(1);
                matcher.push(found.tokens, found.call.size(), depth);
                StreamItem::Call(found.call)
            }
            None => {
                matcher.push(1, literal, 0);
                StreamItem::Literal(here.token)
            }
        });
    }
}

struct PhraseMatcher<'a> {
    match_index: &'a MatchIndex,
    offsets: &'a [usize],
    /// The position of each item so far, and last that of the next item.
    positions: Vec<ItemPosition>,
    /// The heads of the hash chains: for each pair key, the last item that begins with it.
    chain_heads: Vec<Option<u32>>,
}

impl PhraseMatcher<'_> {
    fn next_position(&self) -> ItemPosition {
        self.positions[self.positions.len() - 1]
    }

    fn literal_size(&self, token: usize, count: usize) -> usize {
        self.offsets[token + count] - self.offsets[token]
    }

    /// Records an item that covers `tokens` tokens in `bytes` bytes, and links it into its chain.
    #[inline]
    fn push(&mut self, tokens: usize, bytes: usize, depth: usize) {
        let index = self.positions.len() - 1;
        let here = self.next_position();
        self.positions[index].depth = depth;
        self.positions[index].previous_in_chain =
            self.chain_heads[self.match_index.pair_key(here.token)].replace(index as u32);
        self.positions.push(ItemPosition {
            token: here.token + tokens,
            byte: here.byte + bytes,
            depth: 0,
            previous_in_chain: None,
        });
    }

    /// Finds the call, to be written at offset `byte`, that saves the most on the tokens from index
    /// `token` on, if that is at least `min_saving` bytes. Among equal calls it takes the latest start,
    /// and then the shortest phrase.
    fn best_match(&self, token: usize, byte: usize, mut min_saving: usize) -> Option<Match> {
        let mut best: Option<Match> = None;
        // The fewest tokens that a call must replace to save more than `best`.
        let mut min_tokens = 1;
        let candidates = std::iter::successors(
            self.chain_heads[self.match_index.pair_key(token)],
            |&item| self.positions[item as usize].previous_in_chain,
        );
        let mut is_min_tokens_stale = true;
        for first in candidates.take(MAX_CANDIDATES).map(|item| item as usize) {
            if std::mem::take(&mut is_min_tokens_stale) {
                let min_end = self.offsets[token] + min_saving + MIN_CALL_BYTES;
                while (self.offsets.get(token + min_tokens)).is_some_and(|&end| end < min_end) {
                    min_tokens += 1;
                }
            }
            let start = self.positions[first].token;
            let comparison = self.match_index.compare(start, token);
            // Most candidates fail at the last of those tokens. One that is too near may repeat instead.
            if start + min_tokens <= token && !comparison.agrees_at(min_tokens - 1) {
                continue;
            }
            if let Some(better) = self.best_phrase(first, &comparison, token, byte, min_saving) {
                min_saving = better.saving + 1;
                is_min_tokens_stale = true;
                best = Some(better);
            }
        }
        best
    }

    /// The best call of a phrase that starts with item `first`, if one saves at least `min_saving`.
    fn best_phrase(
        &self,
        first: usize,
        comparison: &Comparison,
        token: usize,
        byte: usize,
        mut min_saving: usize,
    ) -> Option<Match> {
        let start = self.positions[first];
        let matching = self.positions[first..].windows(2).take_while(|pair| {
            let mut offsets = pair[0].token - start.token..pair[1].token - start.token;
            pair[0].depth < MAX_CALL_DEPTH && offsets.all(|offset| comparison.agrees_at(offset))
        });
        let mut best = None;
        // A shorter phrase can win only by a shorter form of call, so start with the longest.
        for last in (first + 1..first + 1 + matching.count()).rev() {
            let end = self.positions[last];
            let tokens = end.token - start.token;
            // Only a phrase that ends right here is tried with a repeat count. Any other phrase is
            // in that position once it has been called.
            let may_repeat = end.token == token;
            if !may_repeat && self.literal_size(token, tokens) < min_saving + MIN_CALL_BYTES {
                break;
            }
            let Ok(gap) = u16::try_from(byte - end.byte) else {
                break;
            };
            let mut call = Call {
                length: (end.byte - start.byte) as u32,
                gap,
                shift: comparison.shift(tokens),
                times: 1,
            };
            // More repeats must save more, where a shorter phrase need only save as much.
            let mut min_for_repeat = min_saving;
            loop {
                let replaced = tokens * usize::from(call.times);
                let saving = self
                    .literal_size(token, replaced)
                    .saturating_sub(call.size());
                if saving >= min_for_repeat {
                    min_saving = saving;
                    min_for_repeat = saving + 1;
                    best = Some(Match {
                        call,
                        tokens: replaced,
                        items: first..last,
                        saving,
                    });
                }
                let repeats = || {
                    let next = self.match_index.compare(start.token, token + replaced);
                    (0..tokens).all(|offset| next.agrees_at(offset))
                        && next.shift(tokens) == call.shift
                };
                if !may_repeat || call.times == u8::MAX || !repeats() {
                    break;
                }
                call.times += 1;
            }
        }
        best
    }
}
