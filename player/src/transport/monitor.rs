//! Follows a playhead: its beats, its time and its held notes. It sends the events for them, and
//! can start the held notes again after a seek, a pause or voice stealing.

use heapless::Vec;

use super::clock::SamplesQ32;
use super::metronome::Metronome;
use super::playhead::{Boundary, PlayheadView, StepResult};
use crate::config::{FeatureField, feature_field};
use crate::event::EventSink;
use crate::format::op;
use crate::sequencer::{RampsOffset, SequencerEvent};
use crate::synth::{Synth, VoiceOwner};
use crate::voice_limit::VoiceLimit;
use crate::work::{self, Work};
use crate::{Articulation, EventKind, Meter, Note, Ticks};

/// The bar, the beat and the time. A loop takes them back.
#[derive(Clone, Copy, Default)]
pub struct MusicalPosition {
    pub metronome: Metronome,
    /// The written time of the tick that the playhead awaits.
    pub time: feature_field!(TRANSITIONS, SamplesQ32),
}

#[derive(Default)]
#[repr(C)]
pub struct PlaybackMonitor<const N: usize> {
    pub place: MusicalPosition,
    loop_start: MusicalPosition,
    held: Vec<HeldNote, N>,
    pub voice_limit: VoiceLimit,
}

/// A note that the music holds, with or without a voice.
#[derive(Clone, Copy)]
struct HeldNote {
    /// The ticks from the playhead's last tick to the end of the note.
    left: Ticks,
    note: Note,
    ramps: feature_field!(AUTOMATION, RampsOffset),
}

impl<const N: usize> PlaybackMonitor<N> {
    pub fn start(&mut self, meter: &Meter) {
        self.place = MusicalPosition::default();
        self.place.metronome.set(meter);
        self.loop_start = self.place;
        self.held.clear();
    }

    /// The ticks until a beat or the end of a note.
    pub fn limit(&self) -> Ticks {
        work::count_many(Work::HeldNote, self.held.len());
        let ends = self.held.iter().map(|held| held.left);
        ends.fold(self.place.metronome.ticks_to_next_beat(), Ticks::min)
            .max(Ticks(1))
    }

    pub fn observe<'a>(
        &mut self,
        result: &StepResult<'a>,
        playhead: &PlayheadView,
        events: &mut EventSink<'_, 'a>,
    ) {
        match *result {
            StepResult::Executed(SequencerEvent::Note(note)) => {
                let ramps = FeatureField::with(|| playhead.ramps_offset());
                self.hold(
                    HeldNote {
                        left: note.length,
                        note,
                        ramps,
                    },
                    events,
                );
            }
            StepResult::Executed(SequencerEvent::Part(label)) => {
                events.send(EventKind::Part(label.into()))
            }
            StepResult::Executed(SequencerEvent::LoopStart) => self.loop_start = self.place,
            StepResult::Executed(SequencerEvent::Meta(meta)) => {
                if let Some(name) = op::cue_in(meta) {
                    events.send_cue(name);
                } else if let Some(meter) = op::meter_in(meta) {
                    self.place.metronome.set(&meter);
                }
            }
            StepResult::Executed(_) => {}
            StepResult::Waiting(ticks) => {
                self.place.metronome.advance(ticks, events);
                if let Some(time) = self.place.time.get_mut() {
                    *time = time.wrapping_add(playhead.clock.ticks_to_samples(ticks));
                }
            }
            StepResult::Advanced(ticks, boundary) => {
                let ticks = if boundary == Boundary::Ended {
                    u32::MAX
                } else {
                    ticks.0
                };
                let mut index = 0;
                while let Some(HeldNote { left, .. }) = self.held.get_mut(index) {
                    left.0 = left.0.saturating_sub(ticks);
                    if left.0 == 0 {
                        self.end(index, events);
                    } else {
                        index += 1;
                    }
                }
                if boundary == Boundary::Looped {
                    self.place = self.loop_start;
                }
            }
        }
    }

    /// Takes up the place and the held notes of `other`.
    pub fn copy_position_from(&mut self, other: &Self) {
        self.place = other.place;
        self.held.clear();
        for &held in &other.held {
            self.held.push(held).unwrap_or_default();
        }
    }

    /// Follows a playhead whose wait was shortened by `ticks`, which take `time`.
    pub fn shorten_wait(&mut self, ticks: Ticks, time: SamplesQ32) {
        self.place.metronome.take_back(ticks);
        if let Some(awaited) = self.place.time.get_mut() {
            *awaited = awaited.wrapping_sub(time);
        }
    }

    /// Ends every held note.
    pub fn end_all(&mut self, events: &mut EventSink) {
        while !self.held.is_empty() {
            self.end(0, events);
        }
    }

    /// Keeps the voice of each sustained note that `start` holds too, so that a drone goes on
    /// unbroken from the end of a loop region to its start.
    pub fn prolong_notes_held_by(&self, start: &Self, owner: VoiceOwner, synth: &mut Synth<N>) {
        for HeldNote { left, note, .. } in &start.held {
            if self.held.iter().any(|held| held.note == *note) {
                synth.prolong(note, owner, *left);
            }
        }
    }

    /// Announces and sounds the notes that are held at the start of a loop region.
    pub fn resume_held_notes<'a>(
        &self,
        playhead: &PlayheadView<'a>,
        synth: &mut Synth<'a, N>,
        events: &mut EventSink,
    ) {
        for HeldNote { note, .. } in &self.held {
            events.send(EventKind::NoteStart(*note));
        }
        self.retrigger_held_notes(playhead, synth);
    }

    fn hold(&mut self, held: HeldNote, events: &mut EventSink) {
        if self.held.is_full() || self.voice_limit.is_reached(self.held.len()) {
            // More notes than voices: the one that the synth would steal ends early here too.
            let shortest = self
                .held
                .iter()
                .enumerate()
                .min_by_key(|(_, held)| held.left);
            self.end(shortest.map_or(0, |(index, _)| index), events);
        }
        self.held.push(held).unwrap_or_default();
        events.send(EventKind::NoteStart(held.note));
    }

    #[inline(never)]
    fn end(&mut self, index: usize, events: &mut EventSink) {
        // A swap, since `swap_remove` would link a `memmove` of 768 bytes.
        if let Some((last, others)) = self.held.split_last_mut() {
            if let Some(ended) = others.get_mut(index) {
                core::mem::swap(ended, last);
            }
            events.send(EventKind::NoteEnd(last.note));
            self.held.pop();
        }
    }

    /// Starts each held note that has no voice, part of the way through its envelope, if a voice is
    /// free.
    #[inline(never)]
    pub fn retrigger_held_notes<'a>(&self, playhead: &PlayheadView<'a>, synth: &mut Synth<'a, N>) {
        for &HeldNote {
            left,
            mut note,
            ramps,
        } in &self.held
        {
            let ends_now = left <= playhead.pending_ticks && playhead.clock.wait == 0;
            if !ends_now && !synth.holds(&note, playhead.owner) {
                let elapsed =
                    Ticks((note.length.0 - left.0).saturating_add(playhead.pending_ticks.0));
                let samples = (playhead
                    .clock
                    .apply_speed(playhead.clock.ticks_to_samples(elapsed))
                    >> 32) as u32;
                note.length = left;
                note.articulation = match note.articulation {
                    Articulation::Slur => Articulation::SlurBegin,
                    Articulation::SlurEnd => Articulation::Regular,
                    other => other,
                };
                playhead.note_on(
                    &note,
                    ramps,
                    Some(samples.saturating_sub(playhead.clock.wait)),
                    synth,
                );
            }
        }
    }
}
