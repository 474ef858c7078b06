//! Takes a playback from the end of its loop region back to the start.
//!
//! A track's own loop needs none of this: the compiler marks its start in every stream, and no note
//! is held across it. A region can start and end anywhere, in the middle of notes too.

use super::state::{Transition, Transitions};
use crate::event::EventSink;
use crate::synth::Synth;
use crate::transport::playback::Playback;
use crate::transport::seek::SeekTarget;
use crate::{EventKind, Ticks};

impl<'a, const N: usize> Transitions<'_, 'a, N> {
    #[inline(never)]
    pub(super) fn wrap_current(&mut self, events: &mut EventSink<'_, 'a>) {
        let playback = &mut self.current.playback;
        let start = self
            .state
            .has_region_start(playback)
            .then_some(&self.state.spare);
        wrap(playback, start, &mut self.state.budget, self.synth, events);
        self.state.is_busy = true;
    }

    pub(super) fn wrap_outgoing(&mut self) {
        let is_prefetched = self.state.has_region_start(&self.state.outgoing.playback);
        let Transition {
            outgoing,
            spare,
            budget,
            ..
        } = &mut *self.state;
        let start = is_prefetched.then_some(&*spare);
        wrap(
            &mut outgoing.playback,
            start,
            budget,
            self.synth,
            &mut EventSink::default(),
        );
    }
}

impl<const N: usize> Transition<'_, N> {
    /// Whether the spare stands at the start of the loop region of `playback`.
    #[inline(never)]
    fn has_region_start(&self, playback: &Playback<N>) -> bool {
        playback.region().is_some_and(|region| {
            self.has_prefetched(playback.streams(), SeekTarget::Tick(region.start, 0))
        })
    }
}

/// Ends the notes that are held at the end of the region, goes to its start, and takes up the notes
/// that are held there. It does nothing to a playback with no region.
///
/// `prefetched` stands at that start. Without it the playback seeks, and is silent until it arrives.
#[inline(never)]
fn wrap<'a, const N: usize>(
    playback: &mut Playback<'a, N>,
    prefetched: Option<&Playback<'a, N>>,
    budget: &mut u32,
    synth: &mut Synth<'a, N>,
    events: &mut EventSink<'_, 'a>,
) {
    let (Some(region), Some(monitor)) = (playback.region(), playback.monitor.get_mut()) else {
        return;
    };
    let owner = playback.playhead.owner;
    // As at the written end of a note, the release comes after this tick's notes have started.
    synth.advance(owner, Ticks(u32::MAX));
    if let Some(start) = prefetched.and_then(|start| start.monitor.get()) {
        monitor.prolong_notes_held_by(start, owner, synth);
    }
    monitor.end_all(events);
    events.send(EventKind::Loop);

    if let Some(start) = prefetched {
        playback.copy_position_from(start);
    } else {
        let fraction = playback.playhead.clock.fraction;
        playback.restart_seek(SeekTarget::Tick(region.start, 0), synth.rate());
        if !playback.fast_forward(budget, synth) {
            synth.release(owner);
            return;
        }
        playback.playhead.clock.fraction = fraction;
    }
    if let Some(monitor) = playback.monitor.get() {
        monitor.resume_held_notes(&playback.playhead, synth, events);
    }
}
