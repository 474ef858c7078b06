//! One track being played: its sequencer, kept in time with the synth.

use core::ops::{Deref, DerefMut};

use heapless::{Vec, VecView};

use super::clock::Clock;
use super::metronome::Metronome;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, FeatureField, feature_field};
use crate::format::instrument::Patch;
use crate::format::{Header, op};
use crate::sequencer::{Cursor, RampsOffset, Sequencer, SequencerEvent};
use crate::synth::{NoteOn, Synth, VoiceOwner};
use crate::work::{self, NoteId, Record, Work};
use crate::{Note, Tempo, Ticks};

/// How often a track's loop is played. A track that marks no loop loops whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Looping {
    /// Straight through, to the end.
    Once,
    /// The loop this many times in all, counting the pass under way, then on to the end.
    /// `Times(0)` plays it once, as `Times(1)` does.
    Times(u16),
    /// Repeats until stopped.
    Endless,
}

/// The most operations that may run without a sample passing.
///
/// The budget bounds the work that any blob can cause. Real music uses a thousandth of it; a track
/// that runs out slows down.
const MAX_OP_BUDGET: u32 = 2048;
/// The operations added to the budget each sample.
const OPS_PER_SAMPLE: u32 = 1;
/// The most operations that are read ahead for a tempo or a meter, which precede their tick's notes.
const MAX_PEEKED_OPS: u32 = 16;
/// The value of `loops_left` for a loop that repeats until stopped.
const ENDLESS: u16 = u16::MAX;

/// The count of loops that a track starts with: endless if it marks a loop, and otherwise none.
#[inline(always)]
pub fn default_loops(marked_loop_end: Ticks) -> u16 {
    if marked_loop_end.0 == 0 { 0 } else { ENDLESS }
}

/// What one step of a playhead did.
#[derive(Clone, Copy)]
pub(crate) enum StepResult<'a> {
    Executed(SequencerEvent<'a>),
    /// Nothing is left to do at this tick, and a wait of this many ticks has begun.
    Waiting(Ticks),
    /// The wait of this many ticks has ended.
    Advanced(Ticks, Boundary),
}

/// Whether a wait ended at the end of the loop or of the track.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Boundary {
    None,
    Looped,
    Ended,
}

/// How a step is taken.
#[derive(Clone, Copy)]
pub(crate) struct StepOptions {
    /// The playhead stops after so many ticks even if it has nothing to do there.
    pub limit: Ticks,
    /// Whether notes are passed over.
    pub skip_notes: bool,
}

impl StepOptions {
    pub const NORMAL: Self = Self {
        limit: Ticks(u32::MAX),
        skip_notes: false,
    };
}

/// A playhead for `N` streams. It derefs to [`PlayheadView`], so that all sizes share their code.
pub(crate) type Playhead<'a, const N: usize> = PlayheadInner<'a, Vec<Cursor<'a>, N>>;
pub(crate) type PlayheadView<'a> = PlayheadInner<'a, VecView<Cursor<'a>>>;

#[derive(Clone, Default)]
#[repr(C)] // Small fields first: a Cortex-M0+ reaches only 124 bytes with one instruction.
pub(crate) struct PlayheadInner<'a, Cursors: ?Sized> {
    pub is_playing: bool,
    /// The loop repeats left, or [`ENDLESS`].
    pub loops_left: u16,
    pub op_budget: u32,
    pub clock: Clock,
    /// The tick at which the current wait ends.
    pub position: Ticks,
    /// The length of that wait; zero if there is none.
    pub pending_ticks: Ticks,
    loop_start: Ticks,
    pub loop_end: Ticks,
    pub length: Ticks,
    pub ticks_per_quarter: u32,
    opening_tempo: Tempo,
    instruments: &'a [u8],
    pub owner: VoiceOwner,
    sequencer: Sequencer<Cursors>,
}

impl<'a, const N: usize> Deref for Playhead<'a, N> {
    type Target = PlayheadView<'a>;

    fn deref(&self) -> &PlayheadView<'a> {
        self
    }
}

impl<'a, const N: usize> DerefMut for Playhead<'a, N> {
    fn deref_mut(&mut self) -> &mut PlayheadView<'a> {
        self
    }
}

impl<'a> PlayheadView<'a> {
    pub fn start(&mut self, track: &Header<'a>, owner: VoiceOwner, rate: u32) {
        let marked = track.loop_end.0 != 0;
        self.is_playing = true;
        self.owner = owner;
        self.loops_left = default_loops(track.loop_end);
        self.op_budget = MAX_OP_BUDGET;
        self.clock.reset();
        self.position = Ticks(0);
        self.pending_ticks = Ticks(0);
        self.loop_start = Ticks(0);
        self.loop_end = if marked { track.loop_end } else { track.length };
        self.length = track.length;
        self.ticks_per_quarter = track.ticks_per_quarter;
        self.opening_tempo = track.tempo;
        self.instruments = track.instruments;
        self.sequencer.load(track.streams);
        self.set_tempo(track.tempo, rate);
    }

