//! Sends exactly one `EffectFinished` for each effect that does not end in its slot: one that a
//! newer effect displaces, or that is refused a slot.
//!
//! A game can start any number of effects between two renders, and the player has fixed memory. So
//! the effects started since the last control step are kept as a run of consecutive ids. At the
//! control step, each of them that no slot holds is reported, as soon as its voices are silent.

use heapless::Vec;

use super::sound::{Handle, IdKind};
use crate::EventKind;
use crate::event::EventSink;
use crate::synth::Synth;

/// Consecutive ids of one kind.
#[derive(Clone, Copy, Default)]
struct IdRun {
    first: u32,
    count: u32,
}

type Report<const N: usize, const SLOTS: usize> =
    fn(&mut DisplacedEffects<N, SLOTS>, &dyn Fn(Handle) -> bool, &Synth<N>, &mut EventSink) -> bool;

#[derive(Default)]
pub struct DisplacedEffects<const N: usize, const SLOTS: usize> {
    /// [`report_all`](Self::report_all), or none when all the other fields are empty. As a pointer,
    /// it is linked only into a game that plays effects.
    work: Option<Report<N, SLOTS>>,
    /// The effects started since the last control step: on the player, and by a controller.
    recent: [IdRun; 2],
    /// Older effects that have lost their slots since then. Each slot held at most one.
    displaced: Vec<Handle, SLOTS>,
    /// Effects without a slot that still sound. Each has at least one of the `N` voices.
    ringing: Vec<Handle, N>,
}

impl<const N: usize, const SLOTS: usize> DisplacedEffects<N, SLOTS> {
    /// Notes that an effect was started, whether or not it got a slot.
    pub fn on_start(&mut self, handle: Handle) {
        self.work = Some(Self::report_all);
        let [direct, remote] = &mut self.recent;
        let run = if handle.kind_is(IdKind::RemoteEffect) {
            remote
        } else {
            direct
        };
        if run.count == 0 {
            run.first = handle.0;
        }
        run.count = run.count.wrapping_add(1);
    }

    /// Notes that an effect has lost its slot.
    pub fn on_displace(&mut self, handle: Handle) {
        let is_recent = self.recent.iter().any(|run| {
            let distance = handle.0.wrapping_sub(run.first);
            distance.is_multiple_of(IdKind::STEP) && distance / IdKind::STEP < run.count
        });
        if !is_recent {
            self.displaced.push(handle).unwrap_or_default();
        }
    }

    /// Reports the effects that have no slot and have fallen silent. Returns whether there were any.
    #[inline(always)]
    pub fn report(
        &mut self,
        has_slot: &dyn Fn(Handle) -> bool,
        synth: &Synth<N>,
        events: &mut EventSink,
    ) -> bool {
        self.work
            .is_some_and(|report| report(self, has_slot, synth, events))
    }

    fn report_all(
        &mut self,
        has_slot: &dyn Fn(Handle) -> bool,
        synth: &Synth<N>,
        events: &mut EventSink,
    ) -> bool {
        let mut has_reported = false;
        // Those that rang before come first, so that the list has room for the others.
        let mut earlier = core::mem::take(&mut self.ringing);
        while let Some(handle) = earlier
            .pop()
            .or_else(|| self.displaced.pop())
            .or_else(|| self.pop_recent())
        {
            let is_due = !has_slot(handle)
                && (!synth.is_sounding(handle.owner()) || self.ringing.push(handle).is_err());
            if is_due {
                events.send(EventKind::EffectFinished(handle));
                has_reported = true;
            }
        }
        self.work = self.work.filter(|_| !self.ringing.is_empty());
        has_reported
    }

    fn pop_recent(&mut self) -> Option<Handle> {
        let run = self.recent.iter_mut().find(|run| run.count != 0)?;
        let handle = Handle(run.first);
        run.first = run.first.wrapping_add(IdKind::STEP);
        run.count -= 1;
        Some(handle)
    }
}
