//! Gives a stream's commonest notes one byte each, and writes tokens.

use std::cmp::Reverse;

use fife_player::Ticks;
use fife_player::format::op::{self, KEYED_NOTE, MAX_SHAPES, Shape};

use foldhash::HashMap;

use super::tokens::Token;
use super::wire::Wire;
use crate::perform::Mark;

const CODES: usize = KEYED_NOTE as usize;

pub(super) struct Codebook {
    /// The commonest first.
    shapes: Vec<Shape>,
    /// One-byte notes have the keys from `base + 1` to `base + span - 1`.
    base: u8,
    span: u8,
}

impl Codebook {
    /// The codebook that writes these tokens in the fewest bytes.
    pub fn fit<'a>(tokens: impl Iterator<Item = &'a Token>) -> Self {
        // For each shape, the keys that it is used with. A rest has none.
        let mut uses: HashMap<Shape, Vec<Option<u8>>> = HashMap::default();
        for token in tokens {
            match *token {
                Token::Note { key, shape } => uses.entry(shape).or_default().push(Some(key)),
                Token::Rest(length) => uses.entry(plain(length)).or_default().push(None),
                _ => {}
            }
        }
        let mut uses: Vec<_> = uses
            .into_iter()
            .filter(|(_, keys)| keys != &[None])
            .collect();
        uses.sort_unstable_by_key(|(shape, keys)| (Reverse(keys.len()), *shape));
        uses.truncate(MAX_SHAPES);

        // More shapes leave fewer keys to each. Try every split, with its best window of keys.
        let (mut counts, mut rests) = ([0; 128], 0);
        let (mut most, mut base, mut span) = (0, 0, 1);
        for (index, (_, keys)) in uses.iter().enumerate() {
            keys.iter()
                .flatten()
                .for_each(|&key| counts[usize::from(key)] += 1);
            rests += keys.iter().filter(|key| key.is_none()).count();
            let width = (CODES / (index + 1) - 1).min(counts.len());
            let (lowest, covered) = best_window(&counts, width);
            if covered + rests > most {
                (most, base, span) = (
                    covered + rests,
                    (lowest as u8).wrapping_sub(1),
                    width as u8 + 1,
                );
            }
        }
        Self {
            shapes: uses.into_iter().map(|(shape, _)| shape).collect(),
            base,
            span,
        }
    }

    /// What a stream's record has before its operations.
    pub fn preamble(&self) -> Vec<u8> {
        let mut shapes = Vec::new();
        self.shapes
            .iter()
            .for_each(|shape| write_shape(shape, &mut shapes));
        let mut preamble = vec![self.base, self.span];
        preamble.record(&shapes);
        preamble
    }

    pub fn write(&self, token: &Token, out: &mut Vec<u8>) {
        match token {
            Token::Note { key, shape } => self.write_note(*key, shape, out),
            Token::Rest(length) => match self
                .index(&plain(*length))
                .and_then(|index| self.code(index, 0))
            {
                Some(code) => out.push(code),
                None => out.value(&(op::REST, length)),
            },
            Token::Dynamic(level) => out.value(&(op::DYNAMIC, u32::from(*level))),
            Token::Instrument(index) => out.value(&(op::INSTRUMENT, u32::from(*index))),
            Token::Detune(fine) => out.value(&(op::DETUNE, u32::from(*fine))),
            Token::Tempo(tempo) => out.value(&(op::TEMPO, tempo)),
            Token::Pan(pan) => out.value(&(op::PAN, u32::from(pan.sixteenths() as u8))),
            Token::LoopStart => out.push(op::LOOP_START),
            Token::Mark(mark) => match &**mark {
                Mark::Part(label) => out.value(&(op::PART, u32::from(*label))),
                Mark::Cue(name) => {
                    out.push(op::REMARK);
                    out.record(&[&[op::CUE_REMARK], name.as_bytes()].concat());
                }
            },
            Token::Meter(meter) => {
                let mut remark = vec![op::METER_REMARK];
                remark.value(meter);
                out.push(op::REMARK);
                out.record(&remark);
            }
        }
    }

    fn write_note(&self, key: u8, shape: &Shape, out: &mut Vec<u8>) {
        let slot = Some(key.wrapping_sub(self.base)).filter(|slot| (1..self.span).contains(slot));
        let index = self.index(shape);
        if let Some(code) = slot.and_then(|slot| self.code(index?, slot)) {
            out.push(code);
        } else if let Some(index) = index {
            out.extend([KEYED_NOTE + index as u8, key]);
        } else {
            out.extend([op::SPELLED_NOTE, key]);
            write_shape(shape, out);
        }
    }

    fn index(&self, shape: &Shape) -> Option<usize> {
        self.shapes.iter().position(|known| known == shape)
    }

    fn code(&self, index: usize, slot: u8) -> Option<u8> {
        let code = index * usize::from(self.span) + usize::from(slot);
        (code < CODES).then_some(code as u8)
    }
}

/// The start of the `width` neighbours with the greatest sum, and that sum.
fn best_window(counts: &[usize], width: usize) -> (usize, usize) {
    let mut sum = counts[..width].iter().sum();
    let mut best = (0, sum);
    for start in 1..=counts.len() - width {
        sum = sum + counts[start + width - 1] - counts[start - 1];
        if sum > best.1 {
            best = (start, sum);
        }
    }
    best
}

fn plain(length: Ticks) -> Shape {
    Shape {
        step: length,
        hold: length,
        ..Shape::default()
    }
}

fn write_shape(shape: &Shape, out: &mut Vec<u8>) {
    let detailed = *shape != plain(shape.step);
    out.varint(shape.step.0 << 1 | u32::from(detailed));
    if detailed {
        out.value(&(shape.hold.0 << 3 | shape.articulation as u32, shape.accent));
    }
}
