//! Replaces what a stream has said before, at any pitch, by calls to the earlier bytes.

use fife_player::format::op::{self, MAX_CALL_DEPTH, MIN_PHRASE_BYTES, NOTE_FULL, SHORT_CALL};

use super::codebook::Codebook;
use super::likeness::Likeness;
use super::tokens::Token;
use super::wire::Wire;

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
                    op::CALL_EXTENDED,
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
        let code = self.length.checked_sub(MIN_PHRASE_BYTES)? + u32::from(SHORT_CALL);
        (code < u32::from(NOTE_FULL) && self.gap < 256 && !self.is_varied()).then_some(code as u8)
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
    /// The item before it that opens alike.
    earlier: Option<u32>,
}

#[derive(Clone, Copy)]
struct Match {
    call: Call,
    tokens: usize,
    depth: usize,
    /// The bytes that it spares, less its own.
    saving: usize,
}

/// Where each token would begin if all were written out, and where the last would end.
pub(super) fn offsets(tokens: &[Token], codebook: &Codebook) -> Vec<usize> {
    let mut bytes = Vec::with_capacity(2 * tokens.len());
    let ends = tokens.iter().map(|token| {
        codebook.write(token, &mut bytes);
        bytes.len()
    });
    std::iter::once(0).chain(ends).collect()
}

pub(super) fn find(likeness: &Likeness, offsets: &[usize]) -> Vec<Item> {
    let room = offsets.len();
    let mut search = Search {
        likeness,
        offsets,
        places: Vec::with_capacity(room),
        latest: vec![None; room],
    };
    search.places.push(Place {
        token: 0,
        byte: 0,
        depth: 0,
        earlier: None,
    });
    let mut items = Vec::with_capacity(room);
    loop {
        let here = search.here();
        if here.token + 1 == room {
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
    likeness: &'a Likeness,
    offsets: &'a [usize],
    /// Of each item so far, and of the next.
    places: Vec<Place>,
    /// The last item that begins with each opening.
    latest: Vec<Option<u32>>,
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
        self.places[index].earlier =
            self.latest[self.likeness.opening(here.token)].replace(index as u32);
        self.places.push(Place {
            token: here.token + tokens,
            byte: here.byte + bytes,
            depth: 0,
            earlier: None,
        });
    }

    /// The call at `byte` that saves the most on the tokens from `token` on.
    fn best(&self, token: usize, byte: usize) -> Option<Match> {
        let mut best: Option<Match> = None;
        let candidates =
            std::iter::successors(self.latest[self.likeness.opening(token)], |&item| {
                self.places[item as usize].earlier
            });
        for first in candidates.take(CANDIDATES).map(|item| item as usize) {
            let start = self.places[first];
            let (mut shift, mut depth) = (None, 0);
            for pair in self.places[first..].windows(2) {
                let (item, end) = (pair[0], pair[1]);
                depth = depth.max(item.depth + 1);
                let at = token + item.token - start.token;
                if depth > MAX_CALL_DEPTH
                    || !self.likeness.repeats(item.token..end.token, at, &mut shift)
                {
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
                    if !again
                        || !self.likeness.repeats(
                            start.token..end.token,
                            token + tokens,
                            &mut shift,
                        )
                    {
                        break;
                    }
                    call.times += 1;
                }
            }
        }
        best
    }
}
