//! The audio thread's end of a sound. kira drops it on the game's thread.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use kira::command::{CommandReader, ValueChangeCommand};
use kira::info::{Info, WhenToStart};
use kira::sound::{PlaybackState, Sound};
use kira::{Decibels, Frame, Parameter, StartTime, Tween, Value};

use super::resampler::Resampler;
use crate::channel::Renderer;
use crate::samples::Samples;

const FULL_SCALE: f32 = 32_768.0;

/// When a sound stops by itself.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// Once it is silent and its handle has been dropped.
    WhenAbandoned,
    /// Also once it has no more to play.
    WhenIdle,
}

/// What a fade of the whole sound is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fade {
    Pause,
    Resume,
    Stop,
}

/// A [`PlaybackState`] that the sound writes and its handle reads.
#[derive(Default)]
pub(super) struct SharedState(AtomicU8);

impl SharedState {
    const STATES: [PlaybackState; 6] = [
        PlaybackState::Playing,
        PlaybackState::Pausing,
        PlaybackState::Paused,
        PlaybackState::Resuming,
        PlaybackState::Stopping,
        PlaybackState::Stopped,
    ];

    pub fn get(&self) -> PlaybackState {
        Self::STATES[usize::from(self.0.load(Relaxed))]
    }

    fn set(&self, state: PlaybackState) {
        let index = Self::STATES.iter().position(|&known| known == state);
        self.0.store(index.unwrap_or(0) as u8, Relaxed);
    }
}

pub(super) struct FifeSound {
    samples: Samples,
    resampler: Resampler,
    ending: Ending,
    start_time: StartTime,
    state: Arc<SharedState>,
    volume: Parameter<Decibels>,
    fade: Parameter<Decibels>,
    volume_commands: CommandReader<ValueChangeCommand<Decibels>>,
    fade_commands: CommandReader<(Fade, Tween)>,
}

impl FifeSound {
    pub fn new(
        samples: Samples,
        ending: Ending,
        start_time: StartTime,
        volume: Value<Decibels>,
        volume_commands: CommandReader<ValueChangeCommand<Decibels>>,
        fade_commands: CommandReader<(Fade, Tween)>,
    ) -> Self {
        Self {
            samples,
            resampler: Resampler::new(),
            ending,
            start_time,
            state: Arc::default(),
            volume: Parameter::new(volume, Decibels::IDENTITY),
            fade: Parameter::new(Value::Fixed(Decibels::IDENTITY), Decibels::IDENTITY),
            volume_commands,
            fade_commands,
        }
    }

    pub fn shared_state(&self) -> Arc<SharedState> {
        self.state.clone()
    }

    /// Lets `seconds` pass for the tweens and the start time. Returns whether the sound is heard.
    fn advance(&mut self, seconds: f64, info: &Info) -> bool {
        self.volume.update(seconds, info);
        if self.fade.update(seconds, info) {
            self.state.set(match self.state.get() {
                PlaybackState::Pausing => PlaybackState::Paused,
                PlaybackState::Resuming => PlaybackState::Playing,
                PlaybackState::Stopping => PlaybackState::Stopped,
                other => other,
            });
        }
        let start = match &mut self.start_time {
            StartTime::Immediate => WhenToStart::Now,
            StartTime::ClockTime(time) => info.when_to_start(*time),
            StartTime::Delayed(delay) => {
                let passed = Duration::try_from_secs_f64(seconds).unwrap_or_default();
                *delay = delay.saturating_sub(passed);
                if delay.is_zero() {
                    WhenToStart::Now
                } else {
                    WhenToStart::Later
                }
            }
        };
        match start {
            WhenToStart::Now => self.start_time = StartTime::Immediate,
            WhenToStart::Later => {}
            WhenToStart::Never => self.state.set(PlaybackState::Stopped),
        }
        self.start_time == StartTime::Immediate && self.state.get().is_advancing()
    }
}

impl Sound for FifeSound {
    fn on_start_processing(&mut self) {
        // Read first: a handle writes its last command before it is dropped.
        let is_abandoned = self.samples.renderer.is_abandoned();
        self.volume.read_command(&mut self.volume_commands);
        if let Some((fade, tween)) = self.fade_commands.read().filter(|_| !self.finished()) {
            let (state, level) = match fade {
                Fade::Pause => (PlaybackState::Pausing, Decibels::SILENCE),
                Fade::Resume => (PlaybackState::Resuming, Decibels::IDENTITY),
                Fade::Stop => (PlaybackState::Stopping, Decibels::SILENCE),
            };
            self.state.set(state);
            self.fade.set(Value::Fixed(level), tween);
        }
        // Nothing can resume it now.
        if is_abandoned && self.state.get() == PlaybackState::Paused {
            self.state.set(PlaybackState::Stopped);
        }
    }

    fn process(&mut self, out: &mut [Frame], dt: f64, info: &Info) {
        let length = out.len() as f64;
        if !self.advance(dt * length, info) {
            return out.fill(Frame::ZERO);
        }
        // kira's rate is a whole number. Rounding it makes the step exactly 1 when the rates agree.
        let step = f64::from(self.samples.format().sample_rate()) / dt.recip().round().max(1.0);
        let is_over: fn(&mut Renderer) -> bool = match self.ending {
            Ending::WhenAbandoned => Renderer::is_finished,
            Ending::WhenIdle => |renderer| renderer.is_finished() || renderer.is_idle(),
        };
        let mut has_ended = false;
        let mut read = || {
            let sample = if has_ended {
                None
            } else {
                self.samples.next_until(is_over)
            };
            has_ended = sample.is_none();
            f32::from(sample.unwrap_or(0)) / FULL_SCALE
        };
        for (index, frame) in out.iter_mut().enumerate() {
            let progress = (index + 1) as f64 / length;
            let gain = self.volume.interpolated_value(progress).as_amplitude()
                * self.fade.interpolated_value(progress).as_amplitude();
            *frame = self.resampler.next(step, || Frame::new(read(), read())) * gain;
        }
        if has_ended {
            self.state.set(PlaybackState::Stopped);
        }
    }

    fn finished(&self) -> bool {
        self.state.get() == PlaybackState::Stopped
    }
}
