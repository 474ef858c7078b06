//! One track being played: its sequencer, kept in time with the synth.

mod clock;

use crate::format::Header;
use crate::format::instrument::Patch;
use crate::sequencer::{Sequencer, Step};
use crate::synth::Synth;
use crate::{Note, Tempo, Ticks};
use clock::Clock;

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

#[derive(Clone, Debug)]
#[repr(C)] // Small fields first: a Cortex-M0+ reaches only 124 bytes with one instruction.
pub(crate) struct Deck<'a, const N: usize> {
    playing: bool,
    /// The jumps back that are still to come.
    repeats: u16,
    fuel: u32,
    clock: Clock,
    /// The tick that the clock awaits, and how far that is from the last one.
    position: Ticks,
    hop: Ticks,
    loop_start: Ticks,
    loop_end: Ticks,
    length: Ticks,
    ticks_per_quarter: u32,
    opening_tempo: Tempo,
    instruments: &'a [u8],
    sequencer: Sequencer<'a, N>,
}

impl<'a, const N: usize> Deck<'a, N> {
    pub const fn new() -> Self {
        Self {
            playing: false,
            repeats: 0,
            fuel: 0,
            clock: Clock::START,
            position: Ticks(0),
            hop: Ticks(0),
            loop_start: Ticks(0),
            loop_end: Ticks(0),
            length: Ticks(0),
            ticks_per_quarter: 0,
            opening_tempo: Tempo::new(0, 0),
            instruments: &[],
            sequencer: Sequencer::new(),
        }
    }

    pub fn start(&mut self, track: &Header<'a>, rate: u32) {
        let marked = track.loop_end.0 != 0;
        self.playing = true;
        self.repeats = if marked { ENDLESS } else { 0 };
        self.fuel = FUEL_TANK;
        self.clock = Clock::START;
        (self.position, self.hop, self.loop_start) = (Ticks(0), Ticks(0), Ticks(0));
        self.loop_end = if marked { track.loop_end } else { track.length };
        self.length = track.length;
        self.ticks_per_quarter = track.ticks_per_quarter;
        self.opening_tempo = track.tempo;
        self.instruments = track.instruments;
        self.sequencer.load(track.streams);
        self.set_tempo(track.tempo, rate);
    }

    pub fn stop(&mut self) {
        self.playing = false;
    }

    pub fn is_playing(&self) -> bool {
        self.playing
    }

    pub fn set_looping(&mut self, looping: Looping) {
        self.repeats = match looping {
            Looping::Once => 0,
            Looping::Times(passes) => passes.saturating_sub(1),
            Looping::Endless => ENDLESS,
        };
    }

    /// Does all that is due now, and returns how many of the next `samples` can pass with nothing
    /// else due. They are counted as passed.
    pub fn run<const V: usize>(&mut self, synth: &mut Synth<V>, samples: u32) -> u32 {
        while self.playing && self.clock.wait == 0 {
            self.step(synth);
        }
        if !self.playing {
            return samples;
        }
        let samples = samples.min(self.clock.wait);
        self.clock.wait -= samples;
        self.fuel = FUEL_TANK.min(self.fuel + samples * FUEL_PER_SAMPLE);
        samples
    }

    #[inline(never)]
    fn step<const V: usize>(&mut self, synth: &mut Synth<V>) {
        let Some(fuel) = self.fuel.checked_sub(1) else {
            self.clock.wait = 1;
            return;
        };
        self.fuel = fuel;
        if self.hop.0 != 0 {
            return self.arrive(synth);
        }
        match self.sequencer.step() {
            Some(Step::Note(note)) => self.strike(&note, synth),
            Some(Step::Tempo(tempo)) => self.set_tempo(tempo, synth.rate()),
            Some(Step::LoopStart) => self.loop_start = self.position,
            Some(Step::Remark(_) | Step::Quiet) => {}
            None => {
                let end = if self.position < self.loop_end {
                    self.loop_end
                } else {
                    self.length
                };
                // Notes end after the new ones have begun, so that a slur can take one over.
                let hop = synth.release_ended(Ticks(end.0.wrapping_sub(self.position.0)));
                self.hop = self.sequencer.wait(hop);
                self.position.0 = self.position.0.wrapping_add(self.hop.0);
                self.clock.set_alarm(self.hop);
            }
        }
    }

    /// The awaited tick has come.
    fn arrive<const V: usize>(&mut self, synth: &mut Synth<V>) {
        let hop = core::mem::take(&mut self.hop);
        self.sequencer.advance(hop);
        if self.position == self.loop_end && self.repeats != 0 {
            self.repeats -= u16::from(self.repeats != ENDLESS);
            self.position = self.loop_start;
            self.sequencer.rewind();
            self.set_tempo(self.opening_tempo, synth.rate());
        } else if self.position >= self.length {
            self.playing = false;
            synth.advance(Ticks(u32::MAX));
            synth.release_ended(hop);
        }
        synth.advance(hop);
    }

    #[inline(never)]
    fn strike<const V: usize>(&mut self, note: &Note, synth: &mut Synth<V>) {
        let mut patch = Patch::default();
        if patch
            .load(self.instruments, note.instrument, note.pitch.midi())
            .is_some()
        {
            synth.strike(note, &patch);
        }
    }

    #[inline(never)]
    fn set_tempo(&mut self, tempo: Tempo, rate: u32) {
        self.clock.set_tempo(tempo, self.ticks_per_quarter, rate);
    }
}
