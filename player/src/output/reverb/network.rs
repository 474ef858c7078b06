//! Runs the diffusers and the feedback delay network.
//!
//! The memory holds two gains, then the diffusers, then the FDN's lines. The work is done in short
//! runs, a stage at a time, since a Cortex-M0+ has too few registers for all the stages at once. A run
//! never passes the end of a line, and its length has no effect on the samples.

use super::FADE_SAMPLES;
use super::line::Line;
use crate::output::soft_clip;

/// The number of allpass filters.
pub(super) const DIFFUSERS: usize = 4;
/// The number of lines in the FDN.
pub(super) const LINES: usize = 4;
/// The words at the start of the memory: the gain of the input, and that of the output.
pub(super) const GAINS_LEN: usize = 2;
/// Those gains have this many fractional bits.
pub(super) const MIX_BITS: u32 = 13;

const MAX_RUN_FRAMES: usize = 32;

/// The state of a network that the player needs to see.
#[derive(Default)]
pub(super) struct Progress {
    /// The samples until every line is all zeros, if no more sound enters.
    pub tail_samples: u16,
    /// What was last added to the left and right channels.
    pub last_output: [i16; 2],
    /// The samples until the input has faded in.
    pub fade_in_left: u8,
}

/// Adds the reverb to `samples`, which are interleaved if `is_stereo`. Memory that was too short to be
/// laid out adds nothing.
pub(super) fn process(
    memory: &mut [i16],
    progress: &mut Progress,
    mut samples: &mut [i16],
    is_stereo: bool,
) {
    let Some(mut network) = Network::open(memory) else {
        return;
    };
    let channel_bits = u32::from(is_stereo);
    while !samples.is_empty() {
        let wanted = (samples.len() >> channel_bits).min(MAX_RUN_FRAMES);
        let frames = (network.lines.iter_mut()).fold(wanted, |run, line| run.min(line.due().len()));
        let Some((run, rest)) = samples.split_at_mut_checked(frames.max(1) << channel_bits) else {
            return;
        };
        network.run(run, is_stereo, progress);
        samples = rest;
    }
}

struct Network<'m> {
    input_gain: i32,
    output_gain: i32,
    lines: [Line<'m>; DIFFUSERS + LINES],
}

impl<'m> Network<'m> {
    #[inline(always)]
    fn open(memory: &'m mut [i16]) -> Option<Self> {
        let (&mut [input_gain, output_gain], mut rest) = memory.split_first_chunk_mut()?;
        let mut lines = heapless::Vec::<_, { DIFFUSERS + LINES }>::new();
        while !lines.is_full() {
            lines.push(Line::open(&mut rest)?).ok()?;
        }
        Some(Self {
            input_gain: input_gain.into(),
            output_gain: output_gain.into(),
            lines: lines.into_array().ok()?,
        })
    }

    /// Processes at most [`MAX_RUN_FRAMES`] frames, and no more than are due in any line.
    #[inline(always)]
    fn run(&mut self, samples: &mut [i16], is_stereo: bool, progress: &mut Progress) {
        let frames = (samples.len() >> u32::from(is_stereo)).min(MAX_RUN_FRAMES);
        let mut input = [0; MAX_RUN_FRAMES];
        let input = input.get_mut(..frames).unwrap_or_default();
        read_input(samples, is_stereo, self.input_gain, input);
        for (left, value) in (0..progress.fade_in_left).rev().zip(&mut *input) {
            *value = *value * i32::from(FADE_SAMPLES - left) / i32::from(FADE_SAMPLES);
            progress.fade_in_left = left;
        }

        let [diffusers @ .., first, second, third, fourth] = &mut self.lines;
        for diffuser in diffusers {
            diffuser.diffuse(input);
        }
        let mut fdn = [first, second, third, fourth];
        let mut rows = [[0; MAX_RUN_FRAMES]; LINES];
        mix_lines(&mut fdn, input, &mut rows);
        // A symmetric feedback matrix gives a path and its reverse the same sign, which correlates the
        // two outputs. So the last two rows change places.
        fdn.swap(2, 3);
        for (line, row) in fdn.into_iter().zip(&rows) {
            line.write_filtered(row.get(..frames).unwrap_or_default());
        }

        let [_, left, right, _] = &rows;
        let gain = self.output_gain;
        progress.last_output = if is_stereo {
            let last_left = add_output(samples, 2, left, input, gain);
            let from_right = samples.get_mut(1..).unwrap_or_default();
            [last_left, add_output(from_right, 2, right, input, gain)]
        } else {
            [add_output(samples, 1, left, input, gain); 2]
        };

        let earlier = usize::from(progress.tail_samples).saturating_sub(frames);
        let tails = self.lines.iter_mut().map(|line| line.advance(frames));
        progress.tail_samples = tails.fold(earlier, usize::max) as u16;
    }
}

/// Sets `input` to the mean of the channels, times `gain`.
#[inline(never)]
fn read_input(samples: &[i16], is_stereo: bool, gain: i32, input: &mut [i32]) {
    if is_stereo {
        for (value, &[left, right]) in input.iter_mut().zip(samples.as_chunks().0) {
            *value = ((i32::from(left) + i32::from(right)) * gain) >> (MIX_BITS + 1);
        }
    } else {
        for (value, &sample) in input.iter_mut().zip(samples) {
            *value = (i32::from(sample) * gain) >> MIX_BITS;
        }
    }
}

/// Multiplies the outputs of the lines by a Hadamard matrix, and adds `input` to every row. The matrix
/// doubles the amplitude, and the loss filters halve it again.
#[inline(never)]
fn mix_lines(
    lines: &mut [&mut Line; LINES],
    input: &[i32],
    rows: &mut [[i32; MAX_RUN_FRAMES]; LINES],
) {
    let [first, second, third, fourth] = lines;
    let [row_0, row_1, row_2, row_3] = rows;
    // The first butterflies of the fast Walsh-Hadamard transform, and then the second.
    for (upper, lower, sums, differences) in [
        (first, second, &mut *row_0, &mut *row_1),
        (third, fourth, &mut *row_2, &mut *row_3),
    ] {
        let delayed = upper.due().iter().zip(lower.due().iter());
        let outputs = sums.iter_mut().zip(differences).take(input.len());
        for ((&upper, &lower), (sum, difference)) in delayed.zip(outputs) {
            *sum = i32::from(upper) + i32::from(lower);
            *difference = i32::from(upper) - i32::from(lower);
        }
    }
    for (uppers, lowers) in [(row_0, row_2), (row_1, row_3)] {
        for ((upper, lower), &value) in uppers.iter_mut().zip(lowers).zip(input) {
            let fed = *upper + value;
            *upper = fed + *lower;
            *lower = fed - *lower;
        }
    }
}

/// Adds `row`, less the `input` that it holds, to every `stride`th sample. Returns the last value added.
#[inline(never)]
fn add_output(samples: &mut [i16], stride: usize, row: &[i32], input: &[i32], gain: i32) -> i16 {
    let mut wet = 0;
    let mut index = 0;
    for (&mixed, &value) in row.iter().zip(input) {
        wet = ((mixed - value) * gain) >> MIX_BITS;
        if let Some(sample) = samples.get_mut(index) {
            *sample = soft_clip::clip(i32::from(*sample) + wet);
        }
        index += stride;
    }
    soft_clip::clip(wet)
}
