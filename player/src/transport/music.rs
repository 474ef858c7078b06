//! The music: the current track, the game's settings, and the transitions if the build has them.
//!
//! For each segment the render loop calls [`step_controls`](MusicTransport::step_controls) if a
//! control step is due, then [`run`](MusicTransport::run), and then
//! [`advance_samples`](MusicTransport::advance_samples).

use core::mem::take;
use core::num::NonZeroU8;

use super::clock::Clock;
use super::controls::MusicControls;
use super::fade::Fade;
use super::playback::Playback;
use super::playhead::{Boundary, StepOptions, StepResult};
use super::ramp::ControlSteps;
use super::slot::MusicSlot;
use super::transition::hooks::Hooks;
use super::transition::state::{MusicFlags, Transition, Transitions};
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, feature_field};
use crate::event::EventSink;
use crate::sequencer::SequencerEvent;
use crate::synth::Synth;
use crate::{EventKind, MusicTrack, Speed};

#[repr(C)]
pub(crate) struct MusicTransport<'a, const N: usize> {
    flags: feature_field!(MONITOR, MusicFlags),
    pub current: MusicSlot<'a, N>,
    pub controls: feature_field!(CONTROLS, MusicControls<N>),
    transition: feature_field!(TRANSITIONS, Transition<'a, N>),
}

impl<const N: usize> Default for MusicTransport<'_, N> {
    #[cfg_attr(feature = "transitions", inline(never))]
    fn default() -> Self {
        Self {
            flags: Default::default(),
            current: MusicSlot::default(),
            controls: Default::default(),
            transition: Default::default(),
        }
    }
}

