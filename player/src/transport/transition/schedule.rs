//! The transitions that time causes: a beat, a bar or an end arrives, or a fade runs out.

use core::mem::{swap, take};

use super::prefetch::{MAX_REALTIME_SEEK_STEPS, SEEK_STEPS_PER_CONTROL_STEP};
use super::state::{Spare, Transitions, Waiting, When};
use crate::EventKind;
use crate::event::EventSink;
use crate::transport::clock::HALF_SAMPLE;
use crate::transport::fade::Fade;
use crate::transport::playhead::{Boundary, StepOptions, StepResult};
use crate::transport::ramp::ControlSteps;
use crate::transport::seek::SeekTarget;

impl<'a, const N: usize> Transitions<'_, 'a, N> {
    /// Acts on a tick that the current playback has just reached. Returns false if that was all
    /// routine, and the caller is to send any `Loop` or `Finished`.
    pub fn on_tick(&mut self, boundary: Boundary, events: &mut EventSink<'_, 'a>) -> bool {
        let is_region_end = self.current.playback.ends_region_pass(boundary);
        if !matches!(self.state.waiting, Waiting::None)
            && self.switch_if_due(boundary, is_region_end)
        {
            self.send_owed_events(events);
            return true;
        }
        if is_region_end {
            self.wrap_current(events);
        }
        is_region_end
    }

    /// Makes the waiting change if this tick is its moment. Returns whether it did.
    #[inline(never)]
    fn switch_if_due(&mut self, boundary: Boundary, is_region_end: bool) -> bool {
        let (when, is_ready) = match self.state.waiting {
            Waiting::None => return false,
            Waiting::Track(when, ..) => (when, true),
            Waiting::Jump(when, marker) => {
                let target = SeekTarget::Marker(marker);
                (
                    when,
                    self.state
                        .has_prefetched(self.current.playback.streams(), target),
                )
            }
        };
        let playback = &self.current.playback;
        let metronome = playback.metronome();
        let is_moment = match when {
            When::End => boundary == Boundary::Looped,
            When::Bar => metronome.is_on_bar(),
            When::Now | When::Beat => metronome.is_on_beat(),
        };
        // A jump whose target is still being read lets its moment pass, so that the music has no
        // gap. But an end is the last chance, and it counts as a beat and a bar.
        if !(boundary == Boundary::Ended || is_region_end || is_moment && is_ready) {
            return false;
        }
        let fraction = playback.playhead.clock.fraction;
        if let Waiting::Track(.., fade) = self.state.waiting {
            // In a cross-fade the old track plays on, from the start of its region.
            if is_region_end && fade != ControlSteps::NONE {
                self.wrap_current(&mut EventSink::default());
            }
            self.start_waiting_track(fraction);
        } else {
            self.take_waiting_jump(fraction);
        }
        true
    }

    /// Makes the spare, which stands at the jump's target or is on its way there, the current one.
    fn take_waiting_jump(&mut self, fraction: u32) {
        self.aim_spare();
        let (old, new) = (&mut self.state.spare, &mut self.current.playback);
        swap(old, new);
        new.playhead.owner = old.playhead.owner;
        new.playhead.loops_left = old.loops_left_after_seek();
        new.playhead.clock.fraction = fraction;
        self.synth.release(old.playhead.owner);
        self.state.spare_state = Spare::Free;
        self.state.waiting = Waiting::None;
        self.note_switch();
    }

    /// Starts the track that is waiting, `fraction` of the way into the next sample.
    #[inline(never)]
    pub(super) fn start_waiting_track(&mut self, fraction: u32) {
        let Waiting::Track(_, track, fade) = &take(&mut self.state.waiting) else {
            return;
        };
        if self.state.playing_on().is_some() {
            // The seek is dropped, and what is heard is what ends or fades.
            swap(&mut self.current.playback, &mut self.state.spare);
            self.state.spare_state = Spare::Free;
        }
        if *fade == ControlSteps::NONE {
            self.synth.release(self.current.playback.playhead.owner);
            self.restore_full_level();
        } else {
            self.start_cross_fade(*fade);
        }
        let playback = &mut self.current.playback;
        playback.start(track, playback.playhead.owner, self.synth.rate());
        playback.playhead.clock.fraction = fraction;
        self.note_switch();
    }

    /// Has the current track fade out, and leaves the current slot rising, for a new track. If two
    /// tracks sound already, the fainter is cut.
    fn start_cross_fade(&mut self, steps: ControlSteps) {
        let (current, outgoing) = (&mut *self.current, &mut self.state.outgoing);
        if !self.state.is_cross_fading || current.level() >= outgoing.level() {
            swap(current, outgoing);
        }
        self.synth.cut(current.playback.playhead.owner);
        current.playback.playhead.owner = self.flags.new_owner();
        current.fade.set(Fade::rising(steps));
        if let Some(fade) = outgoing.fade.get_mut() {
            fade.cross_fade_out(steps);
        }
        self.state.is_cross_fading = true;
    }

    fn note_switch(&mut self) {
        self.state.owes_switched = true;
        self.state.owes_finished = false;
        self.state.is_busy = true;
        self.flags.needs_retrigger = true;
    }

    /// Follows up a stop of the current playback that was not its written end: its fade ran out, or
    /// a seek went past the end. A queued track starts, and a jump is dropped.
    #[inline(never)]
    pub fn on_stop(&mut self) {
        self.stop_playing_on();
        self.start_waiting_track(HALF_SAMPLE);
        self.flags.is_paused &=
            self.current.playback.is_active() || self.state.outgoing.playback.is_active();
    }

    /// Sends the events that calls have caused. `Switched` waits until a jump has arrived.
    #[inline(never)]
    pub fn send_owed_events(&mut self, events: &mut EventSink<'_, 'a>) {
        if !self.current.playback.is_seeking() && take(&mut self.state.owes_switched) {
            events.send(EventKind::Switched);
        }
        if take(&mut self.state.owes_finished) {
            events.send(EventKind::Finished);
        }
    }

    /// Does one control step's share of the reading, and of the outgoing fade. Returns whether that
    /// fade moved.
    pub fn step_controls(&mut self, events: &mut EventSink<'_, 'a>) -> bool {
        let mut budget =
            MAX_REALTIME_SEEK_STEPS.min(self.state.budget + SEEK_STEPS_PER_CONTROL_STEP);
        self.read_ahead(&mut budget);
        self.state.budget = budget;
        self.send_owed_events(events);

        let is_music_waiting = self.flags.is_paused || self.current.playback.is_seeking();
        let state = &mut *self.state;
        let has_moved = state.is_cross_fading && state.outgoing.step_fade(is_music_waiting);
        // Any reading that is left has emptied the budget.
        state.is_busy = state.is_cross_fading || budget < MAX_REALTIME_SEEK_STEPS;
        if state.is_cross_fading && state.outgoing.has_faded_out() {
            state.is_cross_fading = false;
            state.outgoing.playback.stop();
            self.synth.cut(state.outgoing.playback.playhead.owner);
            self.flags.needs_retrigger = true;
            self.flags.is_paused &= self.current.playback.is_active();
        }
        has_moved
    }

    /// Does all that is due in the playbacks that sound beside the current one. They send no
    /// events. Lowers `samples` to the time until more is due, and returns whether anything was.
    pub fn run_others(&mut self, samples: &mut u32) -> bool {
        let mut was_due = false;
        let events = &mut EventSink::default();
        while self.state.outgoing.playback.playhead.is_due() {
            let playback = &mut self.state.outgoing.playback;
            if let Some(StepResult::Advanced(_, boundary)) =
                playback.step(self.synth, StepOptions::NORMAL, events)
                && playback.ends_region_pass(boundary)
            {
                self.wrap_outgoing();
            }
            was_due = true;
        }
        while self
            .state
            .playing_on()
            .is_some_and(|playback| playback.playhead.is_due())
        {
            self.state
                .spare
                .step(self.synth, StepOptions::NORMAL, events);
            was_due = true;
        }
        *samples = self
            .state
            .outgoing
            .playback
            .playhead
            .samples_until_due(*samples);
        if let Some(playback) = self.state.playing_on() {
            *samples = playback.playhead.samples_until_due(*samples);
        }
        was_due
    }

    /// Lets `samples` pass for those playbacks.
    pub fn advance_samples(&mut self, samples: u32) {
        self.state.outgoing.playback.advance_samples(samples);
        if self.state.playing_on().is_some() {
            self.state.spare.advance_samples(samples);
        }
    }
}
