//! The transitions that the game's calls cause.

use core::mem::swap;

use super::state::{Relocation, Spare, Transitions, Waiting, When};
use crate::format::Header;
use crate::sequencer::marker::MarkerHash;
use crate::transport::clock::{Clock, HALF_SAMPLE};
use crate::transport::fade::Fade;
use crate::transport::playback::{LoopRegion, Playback};
use crate::transport::ramp::ControlSteps;
use crate::transport::seek::SeekTarget;
use crate::{Looping, Speed};

impl<'a, const N: usize> Transitions<'_, 'a, N> {
    /// Has `track` follow at `when`, with a cross-fade of length `fade`.
    pub fn queue(&mut self, track: &Header<'a>, when: When, fade: ControlSteps) {
        self.state.waiting = Waiting::Track(when, *track, fade);
        if when == When::Now || !self.current.playback.is_active() {
            self.start_waiting_track(HALF_SAMPLE);
        }
        self.read_ahead_in_call();
    }

    pub fn cancel_queued(&mut self) {
        if let Waiting::Track(..) = self.state.waiting {
            self.state.waiting = Waiting::None;
        }
    }

    /// Goes to a marker at `when`. The current track must have the marker.
    pub fn jump(&mut self, marker: MarkerHash, when: When) {
        self.state.waiting = Waiting::Jump(when, marker);
        if when == When::Now || !self.current.playback.is_active() {
            self.relocate(SeekTarget::Marker(marker), Relocation::Jump);
        } else {
            self.read_ahead_in_call();
        }
    }

    /// Goes at once to another place in the current track. A queued track still follows.
    #[inline(never)]
    pub fn relocate(&mut self, target: SeekTarget, relocation: Relocation) {
        let playback = &self.current.playback;
        if !playback.has_track() {
            return;
        }
        let (track, owner) = (playback.track(), playback.playhead.owner);
        let loops_left = playback.loops_left_after_seek();
        let was_stopped = !playback.is_active();
        let is_heard =
            playback.playhead.is_playing && !self.flags.is_paused && !self.flags.needs_retrigger;

        if is_heard && self.state.is_incremental {
            swap(&mut self.current.playback, &mut self.state.spare);
            // With the spare taken, it has no way back to the start of a region.
            if self.state.spare.region().is_some() {
                self.state.spare.playhead.set_looping(Looping::Once);
            }
            self.state.spare_state = Spare::PlayingOn(relocation);
        } else if let Spare::PlayingOn(earlier) = &mut self.state.spare_state {
            *earlier = relocation;
        } else {
            self.end_notes(relocation);
        }

        let playback = &mut self.current.playback;
        playback.start_seek(&track, target, self.synth.rate());
        playback.playhead.owner = owner;
        playback.playhead.loops_left = loops_left;
        if was_stopped {
            self.restore_full_level();
        }
        if let Waiting::Jump(..) = self.state.waiting {
            self.state.waiting = Waiting::None;
        }
        self.state.owes_switched |= relocation == Relocation::Jump;
        self.state.owes_finished = false;
        self.read_ahead_in_call();
    }

    pub fn set_loop(&mut self, region: LoopRegion, looping: Looping) {
        if !self.current.playback.is_active() {
            return;
        }
        self.current.playback.set_region(region);
        self.current.playback.playhead.set_looping(looping);
        self.read_ahead_in_call();
    }

    /// Drops the cross-fade, the waiting change and the unsent events, once the current playback
    /// has been stopped. The caller cuts the voices.
    pub fn stop(&mut self) {
        self.state.is_cross_fading = false;
        self.state.outgoing.playback.stop();
        self.state.spare_state = Spare::Free;
        self.state.waiting = Waiting::None;
        self.state.owes_switched = false;
        self.state.owes_finished = false;
        self.apply_deferred_bpm();
    }

    /// Has the outgoing track of a cross-fade be silent within `steps`.
    pub fn fade_out(&mut self, steps: ControlSteps) {
        if let Some(fade) = self.state.outgoing.fade.get_mut() {
            fade.fade_out(steps.min(fade.steps_left()));
        }
    }

    /// Stops the playback that stands in during a seek. The caller cuts its voices.
    pub fn stop_playing_on(&mut self) {
        if self.state.playing_on().is_some() {
            self.state.spare_state = Spare::Free;
        }
    }

    #[inline(never)]
    pub fn set_speed(&mut self, speed: Speed) {
        self.state.deferred_bpm = 0;
        let playbacks: [&mut Playback<N>; 3] = [
            &mut self.current.playback,
            &mut self.state.outgoing.playback,
            &mut self.state.spare,
        ];
        for playback in playbacks {
            playback.playhead.clock.set_speed(speed);
        }
    }

    /// Sets the speed that gives `bpm` at the current place, as soon as that has been reached.
    pub fn set_bpm(&mut self, bpm: u16) {
        self.state.deferred_bpm = bpm.max(1);
        self.apply_deferred_bpm();
    }

    pub(super) fn apply_deferred_bpm(&mut self) {
        if self.state.deferred_bpm != 0 && !self.current.playback.is_seeking() {
            let tempo = self.current.playback.tempo();
            self.set_speed(Clock::speed_for(tempo, self.state.deferred_bpm));
        }
    }

    /// Ends the notes of the place that the current playback leaves.
    pub(super) fn end_notes(&mut self, relocation: Relocation) {
        let owner = self.current.playback.playhead.owner;
        match relocation {
            Relocation::Seek => self.synth.cut(owner),
            Relocation::Jump => self.synth.release(owner),
        }
    }

    /// Sets the current slot's fade to full, for music that starts afresh.
    ///
    /// Release tails follow the fade of their owner. So if the level has to jump, they are cut, and
    /// the new notes get another owner. Otherwise they ring on, under the game's controls.
    #[inline(never)]
    pub(super) fn restore_full_level(&mut self) {
        let playhead = &mut self.current.playback.playhead;
        if !self.current.fade.get().is_some_and(Fade::is_full) || playhead.owner.id() == 0 {
            self.synth.cut(playhead.owner);
            playhead.owner = self.flags.new_owner();
        }
        self.current.fade.set(Fade::default());
    }
}
