//! Chooses a stream's short note codes, and writes tokens as bytes.
//!
//! A note is a key and a template, which holds everything else about it. The one-byte codes form a
//! grid, with a row for each of the commonest templates and a column for each key in a window.
//! Column 0 is a rest. A note outside the grid takes two bytes if its template is listed, and is
//! written in full if not.

use std::cmp::Reverse;

use fife_player::Ticks;
use fife_player::format::op::{self, MAX_TEMPLATES, NOTE_WITH_KEY, NoteTemplate};

use foldhash::HashMap;

use super::tokens::Token;
use super::wire::WritePostcard;
use crate::perform::Marker;

/// The number of one-byte note and rest codes: all the opcodes below `NOTE_WITH_KEY`.
const SHORT_CODES: usize = NOTE_WITH_KEY as usize;

pub(super) struct Codebook {
    /// The listed templates, commonest first.
    templates: Vec<NoteTemplate>,
    /// One-byte notes have the keys from `base_key + 1` to `base_key + codes_per_template - 1`, modulo 256.
    base_key: u8,
    /// The width of a row of the grid: one rest, and the keys of the window.
    codes_per_template: u8,
}

impl Codebook {
    /// Builds the codebook that gives the most of these tokens a one-byte code.
    pub fn fit<'a>(tokens: impl Iterator<Item = &'a Token>) -> Self {
        // For each template, the key of each use. A rest has no key.
        let mut uses: HashMap<NoteTemplate, Vec<Option<u8>>> = HashMap::default();
        for token in tokens {
            match *token {
                Token::Note { key, template } => uses.entry(template).or_default().push(Some(key)),
                Token::Rest(length) => uses.entry(plain_template(length)).or_default().push(None),
                _ => {}
            }
        }
        // A template that only one rest uses would cost as much to list as it saves.
        let mut uses: Vec<_> = uses
            .into_iter()
            .filter(|(_, keys)| keys != &[None])
            .collect();
        uses.sort_unstable_by_key(|(template, keys)| (Reverse(keys.len()), *template));
        uses.truncate(MAX_TEMPLATES);

        // More rows leave fewer keys in each. Try every number of rows, each with the window of
        // keys that covers the most notes.
        let mut key_counts = [0; 128];
        let mut rests = 0;
        let mut max_covered = 0;
        let mut base_key = 0;
        let mut codes_per_template = 1;
        for (index, (_, keys)) in uses.iter().enumerate() {
            keys.iter()
                .flatten()
                .for_each(|&key| key_counts[usize::from(key)] += 1);
            rests += keys.iter().filter(|key| key.is_none()).count();
            let width = (SHORT_CODES / (index + 1) - 1).min(key_counts.len());
            let (lowest, covered) = best_window(&key_counts, width);
            if covered + rests > max_covered {
                max_covered = covered + rests;
                base_key = (lowest as u8).wrapping_sub(1);
                codes_per_template = width as u8 + 1;
            }
        }
        Self {
            templates: uses.into_iter().map(|(template, _)| template).collect(),
            base_key,
            codes_per_template,
        }
    }

    /// The codebook as it is stored, at the start of the stream's record.
    pub fn preamble(&self) -> Vec<u8> {
        let mut templates = Vec::new();
        self.templates
            .iter()
            .for_each(|template| write_template(template, &mut templates));
        let mut preamble = vec![self.base_key, self.codes_per_template];
        preamble.write_record(&templates);
        preamble
    }

    /// Appends `token` in its shortest form.
    pub fn write(&self, token: &Token, out: &mut Vec<u8>) {
        match token {
            Token::Note { key, template } => self.write_note(*key, template, out),
            Token::Rest(length) => match self
                .template_index(&plain_template(*length))
                .and_then(|index| self.short_code(index, 0))
            {
                Some(code) => out.push(code),
                None => out.write_value(&(op::REST, length)),
            },
            Token::Dynamic(level) => out.write_value(&(op::DYNAMIC, u32::from(*level))),
            Token::Instrument(index) => out.write_value(&(op::INSTRUMENT, u32::from(*index))),
            Token::Detune(fine) => out.write_value(&(op::DETUNE, u32::from(*fine))),
            Token::Tempo(tempo) => out.write_value(&(op::TEMPO, tempo)),
            Token::Pan(pan) => out.write_value(&(op::PAN, u32::from(pan.sixteenths() as u8))),
            Token::LoopStart => out.push(op::LOOP_START),
            Token::Marker(marker) => match &**marker {
                Marker::Part(label) => out.write_value(&(op::PART, u32::from(*label))),
                Marker::Cue(name) => {
                    out.push(op::META);
                    out.write_record(&[&[op::META_CUE], name.as_bytes()].concat());
                }
            },
            Token::Ramps(meta) => {
                out.push(op::META);
                out.write_record(meta);
            }
            Token::Meter(meter) => {
                let mut meta = vec![op::META_METER];
                meta.write_value(meter);
                out.push(op::META);
                out.write_record(&meta);
            }
        }
    }

    fn write_note(&self, key: u8, template: &NoteTemplate, out: &mut Vec<u8>) {
        let key_offset = Some(key.wrapping_sub(self.base_key))
            .filter(|key_offset| (1..self.codes_per_template).contains(key_offset));
        let index = self.template_index(template);
        if let Some(code) = key_offset.and_then(|key_offset| self.short_code(index?, key_offset)) {
            out.push(code);
        } else if let Some(index) = index {
            out.extend([NOTE_WITH_KEY + index as u8, key]);
        } else {
            out.extend([op::NOTE_FULL, key]);
            write_template(template, out);
        }
    }

    fn template_index(&self, template: &NoteTemplate) -> Option<usize> {
        self.templates.iter().position(|known| known == template)
    }

    /// The one-byte code at a row and a column of the grid, if the grid reaches that far.
    fn short_code(&self, index: usize, key_offset: u8) -> Option<u8> {
        let code = index * usize::from(self.codes_per_template) + usize::from(key_offset);
        (code < SHORT_CODES).then_some(code as u8)
    }
}

/// Finds the window of `width` adjacent counts with the greatest sum. Returns its first index and
/// that sum.
fn best_window(key_counts: &[usize], width: usize) -> (usize, usize) {
    let mut sum = key_counts[..width].iter().sum();
    let mut best = (0, sum);
    for start in 1..=key_counts.len() - width {
        sum = sum + key_counts[start + width - 1] - key_counts[start - 1];
        if sum > best.1 {
            best = (start, sum);
        }
    }
    best
}

/// The template of a rest, or of a regular, unaccented note that lasts until the next token.
fn plain_template(length: Ticks) -> NoteTemplate {
    NoteTemplate {
        delta: length,
        gate: length,
        ..NoteTemplate::default()
    }
}

/// Appends a template. The low bit of the first varint tells whether a gate, an articulation and an
/// accent follow.
fn write_template(template: &NoteTemplate, out: &mut Vec<u8>) {
    let detailed = *template != plain_template(template.delta);
    out.write_varint(template.delta.0 << 1 | u32::from(detailed));
    if detailed {
        out.write_value(&(
            template.gate.0 << 3 | template.articulation as u32,
            template.accent,
        ));
    }
}
