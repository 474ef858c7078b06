//! The player's events, in a form that borrows nothing from a blob.

use fife_player::{Handle, Note};

/// Something that happened while samples were rendered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The frame at which it happened, counted from the renderer's first.
    pub frame: u64,
    /// How many commands had been applied by then. Compare it with
    /// [`Controller::commands_sent`](crate::Controller::commands_sent) to tell whether an event came
    /// before a call or after it.
    pub commands_applied: u64,
    /// What happened.
    pub kind: EventKind,
}

/// What an [`Event`] tells. [`fife_player::EventKind`] describes each in full.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// A beat of the meter, counted from 1 in its bar.
    Beat(u32),
    /// A bar starts. Bars count from 1, after any pickup.
    Bar(u32),
    /// A `%%fife cue` of this name.
    Cue(String),
    /// The part with this `P:` label starts for the first time.
    Part(char),
    /// A note starts. It is sent only [on request](crate::Controller::send_note_events).
    NoteStart(Note),
    /// A note reaches its written end. It is sent only on the same request.
    NoteEnd(Note),
    /// The music goes back to the start of its loop.
    Loop,
    /// A queued track or a jump takes over.
    Switched,
    /// The music has reached its end or has faded out.
    Finished,
    /// An effect has ended, and its sound has died away.
    EffectFinished(Handle),
}

impl EventKind {
    pub(crate) fn copy_of(kind: fife_player::EventKind) -> Option<Self> {
        use fife_player::EventKind as Borrowed;
        Some(match kind {
            Borrowed::Beat(beat) => Self::Beat(beat),
            Borrowed::Bar(bar) => Self::Bar(bar),
            Borrowed::Cue(name) => Self::Cue(name.to_owned()),
            Borrowed::Part(label) => Self::Part(label),
            Borrowed::NoteStart(note) => Self::NoteStart(note),
            Borrowed::NoteEnd(note) => Self::NoteEnd(note),
            Borrowed::Loop => Self::Loop,
            Borrowed::Switched => Self::Switched,
            Borrowed::Finished => Self::Finished,
            Borrowed::EffectFinished(handle) => Self::EffectFinished(handle),
            _ => return None,
        })
    }
}
