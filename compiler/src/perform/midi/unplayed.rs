//! Collects what a MIDI file asks for and fife does not play, for one warning.

use fife_abc::{Diagnostic, Span};

use crate::codes;

/// The most kinds that the warning names. It counts the rest.
const MAX_NAMED_KINDS: usize = 12;

/// Each kind in order of appearance, and the place of the first.
#[derive(Default)]
pub(super) struct Unplayed {
    kinds: Vec<String>,
    first: Option<Span>,
}

impl Unplayed {
    /// There are under 200 kinds, which bounds the search.
    pub fn add(&mut self, kind: &str, span: Span) {
        self.first.get_or_insert(span);
        if !self.kinds.iter().any(|known| known == kind) {
            self.kinds.push(kind.to_owned());
        }
    }

    /// Notes a controller that fife has no use for, unless its value is the one that does nothing.
    pub fn add_controller(&mut self, number: u8, value: u8, span: Span) {
        const CENTER: u8 = 64;
        let (kind, neutral) = match number {
            2 => ("breath control", 0),
            65 if value < CENTER => return,
            65 | 84 => ("portamento", 0),
            8 => ("balance", CENTER),
            67 => ("the soft pedal", 0),
            70..=79 => ("sound controllers, such as brightness and attack", CENTER),
            91 => ("reverb", 0),
            93 => ("chorus", 0),
            92 | 94 | 95 => ("tremolo, delay and phaser", 0),
            // The portamento time counts only with its switch. The others are the fine halves of
            // controllers, the marks of loops and the keyboard's local control.
            5 | 33..=63 | 110 | 111 | 116 | 117 | 122 => return,
            _ if value == 0 => return,
            _ => return self.add(&format!("controller {number}"), span),
        };
        if value != neutral {
            self.add(kind, span);
        }
    }

    pub fn into_warning(mut self) -> Option<Diagnostic> {
        let span = self.first?;
        if self.kinds.len() > MAX_NAMED_KINDS {
            let others = self.kinds.drain(MAX_NAMED_KINDS..).count();
            self.kinds.push(format!("and {others} more"));
        }
        let message = format!(
            "from here on, these are not played: {}",
            self.kinds.join("; ")
        );
        Some(
            Diagnostic::warning(codes::UNPLAYED_MIDI, message, span)
                .with_hint("every note still plays, without them"),
        )
    }
}
