//! What can be done to one note to make it cheaper. Each enum goes from no change to the greatest.

use crate::perform::Quarters;

/// All that has been done to one note. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Edit {
    pub variant: Variant,
    /// The note's new length, if it is released early.
    pub length: Option<Quarters>,
    pub loss: Loss,
}

/// The form of its instrument that a note is played on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Variant {
    pub plainness: Plainness,
    pub tail: Tail,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Plainness {
    #[default]
    Original,
    /// With no vibrato, tremolo or chorus.
    Steady,
    /// The nearest sound of the core player.
    Core,
}

/// How long a note may ring. There are few choices, since each is another record in the blob.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tail {
    #[default]
    Full,
    /// Still heard as a fade.
    Short,
    /// Just long enough to end smoothly.
    Cut,
}

/// How much is gone of a note's body, which is the part that a listener follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Loss {
    #[default]
    None,
    EndsEarly,
    Dropped,
}

impl Edit {
    pub fn is_loss(&self) -> bool {
        self.loss != Loss::None
    }

    /// Whether the note ends sooner, and keeps its body.
    pub fn is_shorter_tail(&self) -> bool {
        !self.is_loss() && (self.variant.tail != Tail::Full || self.length.is_some())
    }

    /// The part of this edit that takes away from the note's body.
    pub fn only_loss(&self) -> Self {
        let mut kept = if self.is_loss() {
            *self
        } else {
            Self::default()
        };
        kept.variant.plainness = Plainness::Original;
        kept
    }

    /// The same part, and the plainer sound.
    pub fn without_shorter_tail(&self) -> Self {
        let mut kept = self.only_loss();
        kept.variant.plainness = self.variant.plainness;
        kept
    }
}
