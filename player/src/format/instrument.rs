//! Instrument records. An instrument is a list of 16-bit parameters, whose default is zero.
//!
//! Each group of seven is stored as a mask byte, then a varint for each parameter that is not zero.

use super::features::Features;
use super::reader::Reader;
use super::wavetable::WAVETABLE_MARK;
use crate::config;
use crate::work::{self, Work};

/// The first byte of a drum kit's record, which lists (key, instrument) pairs.
pub const KIT: u8 = 0x80;
/// The number of parameters that one mask byte covers.
pub const GROUP: usize = 7;

macro_rules! params {
    ($($feature:ident { $($(#[$doc:meta])* $param:ident,)* })*) => {
        /// An instrument's parameters, in their stored order. New ones go at the end.
        ///
        /// Times are in milliseconds, pitches and intervals in 1/256 semitone, and fractions in 1/256.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Param { $($($(#[$doc])* $param,)*)* }

        impl Param {
            pub const ALL: &[Self] = &[$($(Self::$param,)*)*];

            /// The feature that a player needs if this parameter is not zero.
            #[inline(always)]
            pub const fn feature(self) -> Features {
                match self { $($(Self::$param)|* => Features::$feature,)* }
            }
        }
    };
}

params! {
    CORE {
        /// The code of an [`EdgeWave`] or a [`PcmWave`].
        Wave,
        /// The level below full scale, in 1/16 octave of amplitude (0.376 dB).
        Attenuation,
        Attack,
        Decay,
        /// One minus the sustain level, as a fraction of the peak.
        DecayDepth,
        Release,
        /// The fraction of the cycle for which a pulse is high, XOR 128, so that zero is a square.
        Duty,
        /// The pitch that every note plays at, or zero to use the note's own.
        FixedPitch,
        /// Added to each note's pitch. Signed.
        Transpose,
        /// Sixteenths to the right, added to the note's pan. Signed. A mono player ignores it.
        Pan,
    }
    ENVELOPE {
        /// 1 if the decay and the release are exponential.
        Curve,
        /// The silence before the attack.
        Delay,
        /// The time at the peak, between the attack and the decay.
        Hold,
        /// The age at which the release starts, whatever the note's length. Zero follows the note.
        Length,
        /// Key tracking: decay times scale by `2^(-value / 256)` for each octave above middle C.
        DecayTracking,
    }
    LFO {
        /// The LFO's frequency, in 1/2^20 cycle a millisecond.
        LfoRate,
        LfoDelay,
        /// The LFO's peak change of pitch.
        Vibrato,
        /// The fraction of the amplitude that the LFO removes at its trough.
        Tremolo,
        /// The LFO's peak change of duty.
        DutyDepth,
    }
    SWEEP {
        /// The change of pitch over `SweepTime`. Signed.
        Sweep,
        SweepTime,
        /// 1 if the sweep is linear in frequency, rather than in pitch.
        LinearSweep,
        /// The change of duty over `SweepTime`. Signed.
        DutySweep,
        /// The time that a slur takes to reach its pitch.
        Glide,
    }
    ARPEGGIO {
        /// The time on each note of a chord.
        Arpeggio,
    }
    MIX {
        /// Extra waves, four bits each from the lowest: an [`EdgeWave`] plus one, or zero for no more.
        Mix,
        /// The interval by which the extra waves are detuned, alternately up and down.
        Detune,
    }
    FILTER {
        /// A [`FilterMode`], optionally plus [`FOLLOWS_PITCH`]. Zero for no filter.
        Filter,
        /// The cutoff as a pitch, or with [`FOLLOWS_PITCH`] as a signed interval from the note.
        Cutoff,
        /// 1/Q, in 1/256.
        Damping,
        /// The change of cutoff over `SweepTime`. Signed.
        CutoffSweep,
    }
    FM {
        /// The modulator's frequency over the carrier's, in 1/1,024.
        Ratio,
        /// The modulation index in 1/4,096 cycle. If additive, the modulator's level in 1/4,096 of
        /// the carrier's.
        Index,
        /// The modulator's feedback into its own phase, in 1/4,096 cycle.
        Feedback,
        /// Two bits each for the carrier's wave and the modulator's, plus [`ADDITIVE`].
        Operators,
        /// Key tracking: the index scales by `2^(-value / 256)` for each octave above middle C.
        IndexTracking,
        /// The attack of the modulator's envelope. The next three are its other stages.
        ModAttack,
        /// For a wavetable, the time in which its brightness moves.
        ModDecay,
        ModDecayDepth,
        ModRelease,
    }
    SAMPLES {
        /// The index of the sample's record in the instrument table.
        Sample,
    }
}

/// How many parameters the format has.
pub const PARAMS: usize = Param::ALL.len();
/// The flag in [`Param::Filter`] that makes the cutoff relative to the note's pitch.
pub const FOLLOWS_PITCH: u16 = 4;
/// The flag in [`Param::Operators`] that adds the modulator to the carrier, in place of FM.
pub const ADDITIVE: u16 = 16;
/// The most edge oscillators in one voice.
pub const MAX_EDGE_OSCILLATORS: usize = 4;
/// The most notes of a chord that an arpeggio puts on one voice.
pub const MAX_ARPEGGIO_NOTES: usize = 6;

impl Param {
    /// Whether this build of the player uses the parameter.
    #[inline(always)]
    const fn is_built(self) -> bool {
        match self {
            Self::Pan => config::STEREO,
            Self::Detune | Self::ModDecay if config::WAVETABLE => true,
            _ => self.feature().missing().is_empty(),
        }
    }
}

/// The length of a [`Patch`]: the number of parameters up to the last one that this build uses.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
const BUILT_PARAMS: usize = {
    let mut count = PARAMS;
    while !Param::ALL[count - 1].is_built() {
        count -= 1;
    }
    count
};

/// The waves made of straight lines, which the synth renders by their edges.
///
/// [`PcmWave`] shares the range of codes, so give a new wave an explicit code that neither uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EdgeWave {
    #[default]
    Pulse = 0,
    Triangle = 1,
    Saw = 2,
    Noise = 3,
    ShortNoise = 4,
}

impl EdgeWave {
    /// The wave with this code. An unknown code gives a pulse.
    pub(crate) fn from_code(code: u16) -> Self {
        match code {
            1 => Self::Triangle,
            2 => Self::Saw,
            3 => Self::Noise,
            4 => Self::ShortNoise,
            _ => Self::Pulse,
        }
    }
}

/// The waves that the synth computes sample by sample. No code may equal one of [`EdgeWave`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PcmWave {
    Sine = 5,
    Fm = 6,
    Sample = 7,
    /// Only the parameters after a [`WAVETABLE_MARK`] have this code.
    Wavetable = 8,
    /// Samples that the game supplies, for live notes. The compiler never writes this code.
    Supplied = 255,
}

/// A filter's response: low-pass, band-pass or high-pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterMode {
    Low = 1,
    Band,
    High,
}

/// One instrument's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Patch([u16; BUILT_PARAMS]);

impl Default for Patch {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Patch {
    pub const ZERO: Self = Self([0; BUILT_PARAMS]);

    /// Decodes instrument `index` of `table` into this patch, which must be all zeros. If that
    /// record is a kit, decodes the kit's instrument for `key`.
    ///
    /// Returns the bytes that hold the instrument's stored waves: its wavetable, or else all of
    /// `table`, among whose records its sample is.
    pub fn load<'a>(&mut self, table: &'a [u8], index: u8, key: u8) -> Option<&'a [u8]> {
        let mut record = Reader(table).nth_record(index)?;
        if let [KIT, pairs @ ..] = record {
            let [_, index] = pairs.as_chunks().0.iter().find(|[drum, _]| {
                if config::SIMULATION {
                    work::count(Work::SkippedDrum);
                }
                *drum == key
            })?;
            record = Reader(table).nth_record(*index)?;
        }
        let mut reader = Reader(record);
        self.read(&mut reader)?;
        if !config::WAVETABLE || reader.byte() != Some(WAVETABLE_MARK) {
            return Some(table);
        }
        *self = Self::ZERO;
        self.read(&mut Reader(reader.record()?))?;
        Some(reader.0)
    }

    #[cfg_attr(feature = "wavetable", inline(never))]
    fn read(&mut self, reader: &mut Reader) -> Option<()> {
        work::count(Work::Patch);
        let (bytes, mut at, mut first) = (reader.0, 0, 0);
        while first < BUILT_PARAMS
            && let Some(&mask) = bytes.get(at)
        {
            at += 1;
            // Most bits are clear, so the loop stops after the last one that is set.
            let (mut mask, mut index) = (u32::from(mask & 0x7F), first);
            while mask != 0
                && let Some(slot) = self.0.get_mut(index)
            {
                work::count(Work::PatchBit);
                if mask & 1 != 0 {
                    // The low 16 bits of a varint. Every note reads a dozen, so this makes no call.
                    let (mut value, mut factor) = (0u32, 1u32);
                    loop {
                        work::count(Work::PatchByte);
                        let byte = u32::from(*bytes.get(at)?);
                        at += 1;
                        value = value.wrapping_add((byte & 0x7F).wrapping_mul(factor));
                        if byte < 0x80 {
                            break;
                        }
                        factor <<= 7;
                    }
                    *slot = value as u16;
                }
                mask >>= 1;
                index += 1;
            }
            first += GROUP;
        }
        reader.0 = bytes.get(at..)?;
        Some(())
    }

    /// A parameter's value. It is a constant zero if this build lacks the parameter's feature, which
    /// lets the optimiser remove the code that uses it.
    #[inline(always)]
    pub fn get(&self, param: Param) -> u16 {
        let value = self.0.get(param as usize).filter(|_| param.is_built());
        value.copied().unwrap_or(0)
    }

    /// The value of a parameter that is stored in two's complement.
    #[inline(always)]
    pub fn signed(&self, param: Param) -> i32 {
        (self.get(param) as i16).into()
    }

    /// Sets a parameter. Does nothing if it lies beyond this build's patch.
    #[inline(always)]
    pub const fn set(&mut self, param: Param, value: u16) {
        if let Some((_, [slot, ..])) = self.0.split_at_mut_checked(param as usize) {
            *slot = value;
        }
    }
}
