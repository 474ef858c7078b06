//! One track being played: its sequencer, kept in time with the synth.

mod clock;

use core::ops::{Deref, DerefMut};

use heapless::{Vec, VecView};

use crate::format::Header;
use crate::format::instrument::Patch;
use crate::has::{Optional, optional};
use crate::sequencer::{Cursor, Sequencer, Step};
use crate::synth::{Owner, Strike, Synth};
use crate::{Note, Tempo, Ticks};
use clock::Clock;
pub(crate) use clock::{HALF_SAMPLE, Samples};

/// How often a track's loop is played. A track that marks no loop loops whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Looping {
    /// Straight through, to the end.
    Once,
    /// The loop this many times in all, counting the pass under way, then on to the end.
    Times(u16),
    /// Round and round until stopped.
    Endless,
}

/// The operations that a deck may save up for a crowded moment, and those it earns each sample.
///
/// They bound the work that any blob can cause. Real music uses a thousandth of them; a track that
/// runs out slows down.
const FUEL_TANK: u32 = 2048;
const FUEL_PER_SAMPLE: u32 = 1;
const ENDLESS: u16 = u16::MAX;

/// What one step of a deck did.
#[derive(Clone, Copy)]
pub(crate) enum Moment<'a> {
    Did(Step<'a>),
    /// All is done at this tick, and the next with anything to do is so far off.
    Waits(Ticks),
    /// That tick has come.
    Arrived(Ticks, Turn),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turn {
    Onward,
    Looped,
    Ended,
}

/// How a step is taken.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// The deck stops after so many ticks even if it has nothing to do there.
    pub limit: Ticks,
    /// Whether notes are passed over.
    pub is_silent: bool,
}

impl Pace {
    pub const FREE: Self = Self {
        limit: Ticks(u32::MAX),
        is_silent: false,
    };
}

/// A deck for `N` streams. It derefs to [`AnyDeck`], so that all sizes share their code.
pub(crate) type Deck<'a, const N: usize> = DeckOf<'a, Vec<Cursor<'a>, N>>;
pub(crate) type AnyDeck<'a> = DeckOf<'a, VecView<Cursor<'a>>>;

#[derive(Clone, Default)]
#[repr(C)] // Small fields first: a Cortex-M0+ reaches only 124 bytes with one instruction.
pub(crate) struct DeckOf<'a, Cursors: ?Sized> {
    pub is_playing: bool,
    /// The jumps back that are still to come.
    pub repeats: u16,
    fuel: u32,
    pub clock: Clock,
    /// The tick that the clock awaits, and how far that is from the last one.
    pub position: Ticks,
    pub hop: Ticks,
    loop_start: Ticks,
    pub loop_end: Ticks,
    length: Ticks,
    pub ticks_per_quarter: u32,
    opening_tempo: Tempo,
    instruments: &'a [u8],
    pub owner: Owner,
    sequencer: Sequencer<Cursors>,
}

impl<'a, const N: usize> Deref for Deck<'a, N> {
    type Target = AnyDeck<'a>;

    fn deref(&self) -> &AnyDeck<'a> {
        self
    }
}

impl<'a, const N: usize> DerefMut for Deck<'a, N> {
    fn deref_mut(&mut self) -> &mut AnyDeck<'a> {
        self
    }
}

impl<'a> AnyDeck<'a> {
    pub fn start(&mut self, track: &Header<'a>, owner: Owner, rate: u32) {
        let marked = track.loop_end.0 != 0;
        (self.is_playing, self.owner) = (true, owner);
        self.repeats = if marked { ENDLESS } else { 0 };
        self.refuel();
        self.clock.reset();
        (self.position, self.hop, self.loop_start) = (Ticks(0), Ticks(0), Ticks(0));
        self.loop_end = if marked { track.loop_end } else { track.length };
        self.length = track.length;
        self.ticks_per_quarter = track.ticks_per_quarter;
        self.opening_tempo = track.tempo;
        self.instruments = track.instruments;
        self.sequencer.load(track.streams);
        self.set_tempo(track.tempo, rate);
    }

    pub fn refuel(&mut self) {
        self.fuel = FUEL_TANK;
    }

