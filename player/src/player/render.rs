//! Fills buffers.

use super::Player;
use crate::config;
use crate::event::{EventSink, Listener};
use crate::synth::BLOCK_LEN;

/// One moment of output: `i16` for mono, `[i16; 2]` for left and right, or `u8` for 8-bit offset
/// binary, in which silence is 128.
pub trait Frame: sealed::RenderInto {}

mod sealed {
    use super::{EventSink, Player};

    /// It keeps the events' type out of the public API.
    #[expect(missing_debug_implementations, reason = "no user can name it")]
    pub struct RenderContext<'j, 'l, 'a, const N: usize, const E: usize>(
        pub(crate) &'j mut Player<'a, N, E>,
        pub(crate) &'j mut EventSink<'l, 'a>,
    );

    pub trait RenderInto: Sized {
        fn fill<const N: usize, const E: usize>(buffer: &mut [Self], job: RenderContext<N, E>);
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

impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Fills `buffer` with the next mono samples. They do not depend on how buffers are cut, and
    /// the work for each is bounded, whatever the blob.
    pub fn render(&mut self, buffer: &mut [i16]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// As [`render`](Self::render), in frames of left and right. For interleaved samples, pass
    /// `samples.as_chunks_mut().0`.
    #[cfg(feature = "stereo")]
    pub fn render_stereo(&mut self, buffer: &mut [[i16; 2]]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// As [`render`](Self::render), in 8-bit offset binary for a DAC or PWM. Silence is 128.
    pub fn render_u8(&mut self, buffer: &mut [u8]) {
        RenderInto::fill(buffer, RenderContext(self, &mut EventSink::default()));
    }

    /// Fills `buffer` with frames of any kind, and tells `listener` of each event in turn.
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
            let Some((span, rest)) = buffer.split_at_mut_checked(length) else {
                return;
            };
            self.synth.render(span);
            self.output.apply(span, self.synth.rate());
            buffer = rest;
        }
    }

    /// Does all that is due now. Returns how many samples pass before more is, up to `most`.
    fn sequence(&mut self, most: usize, events: &mut EventSink<'_, 'a>) -> usize {
        let synth = &mut self.synth;
        if config::VOICE_CONTROLS && synth.is_block_start() {
            self.music.step_grid(synth, events);
            if self
                .effects
                .get_mut()
                .is_some_and(|effects| effects.remove_finished(synth, events))
            {
                self.music.needs_retrigger.set(true);
            }
        }
        let mut samples = self
            .music
            .run(most.min(synth.samples_until_due()) as u32, synth, events);
        if let Some(effects) = self.effects.get_mut() {
            samples = effects.run(samples, synth);
            effects.advance_samples(samples);
        }
        self.music.advance_samples(samples);
        events.advance_samples(samples as usize);
        samples as usize
    }
}
