//! Runs the diffusers and the feedback delay network.
//!
//! The memory holds two gains, then the diffusers, then the FDN's lines. The work is done in runs that
//! never pass the end of a line, so that the inner loop has no index to wrap. The length of a run has
//! no effect on the samples.

use super::line::{Line, diffuse};
use crate::config;
use crate::output::soft_clip;

/// The number of allpass filters.
pub(super) const DIFFUSERS: usize = 4;
/// The number of lines in the FDN.
pub(super) const LINES: usize = 4;
/// The words at the start of the memory: the gain of the input, and that of the output.
pub(super) const GAINS_LEN: usize = 2;
/// Those gains have this many fractional bits.
pub(super) const MIX_BITS: u32 = 13;

/// A reverb fades in and out over this many samples, so that it does not click.
pub(super) const FADE_SAMPLES: u8 = 64;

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
    let Some((&mut [input_gain, output_gain], mut rest)) = memory.split_first_chunk_mut() else {
        return;
    };
    let mut lines: [Line; DIFFUSERS + LINES] = Default::default();
    for line in &mut lines {
        rest = line.open(rest);
    }
    let channel_bits = u32::from(is_stereo);
    loop {
        let mut frames = samples.len() >> channel_bits;
        for line in &lines {
            frames = frames.min(line.samples_until_wrap());
        }
        if frames == 0 {
            break;
        }
        let mut gains = Gains {
            input: input_gain.into(),
            output: output_gain.into(),
        };
        // While the input fades in, each frame is a run with a gain of its own.
        if let Some(left) = progress.fade_in_left.checked_sub(1) {
            frames = 1;
            progress.fade_in_left = left;
            gains.input = faded(input_gain, FADE_SAMPLES - left).into();
        }
        let (now, later) =
            (samples.split_at_mut_checked(frames << channel_bits)).unwrap_or_default();
        let last_output = if config::STEREO && is_stereo {
            run::<2>(&mut lines, gains, now.as_chunks_mut().0)
        } else {
            run::<1>(&mut lines, gains, now.as_chunks_mut().0)
        };
        progress.last_output = last_output.unwrap_or_default();
        progress.tail_samples = advance(&mut lines, frames, progress.tail_samples);
        samples = later;
    }
    lines.iter_mut().for_each(Line::close);
}

/// The gains of the input and the output, with [`MIX_BITS`] fractional bits.
#[derive(Clone, Copy)]
struct Gains {
    input: i32,
    output: i32,
}

/// Adds the reverb to `frames`, and returns what it added to the last. `None` if a line would wrap.
#[inline(never)]
#[expect(
    clippy::indexing_slicing,
    reason = "every slice has the length of `frames`"
)]
fn run<const CHANNELS: usize>(
    lines: &mut [Line; DIFFUSERS + LINES],
    gains: Gains,
    frames: &mut [[i16; CHANNELS]],
) -> Option<[i16; 2]> {
    let count = frames.len();
    let [diffuser_0, diffuser_1, diffuser_2, diffuser_3, a, b, c, d] = lines;
    let mut filters = [a.filter(), b.filter(), c.filter(), d.filter()];
    let (diffuser_0, diffuser_1) = (diffuser_0.due(count)?, diffuser_1.due(count)?);
    let (diffuser_2, diffuser_3) = (diffuser_2.due(count)?, diffuser_3.due(count)?);
    let (a, b, c, d) = (a.due(count)?, b.due(count)?, c.due(count)?, d.due(count)?);
    let mut wet = [0; 2];
    for index in 0..count {
        let frame = &mut frames[index];
        let dry: i32 = frame.iter().map(|&sample| i32::from(sample)).sum();
        let mut input = (dry * gains.input) >> (MIX_BITS + CHANNELS.ilog2());
        input = diffuse(&mut diffuser_0[index], input);
        input = diffuse(&mut diffuser_1[index], input);
        input = diffuse(&mut diffuser_2[index], input);
        input = diffuse(&mut diffuser_3[index], input);

        // The rows of a Hadamard matrix. It doubles the amplitude, and the filters halve it again.
        let (sum_ab, difference_ab) = butterfly(a[index].into(), b[index].into());
        let (sum_cd, difference_cd) = butterfly(c[index].into(), d[index].into());
        let (first, right) = butterfly(sum_ab, sum_cd);
        let (left, last) = butterfly(difference_ab, difference_cd);
        // In the usual order of its rows the matrix is symmetric. A path and its reverse then have
        // the same sign, which correlates the two outputs. So the last two rows change places.
        a[index] = filters[0].next(first + input);
        b[index] = filters[1].next(left + input);
        c[index] = filters[2].next(last + input);
        d[index] = filters[3].next(right + input);

        for ((sample, wet), row) in frame.iter_mut().zip(&mut wet).zip([left, right]) {
            *wet = (row * gains.output) >> MIX_BITS;
            *sample = soft_clip::clip(i32::from(*sample) + *wet);
        }
    }
    Some([soft_clip::clip(wet[0]), soft_clip::clip(wet[CHANNELS - 1])])
}

#[inline(always)]
fn butterfly(one: i32, other: i32) -> (i32, i32) {
    (one + other, one - other)
}

/// Moves every line past a run of `frames`, and returns the new [`Progress::tail_samples`].
fn advance(lines: &mut [Line; DIFFUSERS + LINES], frames: usize, tail_samples: u16) -> u16 {
    let mut tail = usize::from(tail_samples).saturating_sub(frames);
    // The longest line is last. Unless the reverb has almost ended, no other can lengthen its tail.
    for line in lines.iter_mut().rev() {
        if tail < line.length() {
            tail = tail.max(line.tail_after(frames));
        }
        line.advance(frames);
    }
    tail as u16
}

/// `value` times `steps` / [`FADE_SAMPLES`].
pub(super) fn faded(value: i16, steps: u8) -> i16 {
    (i32::from(value) * i32::from(steps) / i32::from(FADE_SAMPLES)) as i16
}
