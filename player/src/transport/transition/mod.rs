//! The second playhead: it fast-forwards silently to where the music will go next, or plays what fades out.

use super::clock::SamplesQ32;
use super::playhead::{StepOptions, StepResult};
use super::ramp::ControlSteps;
use super::slot::MusicSlot;
use crate::event::EventSink;
use crate::format::Reader;
use crate::format::op::{self, Op, Stream};
use crate::sequencer::SequencerEvent;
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
pub(crate) struct MarkerHash(u32);

impl MarkerHash {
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
            Op::Meta(meta) => op::cue_in(meta).map(Self::of) == Some(self),
            _ => false,
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum SeekTarget {
    /// A tick, and a part of the next in 1/4,096.
    Tick(Ticks, u32),
    Time(SamplesQ32),
    Marker(MarkerHash),
}

impl SeekTarget {
    pub const START: Self = Self::Tick(Ticks(0), 0);

    pub fn of(beats: Beats, ticks_per_quarter: u32) -> Self {
        let fine = u64::from(beats.fine()) * u64::from(ticks_per_quarter);
        let tick = u32::try_from(fine >> Beats::BITS).unwrap_or(u32::MAX);
        Self::Tick(Ticks(tick), fine as u32 % (1 << Beats::BITS))
    }
}

/// What the second playhead is for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum TransitionState {
    #[default]
    None,
    /// Another place in the same track, at once.
    Seek,
    /// The same, at a moment of the music.
    Jump(When),
    /// Another track, with a cross-fade of this length.
    Queued(When, ControlSteps),
    /// It waits at the start of a loop that the game has set.
    LoopStart,
    /// It plays the track before, which fades out.
    FadeOut,
}

impl TransitionState {
    pub fn when(self) -> Option<When> {
        match self {
            Self::Seek => Some(When::Now),
            Self::Jump(when) | Self::Queued(when, _) => Some(when),
            _ => None,
        }
    }
}

#[derive(Default)]
#[repr(C)]
pub(super) struct Transition<'a, const N: usize> {
    pub state: TransitionState,
    /// Whether the first playhead's loop is the game's, whose start only this playhead knew.
    pub has_custom_loop: bool,
    /// Whether calls come from within `render`, whose work is bounded.
    pub is_incremental: bool,
    /// Where it has yet to fast-forward to.
    pub target: Option<SeekTarget>,
    /// The written time that it has still to wait at the place that it has reached.
    pub start_delay: SamplesQ32,
    pub slot: MusicSlot<'a, N>,
}

impl<'a, const N: usize> Transition<'a, N> {
    /// Whether it stands at its target.
    pub fn is_ready(&self) -> bool {
        self.target.is_none()
    }

    /// Takes up to `steps` towards its target. If a mark is not in the track, its duty ends.
    pub fn fast_forward(&mut self, steps: u32, synth: &mut Synth<'a, N>) {
        for _ in 0..steps {
            let Some(target) = self.target else { return };
            if let Some(start_delay) = self.reached(target) {
                (self.target, self.start_delay) = (None, start_delay);
                return;
            }
            let mut options = StepOptions {
                skip_notes: true,
                ..StepOptions::NORMAL
            };
            if let SeekTarget::Tick(tick, _) = target
                && tick > self.slot.playhead.position
            {
                options.limit = Ticks(tick.0 - self.slot.playhead.position.0);
            }
            // It must not go round its loop on the way.
            let loops_left = core::mem::take(&mut self.slot.playhead.loops_left);
            self.slot.playhead.reset_op_budget();
            let result = self.slot.step_quietly(synth, options);
            self.slot.playhead.loops_left = loops_left;
            if let SeekTarget::Marker(name) = target {
                if result.and_then(mark) == Some(name) {
                    (self.target, self.start_delay) = (None, 0);
                } else if !self.slot.playhead.is_playing {
                    (self.target, self.state) = (None, TransitionState::None);
                }
            }
        }
    }

    /// The time from `target` to the playhead's next step, if no step lies before the target.
    fn reached(&self, target: SeekTarget) -> Option<SamplesQ32> {
        let playhead = &self.slot.playhead;
        if !playhead.is_playing {
            return Some(0);
        }
        let start_delay = match target {
            SeekTarget::Tick(tick, part) => {
                let start_delay = playhead
                    .clock
                    .ticks_to_samples(Ticks(playhead.position.0.checked_sub(tick.0)?));
                start_delay
                    .checked_sub((playhead.clock.tick >> Beats::BITS).wrapping_mul(part.into()))?
            }
            SeekTarget::Time(time) => self
                .slot
                .monitor
                .get()?
                .place
                .time
                .or(0)
                .checked_sub(time)?,
            SeekTarget::Marker(_) => return None,
        };
        // Within a sample of a tick, go right to it: the notes that end there are then over.
        match (start_delay >> 32, playhead.pending_ticks) {
            (0, Ticks(0)) => Some(0),
            (0, _) => None,
            _ => Some(start_delay),
        }
    }
}

fn mark(result: StepResult) -> Option<MarkerHash> {
    match result {
        StepResult::Executed(SequencerEvent::Part(label)) => Some(MarkerHash::of(&[label])),
        StepResult::Executed(SequencerEvent::Meta(meta)) => op::cue_in(meta).map(MarkerHash::of),
        _ => None,
    }
}

impl<'a, const N: usize> MusicSlot<'a, N> {
    /// A step that nobody is told of.
    pub(super) fn step_quietly(
        &mut self,
        synth: &mut Synth<'a, N>,
        options: StepOptions,
    ) -> Option<StepResult<'a>> {
        self.step(synth, options, &mut EventSink::default())
    }
}
