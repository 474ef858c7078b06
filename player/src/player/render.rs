//! The render loop. It cuts a buffer into segments in which nothing is due, and for each one runs
//! the transport, then the synth, then the output stage.

use super::Player;
use crate::config;
use crate::event::{EventSink, Listener};
use crate::synth::BLOCK_LEN;
use crate::work::{self, Work};

/// One moment of output: `i16` for mono, `[i16; 2]` for left and right, or `u8` for 8-bit offset
/// binary, in which silence is 128.
pub trait Frame: sealed::RenderInto {}

mod sealed {
    use super::{EventSink, Player};

    /// The arguments of [`RenderInto::fill`], wrapped to keep [`EventSink`] out of the public API.
    #[expect(missing_debug_implementations, reason = "no user can name it")]
    pub struct RenderContext<'j, 'l, 'a, const N: usize, const E: usize>(
        pub(crate) &'j mut Player<'a, N, E>,
        pub(crate) &'j mut EventSink<'l, 'a>,
    );

    pub trait RenderInto: Sized {
        fn fill<const N: usize, const E: usize>(buffer: &mut [Self], context: RenderContext<N, E>);
    }
}

use sealed::{RenderContext, RenderInto};

impl Frame for i16 {}

impl RenderInto for i16 {
    #[inline(always)]
    fn fill<const N: usize, const E: usize>(
        buffer: &mut [Self],
        RenderContext(player, events): RenderContext<N, E>,
    ) {
        player.fill::<1>(buffer.as_chunks_mut().0, events);
    }
}

#[cfg(feature = "stereo")]
impl Frame for [i16; 2] {}

#[cfg(feature = "stereo")]
impl RenderInto for [i16; 2] {
    fn fill<const N: usize, const E: usize>(
        buffer: &mut [Self],
        RenderContext(player, events): RenderContext<N, E>,
    ) {
        player.fill(buffer, events);
    }
}

impl Frame for u8 {}

impl RenderInto for u8 {
    fn fill<const N: usize, const E: usize>(
        buffer: &mut [Self],
        RenderContext(player, events): RenderContext<N, E>,
    ) {
        let mut wide = [[0]; BLOCK_LEN];
        for bytes in buffer.chunks_mut(BLOCK_LEN) {
            player.fill(wide.get_mut(..bytes.len()).unwrap_or_default(), events);
            for (byte, [sample]) in bytes.iter_mut().zip(wide) {
                *byte = (sample.saturating_add(128) >> 8) as u8 ^ 128;
            }
        }
    }
}

/// Rendering. The samples do not depend on how the output is cut into buffers.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
///
/// let mut stereo = [[0i16; 2]; 256];
/// player.render_stereo(&mut stereo);
///
/// // At 120 beats a minute, two beats start in the next second.
/// let mut beats = 0;
/// player.render_with_events(&mut one_second, |event| {
///     if let EventKind::Beat(_) = event.kind {
///         beats += 1;
///     }
/// });
/// assert_eq!(beats, 2);
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Fills `buffer` with the next mono samples. The work for each sample is bounded, whatever
    /// the blob.
    ///
    /// Suits an audio callback.
    pub fn render(&mut self, buffer: &mut [i16]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// As [`render`](Self::render), in frames of left and right. For interleaved samples, pass
    /// `samples.as_chunks_mut().0`.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "stereo")]
    pub fn render_stereo(&mut self, buffer: &mut [[i16; 2]]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// As [`render`](Self::render), in 8-bit offset binary for a DAC or PWM. Silence is 128.
    ///
    /// Suits an audio callback.
    pub fn render_u8(&mut self, buffer: &mut [u8]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// Fills `buffer` with frames of any kind, and calls `listener` with each event in turn.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "events")]
    pub fn render_with_events<F: Frame>(
        &mut self,
        buffer: &mut [F],
        mut listener: impl FnMut(crate::Event<'a>),
    ) {
        self.render_to(buffer, &mut listener);
    }

    pub(crate) fn render_to<F: Frame>(
        &mut self,
        buffer: &mut [F],
        listener: &mut dyn Listener<'a>,
    ) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::to(listener)));
    }

    fn fill<const CHANNELS: usize>(
        &mut self,
        mut buffer: &mut [[i16; CHANNELS]],
        events: &mut EventSink<'_, 'a>,
    ) {
        while !buffer.is_empty() {
            let length = self.sequence(buffer.len(), events);
            let Some((segment, rest)) = buffer.split_at_mut_checked(length) else {
                return;
            };
            let known_peak = self.output.known_peak();
            let may_exceed = self.synth.render(segment, known_peak.unwrap_or(u16::MAX));
            self.output.apply(segment, self.synth.rate());
            if may_exceed || known_peak.is_none() {
                self.output.measure_peak(segment.as_flattened());
            }
            buffer = rest;
        }
    }

    /// Runs everything that is due at this sample. Returns the length of the segment until
    /// something else is due, at most `limit`.
    fn sequence(&mut self, limit: usize, events: &mut EventSink<'_, 'a>) -> usize {
        let synth = &mut self.synth;
        if config::VOICE_CONTROLS && synth.is_block_start() {
            work::count(Work::ControlStep);
            self.music.step_controls(synth, events);
            let has_effect_ended = self
                .effects
                .get_mut()
                .is_some_and(|effects| effects.remove_finished(synth, events));
            let has_note_ended = self
                .live
                .get_mut()
                .is_some_and(|live| live.has_any_ended(synth));
            if has_effect_ended || has_note_ended {
                self.music.request_retrigger();
            }
        }
        let mut samples =
            self.music
                .run(limit.min(synth.samples_until_due()) as u32, synth, events);
        if let Some(effects) = self.effects.get_mut() {
            samples = effects.run(samples, synth);
        }
        self.music.advance_samples(samples, synth);
        events.advance_samples(samples as usize);
        samples as usize
    }
}
