//! An echo: a feedback delay line, in a buffer that the game lends.

use super::soft_clip;
use crate::config;
use crate::units::Volume;

/// The highest feedback, which is below one so that every echo decays.
const MAX_FEEDBACK: Volume = Volume::percent(95);

/// An echo fades in and out over this many samples, so that it does not click.
const FADE_SAMPLES: usize = 64;

/// The echo of a player, if it has one, and what is left of the one before.
pub(crate) struct EchoStage<'a> {
    /// Set with the first echo. A program that never sets one then does not link the code.
    process: Option<fn(&mut EchoStage<'_>, samples: &mut [i16], channels: usize)>,
    /// How many samples at the end of `fading` are still to be played.
    fading_left: usize,
    echo: Option<Echo<'a>>,
    /// The last output of an echo whose line has been given back, copied out and faded.
    fading: [i16; FADE_SAMPLES],
}

impl Default for EchoStage<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            process: None,
            fading_left: 0,
            echo: None,
            fading: [0; FADE_SAMPLES],
        }
    }
}

impl<'a> EchoStage<'a> {
    /// Whether no echo is left to play.
    pub fn is_silent(&self) -> bool {
        self.fading_left == 0 && self.echo.as_ref().is_none_or(|echo| echo.tail_samples == 0)
    }

    /// Whether [`apply`](Self::apply) does nothing.
    pub fn is_off(&self) -> bool {
        self.fading_left == 0 && self.echo.is_none()
    }

    /// Sets or ends the echo, and returns the line of the one before.
    ///
    /// Unless the input is silent, a new echo fades it in. Its first repeat would otherwise start in
    /// the middle of a wave.
    pub fn replace(
        &mut self,
        mut echo: Option<Echo<'a>>,
        is_input_silent: bool,
    ) -> Option<&'a mut [i16]> {
        if let Some(echo) = echo.as_mut().filter(|_| !is_input_silent) {
            echo.input_gain = 0;
        }
        self.process = Some(|stage, samples, channels| stage.process(samples, channels));
        let old = core::mem::replace(&mut self.echo, echo)?;
        if old.tail_samples != 0 {
            let coming = old.line.iter().cycle().skip(old.position);
            for (index, &sample) in (0..FADE_SAMPLES).zip(coming) {
                // An earlier echo may still be fading too.
                let earlier = self.fading.get(FADE_SAMPLES - self.fading_left + index);
                let faded =
                    scaled(sample, old.level) * (FADE_SAMPLES - index) as i32 / FADE_SAMPLES as i32;
                let sum = earlier
                    .map_or(0, |&earlier| earlier)
                    .saturating_add(faded as i16);
                if let Some(slot) = self.fading.get_mut(index) {
                    *slot = sum;
                }
            }
            self.fading_left = FADE_SAMPLES;
        }
        Some(old.line)
    }

    /// Adds the echo to `frames`.
    #[inline(always)]
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        if let Some(process) = self.process {
            process(self, frames.as_flattened_mut(), CHANNELS);
        }
    }

    fn process(&mut self, samples: &mut [i16], channels: usize) {
        if config::STEREO && channels == 2 {
            self.process_frames::<2>(samples.as_chunks_mut().0);
        } else {
            self.process_frames::<1>(samples.as_chunks_mut().0);
        }
    }

    #[inline(always)]
    fn process_frames<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        if self.fading_left != 0 {
            self.add_fading(frames);
        }
        if let Some(echo) = &mut self.echo {
            echo.apply(frames);
        }
    }

    #[inline(never)]
    fn add_fading<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        let fading = self.fading.iter().skip(FADE_SAMPLES - self.fading_left);
        self.fading_left = self.fading_left.saturating_sub(frames.len());
        for (frame, &echoed) in frames.iter_mut().zip(fading) {
            for sample in frame {
                *sample = sample.saturating_add(echoed);
            }
        }
    }
}

pub(crate) struct Echo<'a> {
    /// The delay line. Its length is the delay in samples.
    line: &'a mut [i16],
    /// The index in the line that is read and then overwritten next.
    position: usize,
    /// The samples until the line is all zeros, if no more sound enters it.
    tail_samples: usize,
    /// The gain of the delayed signal in the output.
    level: Volume,
    /// The gain of the delayed signal that re-enters the line.
    feedback: Volume,
    /// The gain of the input, out of [`FADE_SAMPLES`]. It rises by one each sample until it is full.
    input_gain: u8,
}

impl<'a> Echo<'a> {
    pub fn new(line: &'a mut [i16], level: Volume, feedback: Volume) -> Self {
        line.fill(0);
        Self {
            line,
            position: 0,
            tail_samples: 0,
            level,
            feedback: feedback.min(MAX_FEEDBACK),
            input_gain: FADE_SAMPLES as u8,
        }
    }

    /// Adds the echo to `frames`. In stereo it echoes the mean of both channels, in the centre.
    fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        let length = self.line.len();
        for frame in frames {
            let Some(slot) = self.line.get_mut(self.position) else {
                return;
            };
            let mut dry =
                frame.iter().map(|&sample| i32::from(sample)).sum::<i32>() / CHANNELS as i32;
            if usize::from(self.input_gain) < FADE_SAMPLES {
                dry = dry * i32::from(self.input_gain) / FADE_SAMPLES as i32;
                self.input_gain += 1;
            }
            for sample in frame {
                *sample = soft_clip::clip(i32::from(*sample) + scaled(*slot, self.level));
            }
            *slot = soft_clip::clip(dry + scaled(*slot, self.feedback));
            self.tail_samples = if *slot == 0 {
                self.tail_samples.saturating_sub(1)
            } else {
                length
            };
            self.position = if self.position + 1 == length {
                0
            } else {
                self.position + 1
            };
        }
    }
}

/// Scales a sample. Division rounds towards zero, unlike a shift, so no small value circulates for
/// ever.
fn scaled(sample: i16, volume: Volume) -> i32 {
    i32::from(sample) * i32::from(volume.0) / (1 << Volume::BITS)
}
