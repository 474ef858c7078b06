//! Instruments: lists of numbers, in which zero is the default and takes no room.

use super::{Features, Reader};
use crate::config;

/// The first byte of a record of (key, instrument) pairs.
pub const KIT: u8 = 0x80;
/// The parameters that one mask byte speaks for.
pub const GROUP: usize = 7;

macro_rules! params {
    ($($feature:ident { $($(#[$doc:meta])* $param:ident,)* })*) => {
        /// The place of each number in an instrument. New ones go at the end.
        ///
        /// Times are in milliseconds, pitches in 1/256 semitone and shares in 1/256.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Param { $($($(#[$doc])* $param,)*)* }

        impl Param {
            pub const ALL: &[Self] = &[$($(Self::$param,)*)*];

            /// What a player needs if this is not zero.
            #[inline(always)]
            pub const fn feature(self) -> Features {
                match self { $($(Self::$param)|* => Features::$feature,)* }
            }
        }
    };
}

params! {
    CORE {
        /// A [`EdgeWave`] or an [`PcmWave`].
        Wave,
        /// Below full scale, in 1/16 octave of amplitude.
        Attenuation,
        Attack,
        Decay,
        /// How far the decay falls, as a share of the peak.
        DecayDepth,
        Release,
        /// The pulse's high share of the cycle, XOR 128.
        Duty,
        /// The pitch of every note.
        FixedPitch,
        /// Added to each note's pitch. Signed.
        Transpose,
        /// In sixteenths to the right. Signed. A mono player has no use for it.
        Pan,
    }
    ENVELOPE {
        /// 1 if the decay and the release are exponential.
        Curve,
        Delay,
        Hold,
        /// When the release starts, whatever the note's length.
        Length,
        /// The share of an octave by which decays shorten for each octave above middle C.
        DecayTracking,
    }
    LFO {
        /// In 1/2^20 cycle a millisecond.
        LfoRate,
        LfoDelay,
        Vibrato,
        Tremolo,
        DutyDepth,
    }
    SWEEP {
        /// How far the pitch goes. Signed.
        Sweep,
        SweepTime,
        /// 1 if the frequency moves evenly, rather than the pitch.
        LinearSweep,
        /// Signed.
        DutySweep,
        /// The time that a slur takes to reach its pitch.
        Glide,
    }
    ARPEGGIO {
        /// The time on each note of a chord.
        Arpeggio,
    }
    MIX {
        /// Further waves, four bits each from the lowest: a [`EdgeWave`] plus one.
        Mix,
        /// How far above and below, in turn, the further waves are tuned.
        Detune,
    }
    FILTER {
        /// A [`FilterMode`], plus [`FOLLOWS_PITCH`].
        Filter,
        /// A pitch, or a signed interval from the note's.
        Cutoff,
        /// 1/Q, in 1/256.
        Damping,
        /// Signed.
        CutoffSweep,
    }
    FM {
        /// The modulator's frequency over the carrier's, in 1/1,024.
        Ratio,
        /// In 1/4,096 of a cycle, or if additive, of the carrier's amplitude.
        Index,
        /// In 1/4,096 of a cycle.
        Feedback,
        /// Two bits each for the carrier's wave and the modulator's, plus [`ADDITIVE`].
        Operators,
        /// The share of an octave by which the index falls for each octave above middle C.
        IndexTracking,
        ModAttack,
        ModDecay,
        ModDecayDepth,
        ModRelease,
    }
    SAMPLES {
        /// The number of a sample's record.
        Sample,
    }
}

/// How many parameters the format has.
pub const PARAMS: usize = Param::ALL.len();
/// In [`Param::Filter`].
pub const FOLLOWS_PITCH: u16 = 4;
/// In [`Param::Operators`].
pub const ADDITIVE: u16 = 16;
/// The most waves with edges in one voice.
pub const MAX_EDGE_OSCILLATORS: usize = 4;
/// The most notes of a chord that an arpeggio puts on one voice.
pub const MAX_ARPEGGIO_NOTES: usize = 6;

impl Param {
    #[inline(always)]
    const fn is_built(self) -> bool {
        match self {
            Self::Pan => config::STEREO,
            _ => self.feature().missing().is_empty(),
        }
    }
}

/// The parameters up to the last that this build reads.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
const BUILT_PARAMS: usize = {
    let mut kept = PARAMS;
    while !Param::ALL[kept - 1].is_built() {
        kept -= 1;
    }
    kept
};

/// The waves that are made of straight lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EdgeWave {
    #[default]
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
}

impl EdgeWave {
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

/// The waves that are worked out sample by sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PcmWave {
    Sine = 5,
    Fm,
    Sample,
    /// By the game. No blob has it.
    Supplied = 255,
}

/// What a filter lets through.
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

    /// Reads instrument `index` of `table`, or that kit's instrument for `key`.
    pub fn load(&mut self, table: &[u8], index: u8, key: u8) -> Option<()> {
        let mut record = Reader(table).nth_record(index)?;
        if let [KIT, pairs @ ..] = record {
            let [_, index] = pairs.as_chunks().0.iter().find(|[drum, _]| *drum == key)?;
            record = Reader(table).nth_record(*index)?;
        }
        let mut reader = Reader(record);
        // The marker bit above the mask tells when the group is used up.
        let mut mask = 1;
        for value in &mut self.0 {
            if mask == 1 {
                let Some(next) = reader.byte() else { break };
                mask = next | 1 << GROUP;
            }
            if mask & 1 != 0 {
                *value = reader.varint()? as u16;
            }
            mask >>= 1;
        }
        Some(())
    }

    /// A constant zero for a feature that is left out, so that the code that uses it goes too.
    #[inline(always)]
    pub fn get(&self, param: Param) -> u16 {
        let value = self.0.get(param as usize).filter(|_| param.is_built());
        value.copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn signed(&self, param: Param) -> i32 {
        (self.get(param) as i16).into()
    }

    #[inline(always)]
    pub const fn set(&mut self, param: Param, value: u16) {
        if let Some((_, [slot, ..])) = self.0.split_at_mut_checked(param as usize) {
            *slot = value;
        }
    }
}
