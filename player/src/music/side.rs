//! A deck that plays music, with what follows it and its fade.

use super::mixing::Mixing;
use super::ramp::{Ramp, Steps};
use super::tracker::Tracker;
use crate::deck::{Deck, Moment, Pace};
use crate::event::Events;
use crate::has::optional;
use crate::synth::{Owner, Synth, Trim};
use crate::{MusicTrack, Ticks, Volume};

#[repr(C)]
pub struct Side<'a, const N: usize> {
    /// A fade to silence stops the deck.
    pub fade: optional!(TRIM, Fade),
    pub deck: Deck<'a, N>,
    pub tracker: optional!(TRACKER, Tracker<N>),
    pub track: optional!(TRANSITIONS, Option<MusicTrack<'a>>),
}

impl<const N: usize> Default for Side<'_, N> {
    #[inline(always)]
    fn default() -> Self {
        // Out of line, so that both sides share the code.
        #[inline(never)]
        fn shared<T: Default>() -> T {
            T::default()
        }
        Self {
            fade: Default::default(),
            deck: Default::default(),
            tracker: shared(),
            track: Default::default(),
        }
    }
}

#[derive(Default)]
pub struct Fade {
    ramp: Ramp,
    /// Whether it bulges, so that two that cross keep their power.
    is_crossing: bool,
}

impl Fade {
    fn volume(&self) -> Volume {
        let volume = self.ramp.volume();
        if self.is_crossing {
            Volume(volume.0 + (volume.0 - volume.times(volume).0))
        } else {
            volume
        }
    }
}

impl<'a, const N: usize> Side<'a, N> {
    pub fn start(&mut self, track: &MusicTrack<'a>, owner: Owner, rate: u32) {
        self.deck.start(&track.0, owner, rate);
        if let Some(tracker) = self.tracker.get_mut() {
            tracker.start(&track.0.meter);
        }
        self.fade.set(Fade::default());
        self.track.set(Some(*track));
    }

    /// Takes one step, which goes no further than `pace` allows.
    pub fn step(
        &mut self,
        synth: &mut Synth<'a, N>,
        mut pace: Pace,
        events: &mut Events<'_, 'a>,
    ) -> Option<Moment<'a>> {
        pace.limit = pace
            .limit
            .min(self.tracker.get().map_or(Ticks(u32::MAX), Tracker::limit));
        let moment = self.deck.step(synth, pace);
        let (tracker, moment) = self.tracker.get_mut().zip(moment.get())?;
        tracker.follow(moment, &self.deck, events);
        Some(*moment)
    }

    /// Gives its notes the game's settings.
    pub fn trim(&self, synth: &mut Synth<'a, N>, mixing: Option<&Mixing<N>>) {
        let Some(fade) = self.fade.get().map(Fade::volume) else {
            return;
        };
        synth.trim(self.deck.owner, &|stream, trim| match mixing {
            None => Trim {
                volume: fade,
                ..trim
            },
            Some(mixing) => Trim {
                volume: fade.times(mixing.volume_of(stream)),
                transposition: mixing.transposition,
                ..trim
            },
        });
    }

    pub fn fade_in(&mut self, steps: Steps) {
        if let Some(fade) = self.fade.get_mut() {
            *fade = Fade {
                ramp: Ramp::at(Volume::SILENT),
                is_crossing: true,
            };
            fade.ramp.head_for(Volume::FULL, steps);
        }
    }

    pub fn fade_out(&mut self, steps: Steps, is_crossing: bool) {
        if let Some(fade) = self.fade.get_mut() {
            // A fade that is under way keeps its curve, or the level would jump.
            if fade.ramp.volume() == Volume::FULL {
                fade.is_crossing = is_crossing;
            }
            fade.ramp.head_for(Volume::SILENT, steps);
        }
    }

    /// Moves its fade on. Returns whether that moved, and whether it has stopped the deck.
    pub fn step_fade(&mut self, synth: &mut Synth<'a, N>) -> (bool, bool) {
        let Some(fade) = self.fade.get_mut() else {
            return (false, false);
        };
        let has_moved = fade.ramp.step();
        let stops = fade.ramp.has_faded_out() && core::mem::take(&mut self.deck.is_playing);
        if stops {
            synth.cut(self.deck.owner);
        }
        (has_moved, stops)
    }
}
