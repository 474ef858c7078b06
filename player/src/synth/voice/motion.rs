//! What moves while a note sounds: sweeps, glides, arpeggios and the LFO.
//!
//! Each is a function of the note's age, so a note can be taken up at any age.

use heapless::Vec;

use crate::Note;
use crate::config::{self, feature_field};
use crate::format::instrument::{MAX_ARPEGGIO_NOTES, Param, Patch};
use crate::math::{Q15_BITS, Q15_ONE, log2, scale_by_interval};
use crate::synth::rate::NoteAge;

const MIDDLE_C: i32 = 60 << 8;

#[derive(Default)]
#[repr(C)]
pub struct Motion {
    /// Whether the note has yet to take its first step.
    pub is_fresh: bool,
    /// Whether a slur or the game has changed something since the last step.
    pub is_stale: bool,
    /// Whether anything moves at all.
    pub moves: bool,
    /// Whether the pitch is too high for the sample rate.
    pub is_muted: bool,
    instrument: u8,
    /// The note's pitch as written, and those of the rest of its chord.
    key: u16,
    chord: feature_field!(ARPEGGIO, Vec<u16, { MAX_ARPEGGIO_NOTES - 1 }, u8>),
    /// The pitch that the waves have.
    pub tuned: i32,
    /// Its age at the start of the span, in samples.
    pub samples: u32,
    pub released: Option<NoteAge>,
    /// How far off a slur began, and when.
    glide: feature_field!(SWEEP, (i32, NoteAge)),
    pub patch: Patch,
}

impl Motion {
    pub fn start(&mut self, note: &Note, patch: &Patch, pitch: i32) {
        use Param::*;
        let changing = patch.get(Length)
            | patch.get(LfoRate)
            | patch.get(SweepTime)
            | patch.get(Glide)
            | patch.get(Arpeggio)
            | patch.get(ModAttack)
            | patch.get(ModDecay)
            | patch.get(ModRelease);
        (self.is_fresh, self.is_stale) = (true, true);
        (self.moves, self.is_muted) = (changing != 0, false);
        (self.instrument, self.key) = (note.instrument, note.pitch.fine());
        (self.tuned, self.samples, self.released) = (pitch, 0, None);
        (self.chord, self.glide) = Default::default();
        self.patch = *patch;
        if config::ENVELOPE {
            self.track(Decay, patch.get(DecayTracking));
        }
        if config::FM {
            self.track(ModDecay, patch.get(DecayTracking));
            self.track(Index, patch.get(IndexTracking));
        }
    }

    /// Makes a parameter smaller for a high note, and larger for a low one.
    #[inline(never)]
    fn track(&mut self, param: Param, tracking: u16) {
        if tracking != 0 {
            let interval = ((MIDDLE_C - self.tuned) * i32::from(tracking.min(1024))) >> 8;
            let value = scale_by_interval(self.patch.get(param).into(), interval);
            self.patch
                .set(param, u16::try_from(value).unwrap_or(u16::MAX));
        }
    }

    pub fn slur_to(&mut self, note: &Note, age: NoteAge) {
        let reached = i32::from(self.key) + self.glide(age);
        self.key = note.pitch.fine();
        self.glide.set((reached - i32::from(self.key), age));
    }

    /// Whether `note`, of the same stream, would join this one's arpeggio.
    pub fn gathers(&self, note: &Note) -> bool {
        self.patch.get(Param::Arpeggio) != 0
            && self.is_fresh
            && self.instrument == note.instrument
            && self.chord.get().is_some_and(|chord| !chord.is_full())
    }

    pub fn gather(&mut self, note: &Note) {
        if let Some(chord) = self.chord.get_mut() {
            chord.push(note.pitch.fine()).unwrap_or_default();
        }
    }

    pub fn plays(&self, note: &Note) -> bool {
        let is_it = |key: &u16| *key == note.pitch.fine();
        is_it(&self.key)
            || self
                .chord
                .get()
                .is_some_and(|chord| chord.iter().any(is_it))
    }