    pub fn set_looping(&mut self, looping: Looping) {
        self.repeats = match looping {
            Looping::Once => 0,
            Looping::Times(passes) => passes.saturating_sub(1),
            Looping::Endless => ENDLESS,
        };
    }

    /// Takes up the place in the track that `other` has, and keeps its own time.
    #[inline(never)]
    pub fn go_to(&mut self, other: &Self) {
        (self.position, self.clock.tick, self.clock.tempo) =
            (other.position, other.clock.tick, other.clock.tempo);
        self.sequencer.go_to(&other.sequencer);
    }

    /// Whether a step must be taken before the next sample.
    pub fn is_due(&self) -> bool {
        self.is_playing && self.clock.wait == 0
    }

    /// How many of the next `samples` can pass with nothing due.
    #[inline(never)]
    pub fn room(&self, samples: u32) -> u32 {
        if self.is_playing {
            samples.min(self.clock.wait)
        } else {
            samples
        }
    }

    pub fn pass(&mut self, samples: u32) {
        self.clock.wait = self.clock.wait.wrapping_sub(samples);
        self.fuel = FUEL_TANK.min(self.fuel + samples * FUEL_PER_SAMPLE);
    }

    #[inline(never)]
    pub fn step<const V: usize>(
        &mut self,
        synth: &mut Synth<'a, V>,
        pace: Pace,
    ) -> optional!(TRACKER, Moment<'a>) {
        let moment = if let Some(fuel) = self.fuel.checked_sub(1) {
            self.fuel = fuel;
            if self.hop.0 == 0 {
                self.operate(synth, pace)
            } else {
                self.arrive(synth)
            }
        } else {
            self.clock.wait = 1;
            Moment::Did(Step::Quiet)
        };
        Optional::with(|| moment)
    }

    #[inline(always)]
    fn operate<const V: usize>(&mut self, synth: &mut Synth<'a, V>, pace: Pace) -> Moment<'a> {
        let Some(step) = self.sequencer.step() else {
            let end = if self.position < self.loop_end {
                self.loop_end
            } else {
                self.length
            };
            let limit = Ticks(end.0.wrapping_sub(self.position.0)).min(pace.limit);
            // Notes end after the new ones have begun, so that a slur can take one over.
            self.hop = self.sequencer.wait(synth.release_ended(self.owner, limit));
            self.position.0 = self.position.0.wrapping_add(self.hop.0);
            self.clock.set_alarm(self.clock.written(self.hop));
            return Moment::Waits(self.hop);
        };
        match &step {
            Step::Note(note) if !pace.is_silent => self.strike(note, None, synth),
            Step::Tempo(tempo) => self.set_tempo(*tempo, synth.rate()),
            Step::LoopStart => self.loop_start = self.position,
            _ => {}
        }
        Moment::Did(step)
    }

    #[inline(always)]
    fn arrive<const V: usize>(&mut self, synth: &mut Synth<'a, V>) -> Moment<'a> {
        let (hop, mut turn) = (core::mem::take(&mut self.hop), Turn::Onward);
        self.sequencer.advance(hop);
        synth.advance(self.owner, hop);
        if self.position == self.loop_end && self.repeats != 0 {
            self.repeats -= u16::from(self.repeats != ENDLESS);
            (self.position, turn) = (self.loop_start, Turn::Looped);
            self.sequencer.rewind();
            self.set_tempo(self.opening_tempo, synth.rate());
        } else if self.position >= self.length {
            (self.is_playing, turn) = (false, Turn::Ended);
            synth.release(self.owner);
        }
        Moment::Arrived(hop, turn)
    }

    /// See [`Synth::strike`].
    #[inline(never)]
    pub fn strike<const V: usize>(&self, note: &Note, late: Option<u32>, synth: &mut Synth<'a, V>) {
        let (mut patch, table) = (Patch::ZERO, self.instruments);
        if patch
            .load(table, note.instrument, note.pitch.midi())
            .is_some()
        {
            synth.strike(
                &Strike {
                    note,
                    patch: &patch,
                    table,
                    owner: self.owner,
                },
                late,
            );
        }
    }

    #[inline(never)]
    fn set_tempo(&mut self, tempo: Tempo, rate: u32) {
        self.clock.set_tempo(tempo, self.ticks_per_quarter, rate);
    }
}
