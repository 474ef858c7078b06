//! Follows a deck: its beats, its time, and the notes that it holds, with or without a voice.

use heapless::Vec;

use super::metronome::Metronome;
use crate::deck::{AnyDeck, Moment, Samples, Turn};
use crate::event::Events;
use crate::format::op;
use crate::has::optional;
use crate::sequencer::Step;
use crate::synth::Synth;
use crate::{Articulation, EventKind, Meter, Note, Ticks};

/// What a loop takes back.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub metronome: Metronome,
    /// The written time of the tick that the deck awaits.
    pub time: optional!(TRANSITIONS, Samples),
}

#[derive(Default)]
#[repr(C)]
pub struct Tracker<const N: usize> {
    pub place: Place,
    loop_start: Place,
    /// Each with the ticks from the deck's last tick to its end.
    held: Vec<(Ticks, Note), N>,
}

impl<const N: usize> Tracker<N> {
    pub fn start(&mut self, meter: &Meter) {
        self.place = Place::default();
        self.place.metronome.set(meter);
        self.loop_start = self.place;
        self.held.clear();
    }

    /// The ticks until a beat or the end of a note.
    pub fn limit(&self) -> Ticks {
        let ends = self.held.iter().map(|&(left, _)| left);
        ends.fold(self.place.metronome.limit(), Ticks::min)
            .max(Ticks(1))
    }

    pub fn follow<'a>(&mut self, moment: &Moment<'a>, deck: &AnyDeck, events: &mut Events<'_, 'a>) {
        match *moment {
            Moment::Did(Step::Note(note)) => self.hold(note, events),
            Moment::Did(Step::Part(label)) => events.send(EventKind::Part(label.into())),
            Moment::Did(Step::LoopStart) => self.loop_start = self.place,
            Moment::Did(Step::Remark(remark)) => {
                if let Some(name) = op::cue_in(remark) {
                    events.send_cue(name);
                } else if let Some(meter) = op::meter_in(remark) {
                    self.place.metronome.set(&meter);
                }
            }
            Moment::Did(_) => {}
            Moment::Waits(hop) => {
                self.place.metronome.leave(hop, events);
                if let Some(time) = self.place.time.get_mut() {
                    *time = time.wrapping_add(deck.clock.written(hop));
                }
            }
            Moment::Arrived(hop, turn) => {
                let hop = if turn == Turn::Ended { u32::MAX } else { hop.0 };
                let mut index = 0;
                while let Some((left, _)) = self.held.get_mut(index) {
                    left.0 = left.0.saturating_sub(hop);
                    if left.0 == 0 {
                        self.end(index, events);
                    } else {
                        index += 1;
                    }
                }
                if turn == Turn::Looped {
                    self.place = self.loop_start;
                }
            }
        }
    }

    fn hold(&mut self, note: Note, events: &mut Events) {
        if self.held.is_full() {
            // More notes than voices: the one that the synth would steal ends early here too.
            let shortest = self
                .held
                .iter()
                .enumerate()
                .min_by_key(|(_, (left, _))| *left);
            self.end(shortest.map_or(0, |(index, _)| index), events);
        }
        self.held.push((note.length, note)).unwrap_or_default();
        events.send(EventKind::NoteStart(note));
    }

    #[inline(never)]
    fn end(&mut self, index: usize, events: &mut Events) {
        // A swap, since `swap_remove` would link a `memmove` of 768 bytes.
        if let Some((last, others)) = self.held.split_last_mut() {
            if let Some(ended) = others.get_mut(index) {
                core::mem::swap(ended, last);
            }
            events.send(EventKind::NoteEnd(last.1));
            self.held.pop();
        }
    }

    /// Takes up each held note that has no voice, if one is free.
    #[inline(never)]
    pub fn revive<'a>(&self, deck: &AnyDeck<'a>, synth: &mut Synth<'a, N>) {
        for &(left, mut note) in &self.held {
            if !synth.holds(&note, deck.owner) {
                let over = Ticks((note.length.0 - left.0).saturating_add(deck.hop.0));
                let samples = (deck.clock.stretched(deck.clock.written(over)) >> 32) as u32;
                note.length = left;
                note.articulation = match note.articulation {
                    Articulation::Slur => Articulation::SlurBegin,
                    Articulation::SlurEnd => Articulation::Regular,
                    other => other,
                };
                deck.strike(&note, Some(samples.saturating_sub(deck.clock.wait)), synth);
            }
        }
    }
}
