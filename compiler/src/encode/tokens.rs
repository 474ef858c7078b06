//! A voice as a flat list of what its stream must say.

use std::collections::BTreeMap;

use fife_player::format::op::{DEFAULT_DYNAMIC, NoteTemplate};
use fife_player::{Meter, Pan, Tempo, Ticks};

use super::timebase::Timebase;
use crate::arrange::Part;
use crate::perform::{Marker, PlayedVoice};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Token {
    Note { key: u8, template: NoteTemplate },
    Rest(Ticks),
    Dynamic(u8),
    Instrument(u8),
    Detune(u8),
    Tempo(Tempo),
    Meter(Meter),
    Pan(Pan),
    Marker(Box<Marker>),
    LoopStart,
}

/// A note with a silence after it earns a shape of its own when it comes this often.
const COMMON: usize = 4;

/// `conductor` holds further tokens to weave in, in time order.
pub(super) fn tokens(
    voice: &PlayedVoice,
    parts: &[Part],
    conductor: Vec<(Ticks, Token)>,
    timebase: Timebase,
) -> Vec<Token> {
    let mut stream = Stream {
        tokens: Vec::with_capacity(voice.notes.len() * 5 / 4),
        now: Ticks(0),
    };
    let mut conductor = conductor.into_iter().peekable();
    let defaults = [
        Token::Dynamic(DEFAULT_DYNAMIC),
        Token::Instrument(0),
        Token::Pan(Pan::CENTER),
    ];
    let (mut known, mut settled) = (defaults.clone().map(Some), None);
    for note in &voice.notes {
        let start = timebase.ticks(note.start);
        while let Some((at, token)) = conductor.next_if(|&(at, _)| at <= start) {
            if token == Token::LoopStart {
                // Later passes come here with the defaults.
                settled = None;
                for (known, default) in known.iter_mut().zip(&defaults) {
                    known.take_if(|known| known != default);
                }
            }
            stream.push(at, token);
        }
        let dynamic = note.loudness.dynamic.min(127);
        let setting = (dynamic, parts[note.sound.0].performer.0 as u8, note.pan);
        if settled.replace(setting) != Some(setting) {
            let wanted = [
                Token::Dynamic(setting.0),
                Token::Instrument(setting.1),
                Token::Pan(setting.2),
            ];
            for (known, wanted) in known.iter_mut().zip(wanted) {
                if known.as_ref() != Some(&wanted) {
                    stream.push(start, known.insert(wanted).clone());
                }
            }
        }
        let [detune, key] = note.pitch.fine().to_le_bytes();
        if detune != 0 {
            stream.push(start, Token::Detune(detune));
        }
        let gate = Ticks((timebase.ticks(note.start + note.length).0 - start.0).max(1));
        let volume = dynamic.saturating_add_signed(note.loudness.accent).min(127);
        let accent = volume.wrapping_sub(dynamic) as i8;
        let template = NoteTemplate {
            delta: Ticks(0),
            gate,
            articulation: note.articulation,
            accent,
        };
        stream.push(start, Token::Note { key, template });
    }
    conductor.for_each(|(at, token)| stream.push(at, token));
    if let Some(Token::Note { template, .. }) = stream.tokens.last_mut() {
        template.delta = template.gate;
    }
    split_rare_silences(stream.tokens)
}

struct Stream {
    tokens: Vec<Token>,
    now: Ticks,
}

impl Stream {
    fn push(&mut self, at: Ticks, token: Token) {
        if at > self.now {
            let wait = Ticks(at.0 - self.now.0);
            match self.tokens.last_mut() {
                Some(Token::Note { template, .. }) => template.delta = wait,
                _ => self.tokens.push(Token::Rest(wait)),
            }
            self.now = at;
        }
        self.tokens.push(token);
    }
}

/// Writes a rare note-then-silence as a plain note and a rest, whose shapes other notes share.
fn split_rare_silences(tokens: Vec<Token>) -> Vec<Token> {
    let mut counts = BTreeMap::new();
    for token in &tokens {
        if let Token::Note { template, .. } = token
            && template.delta > template.gate
        {
            *counts.entry(*template).or_insert(0) += 1;
        }
    }
    counts.retain(|_, count| *count < COMMON);
    if counts.is_empty() {
        return tokens;
    }
    let mut split = Vec::with_capacity(tokens.len() + COMMON * counts.len());
    for token in tokens {
        match token {
            Token::Note { key, template } if counts.contains_key(&template) => {
                split.push(Token::Note {
                    key,
                    template: NoteTemplate {
                        delta: template.gate,
                        ..template
                    },
                });
                split.push(Token::Rest(Ticks(template.delta.0 - template.gate.0)));
            }
            _ => split.push(token),
        }
    }
    split
}
