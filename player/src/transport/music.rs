//! The music: the track that plays, the one that will, and the game's settings for both.

use super::controls::MusicControls;
use super::playhead::{Boundary, StepOptions, StepResult};
use super::slot::MusicSlot;
use super::transition::Transition;
use super::transition::TransitionState;
use crate::config::feature_field;
use crate::event::EventSink;
use crate::sequencer::SequencerEvent;
use crate::synth::{BLOCK_LEN, Synth, VoiceOwner};
use crate::{EventKind, MusicTrack, Speed};

#[repr(C)]
pub(crate) struct MusicTransport<'a, const N: usize> {
    /// Whether a held note may be without a voice, and one may be free.
    pub needs_retrigger: feature_field!(MONITOR, bool),
    pub current: MusicSlot<'a, N>,
    pub controls: feature_field!(CONTROLS, MusicControls<N>),
    pub(super) transition: feature_field!(TRANSITIONS, Transition<'a, N>),
}

impl<const N: usize> Default for MusicTransport<'_, N> {
    #[cfg_attr(feature = "transitions", inline(never))]
    fn default() -> Self {
        Self {
            needs_retrigger: Default::default(),
            current: MusicSlot::default(),
            controls: Default::default(),
            transition: Default::default(),
        }
    }
}

impl<'a, const N: usize> MusicTransport<'a, N> {
    pub fn play(&mut self, track: &MusicTrack<'a>, owner: VoiceOwner, synth: &mut Synth<'a, N>) {
        self.stop(synth);
        self.current.start(track, owner, synth.rate());
    }

    pub fn stop(&mut self, synth: &mut Synth<'a, N>) {
        self.current.playhead.is_playing = false;
        self.cancel_change();
        self.set_paused(false, synth);
        synth.cut_music();
    }

    pub fn cancel_change(&mut self) {
        if let Some(transition) = self.transition.get_mut() {
            (
                transition.state,
                transition.target,
                transition.has_custom_loop,
            ) = (TransitionState::None, None, false);
        }
    }

    pub fn is_paused(&self) -> bool {
        self.controls
            .get()
            .is_some_and(|controls| controls.is_paused)
    }

    pub fn is_active(&self) -> bool {
        self.current.playhead.is_playing || self.is_waiting()
    }

    pub fn set_paused(&mut self, is_paused: bool, synth: &mut Synth<'a, N>) {
        let is_paused = is_paused && self.is_active();
        let Some(controls) = self.controls.get_mut() else {
            return;
        };
        controls.is_paused = is_paused;
        self.needs_retrigger.set(true);
        if is_paused {
            synth.cut_music();
            if self.outgoing().is_some() {
                self.cancel_change();
            }
        }
    }

    pub fn set_speed(&mut self, speed: Speed) {
        self.current.playhead.clock.set_speed(speed);
        if let Some(transition) = self.transition.get_mut() {
            transition.slot.playhead.clock.set_speed(speed);
        }
    }

    /// The slot that fades out, if one does.
    #[inline(always)]
    fn outgoing(&mut self) -> Option<&mut MusicSlot<'a, N>> {
        let transition = self
            .transition
            .get_mut()
            .filter(|transition| transition.state == TransitionState::FadeOut);
        transition.map(|transition| &mut transition.slot)
    }

    /// Gives every note the game's settings.
    pub fn apply_controls(&self, synth: &mut Synth<'a, N>) {
        self.current.apply_controls(synth, self.controls.get());
        if let Some(transition) = self.transition.get() {
            transition.slot.apply_controls(synth, self.controls.get());
        }
    }

    /// Moves slow changes on by one step of the grid.
    pub fn step_controls(&mut self, synth: &mut Synth<'a, N>, events: &mut EventSink<'_, 'a>) {
        let mut has_moved = self.controls.get_mut().is_some_and(MusicControls::step);
        if let Some(transition) = self.transition.get_mut() {
            // As many steps as a playhead earns.
            transition.fast_forward(BLOCK_LEN as u32, synth);
        }
        if let Some(outgoing) = self.outgoing() {
            has_moved |= outgoing.step_fade(synth).0;
        }
        let (has_faded, has_stopped) = self.current.step_fade(synth);
        if has_stopped {
            events.send(EventKind::Finished);
        }
        if has_moved || has_faded {
            self.apply_controls(synth);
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
        if self.is_paused() {
            return samples;
        }
        self.switch_if_immediate(synth, events);
        let mut has_started_note = false;
        loop {
            if self.needs_retrigger.get_mut().is_some_and(core::mem::take)
                && self.current.playhead.is_playing
                && let Some(monitor) = self.current.monitor.get()
            {
                monitor.retrigger_held_notes(&self.current.playhead, synth);
                has_started_note = true;
            }
            if !self.current.playhead.is_due() {
                break;
            }
            match self.current.step(synth, StepOptions::NORMAL, events) {
                Some(StepResult::Executed(SequencerEvent::Note(_))) => has_started_note = true,
                Some(StepResult::Advanced(_, boundary))
                    if !self.switch_if_due(boundary, synth, events) =>
                {
                    match boundary {
                        Boundary::Looped => events.send(EventKind::Loop),
                        Boundary::Ended if !self.is_waiting() => events.send(EventKind::Finished),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        if let Some(outgoing) = self.outgoing() {
            while outgoing.playhead.is_due() {
                outgoing.step_quietly(synth, StepOptions::NORMAL);
                has_started_note = true;
            }
            samples = outgoing.playhead.samples_until_due(samples);
        }
        if has_started_note {
            self.apply_controls(synth);
        }
        self.current.playhead.samples_until_due(samples)
    }

    #[inline(always)]
    pub fn advance_samples(&mut self, samples: u32) {
        if !self.is_paused() {
            self.current.playhead.advance_samples(samples);
            if let Some(outgoing) = self.outgoing() {
                outgoing.playhead.advance_samples(samples);
            }
        }
    }
}
