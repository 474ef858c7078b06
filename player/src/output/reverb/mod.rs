//! A reverb, in memory that the game lends.
//!
//! The input is the mean of the channels. Four allpass filters diffuse it, and it then circulates in
//! a feedback delay network (FDN) of four lines. The left and right outputs are orthogonal sums of
//! those lines, and so are uncorrelated.
//!
//! `settings.rs` has what a game chooses, `design.rs` turns that into lengths and gains, and
//! `network.rs`, the place to start, runs them. All of the network's state is in the lent memory, so
//! a player without a reverb pays only for [`ReverbStage`].

mod design;
mod line;
mod network;
mod settings;

pub use settings::Reverb;

use crate::config;
use network::{FADE_SAMPLES, faded};

type Process = fn(&mut ReverbStage<'_>, samples: &mut [i16], channels: usize);

/// Memory that is laid out as a reverb, and the code that runs it. Only [`new`](Self::new) names
/// that code, so a program that never calls it does not link the reverb.
pub(crate) struct PreparedReverb<'a> {
    memory: &'a mut [i16],
    process: Process,
}

impl<'a> PreparedReverb<'a> {
    /// Clears `memory` and lays it out. `rate` is the sample rate in hertz.
    pub fn new(memory: &'a mut [i16], settings: Reverb, rate: u32) -> Self {
        design::lay_out(memory, settings, rate);
        Self {
            memory,
            process: |stage, samples, channels| stage.process(samples, channels),
        }
    }
}

/// The reverb of a player, if it has one, and what is left of the one before.
#[derive(Default)]
pub(crate) struct ReverbStage<'a> {
    /// `None` while there is no reverb, and none is fading out.
    process: Option<Process>,
    memory: Option<&'a mut [i16]>,
    progress: network::Progress,
    /// The last output of a reverb whose memory has been given back. It ramps to zero.
    fading: [i16; 2],
    /// The samples until that ramp ends.
    fading_left: u8,
}

impl<'a> ReverbStage<'a> {
    /// Whether no reverb is left to play.
    pub fn is_silent(&self) -> bool {
        self.progress.tail_samples == 0 && self.fading_left == 0
    }

    /// Whether [`apply`](Self::apply) does nothing.
    pub fn is_off(&self) -> bool {
        self.process.is_none()
    }

    /// Sets or ends the reverb, and returns the memory of the one before.
    ///
    /// Unless the input is silent, a new reverb fades it in. Its first reflections would otherwise
    /// start in the middle of a wave.
    pub fn replace(
        &mut self,
        reverb: Option<PreparedReverb<'a>>,
        is_input_silent: bool,
    ) -> Option<&'a mut [i16]> {
        let old = core::mem::take(&mut self.progress);
        if old.last_output != [0; 2] {
            for (fading, last) in self.fading.iter_mut().zip(old.last_output) {
                // An earlier reverb may still be fading too.
                *fading = faded(*fading, self.fading_left).saturating_add(last);
            }
            self.fading_left = FADE_SAMPLES;
        }
        let Some(reverb) = reverb else {
            return self.memory.take();
        };
        if !is_input_silent {
            self.progress.fade_in_left = FADE_SAMPLES;
        }
        self.process = Some(reverb.process);
        self.memory.replace(reverb.memory)
    }

    /// Adds the reverb to `frames`.
    #[inline(always)]
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        if let Some(process) = self.process {
            process(self, frames.as_flattened_mut(), CHANNELS);
        }
    }

    fn process(&mut self, samples: &mut [i16], channels: usize) {
        let is_stereo = config::STEREO && channels == 2;
        if let Some(memory) = &mut self.memory {
            network::process(memory, &mut self.progress, samples, is_stereo);
        }
        let frames = samples.chunks_mut(if is_stereo { 2 } else { 1 });
        for (left, frame) in (0..self.fading_left).rev().zip(frames) {
            for (sample, fading) in frame.iter_mut().zip(self.fading) {
                *sample = sample.saturating_add(faded(fading, left));
            }
            self.fading_left = left;
        }
        if self.memory.is_none() && self.fading_left == 0 {
            self.process = None;
        }
    }
}
