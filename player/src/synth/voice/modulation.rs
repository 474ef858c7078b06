//! Modulation: the LFO, sweeps, glides and arpeggios that change a note while it sounds.
//!
//! Each is a function of the note's age, with no running state, so a note can resume at any age.

use heapless::Vec;

use crate::config::{self, feature_field};
use crate::format::instrument::{MAX_ARPEGGIO_NOTES, Param, Patch};
use crate::math::{Q15_BITS, Q15_ONE, log2, scale_by_interval};
use crate::sequencer::Note;
use crate::synth::rate::NoteAge;
use crate::units::Pitch;
use crate::work::{self, NoteId, Work};

const MIDDLE_C: i32 = 60 << 8;
/// 5.5 Hz, in 1/2^20 cycle a millisecond.
const DEFAULT_LFO_RATE: u16 = 5_767;
/// An LFO phase offset that turns the sine into a cosine.
const QUARTER_CYCLE: u32 = 1 << 30;

/// The start of a glide (portamento) into a slurred note.
#[derive(Default)]
struct GlideStart {
    /// The pitch at the start, relative to the new note.
    offset: i32,
    age: NoteAge,
}

/// A note's patch, pitch and age, from which its modulation is computed.
#[derive(Default)]
#[repr(C)]
pub struct Modulation {
    /// Whether the note's first envelope step is still to come.
    pub is_first_step: bool,
    /// Whether a slur or the game's controls have changed the note since the last step.
    pub is_dirty: bool,
    /// Whether the patch has anything that changes with age, and so needs work at every step.
    pub is_active: bool,
    /// Whether the pitch is too high for the sample rate.
    pub is_muted: bool,
    /// Whether a step has seen the note's release, so that `held_for` is final.
    pub is_released: bool,
    instrument: u8,
    /// The note's written pitch.
    key: u16,
    /// The written pitches of the other notes of an arpeggio.
    chord: feature_field!(ARPEGGIO, Vec<u16, { MAX_ARPEGGIO_NOTES - 1 }, u8>),
    /// The pitch that the oscillators are tuned to.
    pub current_pitch: i32,
    /// The note's age at the start of the block, in samples.
    pub samples: u32,
    /// The age at which the note was released, or its age at the last step if it is still held.
    pub held_for: NoteAge,
    glide: feature_field!(SWEEP, GlideStart),
    /// The note's own copy of its patch, with key tracking applied.
    pub patch: Patch,
}

impl Modulation {
    pub fn start(&mut self, note: &Note, patch: &Patch, pitch: i32, is_wavetable: bool) {
        use Param::*;
        let mut timed_params =
            patch.get(LfoRate) | patch.get(SweepTime) | patch.get(Glide) | patch.get(Arpeggio);
        // A wavetable voice follows its length and its brightness by itself, which is cheaper.
        if !is_wavetable {
            timed_params |= patch.get(Length)
                | patch.get(ModAttack)
                | patch.get(ModDecay)
                | patch.get(ModRelease);
        }
        self.is_first_step = true;
        self.is_dirty = true;
        self.is_active = timed_params != 0;
        self.is_muted = false;
        self.instrument = note.instrument;
        self.key = note.pitch.fine();
        self.current_pitch = pitch;
        self.samples = 0;
        self.is_released = false;
        self.chord = Default::default();
        self.glide = Default::default();
        self.patch = *patch;
        if config::ENVELOPE {
            self.apply_key_tracking(Decay, patch.get(DecayTracking));
        }
        if config::FM || config::WAVETABLE {
            self.apply_key_tracking(ModDecay, patch.get(DecayTracking));
        }
        if config::FM {
            self.apply_key_tracking(Index, patch.get(IndexTracking));
        }
    }

    /// This note, which is in `stream`.
    pub fn note_id(&self, stream: u8) -> NoteId {
        NoteId {
            stream,
            instrument: self.instrument,
            pitch: Pitch::from_fine(self.key),
        }
    }

    /// Scales `param` by `2^(-tracking / 256)` for each octave that the note is above middle C.
    #[inline(never)]
    fn apply_key_tracking(&mut self, param: Param, tracking: u16) {
        if tracking != 0 {
            let interval = ((MIDDLE_C - self.current_pitch) * i32::from(tracking.min(1024))) >> 8;
            let value = scale_by_interval(self.patch.get(param).into(), interval);
            self.patch
                .set(param, u16::try_from(value).unwrap_or(u16::MAX));
        }
    }

    /// Whether a note of fixed length is due to be released at `age`.
    #[inline(always)]
    pub fn is_past_length(&self, age: NoteAge) -> bool {
        let length = self.patch.get(Param::Length);
        length != 0 && age >= NoteAge::from_millis(length)
    }

    /// Starts the LFO at the rate of a usual vibrato, if the instrument has none for ramps to use.
    pub fn ensure_lfo(&mut self) {
        if self.patch.get(Param::LfoRate) == 0 {
            self.patch.set(Param::LfoRate, DEFAULT_LFO_RATE);
        }
    }

    /// The pitch offset at `age` of a vibrato of this depth.
    pub fn vibrato(&self, age: NoteAge, depth: i32) -> i32 {
        self.lfo(age, 0).wrapping_mul(depth) >> Q15_BITS
    }

    /// Changes the written pitch, and starts a glide from the pitch reached so far.
    pub fn slur_to(&mut self, note: &Note, age: NoteAge) {
        let reached = i32::from(self.key) + self.glide(age);
        self.key = note.pitch.fine();
        self.glide.set(GlideStart {
            offset: reached - i32::from(self.key),
            age,
        });
    }