    /// The fields of the track's header that a playhead keeps. The others are empty.
    pub fn header(&self) -> Header<'a> {
        Header {
            ticks_per_quarter: self.ticks_per_quarter,
            tempo: self.opening_tempo,
            length: self.length,
            instruments: self.instruments,
            ..Header::default()
        }
    }

    /// Where the ramps are of the note that the last step has read.
    pub fn ramps_offset(&self) -> RampsOffset {
        self.sequencer.ramps_offset()
    }

    /// Reads no more of any stream but the first `count`. The first has the tempos and the markers.
    pub fn keep_streams(&mut self, count: usize) {
        self.sequencer.keep_streams(count);
    }

    /// The tempo that holds from the awaited tick on. Any meter that starts there is set in
    /// `metronome`. Neither has been read yet, so a copy of the first stream's cursor reads ahead.
    #[inline(never)]
    pub fn peek_tempo_and_meter(&self, metronome: &mut Metronome) -> Tempo {
        let mut tempo = self.clock.tempo;
        if let Some(mut cursor) = self.sequencer.first_cursor() {
            cursor.wait.0 = cursor.wait.0.wrapping_sub(self.pending_ticks.0);
            for _ in 0..MAX_PEEKED_OPS {
                if cursor.wait.0 != 0 {
                    break;
                }
                match cursor.step(0) {
                    Some(SequencerEvent::Tempo(next)) => tempo = next,
                    Some(SequencerEvent::Meta(meta)) => {
                        if let Some(meter) = op::meter_in(meta) {
                            metronome.set(&meter);
                        }
                    }
                    _ => {}
                }
            }
        }
        tempo
    }

    /// Ends the current wait `ticks` earlier. Returns false, and changes nothing, if that tick has
    /// passed.
    pub fn shorten_wait(&mut self, ticks: Ticks) -> bool {
        let is_ahead =
            ticks < self.pending_ticks && self.clock.shorten(self.clock.ticks_to_samples(ticks));
        if is_ahead {
            self.position.0 = self.position.0.wrapping_sub(ticks.0);
            self.pending_ticks.0 -= ticks.0;
        }
        is_ahead
    }

    pub fn set_looping(&mut self, looping: Looping) {
        self.loops_left = match looping {
            Looping::Once => 0,
            Looping::Times(passes) => passes.saturating_sub(1),
            Looping::Endless => ENDLESS,
        };
    }

    /// Uses up one loop repeat. Returns false if none is left.
    #[inline(always)]
    pub fn count_loop(&mut self) -> bool {
        if self.loops_left == 0 {
            return false;
        }
        self.loops_left -= u16::from(self.loops_left != ENDLESS);
        true
    }

    /// Copies `other`'s position and tempo, but not its wait in samples.
    #[inline(never)]
    pub fn copy_position_from(&mut self, other: &Self) {
        self.position = other.position;
        self.clock.tick = other.clock.tick;
        self.clock.tempo = other.clock.tempo;
        self.sequencer.copy_position_from(&other.sequencer);
    }

    /// Whether a step must be taken before the next sample.
    pub fn is_due(&self) -> bool {
        self.is_playing && self.clock.wait == 0
    }

    /// How many of the next `samples` can pass with nothing due.
    #[inline(never)]
    pub fn samples_until_due(&self, samples: u32) -> u32 {
        if self.is_playing {
            samples.min(self.clock.wait)
        } else {
            samples
        }
    }

    pub fn advance_samples(&mut self, samples: u32) {
        self.clock.wait = self.clock.wait.wrapping_sub(samples);
        self.op_budget = MAX_OP_BUDGET.min(self.op_budget + samples * OPS_PER_SAMPLE);
    }

    /// Does the next thing that is due: runs one operation, starts a wait if this tick has none left,
    /// or ends a wait, which may loop or end the track. With no budget left, it waits one sample.
    #[inline(never)]
    pub fn step<const V: usize>(
        &mut self,
        synth: &mut Synth<'a, V>,
        options: StepOptions,
    ) -> feature_field!(MONITOR, StepResult<'a>) {
        if config::SIMULATION {
            work::count(Work::PlayheadStep);
        }
        let result = if let Some(op_budget) = self.op_budget.checked_sub(1) {
            self.op_budget = op_budget;
            if self.pending_ticks.0 == 0 {
                self.execute_op(synth, options)
            } else if let Some(event) = self.read_final_marker() {
                StepResult::Executed(event)
            } else {
                self.advance_ticks(synth)
            }
        } else {
            self.clock.wait = 1;
            StepResult::Executed(SequencerEvent::None)
        };
        FeatureField::with(|| result)
    }

    /// Just before the track ends or loops at its last tick, reads one operation of the first
    /// stream at that tick, where a cue may stand. Only a build that can report a cue does so.
    #[inline(always)]
    fn read_final_marker(&mut self) -> Option<SequencerEvent<'a>> {
        if !(config::EVENTS || config::TRANSITIONS) || self.position < self.length {
            return None;
        }
        self.sequencer.step_final_marker(self.pending_ticks)
    }

    #[inline(always)]
    fn execute_op<const V: usize>(
        &mut self,
        synth: &mut Synth<'a, V>,
        options: StepOptions,
    ) -> StepResult<'a> {
        let Some(step) = self.sequencer.step() else {
            if config::SIMULATION {
                work::count(Work::Wait);
            }
            let end = if self.position < self.loop_end {
                self.loop_end
            } else {
                self.length
            };
            let limit = Ticks(end.0.wrapping_sub(self.position.0)).min(options.limit);
            // Release ended notes after starting new ones, so that a slurred note can reuse the voice.
            self.pending_ticks = self.sequencer.wait(synth.release_ended(self.owner, limit));
            self.position.0 = self.position.0.wrapping_add(self.pending_ticks.0);
            self.clock
                .schedule(self.clock.ticks_to_samples(self.pending_ticks));
            return StepResult::Waiting(self.pending_ticks);
        };
        match &step {
            SequencerEvent::Note(note) if !options.skip_notes => self.note_on(
                note,
                FeatureField::with(|| self.ramps_offset()),
                None,
                synth,
            ),
            SequencerEvent::Tempo(tempo) => self.set_tempo(*tempo, synth.rate()),
            SequencerEvent::LoopStart => self.loop_start = self.position,
            _ => {}
        }
        StepResult::Executed(step)
    }

    #[inline(always)]
    fn advance_ticks<const V: usize>(&mut self, synth: &mut Synth<'a, V>) -> StepResult<'a> {
        let (pending_ticks, mut boundary) =
            (core::mem::take(&mut self.pending_ticks), Boundary::None);
        self.sequencer.advance(pending_ticks);
        synth.advance(self.owner, pending_ticks);
        if self.position == self.loop_end && self.count_loop() {
            self.position = self.loop_start;
            boundary = Boundary::Looped;
            self.sequencer.rewind();
            self.set_tempo(self.opening_tempo, synth.rate());
        } else if self.position >= self.length {
            self.is_playing = false;
            boundary = Boundary::Ended;
            synth.release(self.owner);
        }
        StepResult::Advanced(pending_ticks, boundary)
    }

    /// Looks up the note's instrument, and starts the note. For `late`, see [`Synth::note_on`].
    #[inline(never)]
    pub fn note_on<const V: usize>(
        &self,
        note: &Note,
        ramps: feature_field!(AUTOMATION, RampsOffset),
        late: Option<u32>,
        synth: &mut Synth<'a, V>,
    ) {
        if config::SIMULATION {
            work::log(|| {
                Record::Subject(Some(NoteId {
                    stream: note.stream,
                    instrument: note.instrument,
                    pitch: note.pitch,
                }))
            });
            work::count(Work::Note);
        }
        let mut patch = Patch::ZERO;
        if let Some(table) = patch.load(self.instruments, note.instrument, note.pitch.midi()) {
            synth.note_on(
                &NoteOn {
                    note,
                    patch: &patch,
                    table,
                    ramps: FeatureField::with(|| {
                        Some((
                            self.sequencer.ramps(note, *ramps.get()?)?,
                            self.clock.speed(),
                        ))
                    }),
                    owner: self.owner,
                },
                late,
            );
        }
        if config::SIMULATION {
            work::log(|| Record::Subject(None));
        }
    }

    #[inline(never)]
    fn set_tempo(&mut self, tempo: Tempo, rate: u32) {
        self.clock.set_tempo(tempo, self.ticks_per_quarter, rate);
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            is_playing: _,
            loops_left: _,
            op_budget: _,
            clock: _,
            position: _,
            pending_ticks: _,
            loop_start: _,
            loop_end: _,
            length: _,
            ticks_per_quarter: _,
            opening_tempo: _,
            instruments,
            owner: _,
            sequencer,
        } = self;
        visitor.visit(instruments, usage);
        sequencer.visit_borrows(visitor, usage);
    }
}
