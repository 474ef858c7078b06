//! Gives a stream's commonest notes one byte each, and writes tokens.

use std::cmp::Reverse;

use fife_player::Ticks;
use fife_player::format::op::{self, MAX_TEMPLATES, NOTE_WITH_KEY, NoteTemplate};

use foldhash::HashMap;

use super::tokens::Token;
use super::wire::Wire;
use crate::perform::Marker;

const CODES: usize = NOTE_WITH_KEY as usize;

pub(super) struct Codebook {
    /// The commonest first.
    templates: Vec<NoteTemplate>,
    /// One-byte notes have the keys from `base + 1` to `base + span - 1`.
    base: u8,
    span: u8,
}

impl Codebook {
    /// The codebook that writes these tokens in the fewest bytes.
    pub fn fit<'a>(tokens: impl Iterator<Item = &'a Token>) -> Self {
        // For each shape, the keys that it is used with. A rest has none.
        let mut uses: HashMap<NoteTemplate, Vec<Option<u8>>> = HashMap::default();
        for token in tokens {
            match *token {
                Token::Note { key, template } => uses.entry(template).or_default().push(Some(key)),
                Token::Rest(length) => uses.entry(plain(length)).or_default().push(None),
                _ => {}
            }
        }
        let mut uses: Vec<_> = uses
            .into_iter()
            .filter(|(_, keys)| keys != &[None])
            .collect();
        uses.sort_unstable_by_key(|(template, keys)| (Reverse(keys.len()), *template));
        uses.truncate(MAX_TEMPLATES);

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
            templates: uses.into_iter().map(|(template, _)| template).collect(),
            base,
            span,
        }
    }

    /// What a stream's record has before its operations.
    pub fn preamble(&self) -> Vec<u8> {
        let mut templates = Vec::new();
        self.templates
            .iter()
            .for_each(|template| write_shape(template, &mut templates));
        let mut preamble = vec![self.base, self.span];
        preamble.record(&templates);
        preamble
    }

    pub fn write(&self, token: &Token, out: &mut Vec<u8>) {
        match token {
            Token::Note { key, template } => self.write_note(*key, template, out),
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
            Token::Marker(mark) => match &**mark {
                Marker::Part(label) => out.value(&(op::PART, u32::from(*label))),
                Marker::Cue(name) => {
                    out.push(op::META);
                    out.record(&[&[op::META_CUE], name.as_bytes()].concat());
                }
            },
            Token::Meter(meter) => {
                let mut remark = vec![op::META_METER];
                remark.value(meter);
                out.push(op::META);
                out.record(&remark);
            }
        }
    }

    fn write_note(&self, key: u8, template: &NoteTemplate, out: &mut Vec<u8>) {
        let slot = Some(key.wrapping_sub(self.base)).filter(|slot| (1..self.span).contains(slot));
        let index = self.index(template);
        if let Some(code) = slot.and_then(|slot| self.code(index?, slot)) {
            out.push(code);
        } else if let Some(index) = index {
            out.extend([NOTE_WITH_KEY + index as u8, key]);
        } else {
            out.extend([op::NOTE_FULL, key]);
            write_shape(template, out);
        }
    }

    fn index(&self, template: &NoteTemplate) -> Option<usize> {
        self.templates.iter().position(|known| known == template)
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

fn plain(length: Ticks) -> NoteTemplate {
    NoteTemplate {
        delta: length,
        gate: length,
        ..NoteTemplate::default()
    }
}

fn write_shape(template: &NoteTemplate, out: &mut Vec<u8>) {
    let detailed = *template != plain(template.delta);
    out.varint(template.delta.0 << 1 | u32::from(detailed));
    if detailed {
        out.value(&(
            template.gate.0 << 3 | template.articulation as u32,
            template.accent,
        ));
    }
}
