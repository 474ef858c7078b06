//! A playhead that plays music, with what follows it and its fade.

use super::controls::MusicControls;
use super::monitor::PlaybackMonitor;
use super::playhead::{Playhead, StepOptions, StepResult};
use super::ramp::{ControlSteps, Ramp};
use crate::config::feature_field;
use crate::event::EventSink;
use crate::synth::{Synth, VoiceControls, VoiceOwner};
use crate::{MusicTrack, Ticks, Volume};

#[repr(C)]
pub struct MusicSlot<'a, const N: usize> {
    /// A fade to silence stops the playhead.
    pub fade: feature_field!(VOICE_CONTROLS, Fade),
    pub playhead: Playhead<'a, N>,
    pub monitor: feature_field!(MONITOR, PlaybackMonitor<N>),
    pub track: feature_field!(TRANSITIONS, Option<MusicTrack<'a>>),
}

impl<const N: usize> Default for MusicSlot<'_, N> {
    #[inline(always)]
    fn default() -> Self {
        // Out of line, so that both slots share the code.
        #[inline(never)]
        fn shared<T: Default>() -> T {
            T::default()
        }
        Self {
            fade: Default::default(),
            playhead: Default::default(),
            monitor: shared(),
            track: Default::default(),
        }
    }
}

#[derive(Default)]
pub struct Fade {
    ramp: Ramp,
    /// Whether it bulges, so that two that cross keep their power.
    is_equal_power: bool,
}

impl Fade {
    fn volume(&self) -> Volume {
        let volume = self.ramp.volume();
        if self.is_equal_power {
            Volume(volume.0 + (volume.0 - volume.times(volume).0))
        } else {
            volume
        }
    }
}

impl<'a, const N: usize> MusicSlot<'a, N> {
    pub fn start(&mut self, track: &MusicTrack<'a>, owner: VoiceOwner, rate: u32) {
        self.playhead.start(&track.0, owner, rate);
        if let Some(monitor) = self.monitor.get_mut() {
            monitor.start(&track.0.meter);
        }
        self.fade.set(Fade::default());
        self.track.set(Some(*track));
    }

    /// Takes one step, which goes no further than `options` allows.
    pub fn step(
        &mut self,
        synth: &mut Synth<'a, N>,
        mut options: StepOptions,
        events: &mut EventSink<'_, 'a>,
    ) -> Option<StepResult<'a>> {
        options.limit = options.limit.min(
            self.monitor
                .get()
                .map_or(Ticks(u32::MAX), PlaybackMonitor::limit),
        );
        let result = self.playhead.step(synth, options);
        let (monitor, result) = self.monitor.get_mut().zip(result.get())?;
        monitor.observe(result, &self.playhead, events);
        Some(*result)
    }

    /// Gives its notes the game's settings.
    pub fn apply_controls(&self, synth: &mut Synth<'a, N>, controls: Option<&MusicControls<N>>) {
        let Some(fade) = self.fade.get().map(Fade::volume) else {
            return;
        };
        synth.apply_controls(self.playhead.owner, &|stream, voice| match controls {
            None => VoiceControls {
                volume: fade,
                ..voice
            },
            Some(controls) => VoiceControls {
                volume: fade.times(controls.volume_of(stream)),
                transposition: controls.transposition,
                ..voice
            },
        });
    }

    pub fn fade_in(&mut self, steps: ControlSteps) {
        if let Some(fade) = self.fade.get_mut() {
            *fade = Fade {
                ramp: Ramp::at(Volume::SILENT),
                is_equal_power: true,
            };
            fade.ramp.ramp_to(Volume::FULL, steps);
        }
    }

    pub fn fade_out(&mut self, steps: ControlSteps, is_equal_power: bool) {
        if let Some(fade) = self.fade.get_mut() {
            // A fade that is under way keeps its curve, or the level would jump.
            if fade.ramp.volume() == Volume::FULL {
                fade.is_equal_power = is_equal_power;
            }
            fade.ramp.ramp_to(Volume::SILENT, steps);
        }
    }

    /// Moves its fade on. Returns whether that moved, and whether it has stopped the playhead.
    pub fn step_fade(&mut self, synth: &mut Synth<'a, N>) -> (bool, bool) {
        let Some(fade) = self.fade.get_mut() else {
            return (false, false);
        };
        let has_moved = fade.ramp.step();
        let stops = fade.ramp.has_faded_out() && core::mem::take(&mut self.playhead.is_playing);
        if stops {
            synth.cut(self.playhead.owner);
        }
        (has_moved, stops)
    }
}
