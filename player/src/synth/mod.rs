//! The synth: a pool of voices that write to one bus. It is told when notes start and end.

mod bus;
mod envelope;
mod fader;
mod kernel;
mod rate;
mod tone;
mod voice;

use heapless::Vec;

use crate::format::instrument::Patch;
use crate::{Note, Ticks};
use bus::Bus;
pub(crate) use bus::SPAN;
pub(crate) use fader::Fader;
use rate::Rate;
use voice::Voice;

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Synth<const N: usize> {
    rate: Rate,
    /// Reaches only to the last voice in use, so that idle ones cost nothing.
    voices: Vec<Voice, N>,
    bus: Bus,
}

impl<const N: usize> Synth<N> {
    #[inline(always)]
    pub fn new(hertz: u32) -> Self {
        Self {
            rate: Rate::new(hertz),
            voices: Vec::new(),
            bus: Bus::SILENT,
        }
    }

    pub fn rate(&self) -> u32 {
        self.rate.hertz
    }

    /// More bits at higher rates keep the DC blocker's corner between 10 and 20 Hz.
    fn fraction_bits(&self) -> u32 {
        kernel::KERNEL_BITS + u32::from(self.rate.octaves)
    }

    /// Starts a note on the voice that it is slurred from, or a free one, or the least missed.
    pub fn strike(&mut self, note: &Note, patch: &Patch) {
        let (mut chosen, mut least) = (0, u32::MAX);
        for (index, voice) in self.voices.iter().enumerate() {
            if voice.leads_to(note) {
                (chosen, least) = (index, 0);
                break;
            }
            if voice.worth() < least {
                (chosen, least) = (index, voice.worth());
            }
        }
        if least != 0 && self.voices.push(Voice::default()).is_ok() {
            chosen = self.voices.len() - 1;
        }
        if let Some(voice) = self.voices.get_mut(chosen) {
            voice.strike(note, patch, &self.rate, &mut self.bus);
        }
    }

    /// Takes `ticks` off the time that each note is held.
    #[inline(never)]
    pub fn advance(&mut self, ticks: Ticks) {
        for voice in &mut self.voices {
            voice.hold.0 = voice.hold.0.saturating_sub(ticks.0);
        }
    }

    /// Releases notes whose time is up. Returns the time until the next one's is, at most `limit`.
    #[inline(never)]
    pub fn release_ended(&mut self, mut limit: Ticks) -> Ticks {
        for voice in self.voices.iter_mut().filter(|voice| voice.is_held()) {
            match voice.hold {
                Ticks(0) => voice.release(),
                hold => limit = limit.min(hold),
            }
        }
        limit
    }

    /// Fades every note out quickly.
    pub fn cut(&mut self) {
        self.voices.iter_mut().for_each(Voice::cut);
    }

    pub fn is_silent(&self) -> bool {
        self.voices.is_empty() && self.bus.is_silent(self.fraction_bits())
    }

    /// Fills `out`, which is at most [`SPAN`] long.
    pub fn render(&mut self, out: &mut [i16]) {
        for voice in &mut self.voices {
            voice.run(out.len() as u32, &self.rate, &mut self.bus);
        }
        while self.voices.last().is_some_and(Voice::is_idle) {
            self.voices.pop();
        }
        self.bus.drain(out, self.fraction_bits());
    }
}
