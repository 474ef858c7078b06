//! Instruments for live notes.

use core::time::Duration;

use crate::format::instrument::{EdgeWave, Param, Patch, PcmWave};
use crate::{MusicTrack, Note, Volume};

/// A bare wave's attenuation, in sixteenths of a halving. It gives about a third of full scale,
/// which leaves room for music and other notes.
const ATTENUATION: u16 = 26;

/// The wave of an [`Instrument`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Waveform {
    /// A square, unless it is given another [duty](Instrument::duty).
    Pulse,
    /// A triangle.
    Triangle,
    /// A falling saw.
    Saw,
    /// Noise that gets brighter with pitch.
    Noise,
    /// Metallic noise that repeats after 93 steps.
    ShortNoise,
    /// A sine.
    #[cfg(feature = "sine")]
    Sine,
    /// The samples of the game's [source](crate::Player::set_source), whatever the pitch. Only one
    /// such note sounds at a time.
    Supplied,
}

/// The sound of a live note: a wave under an envelope, or any instrument of a track.
///
/// ```
/// use core::time::Duration;
/// use fife_player::{Instrument, Waveform};
///
/// const ENGINE: Instrument = Instrument::new(Waveform::Saw).attack(Duration::from_millis(200));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Instrument<'a> {
    pub(crate) patch: Patch,
    pub(crate) table: &'a [u8],
}

impl<'a> Instrument<'a> {
    /// The bare wave: 2 ms attack, full sustain and 5 ms release.
    pub const fn new(waveform: Waveform) -> Self {
        let (wave, attenuation) = match waveform {
            Waveform::Pulse => (EdgeWave::Pulse as u16, ATTENUATION),
            Waveform::Triangle => (EdgeWave::Triangle as u16, ATTENUATION),
            Waveform::Saw => (EdgeWave::Saw as u16, ATTENUATION),
            Waveform::Noise => (EdgeWave::Noise as u16, ATTENUATION),
            Waveform::ShortNoise => (EdgeWave::ShortNoise as u16, ATTENUATION),
            #[cfg(feature = "sine")]
            Waveform::Sine => (PcmWave::Sine as u16, ATTENUATION),
            Waveform::Supplied => (PcmWave::Supplied as u16, 0),
        };
        let bare = Self {
            patch: Patch::ZERO,
            table: &[],
        };
        let bare = bare
            .with(Param::Wave, wave)
            .with(Param::Attenuation, attenuation);
        bare.with(Param::Attack, 2).with(Param::Release, 5)
    }

    /// The instrument that plays the first note of one of `track`'s streams, counted from 0.
    /// So a tune of one note for each voice makes a bank of any presets.
    ///
    /// It searches the track, so call it while the game loads, and not in an audio callback.
    pub fn from_track(track: &MusicTrack<'a>, stream: usize) -> Option<Self> {
        let Note {
            instrument, pitch, ..
        } = track.first_note(stream)?;
        let (mut patch, table) = (Patch::ZERO, track.0.instruments);
        patch.load(table, instrument, pitch.midi())?;
        Some(Self { patch, table })
    }

    /// Sets the part of a pulse's cycle that is high, in percent.
    pub const fn duty(self, percent: u8) -> Self {
        let share = Volume::percent(if percent > 99 { 99 } else { percent }).0 >> 7;
        self.with(Param::Duty, share ^ 128)
    }

    /// Sets the time of the rise to the peak, up to a minute.
    pub const fn attack(self, time: Duration) -> Self {
        self.timed(Param::Attack, time)
    }

    /// Sets the time of the fall to the sustain level, up to a minute.
    pub const fn decay(self, time: Duration) -> Self {
        self.timed(Param::Decay, time)
    }

    /// Sets the held level, as a fraction of the peak.
    pub const fn sustain(self, level: Volume) -> Self {
        self.with(Param::DecayDepth, 256 - (level.0 >> 7))
    }

    /// Sets the time of the fade after the note is released, up to a minute.
    pub const fn release(self, time: Duration) -> Self {
        self.timed(Param::Release, time)
    }

    const fn timed(self, param: Param, time: Duration) -> Self {
        match time.as_secs() {
            seconds @ ..60 => self.with(param, seconds as u16 * 1000 + time.subsec_millis() as u16),
            _ => self.with(param, 60_000),
        }
    }

    const fn with(mut self, param: Param, value: u16) -> Self {
        self.patch.set(param, value);
        self
    }
}
