//! The second deck: it winds silently to where the music will go next, or plays what fades out.

use super::ramp::Steps;
use super::side::Side;
use crate::deck::{Moment, Pace, Samples};
use crate::event::Events;
use crate::format::Reader;
use crate::format::op::{self, Op, Stream};
use crate::sequencer::Step;
use crate::synth::Synth;
use crate::{Beats, MusicTrack, Ticks};

/// When the music changes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum When {
    /// At the next sample.
    Now,
    /// On the next beat.
    Beat,
    /// At the start of the next bar.
    Bar,
    /// At the end of the track, or of this pass through its loop.
    End,
}

/// The name of a cue or a part, as a hash that needs no lifetime.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Name(u32);

impl Name {
    /// FNV-1a.
    pub fn of(name: &[u8]) -> Self {
        Self(name.iter().fold(0x811C_9DC5, |hash: u32, &byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        }))
    }

    /// Marks are in the first stream, and each is written out before any call repeats it.
    pub fn is_in(self, track: &MusicTrack) -> bool {
        let Some(stream) = Reader(track.0.streams).record().and_then(Stream::new) else {
            return false;
        };
        let mut ops = Reader(stream.ops);
        core::iter::from_fn(|| stream.decode(&mut ops)).any(|op| match op {
            Op::Part(label) => Self::of(&[label]) == self,
            Op::Remark(remark) => op::cue_in(remark).map(Self::of) == Some(self),
            _ => false,
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// A tick, and a part of the next in 1/4,096.
    Tick(Ticks, u32),
    Time(Samples),
    Mark(Name),
}

impl Target {
    pub const START: Self = Self::Tick(Ticks(0), 0);

    pub fn of(beats: Beats, ticks_per_quarter: u32) -> Self {
        let fine = u64::from(beats.fine()) * u64::from(ticks_per_quarter);
        let tick = u32::try_from(fine >> Beats::BITS).unwrap_or(u32::MAX);
        Self::Tick(Ticks(tick), fine as u32 % (1 << Beats::BITS))
    }
}

/// What the second deck is for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Duty {
    #[default]
    None,
    /// Another place in the same track, at once.
    Seek,
    /// The same, at a moment of the music.
    Jump(When),
    /// Another track, with a cross-fade of this length.
    Follow(When, Steps),
    /// It waits at the start of a loop that the game has set.
    LoopStart,
    /// It plays the track before, which fades out.
    FadeOut,
}

impl Duty {
    pub fn when(self) -> Option<When> {
        match self {
            Self::Seek => Some(When::Now),
            Self::Jump(when) | Self::Follow(when, _) => Some(when),
            _ => None,
        }
    }
}

#[derive(Default)]
#[repr(C)]
pub(super) struct Standby<'a, const N: usize> {
    pub duty: Duty,
    /// Whether the first deck's loop is the game's, whose start only this deck knew.
    pub has_moved_loop: bool,
    /// Whether calls come from within `render`, whose work is bounded.
    pub is_hurried: bool,
    /// Where it has yet to wind to.
    pub target: Option<Target>,
    /// The written time that it has still to wait at the place that it has reached.
    pub lead: Samples,
    pub side: Side<'a, N>,
}

impl<'a, const N: usize> Standby<'a, N> {
    /// Whether it stands at its target.
    pub fn is_ready(&self) -> bool {
        self.target.is_none()
    }

    /// Takes up to `steps` towards its target. If a mark is not in the track, its duty ends.
    pub fn wind(&mut self, steps: u32, synth: &mut Synth<'a, N>) {
        for _ in 0..steps {
            let Some(target) = self.target else { return };
            if let Some(lead) = self.reached(target) {
                (self.target, self.lead) = (None, lead);
                return;
            }
            let mut pace = Pace {
                is_silent: true,
                ..Pace::FREE
            };
            if let Target::Tick(tick, _) = target
                && tick > self.side.deck.position
            {
                pace.limit = Ticks(tick.0 - self.side.deck.position.0);
            }
            // It must not go round its loop on the way.
            let repeats = core::mem::take(&mut self.side.deck.repeats);
            self.side.deck.refuel();
            let moment = self.side.step_quietly(synth, pace);
            self.side.deck.repeats = repeats;
            if let Target::Mark(name) = target {
                if moment.and_then(mark) == Some(name) {
                    (self.target, self.lead) = (None, 0);
                } else if !self.side.deck.is_playing {
                    (self.target, self.duty) = (None, Duty::None);
                }
            }
        }
    }

    /// The time from `target` to the deck's next step, if no step lies before the target.
    fn reached(&self, target: Target) -> Option<Samples> {
        let deck = &self.side.deck;
        if !deck.is_playing {
            return Some(0);
        }
        let lead = match target {
            Target::Tick(tick, part) => {
                let lead = deck
                    .clock
                    .written(Ticks(deck.position.0.checked_sub(tick.0)?));
                lead.checked_sub((deck.clock.tick >> Beats::BITS).wrapping_mul(part.into()))?
            }
            Target::Time(time) => self
                .side
                .tracker
                .get()?
                .place
                .time
                .or(0)
                .checked_sub(time)?,
            Target::Mark(_) => return None,
        };
        // Within a sample of a tick, go right to it: the notes that end there are then over.
        match (lead >> 32, deck.hop) {
            (0, Ticks(0)) => Some(0),
            (0, _) => None,
            _ => Some(lead),
        }
    }
}

fn mark(moment: Moment) -> Option<Name> {
    match moment {
        Moment::Did(Step::Part(label)) => Some(Name::of(&[label])),
        Moment::Did(Step::Remark(remark)) => op::cue_in(remark).map(Name::of),
        _ => None,
    }
}

impl<'a, const N: usize> Side<'a, N> {
    /// A step that nobody is told of.
    pub(super) fn step_quietly(
        &mut self,
        synth: &mut Synth<'a, N>,
        pace: Pace,
    ) -> Option<Moment<'a>> {
        self.step(synth, pace, &mut Events::default())
    }
}
