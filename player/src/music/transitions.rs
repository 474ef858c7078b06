//! Changes over from one deck to the other.

use super::Music;
use super::ramp::Steps;
use super::standby::{Duty, Target, When};
use crate::deck::{HALF_SAMPLE, Samples, Turn};
use crate::event::Events;
use crate::synth::{Owner, Synth};
use crate::{Beats, EventKind, MusicTrack};

/// How much winding a call does itself. Any track that was compiled needs fewer than the many.
const MANY_STEPS: u32 = 1 << 23;
const FEW_STEPS: u32 = 256;

impl<'a, const N: usize> Music<'a, N> {
    pub fn wind_in_background(&mut self) {
        if let Some(standby) = self.standby.get_mut() {
            standby.is_hurried = true;
        }
    }

    /// Has the second deck wind to `target` in `track`, or else in the track last played.
    /// Returns false if there is no such track or mark.
    pub fn prepare(
        &mut self,
        (track, owner): (Option<MusicTrack<'a>>, Owner),
        (target, duty): (Target, Duty),
        synth: &mut Synth<'a, N>,
    ) -> bool {
        let (Some(standby), Some(track)) = (
            self.standby.get_mut(),
            track.or(self.current.track.or(None)),
        ) else {
            return false;
        };
        if standby.duty == Duty::FadeOut {
            synth.cut(standby.side.deck.owner);
        }
        standby.side.start(&track, owner, synth.rate());
        (standby.target, standby.duty) = (Some(target), duty);
        standby.has_moved_loop |= duty == Duty::LoopStart;
        standby.wind(
            if standby.is_hurried {
                FEW_STEPS
            } else {
                MANY_STEPS
            },
            synth,
        );
        let is_found = standby.duty == duty;
        if duty == Duty::Seek {
            self.switch_if_free(synth, &mut Events::default());
        }
        is_found
    }

    /// Whether a change is waiting for its moment.
    pub fn is_waiting(&self) -> bool {
        self.standby
            .get()
            .is_some_and(|standby| standby.duty.when().is_some())
    }

    /// Changes over if there is no moment to wait for.
    #[inline(always)]
    pub(super) fn switch_if_free(&mut self, synth: &mut Synth<'a, N>, events: &mut Events<'_, 'a>) {
        if let Some(standby) = self.standby.get()
            && let Some(when) = standby.duty.when()
            && standby.is_ready()
            && (when == When::Now || !self.current.deck.is_playing)
        {
            self.switch(HALF_SAMPLE, synth, events);
        }
    }

    /// Changes over if the tick that has come is the awaited one. Returns whether it did.
    pub(super) fn switch_at(
        &mut self,
        turn: Turn,
        synth: &mut Synth<'a, N>,
        events: &mut Events<'_, 'a>,
    ) -> bool {
        let (Some(standby), Some(tracker)) = (self.standby.get(), self.current.tracker.get_mut())
        else {
            return false;
        };
        if !standby.is_ready() {
            return false;
        }
        if turn == Turn::Looped
            && standby.duty == Duty::LoopStart
            && let Some(start) = standby.side.tracker.get()
        {
            self.current.deck.go_to(&standby.side.deck);
            tracker.place = start.place;
        }
        let is_due = match standby.duty.when() {
            None => false,
            Some(_) if turn == Turn::Ended || turn == Turn::Looped && standby.has_moved_loop => {
                true
            }
            Some(When::Bar) => tracker.place.metronome.is_on_bar(),
            Some(When::End) => turn == Turn::Looped,
            Some(_) => tracker.place.metronome.is_on_beat(),
        };
        if is_due {
            self.switch(self.current.deck.clock.fraction, synth, events);
        }
        is_due
    }

    /// `fraction` is the part of a sample that the new deck starts in.
    #[inline(never)]
    fn switch(&mut self, fraction: u32, synth: &mut Synth<'a, N>, events: &mut Events<'_, 'a>) {
        let Some(standby) = self.standby.get_mut() else {
            return;
        };
        let (old, new) = (&mut standby.side, &mut self.current);
        core::mem::swap(old, new);
        new.deck.clock.fraction = fraction;
        new.deck.clock.set_alarm(standby.lead);
        let duty = core::mem::take(&mut standby.duty);
        match duty {
            Duty::Follow(_, fade) if fade != Steps::NONE => {
                new.fade_in(fade);
                old.fade_out(fade, true);
                standby.duty = Duty::FadeOut;
            }
            Duty::Seek => synth.cut(old.deck.owner),
            _ => synth.release(old.deck.owner),
        }
        if matches!(duty, Duty::Seek | Duty::Jump(_)) {
            core::mem::swap(&mut old.fade, &mut new.fade);
            if !standby.has_moved_loop {
                new.deck.repeats = old.deck.repeats;
            }
        }
        (standby.has_moved_loop, self.lacks_voices) = (false, crate::has::Optional::with(|| true));
        if duty != Duty::Seek {
            events.send(EventKind::Switched);
        }
    }

    /// The place of the next sample, in quarter notes and in written time.
    pub fn position(&self) -> (Beats, Samples) {
        let deck = &self.current.deck;
        let left = if deck.hop.0 == 0 {
            0
        } else {
            deck.clock.left()
        };
        let ticks_left = (left >> 4).checked_div(deck.clock.tick >> 16).unwrap_or(0);
        let ticks = (u64::from(deck.position.0) << Beats::BITS).saturating_sub(ticks_left);
        let quarters = ticks
            .checked_div(deck.ticks_per_quarter.into())
            .unwrap_or(0);
        let time = self
            .current
            .tracker
            .get()
            .map_or(0, |tracker| tracker.place.time.or(0));
        (
            Beats::from_fine(u32::try_from(quarters).unwrap_or(u32::MAX)),
            time.saturating_sub(left),
        )
    }
}
