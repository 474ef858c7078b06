//! What the parser remembers between tokens.

use super::staff::StaffSettings;
use crate::model::{Element, Fraction, NodeId, Note, Overlay, Span};
use crate::syntax::token::Token;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;

/// The parser's state for one voice.
#[derive(Default)]
pub(super) struct VoiceState {
    pub staff: StaffSettings,
    pub rhythm: Rhythm,
    /// Quarter notes since the last bar line. Counted only for Starbound, which pads its bars.
    pub since_bar_line: Fraction,
    /// The last chord of each layer, which a following tie or `>` changes.
    last_chords: Vec<Option<NodeId>>,
    layer: usize,
    /// True between `(&` and `&)`, where a bar line does not end the overlay.
    in_multi_bar_overlay: bool,
}

impl VoiceState {
    pub fn new(staff: StaffSettings) -> Self {
        Self {
            staff,
            ..Self::default()
        }
    }

    /// The last chord of the current layer.
    pub fn last_chord(&mut self) -> &mut Option<NodeId> {
        if self.last_chords.len() <= self.layer {
            self.last_chords.resize(self.layer + 1, None);
        }
        &mut self.last_chords[self.layer]
    }

    /// Forgets the bar's accidentals, and ends an overlay of one bar.
    pub fn cross_bar_line(&mut self) {
        self.staff.accidentals.clear();
        if !self.in_multi_bar_overlay {
            self.layer = 0;
        }
    }

    /// Changes layer. Accidentals do not carry from one layer to another.
    pub fn apply_overlay(&mut self, mark: Overlay) {
        if mark != Overlay::Start {
            self.staff.accidentals.clear();
        }
        match mark {
            Overlay::Layer => self.layer += 1,
            _ => {
                self.layer = 0;
                self.in_multi_bar_overlay = mark == Overlay::Start;
            }
        }
    }
}

/// The tuplets and broken rhythm that scale the next chord.
#[derive(Default)]
pub(super) struct Rhythm {
    pub tuplets: Vec<OpenTuplet>,
    /// The factor that a `>` or `<` leaves for the chord after it.
    pub broken: Option<Fraction>,
}

/// A tuplet whose last chord is still to come.
pub(super) struct OpenTuplet {
    /// The factor from written to sounding length: 2/3 for a triplet.
    pub ratio: Fraction,
    pub members_left: u32,
}

impl Rhythm {
    /// Multiplies `scale` by every factor for the next chord, and counts that chord as a member of
    /// each open tuplet.
    pub fn scale_next(&mut self, mut scale: Fraction) -> Fraction {
        self.tuplets.retain_mut(|tuplet| {
            scale *= tuplet.ratio;
            tuplet.members_left -= 1;
            tuplet.members_left > 0
        });
        self.broken.take().map_or(scale, |broken| scale * broken)
    }
}

/// What was read before its voice exists.
///
/// Voices are added as late as possible, so that they start with everything that the header sets.
#[derive(Default)]
pub(super) struct Pending<'a> {
    pub declared: Vec<DeclaredVoice<'a>>,
    /// The last `Q:` before the music. It stays text, since it may count in a unit length that a
    /// later `L:` sets.
    pub tempo: Option<&'a str>,
    /// In a LOTRO song, the id of the voice that the current `X:` section becomes.
    pub lotro_voice_id: Option<String>,
    /// The elements of the body that come before its first voice.
    pub elements: Vec<(Element, Span)>,
}

/// A `V:` field in the header.
pub(super) struct DeclaredVoice<'a> {
    /// The field's value: the id and any settings.
    pub text: &'a str,
    /// The directives written under the field.
    pub elements: Vec<(Element, Span)>,
}

/// The chord that is being read. A lone note or rest is a chord with one member.
#[derive(Default)]
pub(super) struct PendingChord {
    /// The position of the open `[`, if there is one.
    pub bracket: Option<Span>,
    /// The open `{ }` group, if there is one.
    pub graces: Option<GraceGroup>,
    pub notes: Vec<Note>,
    /// `None` until the chord has a member.
    pub lengths: Option<MemberLengths>,
    /// The last rest among the members, if there is one.
    pub rest: Option<RestMember>,
}

#[derive(Clone, Copy)]
pub(super) struct GraceGroup {
    /// Whether the group opens with `{/`, for an acciaccatura.
    pub slashed: bool,
    /// The group's latest grace, which a tie may follow.
    pub last: Option<NodeId>,
}

/// The two lengths, in quarter notes, of which one becomes the time until the next chord.
pub(super) struct MemberLengths {
    pub first: Fraction,
    pub shortest: Fraction,
}

#[derive(Clone, Copy)]
pub(super) struct RestMember {
    /// Whether the rest is `x` rather than `z`.
    pub hidden: bool,
}

impl PendingChord {
    pub fn in_brackets(&self) -> bool {
        self.bracket.is_some()
    }

    pub fn in_graces(&self) -> bool {
        self.graces.is_some()
    }
}

/// The macros that `m:` fields have defined.
#[derive(Default)]
pub(super) struct Macros<'a> {
    /// Sorted with the longest target first, so that the longest match wins.
    pub defined: Vec<Macro<'a>>,
    /// The total size of the expansions so far, which counts against a limit.
    pub expanded_bytes: usize,
}

/// The definition `m: target = body`.
pub(super) struct Macro<'a> {
    pub target: &'a str,
    pub body: &'a str,
}

/// The characters that `U:` fields have bound to a decoration or to quoted text.
#[derive(Default)]
pub(super) struct Symbols<'a> {
    pub bound: BTreeMap<char, Token<'a>>,
    /// The total size of the text that symbols have stood for, which counts against a limit.
    pub expanded_bytes: usize,
    /// The names of the decorations that have drawn a warning for not being played.
    pub unplayed_names: BTreeSet<String>,
}

/// The `s:` lines under the music that is being read.
#[derive(Default)]
pub(super) struct SymbolLines<'a> {
    /// The unread text of each `s:` line and its `+:` continuations, as a stack whose top is read next.
    pub unread: Vec<Vec<&'a str>>,
    /// How many more lines of music these `s:` lines cover, because a `\` continues the music.
    pub music_lines_left: usize,
}
