//! Shares the silent reading among the playbacks, and decides what the spare reads ahead to.

use super::hooks::Hooks;
use super::state::{Spare, Transition, Transitions, Waiting};
use crate::Ticks;
use crate::synth::BLOCK_LEN;
use crate::transport::fade::Fade;
use crate::transport::playback::Playback;
use crate::transport::seek::SeekTarget;

/// The most steps that a direct call on a player reads. It covers any compiled track.
const MAX_BLOCKING_SEEK_STEPS: u32 = 1 << 24;
/// The most steps that are read at once in an audio callback: by a command, or by the render loop.
pub(super) const MAX_REALTIME_SEEK_STEPS: u32 = 256;
/// The render loop earns one step for each sample.
pub(super) const SEEK_STEPS_PER_CONTROL_STEP: u32 = BLOCK_LEN as u32;

impl<const N: usize> Transition<'_, N> {
    /// Whether the spare stands at `target` in the track with these `streams`, or is on its way.
    fn is_prefetching(&self, streams: &[u8], target: SeekTarget) -> bool {
        self.spare_state == Spare::Prefetch(target) && core::ptr::eq(self.spare.streams(), streams)
    }

    /// Whether the spare stands at `target` in the track with these `streams`.
    #[inline(never)]
    pub(super) fn has_prefetched(&self, streams: &[u8], target: SeekTarget) -> bool {
        self.is_prefetching(streams, target) && !self.spare.is_seeking()
    }
}

impl<const N: usize> Transitions<'_, '_, N> {
    /// Ends a call of the game: reads as far as a call may, and leaves the rest to the render loop.
    #[inline(never)]
    pub(super) fn read_ahead_in_call(&mut self) {
        let mut budget = if self.state.is_incremental {
            MAX_REALTIME_SEEK_STEPS
        } else {
            MAX_BLOCKING_SEEK_STEPS
        };
        self.read_ahead(&mut budget);
        self.state.budget = MAX_REALTIME_SEEK_STEPS;
        self.state.is_busy = true;
        self.state.hooks = Some(Hooks::INSTALLED);
    }

    /// Spends `budget` on the seeks that are under way, those that are keeping music silent first.
    #[inline(never)]
    pub(super) fn read_ahead(&mut self, budget: &mut u32) {
        if self.current.playback.fast_forward(budget, self.synth) {
            self.on_arrival();
        }
        self.apply_deferred_bpm();
        self.flags.needs_retrigger |= self
            .state
            .outgoing
            .playback
            .fast_forward(budget, self.synth);
        if self.aim_spare() {
            self.state.spare.fast_forward(budget, self.synth);
        }
    }

    /// Follows up the end of a seek of the current playback.
    fn on_arrival(&mut self) {
        if let Spare::PlayingOn(relocation) = self.state.spare_state {
            self.end_notes(relocation);
            self.state.spare_state = Spare::Free;
        }
        self.flags.needs_retrigger = true;
        if !self.current.playback.is_active() {
            self.state.owes_finished = true;
            self.on_stop();
        }
    }

    /// Points the spare at the place that will be needed next. Returns false if there is none.
    #[inline(never)]
    pub(super) fn aim_spare(&mut self) -> bool {
        let (current, outgoing) = (&self.current.playback, &self.state.outgoing.playback);
        let (playback, target) = match (
            &self.state.waiting,
            region_start(current),
            region_start(outgoing),
        ) {
            _ if self.state.playing_on().is_some() => return false,
            // The jump is taken at the end of a region at the latest, so that needs no way back.
            (&Waiting::Jump(_, marker), ..) => (current, SeekTarget::Marker(marker)),
            (_, Some(start), None) => (current, start),
            (_, Some(start), Some(_)) if self.loops_before_fade_is_over() => (current, start),
            (_, _, Some(start)) => (outgoing, start),
            (_, None, None) => return false,
        };
        if !self.state.is_prefetching(playback.streams(), target) {
            let track = playback.track();
            self.state
                .spare
                .start_seek(&track, target, self.synth.rate());
            self.state.spare_state = Spare::Prefetch(target);
        }
        true
    }

    /// Whether the current playback reaches the end of its loop before the cross-fade is over, or
    /// so soon after that the spare could not then read to the loop's start. A second of samples
    /// earns the steps for thousands of notes.
    fn loops_before_fade_is_over(&self) -> bool {
        let playhead = &self.current.playback.playhead;
        let ticks = Ticks(playhead.loop_end.0.saturating_sub(playhead.position.0));
        let samples = playhead
            .clock
            .apply_speed(playhead.clock.ticks_to_samples(ticks))
            >> 32;
        let samples = (samples as u32).saturating_sub(self.synth.rate());
        let fade = self
            .state
            .outgoing
            .fade
            .get()
            .map(Fade::steps_left)
            .unwrap_or_default();
        samples / BLOCK_LEN as u32 <= fade.0
    }
}

/// The start of the loop region of a playback, if it has one and has not stopped.
fn region_start<const N: usize>(playback: &Playback<N>) -> Option<SeekTarget> {
    let region = playback.region().filter(|_| playback.is_active())?;
    Some(SeekTarget::Tick(region.start, 0))
}