impl<'a, const N: usize> MusicTransport<'a, N> {
    /// The state machine of the transitions, if the build has them.
    #[inline(always)]
    pub fn transitions<'t>(
        &'t mut self,
        synth: &'t mut Synth<'a, N>,
    ) -> Option<Transitions<'t, 'a, N>> {
        Some(Transitions {
            state: self.transition.get_mut()?,
            current: &mut self.current,
            flags: self.flags.get_mut()?,
            synth,
        })
    }

    /// The same with its hooks, if the game has ever used it.
    #[inline(always)]
    fn used_transitions<'t>(
        &'t mut self,
        synth: &'t mut Synth<'a, N>,
    ) -> Option<(&'static Hooks<N>, Transitions<'t, 'a, N>)> {
        Some((self.transition.get()?.hooks?, self.transitions(synth)?))
    }

    /// The same, if it has work to do in every segment.
    #[inline(always)]
    fn busy_transitions<'t>(
        &'t mut self,
        synth: &'t mut Synth<'a, N>,
    ) -> Option<(&'static Hooks<N>, Transitions<'t, 'a, N>)> {
        self.transition
            .get()
            .filter(|transition| transition.is_busy)?;
        self.used_transitions(synth)
    }

    /// Has every playback act as one whose `N` is `voices`.
    pub fn limit_voices(&mut self, voices: NonZeroU8) {
        self.current.playback.limit_voices(voices);
        if let Some(transition) = self.transition.get_mut() {
            transition.limit_voices(voices);
        }
    }

    /// Has seeks read only a little in the call, and leave the rest to the render loop.
    pub fn enable_incremental_seek(&mut self) {
        if let Some(transition) = self.transition.get_mut() {
            transition.is_incremental = true;
        }
    }

    pub fn play(&mut self, track: &MusicTrack<'a>, synth: &mut Synth<'a, N>) {
        self.stop(synth);
        let owner = self
            .flags
            .get_mut()
            .map(MusicFlags::new_owner)
            .unwrap_or_default();
        self.current.playback.start(&track.0, owner, synth.rate());
        self.current.fade.set(Fade::default());
        self.request_retrigger();
    }

    pub fn stop(&mut self, synth: &mut Synth<'a, N>) {
        self.current.playback.stop();
        if let Some((hooks, mut transitions)) = self.used_transitions(synth) {
            (hooks.stop)(&mut transitions);
        }
        if let Some(flags) = self.flags.get_mut() {
            flags.is_paused = false;
        }
        synth.cut_music();
    }

    pub fn is_paused(&self) -> bool {
        config::CONTROLS && self.flags.get().is_some_and(|flags| flags.is_paused)
    }

    /// Whether the current track is playing or seeking, and is not paused.
    pub fn is_playing(&self) -> bool {
        self.current.playback.is_active() && !self.is_paused()
    }

    /// Whether the current track, or one that is fading out, has more to play. It may be paused.
    pub fn has_more(&self) -> bool {
        self.current.playback.is_active()
            || self
                .outgoing()
                .is_some_and(|slot| slot.playback.is_active())
    }

    /// The playback that is heard. That is the current one, unless it is still seeking.
    pub fn heard(&self) -> &Playback<'a, N> {
        let playing_on = self.transition.get().and_then(Transition::playing_on);
        playing_on.unwrap_or(&self.current.playback)
    }

    fn outgoing(&self) -> Option<&MusicSlot<'a, N>> {
        self.transition.get().and_then(Transition::outgoing)
    }

    /// Has the held notes that are without a voice try for one before the next sample.
    pub fn request_retrigger(&mut self) {
        if let Some(flags) = self.flags.get_mut() {
            flags.needs_retrigger = true;
        }
    }

    pub fn pause(&mut self, synth: &mut Synth<'a, N>) {
        if self.has_more()
            && let Some(flags) = self.flags.get_mut()
        {
            flags.is_paused = true;
            flags.needs_retrigger = true;
            synth.cut_music();
            if let Some(mut transitions) = self.transitions(synth) {
                transitions.stop_playing_on();
            }
        }
    }

    pub fn resume(&mut self) {
        if let Some(flags) = self.flags.get_mut() {
            flags.is_paused = false;
        }
    }

    /// Fades all the music out over `steps`, and then stops it.
    pub fn fade_out(&mut self, steps: ControlSteps, synth: &mut Synth<'a, N>) {
        if let Some(fade) = self.current.fade.get_mut() {
            fade.fade_out(steps);
        }
        if let Some(mut transitions) = self.transitions(synth) {
            transitions.fade_out(steps);
        }
    }

    pub fn set_speed(&mut self, speed: Speed, synth: &mut Synth<'a, N>) {
        match self.transitions(synth) {
            Some(mut transitions) => transitions.set_speed(speed),
            None => self.current.playback.playhead.clock.set_speed(speed),
        }
    }

    /// Sets the speed that gives `bpm` quarter notes a minute at the current place.
    pub fn set_bpm(&mut self, bpm: u16, synth: &mut Synth<'a, N>) {
        if !self.current.playback.has_track() {
            return;
        }
        match self.transitions(synth) {
            Some(mut transitions) => transitions.set_bpm(bpm),
            None => {
                let tempo = self.current.playback.playhead.clock.tempo;
                self.set_speed(Clock::speed_for(tempo, bpm), synth);
            }
        }
    }

    /// Gives every voice of the music its fade and the game's settings.
    pub fn apply_controls(&self, synth: &mut Synth<'a, N>) {
        self.current.apply_controls(synth, self.controls.get());
        if let Some(outgoing) = self.outgoing() {
            outgoing.apply_controls(synth, self.controls.get());
        }
    }

    /// Advances the fades and the silent reading by one control step.
    pub fn step_controls(&mut self, synth: &mut Synth<'a, N>, events: &mut EventSink<'_, 'a>) {
        let mut has_moved = self.controls.get_mut().is_some_and(MusicControls::step);
        let mut is_waiting = self.is_paused();
        if let Some((hooks, mut transitions)) = self.busy_transitions(synth) {
            has_moved |= (hooks.step_controls)(&mut transitions, events);
            is_waiting |= transitions.current.playback.is_seeking();
        }
        has_moved |= self.current.step_fade(is_waiting);
        if has_moved {
            self.apply_controls(synth);
        }
        if self.current.has_faded_out() && self.current.playback.is_active() {
            self.end_fade_out(synth, events);
        }
    }

    #[inline(never)]
    fn end_fade_out(&mut self, synth: &mut Synth<'a, N>, events: &mut EventSink<'_, 'a>) {
        self.current.playback.stop();
        synth.cut(self.current.playback.playhead.owner);
        events.send(EventKind::Finished);
        match self.used_transitions(synth) {
            Some((hooks, mut transitions)) => (hooks.on_stop)(&mut transitions),
            None => self.resume(),
        }
    }

    /// Does all that is due now, and returns how many of the next `samples` can pass.
    #[inline(always)]
    pub fn run(
        &mut self,
        mut samples: u32,
        synth: &mut Synth<'a, N>,
        events: &mut EventSink<'_, 'a>,
    ) -> u32 {
        if let Some((hooks, mut transitions)) = self.busy_transitions(synth) {
            (hooks.send_owed_events)(&mut transitions, events);
        }
        if self.is_paused() {
            return samples;
        }
        let mut has_started_note = false;
        loop {
            if self
                .flags
                .get_mut()
                .is_some_and(|flags| take(&mut flags.needs_retrigger))
            {
                self.retrigger_held_notes(synth);
                has_started_note = true;
            }
            if !self.current.playback.playhead.is_due() {
                break;
            }
            match self
                .current
                .playback
                .step(synth, StepOptions::NORMAL, events)
            {
                Some(StepResult::Executed(SequencerEvent::Note(_))) => has_started_note = true,
                Some(StepResult::Advanced(_, boundary)) => {
                    let transitions = self.used_transitions(synth);
                    if transitions.is_some_and(|(hooks, mut transitions)| {
                        (hooks.on_tick)(&mut transitions, boundary, events)
                    }) {
                        has_started_note = true;
                    } else if boundary == Boundary::Looped {
                        events.send(EventKind::Loop);
                    } else if boundary == Boundary::Ended {
                        events.send(EventKind::Finished);
                    }
                }
                _ => {}
            }
        }
        if let Some((hooks, mut transitions)) = self.busy_transitions(synth) {
            has_started_note |= (hooks.run_others)(&mut transitions, &mut samples);
        }
        if has_started_note {
            self.apply_controls(synth);
        }
        self.current.playback.playhead.samples_until_due(samples)
    }

    #[inline(never)]
    fn retrigger_held_notes(&self, synth: &mut Synth<'a, N>) {
        self.heard().retrigger_held_notes(synth);
        if let Some(outgoing) = self.outgoing() {
            outgoing.playback.retrigger_held_notes(synth);
        }
    }

    #[inline(always)]
    pub fn advance_samples(&mut self, samples: u32, synth: &mut Synth<'a, N>) {
        if self.is_paused() {
            return;
        }
        self.current.playback.advance_samples(samples);
        if let Some((hooks, mut transitions)) = self.busy_transitions(synth) {
            (hooks.advance_samples)(&mut transitions, samples);
        }
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, current_usage: Usage) {
        let Self {
            flags: _,
            current,
            controls: _,
            transition,
        } = self;
        current.visit_borrows(visitor, current_usage);
        if let Some(transition) = transition.get_mut() {
            transition.visit_borrows(visitor);
        }
    }
}
