//! What the parser remembers between tokens.

use super::staff::Staff;
use crate::model::{Element, Fraction, Link, Note, Overlay, Span};
use crate::syntax::token::Token;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

#[derive(Default)]
pub(super) struct VoiceState {
    pub staff: Staff,
    pub rhythm: Rhythm,
    /// Kept only for Starbound.
    pub since_bar_line: Fraction,
    /// The last chord of each layer, which a tie or a `>` reaches back to.
    last_chords: Vec<Option<Link>>,
    layer: usize,
    /// Whether layers run over bar lines.
    spanning: bool,
}

impl VoiceState {
    pub fn new(staff: Staff) -> Self {
        Self {
            staff,
            ..Self::default()
        }
    }

    pub fn last_chord(&mut self) -> &mut Option<Link> {
        if self.last_chords.len() <= self.layer {
            self.last_chords.resize(self.layer + 1, None);
        }
        &mut self.last_chords[self.layer]
    }

    pub fn cross_bar_line(&mut self) {
        self.staff.accidentals.clear();
        if !self.spanning {
            self.layer = 0;
        }
    }

    pub fn overlay(&mut self, mark: Overlay) {
        if mark != Overlay::Start {
            self.staff.accidentals.clear();
        }
        match mark {
            Overlay::Layer => self.layer += 1,
            _ => (self.layer, self.spanning) = (0, mark == Overlay::Start),
        }
    }
}

#[derive(Default)]
pub(super) struct Rhythm {
    /// Each open tuplet's ratio, and how many members it still lacks.
    pub tuplets: Vec<(Fraction, u32)>,
    /// What a `>` or `<` leaves for the chord after it.
    pub broken: Option<Fraction>,
}

impl Rhythm {
    /// Multiplies `scale` by all that applies to the next chord, and counts that chord.
    pub fn scale_next(&mut self, mut scale: Fraction) -> Fraction {
        self.tuplets.retain_mut(|(ratio, members)| {
            scale *= *ratio;
            *members -= 1;
            *members > 0
        });
        self.broken.take().map_or(scale, |broken| scale * broken)
    }
}

/// Voices are made as late as possible, so that they start from everything that the header sets.
#[derive(Default)]
pub(super) struct Waiting<'a> {
    /// The header's `V:` fields, each with the elements written under it.
    pub declared: Vec<(&'a str, Vec<(Element, Span)>)>,
    /// The last `Q:` before the music, which may count a unit that is set after it.
    pub tempo: Option<&'a str>,
    /// The id of the voice that this `X:` is, in a song whose instruments each have one.
    pub part: Option<String>,
    /// What the body holds before its first voice.
    pub elements: Vec<(Element, Span)>,
}

/// The chord that is being read. A lone note or rest is a chord of one.
#[derive(Default)]
pub(super) struct Group {
    /// The `[` that is open.
    pub bracket: Option<Span>,
    /// Inside `{ }`, whether the graces are slashed.
    pub graces: Option<bool>,
    pub notes: Vec<Note>,
    /// The lengths of the first member and of the shortest.
    pub lengths: Option<(Fraction, Fraction)>,
    /// If a member is a rest, whether it is hidden.
    pub rest: Option<bool>,
}

impl Group {
    pub fn in_chord(&self) -> bool {
        self.bracket.is_some()
    }

    pub fn in_graces(&self) -> bool {
        self.graces.is_some()
    }
}

#[derive(Default)]
pub(super) struct Macros<'a> {
    /// Targets and their text, longest target first.
    pub defined: Vec<(&'a str, &'a str)>,
    pub expanded: usize,
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    pub bound: BTreeMap<char, Token<'a>>,
    /// Bytes that bound symbols have stood for.
    pub expanded: usize,
}

#[derive(Default)]
pub(super) struct SymbolLines<'a> {
    /// What is left of each `s:` line under the music being read, with its continuations, last first.
    pub left: Vec<Vec<&'a str>>,
    /// How many more lines of music they stand under.
    pub reach: usize,
}