    /// Whether `note`, of the same stream, can join this arpeggio. It must start on the same sample
    /// with the same instrument, and the chord must have room.
    pub fn accepts_arpeggio_note(&self, note: &Note) -> bool {
        self.patch.get(Param::Arpeggio) != 0
            && self.is_first_step
            && self.instrument == note.instrument
            && self.chord.get().is_some_and(|chord| !chord.is_full())
    }

    pub fn add_arpeggio_note(&mut self, note: &Note) {
        if let Some(chord) = self.chord.get_mut() {
            chord.push(note.pitch.fine()).unwrap_or_default();
        }
    }

    /// Whether `note` has the written pitch of this note, or of one in its arpeggio.
    pub fn plays(&self, note: &Note) -> bool {
        let matches = |key: &u16| *key == note.pitch.fine();
        matches(&self.key)
            || self
                .chord
                .get()
                .is_some_and(|chord| chord.iter().any(matches))
    }

    /// The pitch at `age`, with all modulation. An instrument of fixed pitch ignores `transposition`.
    pub fn pitch(&self, age: NoteAge, transposition: i32) -> i32 {
        let patch = &self.patch;
        let base = match patch.get(Param::FixedPitch) {
            0 => i32::from(self.key(age)) + self.glide(age) + transposition,
            fixed => fixed.into(),
        };
        let mut pitch = base + patch.signed(Param::Transpose);
        if patch.get(Param::Sweep) | patch.get(Param::LinearSweep) != 0 {
            pitch += self.sweep(age);
        }
        if patch.get(Param::Vibrato) != 0 {
            pitch += self.vibrato(age, patch.get(Param::Vibrato).into());
        }
        pitch
    }

    /// The pulse's duty at `age` in 1/256, kept between about 1% and 99%. `None` if it is constant.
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

    /// The tremolo's gain in Q15: `1 - depth × (1 - cos) / 2`, which starts at its maximum.
    pub fn tremolo_gain(&self, age: NoteAge) -> u32 {
        match self.patch.get(Param::Tremolo).min(256) {
            0 => Q15_ONE,
            depth => {
                Q15_ONE
                    - (((Q15_ONE as i32 - self.lfo(age, QUARTER_CYCLE)) as u32 * u32::from(depth))
                        >> 9)
            }
        }
    }

    /// The part of a signed sweep parameter that has been applied by `age`.
    pub fn swept(&self, param: Param, age: NoteAge) -> i32 {
        (self.patch.signed(param) * self.progress(age)) >> Q15_BITS
    }

    /// The elapsed fraction of the sweep time, in Q15.
    fn progress(&self, age: NoteAge) -> i32 {
        if config::SWEEP {
            work::count(Work::Sweep);
            age.progress_q15(self.patch.get(Param::SweepTime)) as i32
        } else {
            0
        }
    }

    /// The sweep's pitch offset at `age`.
    fn sweep(&self, age: NoteAge) -> i32 {
        let progress = self.progress(age) as u32;
        if self.patch.get(Param::LinearSweep) == 0 || progress == Q15_ONE {
            return self.swept(Param::Sweep, age);
        }
        // A linear sweep's frequency ratio is (1 - progress) + progress × final ratio, here in Q17.
        let end = scale_by_interval(progress << 2, self.patch.signed(Param::Sweep));
        let octaves = log2(end.saturating_add((Q15_ONE - progress) << 2)) - (17 << 16);
        // From Q16 octaves to 1/256 semitone: 3,072 / 65,536 is 3 / 64.
        (octaves * 3) >> 6
    }

    /// The written pitch that sounds at `age`. An arpeggio cycles through `key` and then `chord`.
    fn key(&self, age: NoteAge) -> u16 {
        let position = (age.0 >> 8).checked_div(self.patch.get(Param::Arpeggio).into());
        if position.is_some() {
            work::count(Work::Arpeggio);
        }
        let chord_key = self
            .chord
            .get()
            .zip(position)
            .and_then(|(chord, position)| {
                chord.get(
                    (position as usize)
                        .checked_rem(chord.len() + 1)?
                        .checked_sub(1)?,
                )
            });
        chord_key.copied().unwrap_or(self.key)
    }

    /// The glide's pitch offset at `age`, which falls linearly to zero.
    #[cfg_attr(target_os = "none", inline(never))]
    fn glide(&self, age: NoteAge) -> i32 {
        let glide = self.glide.get().filter(|start| start.offset != 0);
        glide.map_or(0, |&GlideStart { offset, age: began }| {
            let left = Q15_ONE - age.since(began).progress_q15(self.patch.get(Param::Glide));
            offset.wrapping_mul(left as i32) >> Q15_BITS
        })
    }

    /// The low-frequency oscillator's value in Q15. `phase_offset` is in 1/2^32 cycle.
    ///
    /// It approximates `sin(πx)` by the parabolas `4x(1 - |x|)`, for `x` from -1 to 1.
    #[cfg_attr(target_os = "none", inline(never))]
    fn lfo(&self, age: NoteAge, phase_offset: u32) -> i32 {
        work::count(Work::Lfo);
        let running = age.since(NoteAge::from_millis(self.patch.get(Param::LfoDelay)));
        // Age in 1/2^8 ms times rate in 1/2^20 cycle a ms gives 1/2^28 cycle, 4 bits short of a phase.
        let phase = running
            .0
            .wrapping_mul(self.patch.get(Param::LfoRate).into())
            << 4;
        let x = phase.wrapping_add(phase_offset) as i32 >> 16;
        (x * (Q15_ONE as i32 - x.abs())) >> 13
    }
}
