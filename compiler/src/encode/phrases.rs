//! Replaces what a stream has said before, at any pitch, by calls to the earlier bytes.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use fife_player::format::op::{self, MAX_CALL_DEPTH, SHORT_CALL, SHORTEST_PHRASE, SPELLED_NOTE};

use super::codebook::Codebook;
use super::tokens::Token;
use super::wire::Wire;

/// A phrase is looked up by this many tokens at its start.
const OPENING: usize = 2;
/// Only the latest places that open alike are tried, which keeps the search linear.
const CANDIDATES: usize = 48;

/// One operation of the finished stream.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    /// The token at this index, written out.
    Literal(usize),
    Call(Call),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    /// The phrase's bytes, and the bytes between it and the call.
    length: u32,
    gap: u16,
    /// Semitones, modulo 256.
    shift: u8,
    times: u8,
}

impl Item {
    pub fn literal(self, tokens: &[Token]) -> Option<&Token> {
        match self {
            Self::Literal(index) => Some(&tokens[index]),
            Self::Call(_) => None,
        }
    }

    pub fn write(self, tokens: &[Token], codebook: &Codebook, out: &mut Vec<u8>) {
        match self {
            Self::Literal(index) => codebook.write(&tokens[index], out),
            Self::Call(call) => match call.short_code() {
                Some(code) => out.extend([code, call.gap as u8]),
                None if call.is_varied() => out.value(&(
                    op::VARIED_CALL,
                    call.length,
                    call.gap,
                    call.shift,
                    call.times,
                )),
                None => out.value(&(op::CALL, call.length, call.gap)),
            },
        }
    }
}

impl Call {
    fn is_varied(self) -> bool {
        (self.shift, self.times) != (0, 1)
    }

    fn short_code(self) -> Option<u8> {
        let code = self.length.checked_sub(SHORTEST_PHRASE)? + u32::from(SHORT_CALL);
        (code < u32::from(SPELLED_NOTE) && self.gap < 256 && !self.is_varied())
            .then_some(code as u8)
    }

    fn size(self) -> usize {
        let varint = |value: u32| value.max(1).ilog2() as usize / 7 + 1;
        match self.short_code() {
            Some(_) => 2,
            None => {
                1 + varint(self.length)
                    + varint(self.gap.into())
                    + 2 * usize::from(self.is_varied())
            }
        }
    }
}

/// Where an item begins, and how deep its calls go.
#[derive(Clone, Copy)]
struct Place {
    token: usize,
    byte: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Match {
    call: Call,
    tokens: usize,
    depth: usize,
    /// The bytes that it spares, less its own.
    saving: usize,
}

pub(super) fn find(tokens: &[Token], codebook: &Codebook) -> Vec<Item> {
    let (mut bytes, mut offsets) = (Vec::new(), vec![0]);
    for token in tokens {
        codebook.write(token, &mut bytes);
        offsets.push(bytes.len());
    }
    let start = Place {
        token: 0,
        byte: 0,
        depth: 0,
    };
    let mut search = Search {
        tokens,
        offsets,
        places: vec![start],
        openings: HashMap::new(),
    };
    let mut items = Vec::new();
    loop {
        let here = search.here();
        if here.token == tokens.len() {
            return items;
        }
        let literal = search.literal_size(here.token, 1);
        // Writing one token out may bring a better phrase into reach.
        let found = search.best(here.token, here.byte).filter(|now| {
            search
                .best(here.token + 1, here.byte + literal)
                .is_none_or(|next| next.saving <= now.saving)
        });
        match found {
            Some(found) => search.push(found.tokens, found.call.size(), found.depth),
            None => search.push(1, literal, 0),
        }
        items.push(found.map_or(Item::Literal(here.token), |found| Item::Call(found.call)));
    }
}

struct Search<'a> {
    tokens: &'a [Token],
    /// Where each token would begin if all were written out.
    offsets: Vec<usize>,
    /// Of each item so far, and of the next.
    places: Vec<Place>,
    /// The items that begin with each opening.
    openings: HashMap<u64, Vec<usize>>,
}

impl Search<'_> {
    fn here(&self) -> Place {
        self.places[self.places.len() - 1]
    }

    fn literal_size(&self, token: usize, count: usize) -> usize {
        self.offsets[token + count] - self.offsets[token]
    }

    fn push(&mut self, tokens: usize, bytes: usize, depth: usize) {
        let (index, here) = (self.places.len() - 1, self.here());
        self.places[index].depth = depth;
        self.openings
            .entry(self.opening(here.token))
            .or_default()
            .push(index);
        self.places.push(Place {
            token: here.token + tokens,
            byte: here.byte + bytes,
            depth: 0,
        });
    }

    /// A digest of the tokens at `token` that transposing them does not change.
    fn opening(&self, token: usize) -> u64 {
        let (mut hasher, mut first) = (DefaultHasher::new(), None);
        for token in self.tokens.iter().skip(token).take(OPENING) {
            match token {
                Token::Note { key, shape } => {
                    (key.wrapping_sub(*first.get_or_insert(*key)), shape).hash(&mut hasher)
                }
                other => other.hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    /// The call at `byte` that saves the most on the tokens from `token` on.
    fn best(&self, token: usize, byte: usize) -> Option<Match> {
        let mut best: Option<Match> = None;
        for &first in self
            .openings
            .get(&self.opening(token))?
            .iter()
            .rev()
            .take(CANDIDATES)
        {
            let start = self.places[first];
            let (mut shift, mut depth) = (None, 0);
            for pair in self.places[first..].windows(2) {
                let (item, end) = (pair[0], pair[1]);
                depth = depth.max(item.depth + 1);
                let at = token + item.token - start.token;
                if depth > MAX_CALL_DEPTH || !self.repeats(item.token..end.token, at, &mut shift) {
                    break;
                }
                let Ok(gap) = u16::try_from(byte - end.byte) else {
                    continue;
                };
                let span = end.token - start.token;
                let mut call = Call {
                    length: (end.byte - start.byte) as u32,
                    gap,
                    shift: shift.unwrap_or(0),
                    times: 1,
                };
                loop {
                    let tokens = span * usize::from(call.times);
                    let saving = self.literal_size(token, tokens).saturating_sub(call.size());
                    if saving > best.map_or(0, |best| best.saving) {
                        best = Some(Match {
                            call,
                            tokens,
                            depth,
                            saving,
                        });
                    }
                    // Only the phrase just before is tried several times over: any other soon becomes it.
                    let again = end.token == token && call.times < u8::MAX;
                    if !again || !self.repeats(start.token..end.token, token + tokens, &mut shift) {
                        break;
                    }
                    call.times += 1;
                }
            }
        }
        best
    }

    /// Whether the tokens of `source` come again at `at`. The first note fixes `shift`.
    fn repeats(&self, source: std::ops::Range<usize>, at: usize, shift: &mut Option<u8>) -> bool {
        let Some(later) = self.tokens.get(at..at + source.len()) else {
            return false;
        };
        self.tokens[source]
            .iter()
            .zip(later)
            .all(|pair| match pair {
                (
                    Token::Note { key, shape },
                    Token::Note {
                        key: new_key,
                        shape: new_shape,
                    },
                ) => {
                    let interval = new_key.wrapping_sub(*key);
                    shape == new_shape && *shift.get_or_insert(interval) == interval
                }
                (earlier, later) => earlier == later,
            })
    }
}
