//! Chooses a stream's short note codes, and writes tokens as bytes.
//!
//! A note is a key and a template, which holds everything else about it. The one-byte codes form a
//! grid, with a row for each of the commonest templates and a column for each key in a window.
//! Column 0 is a rest. A note outside the grid takes two bytes if its template is listed, and is
//! written in full if not.

use std::cmp::Reverse;
use std::ops::Range;

use fife_player::Ticks;
use fife_player::format::op::{self, MAX_TEMPLATES, NOTE_WITH_KEY, NoteTemplate};

use super::classes::{Classes, Member};
use super::tokens::Token;
use super::wire::WritePostcard;
use crate::perform::Marker;
use crate::sort::CompactSort;

/// The number of one-byte note and rest codes: all the opcodes below `NOTE_WITH_KEY`.
const SHORT_CODES: usize = NOTE_WITH_KEY as usize;

/// The number of MIDI keys.
const KEYS: usize = 128;

/// How often the tokens of a stream use one template.
#[derive(Clone, Copy)]
struct TemplateUses {
    template: NoteTemplate,
    notes: u32,
    rests: u32,
    /// The class of those notes, if there are any.
    note_class: Option<usize>,
}

pub(super) struct Codebook {
    /// The listed templates, commonest first.
    templates: Vec<NoteTemplate>,
    /// One-byte notes have the keys from `base_key + 1` to `base_key + codes_per_template - 1`, modulo 256.
    base_key: u8,
    /// The width of a row of the grid: one rest, and the keys of the window.
    codes_per_template: u8,
}

impl Codebook {
    /// Builds the codebook that gives the most of `members` a one-byte code. `examples` has a token of
    /// each class.
    pub fn fit(examples: &[&Token], members: &[Member]) -> Self {
        let uses = commonest_templates(examples, members);
        let mut row_of_class = vec![None; examples.len()];
        for (row, class) in uses.iter().map(|it| it.note_class).enumerate() {
            class.inspect(|&class| row_of_class[class] = Some(row as u8));
        }
        let mut rows = vec![[0u32; KEYS]; uses.len()];
        let (mut lowest_key, mut highest_key) = (u8::MAX, 0);
        for member in members {
            if let (Some(row), Some(key)) = (row_of_class[member.class as usize], member.key) {
                rows[usize::from(row)][usize::from(key)] += 1;
                lowest_key = lowest_key.min(key);
                highest_key = highest_key.max(key);
            }
        }
        let used_keys = usize::from(lowest_key)..usize::from(highest_key) + 1;

        // More rows leave fewer keys in each. Try every number of rows, each with the window of
        // keys that covers the most notes.
        let mut key_counts = [0; KEYS];
        let mut rests = 0;
        let mut max_covered = 0;
        let mut base_key = 0;
        let mut codes_per_template = 1;
        for (index, (template_uses, row)) in uses.iter().zip(&rows).enumerate() {
            (key_counts.iter_mut().zip(row)).for_each(|(count, more)| *count += more);
            rests += template_uses.rests;
            let width = (SHORT_CODES / (index + 1) - 1).min(KEYS);
            let (lowest, covered) = best_window(&key_counts, used_keys.clone(), width);
            if covered + rests > max_covered {
                max_covered = covered + rests;
                base_key = (lowest as u8).wrapping_sub(1);
                codes_per_template = width as u8 + 1;
            }
        }
        Self {
            templates: uses.iter().map(|it| it.template).collect(),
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

    /// The byte offset of each token if all were written as literals, followed by the total size.
    pub fn literal_offsets(&self, classes: &Classes) -> Vec<usize> {
        struct Sizes {
            /// How many keys of the window give a note of this class a one-byte code.
            short_keys: usize,
            /// The size of any other token of the class.
            bytes: usize,
        }
        let mut written = Vec::new();
        let sizes_of = |token: &&Token| {
            if let Token::Note { template, .. } = token
                && let Some(row) = self.template_index(template)
            {
                let width = usize::from(self.codes_per_template);
                let codes = SHORT_CODES.saturating_sub(row * width).min(width);
                return Sizes {
                    short_keys: codes.saturating_sub(1),
                    bytes: 2,
                };
            }
            written.clear();
            self.write(token, &mut written);
            Sizes {
                short_keys: 0,
                bytes: written.len(),
            }
        };
        let sizes: Vec<_> = classes.examples.iter().map(sizes_of).collect();
        let first_key = self.base_key.wrapping_add(1);
        let mut end = 0;
        let mut offsets = Vec::with_capacity(classes.members.len() + 1);
        offsets.push(end);
        offsets.extend(classes.members.iter().map(|member| {
            let Sizes { short_keys, bytes } = sizes[member.class as usize];
            let column = member.key.unwrap_or(0).wrapping_sub(first_key);
            end += if usize::from(column) < short_keys {
                1
            } else {
                bytes
            };
            end
        }));
        offsets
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

/// The templates of `members` that are worth listing, commonest first.
fn commonest_templates(examples: &[&Token], members: &[Member]) -> Vec<TemplateUses> {
    let mut counts = vec![0; examples.len()];
    for member in members {
        counts[member.class as usize] += 1;
    }
    let mut uses = Vec::with_capacity(examples.len());
    for (class, (token, count)) in examples.iter().zip(counts).enumerate() {
        match **token {
            _ if count == 0 => {}
            Token::Note { template, .. } => uses.push(TemplateUses {
                template,
                notes: count,
                rests: 0,
                note_class: Some(class),
            }),
            Token::Rest(length) => uses.push(TemplateUses {
                template: plain_template(length),
                notes: 0,
                rests: count,
                note_class: None,
            }),
            _ => {}
        }
    }
    // A rest shares its template with the plain notes of its length.
    uses.compact_sort_by_key(|it| it.template);
    uses.dedup_by(|next, kept| {
        let is_shared = next.template == kept.template;
        if is_shared {
            kept.notes += next.notes;
            kept.rests += next.rests;
            kept.note_class = kept.note_class.or(next.note_class);
        }
        is_shared
    });
    // A template that only one rest uses would cost as much to list as it saves.
    uses.retain(|it| it.notes > 0 || it.rests > 1);
    uses.compact_sort_by_key(|it| Reverse(it.notes + it.rests));
    uses.truncate(MAX_TEMPLATES);
    uses
}

/// Finds the first window of `width` adjacent counts with the greatest sum. Returns its first index
/// and that sum. The counts outside `used` must be zero.
fn best_window(key_counts: &[u32; KEYS], used: Range<usize>, width: usize) -> (usize, u32) {
    let mut sum = 0;
    let mut best = (0, sum);
    for last in used {
        sum += key_counts[last];
        sum -= last.checked_sub(width).map_or(0, |left| key_counts[left]);
        if sum > best.1 {
            best = ((last + 1).saturating_sub(width), sum);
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
