//! The entry points that the render loop has into the transitions.
//!
//! They are function pointers, which the first seek, jump, queue or loop region installs. A game
//! that makes none of those calls never names this table, so its linker leaves the whole state
//! machine out.

use super::state::Transitions;
use crate::event::EventSink;
use crate::transport::playhead::Boundary;

type WithEvents<const N: usize, Output> =
    for<'a> fn(&mut Transitions<'_, 'a, N>, &mut EventSink<'_, 'a>) -> Output;

/// Each field points to the method of [`Transitions`] that has its name.
pub(crate) struct Hooks<const N: usize> {
    pub stop: fn(&mut Transitions<N>),
    pub on_stop: fn(&mut Transitions<N>),
    pub on_tick: for<'a> fn(&mut Transitions<'_, 'a, N>, Boundary, &mut EventSink<'_, 'a>) -> bool,
    pub step_controls: WithEvents<N, bool>,
    pub send_owed_events: WithEvents<N, ()>,
    pub run_others: fn(&mut Transitions<N>, &mut u32) -> bool,
    pub advance_samples: fn(&mut Transitions<N>, u32),
}

impl<const N: usize> Hooks<N> {
    pub(super) const INSTALLED: &'static Self = &Self {
        stop: |transitions| transitions.stop(),
        on_stop: |transitions| transitions.on_stop(),
        on_tick: |transitions, boundary, events| transitions.on_tick(boundary, events),
        step_controls: |transitions, events| transitions.step_controls(events),
        send_owed_events: |transitions, events| transitions.send_owed_events(events),
        run_others: |transitions, samples| transitions.run_others(samples),
        advance_samples: |transitions, samples| transitions.advance_samples(samples),
    };
}
