//! Changes over from one playhead to the other.

use super::clock::{HALF_SAMPLE, SamplesQ32};
use super::music::MusicTransport;
use super::playhead::Boundary;
use super::ramp::ControlSteps;
use super::transition::{SeekTarget, TransitionState, When};
use crate::event::EventSink;
use crate::synth::{Synth, VoiceOwner};
use crate::{Beats, EventKind, MusicTrack};

/// How much fast-forwarding a call does itself. Any track that was compiled needs fewer than the many.
const MAX_BLOCKING_SEEK_STEPS: u32 = 1 << 23;
const MAX_REALTIME_SEEK_STEPS: u32 = 256;

impl<'a, const N: usize> MusicTransport<'a, N> {
    pub fn enable_incremental_seek(&mut self) {
        if let Some(transition) = self.transition.get_mut() {
            transition.is_incremental = true;
        }
    }

    /// Has the second playhead fast-forward to `target` in `track`, or else in the track last played.
    /// Returns false if there is no such track or mark.
    pub fn prepare(
        &mut self,
        (track, owner): (Option<MusicTrack<'a>>, VoiceOwner),
        (target, state): (SeekTarget, TransitionState),
        synth: &mut Synth<'a, N>,
    ) -> bool {
        let (Some(transition), Some(track)) = (
            self.transition.get_mut(),
            track.or(self.current.track.or(None)),
        ) else {
            return false;
        };
        if transition.state == TransitionState::FadeOut {
            synth.cut(transition.slot.playhead.owner);
        }
        transition.slot.start(&track, owner, synth.rate());
        (transition.target, transition.state) = (Some(target), state);
        transition.has_custom_loop |= state == TransitionState::LoopStart;
        transition.fast_forward(
            if transition.is_incremental {
                MAX_REALTIME_SEEK_STEPS
            } else {
                MAX_BLOCKING_SEEK_STEPS
            },
            synth,
        );
        let is_found = transition.state == state;
        if state == TransitionState::Seek {
            self.switch_if_immediate(synth, &mut EventSink::default());
        }
        is_found
    }

    /// Whether a change is waiting for its moment.
    pub fn is_waiting(&self) -> bool {
        self.transition
            .get()
            .is_some_and(|transition| transition.state.when().is_some())
    }

    /// Changes over if there is no moment to wait for.
    #[inline(always)]
    pub(super) fn switch_if_immediate(
        &mut self,
        synth: &mut Synth<'a, N>,
        events: &mut EventSink<'_, 'a>,
    ) {
        if let Some(transition) = self.transition.get()
            && let Some(when) = transition.state.when()
            && transition.is_ready()
            && (when == When::Now || !self.current.playhead.is_playing)
        {
            self.switch(HALF_SAMPLE, synth, events);
        }
    }

    /// Changes over if the tick that has come is the awaited one. Returns whether it did.
    pub(super) fn switch_if_due(
        &mut self,
        boundary: Boundary,
        synth: &mut Synth<'a, N>,
        events: &mut EventSink<'_, 'a>,
    ) -> bool {
        let (Some(transition), Some(monitor)) =
            (self.transition.get(), self.current.monitor.get_mut())
        else {
            return false;
        };
        if !transition.is_ready() {
            return false;
        }
        if boundary == Boundary::Looped
            && transition.state == TransitionState::LoopStart
            && let Some(start) = transition.slot.monitor.get()
        {
            self.current
                .playhead
                .copy_position_from(&transition.slot.playhead);
            monitor.place = start.place;
        }
        let is_due = match transition.state.when() {
            None => false,
            Some(_)
                if boundary == Boundary::Ended
                    || boundary == Boundary::Looped && transition.has_custom_loop =>
            {
                true
            }
            Some(When::Bar) => monitor.place.metronome.is_on_bar(),
            Some(When::End) => boundary == Boundary::Looped,
            Some(_) => monitor.place.metronome.is_on_beat(),
        };
        if is_due {
            self.switch(self.current.playhead.clock.fraction, synth, events);
        }
        is_due
    }

    /// `fraction` is the part of a sample that the new playhead starts in.
    #[inline(never)]
    fn switch(&mut self, fraction: u32, synth: &mut Synth<'a, N>, events: &mut EventSink<'_, 'a>) {
        let Some(transition) = self.transition.get_mut() else {
            return;
        };
        let (old, new) = (&mut transition.slot, &mut self.current);
        core::mem::swap(old, new);
        new.playhead.clock.fraction = fraction;
        new.playhead.clock.schedule(transition.start_delay);
        let state = core::mem::take(&mut transition.state);
        match state {
            TransitionState::Queued(_, fade) if fade != ControlSteps::NONE => {
                new.fade_in(fade);
                old.fade_out(fade, true);
                transition.state = TransitionState::FadeOut;
            }
            TransitionState::Seek => synth.cut(old.playhead.owner),
            _ => synth.release(old.playhead.owner),
        }
        if matches!(state, TransitionState::Seek | TransitionState::Jump(_)) {
            core::mem::swap(&mut old.fade, &mut new.fade);
            if !transition.has_custom_loop {
                new.playhead.loops_left = old.playhead.loops_left;
            }
        }
        (transition.has_custom_loop, self.needs_retrigger) =
            (false, crate::config::FeatureField::with(|| true));
        if state != TransitionState::Seek {
            events.send(EventKind::Switched);
        }
    }

    /// The place of the next sample, in quarter notes and in written time.
    pub fn position(&self) -> (Beats, SamplesQ32) {
        let playhead = &self.current.playhead;
        let left = if playhead.pending_ticks.0 == 0 {
            0
        } else {
            playhead.clock.remaining()
        };
        let ticks_left = (left >> 4)
            .checked_div(playhead.clock.tick >> 16)
            .unwrap_or(0);
        let ticks = (u64::from(playhead.position.0) << Beats::BITS).saturating_sub(ticks_left);
        let quarters = ticks
            .checked_div(playhead.ticks_per_quarter.into())
            .unwrap_or(0);
        let time = self
            .current
            .monitor
            .get()
            .map_or(0, |monitor| monitor.place.time.or(0));
        (
            Beats::from_fine(u32::try_from(quarters).unwrap_or(u32::MAX)),
            time.saturating_sub(left),
        )
    }
}
