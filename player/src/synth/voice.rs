//! One sounding note: a wave under an envelope.

use super::bus::Bus;
use super::envelope::{Envelope, Stage};
use super::rate::{Rate, exp2};
use super::tone::Tone;
use crate::format::instrument::{Param, Patch};
use crate::{Articulation, Note, Ticks};

#[derive(Clone, Debug, Default)]
#[repr(C)] // Byte fields first: a Cortex-M0+ reaches only 31 of them with one instruction.
pub(super) struct Voice {
    stream: u8,
    /// Whether the stream's next note may take this one over.
    slurs_on: bool,
    /// The amplitude at the envelope's peak, in output steps.
    peak: u16,
    /// The amplitude that the wave has, or will have when the ramp ends.
    amplitude: u16,
    /// Samples until the envelope's next step. Each voice counts from its own first sample.
    wait: u16,
    tone: Tone,
    envelope: Envelope,
    /// The slope that carries the wave to its new amplitude, so that it does not jump there.
    ramp: i32,
    /// The change of level that an interrupted ramp did not make.
    owed: i32,
    /// Until the release.
    pub hold: Ticks,
}

impl Voice {
    pub fn is_idle(&self) -> bool {
        self.envelope.stage == Stage::Off
    }

    pub fn is_held(&self) -> bool {
        self.envelope.is_held()
    }

    /// The lowest is stolen first: idle voices, then the faintest tail, then the least time left.
    pub fn worth(&self) -> u32 {
        match self.envelope.stage {
            Stage::Off => 0,
            Stage::Release | Stage::Releasing => 1 + u32::from(self.amplitude),
            _ => self.hold.0.saturating_add(1 << 16),
        }
    }

    /// Whether `note` is slurred from the note that this voice is just ending.
    pub fn leads_to(&self, note: &Note) -> bool {
        matches!(
            note.articulation,
            Articulation::Slur | Articulation::SlurEnd
        ) && self.slurs_on
            && self.stream == note.stream
            && self.hold.0 == 0
            && self.is_held()
    }

    /// Starts a note at the next sample, or glides on to it if it is slurred from this one.
    pub fn strike(&mut self, note: &Note, patch: &Patch, rate: &Rate, bus: &mut Bus) {
        let pitch = match patch.get(Param::FixedPitch) {
            0 => note.pitch.fine(),
            fixed => fixed,
        };
        let pitch = i32::from(pitch) + i32::from(patch.get(Param::Transpose) as i16);
        if self.leads_to(note) {
            self.wake();
            self.tone.retune(0, pitch, rate);
        } else {
            // A stolen note's level is left to leak away, since taking it back would click.
            bus.bend(0, self.tone.slope().wrapping_add(self.ramp).wrapping_neg());
            (self.amplitude, self.wait, self.ramp, self.owed) = (0, 0, 0, 0);
            self.envelope = Envelope::new(patch, note.articulation);
            self.tone.start(
                patch.wave(),
                patch.get(Param::Duty) as u8 ^ 128,
                pitch,
                rate,
            );
        }
        self.stream = note.stream;
        self.slurs_on = matches!(
            note.articulation,
            Articulation::SlurBegin | Articulation::Slur
        );
        self.hold = note.length;
        self.peak = if self.tone.is_inaudible() {
            0
        } else {
            peak(patch, note.volume)
        };
    }

    pub fn release(&mut self) {
        self.envelope.release();
        self.wake();
    }

    pub fn cut(&mut self) {
        if !self.is_idle() {
            self.envelope.cut();
            self.wake();
        }
    }

    /// Brings the next step forward to the next sample.
    fn wake(&mut self) {
        let unmade = self
            .ramp
            .wrapping_mul(core::mem::take(&mut self.wait).into());
        self.owed = self.owed.wrapping_add(unmade);
    }

    /// Writes the next `samples` to the bus.
    #[inline(always)]
    pub fn run(&mut self, samples: u32, rate: &Rate, bus: &mut Bus) {
        let mut now = 0;
        while now < samples {
            if self.wait == 0 {
                if !self.is_idle() {
                    self.step(now, rate, bus);
                }
                if self.is_idle() {
                    self.wait = 0;
                    return;
                }
            }
            let stretch = u32::from(self.wait).min(samples - now);
            self.wait -= stretch as u16;
            now += stretch;
            self.tone.run(now, bus);
        }
        self.tone.end_span(samples);
    }

    /// Aims at the envelope's next level.
    #[inline(never)]
    fn step(&mut self, now: u32, rate: &Rate, bus: &mut Bus) {
        self.envelope.step(rate);
        let amplitude = ((self.envelope.level() * u32::from(self.peak)) >> 15) as u16;
        let before = self.tone.slope().wrapping_add(self.ramp);
        let change = self.tone.scale(now, self.amplitude, amplitude, rate);
        let change = change.wrapping_add(core::mem::take(&mut self.owed));
        let stride = self.envelope.stride & 15;
        self.ramp = if self.is_idle() { 0 } else { change >> stride };
        (self.amplitude, self.wait) = (amplitude, 1 << stride);
        bus.bend(
            now,
            self.tone
                .slope()
                .wrapping_add(self.ramp)
                .wrapping_sub(before),
        );
    }
}

/// A note's amplitude at the top of its envelope, in output steps.
fn peak(patch: &Patch, volume: u8) -> u16 {
    let attenuation = u32::from(patch.get(Param::Attenuation)).min(255);
    let full = exp2(!((attenuation << 12) as u16)) >> (attenuation >> 4);
    ((full * u32::from(volume) * u32::from(volume)) >> 16) as u16
}