    /// `transposition` leaves an instrument of fixed pitch alone.
    pub fn pitch(&self, age: NoteAge, transposition: i32) -> i32 {
        let patch = &self.patch;
        let struck = match patch.get(Param::FixedPitch) {
            0 => i32::from(self.key(age)) + self.glide(age) + transposition,
            fixed => fixed.into(),
        };
        // Passing over what is still costs flash, which only a desktop can spare.
        if config::DESKTOP_CPU
            && patch.get(Param::Vibrato) | patch.get(Param::Sweep) | patch.get(Param::LinearSweep)
                == 0
        {
            return struck + patch.signed(Param::Transpose);
        }
        let vibrato = (self.lfo(age, 0) * i32::from(patch.get(Param::Vibrato))) >> Q15_BITS;
        struck + patch.signed(Param::Transpose) + self.sweep(age) + vibrato
    }

    pub fn duty(&self, age: NoteAge) -> Option<u8> {
        let (sweep, depth) = (
            self.patch.get(Param::DutySweep),
            self.patch.get(Param::DutyDepth),
        );
        (sweep | depth != 0).then(|| {
            let duty = i32::from(self.patch.get(Param::Duty) as u8 ^ 128);
            let swing = (self.lfo(age, 0) * i32::from(depth)) >> Q15_BITS;
            (duty + self.swept(Param::DutySweep, age) + swing).clamp(3, 253) as u8
        })
    }

    /// The tremolo's factor on amplitude. It starts at its top.
    pub fn gain(&self, age: NoteAge) -> u32 {
        match self.patch.get(Param::Tremolo).min(256) {
            0 => Q15_ONE,
            depth => {
                Q15_ONE
                    - (((Q15_ONE as i32 - self.lfo(age, 1 << 30)) as u32 * u32::from(depth)) >> 9)
            }
        }
    }

    /// How far the sweep has taken a signed parameter.
    pub fn swept(&self, param: Param, age: NoteAge) -> i32 {
        (self.patch.signed(param) * self.progress(age)) >> Q15_BITS
    }

    fn progress(&self, age: NoteAge) -> i32 {
        if config::SWEEP {
            age.progress_q15(self.patch.get(Param::SweepTime)) as i32
        } else {
            0
        }
    }

    fn sweep(&self, age: NoteAge) -> i32 {
        let progress = self.progress(age) as u32;
        if self.patch.get(Param::LinearSweep) == 0 || progress == Q15_ONE {
            return self.swept(Param::Sweep, age);
        }
        // The frequency over the first, with 17 bits of fraction.
        let end = scale_by_interval(progress << 2, self.patch.signed(Param::Sweep));
        let octaves = log2(end.saturating_add((Q15_ONE - progress) << 2)) - (17 << 16);
        (octaves * 3) >> 6
    }

    fn key(&self, age: NoteAge) -> u16 {
        let place = (age.0 >> 8).checked_div(self.patch.get(Param::Arpeggio).into());
        let later = self.chord.get().zip(place).and_then(|(chord, place)| {
            chord.get(
                (place as usize)
                    .checked_rem(chord.len() + 1)?
                    .checked_sub(1)?,
            )
        });
        later.copied().unwrap_or(self.key)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn glide(&self, age: NoteAge) -> i32 {
        let glide = self
            .glide
            .get()
            .filter(|(offset, _)| !config::DESKTOP_CPU || *offset != 0);
        glide.map_or(0, |&(offset, began)| {
            let left = Q15_ONE - age.since(began).progress_q15(self.patch.get(Param::Glide));
            offset.wrapping_mul(left as i32) >> Q15_BITS
        })
    }

    /// Two parabolas that stand in for a sine, out of [`Q15_ONE`].
    #[cfg_attr(target_os = "none", inline(never))]
    fn lfo(&self, age: NoteAge, lead: u32) -> i32 {
        let running = age.since(NoteAge::of(self.patch.get(Param::LfoDelay)));
        let phase = running
            .0
            .wrapping_mul(self.patch.get(Param::LfoRate).into())
            << 4;
        let x = phase.wrapping_add(lead) as i32 >> 16;
        (x * (Q15_ONE as i32 - x.abs())) >> 13
    }
}
