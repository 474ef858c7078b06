//! The music: the track that plays, the one that will, and the game's settings for both.

mod metronome;
mod mixing;
mod ramp;
mod side;
mod standby;
mod tracker;
mod transitions;

pub(crate) use mixing::Mixing;
pub(crate) use ramp::Steps;
pub use standby::When;
pub(crate) use standby::{Duty, Name, Target};

use crate::deck::{Moment, Pace, Turn};
use crate::event::Events;
use crate::has::optional;
use crate::sequencer::Step;
use crate::synth::{Owner, SPAN, Synth};
use crate::{EventKind, MusicTrack, Speed};
use side::Side;
use standby::Standby;

#[repr(C)]
pub(crate) struct Music<'a, const N: usize> {
    /// Whether a held note may be without a voice, and one may be free.
    pub lacks_voices: optional!(TRACKER, bool),
    pub current: Side<'a, N>,
    pub mixing: optional!(CONTROLS, Mixing<N>),
    standby: optional!(TRANSITIONS, Standby<'a, N>),
}

impl<const N: usize> Default for Music<'_, N> {
    #[cfg_attr(feature = "transitions", inline(never))]
    fn default() -> Self {
        Self {
            lacks_voices: Default::default(),
            current: Side::default(),
            mixing: Default::default(),
            standby: Default::default(),
        }
    }
}

impl<'a, const N: usize> Music<'a, N> {
    pub fn play(&mut self, track: &MusicTrack<'a>, owner: Owner, synth: &mut Synth<'a, N>) {
        self.stop(synth);
        self.current.start(track, owner, synth.rate());
    }

    pub fn stop(&mut self, synth: &mut Synth<'a, N>) {
        self.current.deck.is_playing = false;
        self.cancel_change();
        self.set_paused(false, synth);
        synth.cut_all(false);
    }

    pub fn cancel_change(&mut self) {
        if let Some(standby) = self.standby.get_mut() {
            (standby.duty, standby.target, standby.has_moved_loop) = (Duty::None, None, false);
        }
    }

    pub fn is_paused(&self) -> bool {
        self.mixing.get().is_some_and(|mixing| mixing.is_paused)
    }

    pub fn is_under_way(&self) -> bool {
        self.current.deck.is_playing || self.is_waiting()
    }

    pub fn set_paused(&mut self, is_paused: bool, synth: &mut Synth<'a, N>) {
        let is_paused = is_paused && self.is_under_way();
        let Some(mixing) = self.mixing.get_mut() else {
            return;
        };
        mixing.is_paused = is_paused;
        self.lacks_voices.set(true);
        if is_paused {
            synth.cut_all(false);
            if self.outgoing().is_some() {
                self.cancel_change();
            }
        }
    }

    pub fn set_speed(&mut self, speed: Speed) {
        self.current.deck.clock.set_speed(speed);
        if let Some(standby) = self.standby.get_mut() {
            standby.side.deck.clock.set_speed(speed);
        }
    }

    /// The side that fades out, if one does.
    #[inline(always)]
    fn outgoing(&mut self) -> Option<&mut Side<'a, N>> {
        let standby = self
            .standby
            .get_mut()
            .filter(|standby| standby.duty == Duty::FadeOut);
        standby.map(|standby| &mut standby.side)
    }

    /// Gives every note the game's settings.
    pub fn trim(&self, synth: &mut Synth<'a, N>) {
        self.current.trim(synth, self.mixing.get());
        if let Some(standby) = self.standby.get() {
            standby.side.trim(synth, self.mixing.get());
        }
    }

    /// Moves slow changes on by one step of the grid.
    pub fn step_grid(&mut self, synth: &mut Synth<'a, N>, events: &mut Events<'_, 'a>) {
        let mut has_moved = self.mixing.get_mut().is_some_and(Mixing::step);
        if let Some(standby) = self.standby.get_mut() {
            // As many steps as a deck earns.
            standby.wind(SPAN as u32, synth);
        }
        if let Some(outgoing) = self.outgoing() {
            has_moved |= outgoing.step_fade(synth).0;
        }
        let (has_faded, has_stopped) = self.current.step_fade(synth);
        if has_stopped {
            events.send(EventKind::Finished);
        }
        if has_moved || has_faded {
            self.trim(synth);
        }
    }

    /// Does all that is due now, and returns how many of the next `samples` can pass.
    #[inline(always)]
    pub fn run(
        &mut self,
        mut samples: u32,
        synth: &mut Synth<'a, N>,
        events: &mut Events<'_, 'a>,
    ) -> u32 {
        if self.is_paused() {
            return samples;
        }
        self.switch_if_free(synth, events);
        let mut has_struck = false;
        loop {
            if self.lacks_voices.get_mut().is_some_and(core::mem::take)
                && self.current.deck.is_playing
                && let Some(tracker) = self.current.tracker.get()
            {
                tracker.revive(&self.current.deck, synth);
                has_struck = true;
            }
            if !self.current.deck.is_due() {
                break;
            }
            match self.current.step(synth, Pace::FREE, events) {
                Some(Moment::Did(Step::Note(_))) => has_struck = true,
                Some(Moment::Arrived(_, turn)) if !self.switch_at(turn, synth, events) => {
                    match turn {
                        Turn::Looped => events.send(EventKind::Loop),
                        Turn::Ended if !self.is_waiting() => events.send(EventKind::Finished),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        if let Some(outgoing) = self.outgoing() {
            while outgoing.deck.is_due() {
                outgoing.step_quietly(synth, Pace::FREE);
                has_struck = true;
            }
            samples = outgoing.deck.room(samples);
        }
        if has_struck {
            self.trim(synth);
        }
        self.current.deck.room(samples)
    }

    #[inline(always)]
    pub fn pass(&mut self, samples: u32) {
        if !self.is_paused() {
            self.current.deck.pass(samples);
            if let Some(outgoing) = self.outgoing() {
                outgoing.deck.pass(samples);
            }
        }
    }
}
