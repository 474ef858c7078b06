//! The events that the player reports while it renders, and the plumbing that delivers them.

use crate::config::feature_field;
use crate::{Handle, Note};

/// Something that happened while samples were rendered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The frame of the buffer at which it happened. Its sound starts two frames later.
    pub offset: usize,
    /// What happened.
    pub kind: EventKind<'a>,
}

impl Event<'_> {
    /// Copies the event with another lifetime. If it is a cue, `name` replaces its name.
    #[doc(hidden)]
    pub fn with_cue_name(self, name: &str) -> Event<'_> {
        use EventKind::*;
        let kind = match self.kind {
            Cue(_) => Cue(name),
            Beat(beat) => Beat(beat),
            Bar(bar) => Bar(bar),
            Part(label) => Part(label),
            NoteStart(note) => NoteStart(note),
            NoteEnd(note) => NoteEnd(note),
            Loop => Loop,
            Switched => Switched,
            Finished => Finished,
            EffectFinished(handle) => EffectFinished(handle),
        };
        Event {
            offset: self.offset,
            kind,
        }
    }
}

/// What an [`Event`] tells. All but the last concern the music.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind<'a> {
    /// A beat of the meter, counted from 1 in its bar: 6/8 has two.
    Beat(u32),
    /// A bar starts. Played bars count from 1, after any pickup, and a loop takes the count back.
    Bar(u32),
    /// A `%%fife cue` of this name.
    Cue(&'a str),
    /// The part with this `P:` label starts for the first time.
    Part(char),
    /// A note starts, even if it is muted or gets no voice. Each pass through a loop region starts
    /// the notes that are held at its beginning.
    NoteStart(Note),
    /// A note reaches its written end, or the end of a loop region. None follows for notes that a stop, a seek or a change of
    /// track cuts short.
    NoteEnd(Note),
    /// The track goes back to the start of its loop.
    Loop,
    /// A queued track or a jump takes over.
    Switched,
    /// The track has reached its end or has faded out, or a seek has gone past its end.
    Finished,
    /// An effect has ended, and its sound has died away. Every effect sends exactly one, even if
    /// it was displaced or never got a slot.
    EffectFinished(Handle),
}

/// Receives events. A cue's name comes as bytes, so that only a game that listens links a UTF-8 check.
pub(crate) trait Listener<'a> {
    fn on_event(&mut self, offset: usize, kind: EventKind<'a>);
    fn on_cue(&mut self, offset: usize, name: &'a [u8]);
}

impl<'a, F: FnMut(Event<'a>)> Listener<'a> for F {
    fn on_event(&mut self, offset: usize, kind: EventKind<'a>) {
        self(Event { offset, kind });
    }

    fn on_cue(&mut self, offset: usize, name: &'a [u8]) {
        self.on_event(
            offset,
            EventKind::Cue(str::from_utf8(name).unwrap_or_default()),
        );
    }
}

/// The listener of one call to render, with the offset of the current frame in its buffer. The
/// default sink discards events.
#[derive(Default)]
pub(crate) struct EventSink<'l, 'a>(
    feature_field!(EVENTS, Option<(usize, &'l mut dyn Listener<'a>)>),
);

impl<'l, 'a> EventSink<'l, 'a> {
    pub fn to(listener: &'l mut dyn Listener<'a>) -> Self {
        let mut events = Self::default();
        events.0.set(Some((0, listener)));
        events
    }

    #[inline(always)]
    pub fn send(&mut self, kind: EventKind<'a>) {
        if let Some(Some((offset, listener))) = self.0.get_mut() {
            listener.on_event(*offset, kind);
        }
    }

    pub fn send_cue(&mut self, name: &'a [u8]) {
        if let Some(Some((offset, listener))) = self.0.get_mut() {
            listener.on_cue(*offset, name);
        }
    }

    pub fn advance_samples(&mut self, frames: usize) {
        if let Some(Some((offset, _))) = self.0.get_mut() {
            *offset += frames;
        }
    }
}
