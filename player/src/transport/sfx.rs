//! The effects that are playing, each on a small playhead of its own.

use super::finished::DisplacedEffects;
use super::playhead::{Playhead, StepOptions};
use super::sound::{Handle, Sound};
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::feature_field;
use crate::event::EventSink;
use crate::synth::{Synth, VoiceControls};
use crate::{EventKind, MusicTrack};

/// An effect plays the first so many streams of its track.
pub const MAX_EFFECT_STREAMS: usize = 4;

pub(crate) struct Effect<'a> {
    pub controls: VoiceControls,
    /// How many effects have started since this one.
    age: u32,
    pub playhead: Playhead<'a, MAX_EFFECT_STREAMS>,
}

/// An effect keeps its slot until its sound has died away.
#[repr(C)]
pub(crate) struct Effects<'a, const N: usize, const SLOTS: usize> {
    /// How many effects have been started on the player itself.
    pub started: u32,
    /// Set with the first effect. A program that never plays one then does not link the code.
    hooks: Option<&'static Hooks<N, SLOTS>>,
    displaced: feature_field!(EVENTS, DisplacedEffects<N, SLOTS>),
    /// Reaches only to the last slot in use, so that idle ones cost nothing.
    slots: heapless::Vec<Option<Effect<'a>>, SLOTS>,
}

/// What the render loop calls.
struct Hooks<const N: usize, const SLOTS: usize> {
    run: for<'a> fn(&mut Effects<'a, N, SLOTS>, u32, &mut Synth<'a, N>) -> u32,
    remove_finished: for<'a> fn(&mut Effects<'a, N, SLOTS>, &Synth<'a, N>, &mut EventSink) -> bool,
}

impl<const N: usize, const SLOTS: usize> Default for Effects<'_, N, SLOTS> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            started: 0,
            hooks: None,
            displaced: Default::default(),
            slots: heapless::Vec::new(),
        }
    }
}

impl<'a, const N: usize, const SLOTS: usize> Effects<'a, N, SLOTS> {
    /// Starts an effect. With no slot free, it replaces the oldest effect of the lowest priority,
    /// unless that priority is higher than its own.
    pub fn play(
        &mut self,
        track: &MusicTrack<'a>,
        handle: Handle,
        sound: Sound,
        synth: &mut Synth<'a, N>,
    ) {
        self.hooks = Some(
            &const {
                Hooks {
                    run: |effects, samples, synth| effects.run_slots(samples, synth),
                    remove_finished: |effects, synth, events| effects.free_slots(synth, events),
                }
            },
        );
        if let Some(displaced) = self.displaced.get_mut() {
            displaced.on_start(handle);
        }
        for effect in self.iter_mut() {
            effect.age = effect.age.saturating_add(1);
        }
        self.slots.push(None).unwrap_or_default();
        // A free slot ranks lowest, and then one whose effect only rings on.
        let claim = |slot: &Option<Effect>| {
            let Effect { playhead, age, .. } = slot.as_ref()?;
            Some((
                playhead.owner.priority().filter(|_| playhead.is_playing),
                !*age,
            ))
        };
        let Some(slot) = self.slots.iter_mut().min_by_key(|slot| claim(slot)) else {
            return;
        };
        if claim(slot).is_some_and(|(priority, _)| priority > Some(sound.priority)) {
            return;
        }
        if let Some(Effect { playhead: old, .. }) = slot {
            if old.is_playing {
                synth.cut(old.owner);
            }
            if let Some(displaced) = self.displaced.get_mut() {
                displaced.on_displace(Handle(old.owner.id()));
            }
        }
        let effect = slot.insert(Effect {
            controls: sound.controls,
            age: 0,
            playhead: Playhead::default(),
        });
        effect
            .playhead
            .start(&track.0, sound.owner(handle), synth.rate());
    }

    pub fn iter(&self) -> impl Iterator<Item = &Effect<'a>> {
        self.slots.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Effect<'a>> {
        self.slots.iter_mut().flatten()
    }

    /// Does all that is due now, and lets as many of the next `samples` pass as can. Returns that number.
    #[inline(always)]
    pub fn run(&mut self, samples: u32, synth: &mut Synth<'a, N>) -> u32 {
        self.hooks
            .map_or(samples, |hooks| (hooks.run)(self, samples, synth))
    }

    fn run_slots(&mut self, mut samples: u32, synth: &mut Synth<'a, N>) -> u32 {
        for Effect {
            controls, playhead, ..
        } in self.iter_mut()
        {
            if playhead.is_due() {
                while playhead.is_due() {
                    playhead.step(synth, StepOptions::NORMAL);
                }
                synth.apply_controls(playhead.owner, &|_, _| *controls);
            }
            samples = playhead.samples_until_due(samples);
        }
        for effect in self.iter_mut() {
            effect.playhead.advance_samples(samples);
        }
        samples
    }

    /// Reports the effects that are over, and frees their slots. Returns whether there were any.
    #[inline(always)]
    pub fn remove_finished(&mut self, synth: &Synth<'a, N>, events: &mut EventSink) -> bool {
        self.hooks
            .is_some_and(|hooks| (hooks.remove_finished)(self, synth, events))
    }

    fn free_slots(&mut self, synth: &Synth<'a, N>, events: &mut EventSink) -> bool {
        let has_slot = |handle: Handle| {
            self.slots
                .iter()
                .flatten()
                .any(|effect| effect.playhead.owner == handle.owner())
        };
        let mut has_freed = self
            .displaced
            .get_mut()
            .is_some_and(|displaced| displaced.report(&has_slot, synth, events));
        for slot in &mut self.slots {
            if let Some(Effect { playhead, .. }) = slot
                && !playhead.is_playing
                && !synth.is_sounding(playhead.owner)
            {
                events.send(EventKind::EffectFinished(Handle(playhead.owner.id())));
                *slot = None;
                has_freed = true;
            }
        }
        while matches!(self.slots.last(), Some(None)) {
            self.slots.truncate(self.slots.len() - 1);
        }
        has_freed
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor) {
        let Self {
            started: _,
            hooks: _,
            displaced: _,
            slots,
        } = self;
        for Effect {
            controls: _,
            age: _,
            playhead,
        } in slots.iter_mut().flatten()
        {
            playhead.visit_borrows(visitor, Usage::Live);
        }
    }
}
