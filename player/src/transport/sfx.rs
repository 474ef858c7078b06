//! The effects that are playing, each on a small playhead of its own.

use super::playhead::{Playhead, StepOptions};
use super::sound::{Handle, Sound};
use crate::event::EventSink;
use crate::synth::{Synth, VoiceControls};
use crate::{EventKind, MusicTrack};

/// An effect plays the first so many streams of its track.
pub const MAX_EFFECT_STREAMS: usize = 4;

pub(crate) struct Effect<'a> {
    pub controls: VoiceControls,
    pub playhead: Playhead<'a, MAX_EFFECT_STREAMS>,
}

/// An effect keeps its slot until its sound has died away.
pub(crate) struct Effects<'a, const SLOTS: usize> {
    /// Reaches only to the last slot in use, so that idle ones cost nothing.
    slots: heapless::Vec<Option<Effect<'a>>, SLOTS>,
}

impl<const SLOTS: usize> Default for Effects<'_, SLOTS> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            slots: heapless::Vec::new(),
        }
    }
}

impl<'a, const SLOTS: usize> Effects<'a, SLOTS> {
    /// With no slot free it replaces the weakest effect, the oldest of those, unless that is stronger.
    pub fn play<const N: usize>(
        &mut self,
        track: &MusicTrack<'a>,
        handle: Handle,
        sound: Sound,
        synth: &mut Synth<'a, N>,
    ) {
        self.slots.push(None).unwrap_or_default();
        let claim = |slot: &Option<Effect>| {
            let playhead = &slot.as_ref()?.playhead;
            Some((
                playhead.owner.priority().filter(|_| playhead.is_playing),
                playhead.owner.id(),
            ))
        };
        let Some(slot) = self.slots.iter_mut().min_by_key(|slot| claim(slot)) else {
            return;
        };
        if claim(slot).is_some_and(|(priority, _)| priority > Some(sound.priority)) {
            return;
        }
        if let Some(old) = slot.as_ref().filter(|old| old.playhead.is_playing) {
            synth.cut(old.playhead.owner);
        }
        let effect = slot.insert(Effect {
            controls: sound.controls,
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

    /// Does all that is due now, and returns how many of the next `samples` can pass.
    pub fn run<const N: usize>(&mut self, mut samples: u32, synth: &mut Synth<'a, N>) -> u32 {
        for Effect { controls, playhead } in self.iter_mut() {
            if playhead.is_due() {
                while playhead.is_due() {
                    playhead.step(synth, StepOptions::NORMAL);
                }
                synth.apply_controls(playhead.owner, &|_, _| *controls);
            }
            samples = playhead.samples_until_due(samples);
        }
        samples
    }

    pub fn advance_samples(&mut self, samples: u32) {
        self.iter_mut()
            .for_each(|effect| effect.playhead.advance_samples(samples));
    }

    /// Frees the slots of effects that are over. Returns whether there were any.
    pub fn remove_finished<const N: usize>(
        &mut self,
        synth: &Synth<'a, N>,
        events: &mut EventSink,
    ) -> bool {
        let mut has_freed = false;
        for slot in &mut self.slots {
            if let Some(Effect { playhead, .. }) = slot
                && !playhead.is_playing
                && !synth.is_sounding(playhead.owner)
            {
                events.send(EventKind::EffectFinished(Handle(playhead.owner.id())));
                (*slot, has_freed) = (None, true);
            }
        }
        while matches!(self.slots.last(), Some(None)) {
            self.slots.truncate(self.slots.len() - 1);
        }
        has_freed
    }
}
