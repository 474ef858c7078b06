//! The synth: a pool of voices that write to one mixer. It is told when notes start and end.

mod mixer;
mod pool;
mod rate;
#[cfg(thumb1)]
mod thumb1;
mod voice;
mod wave;

use heapless::Vec;

use crate::config::{self, FeatureField, feature_field};
use crate::format::instrument::{Param, PcmWave};
use crate::{Note, Ticks};
pub(crate) use mixer::BLOCK_LEN;
use mixer::Mixer;
use pool::{Contest, UNTOUCHABLE};
use rate::RateConstants;
use voice::Voice;
pub(crate) use voice::{NoteOn, VoiceControls};
pub use wave::SampleSource;

/// Whose a note is: one playing of a track, or one live note.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct VoiceOwner {
    id: feature_field!(VOICE_OWNERS, u32),
    /// None for music.
    priority: feature_field!(SFX, Option<u8>),
}

impl VoiceOwner {
    pub fn new(id: u32, priority: Option<u8>) -> Self {
        Self {
            id: FeatureField::with(|| id),
            priority: FeatureField::with(|| priority),
        }
    }

    pub fn id(self) -> u32 {
        self.id.or(0)
    }

    pub fn priority(self) -> Option<u8> {
        self.priority.or(None)
    }
}

impl PartialEq for VoiceOwner {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

#[repr(C)]
pub(crate) struct Synth<'a, const N: usize> {
    rate: RateConstants,
    /// Samples since slow changes last stepped, which they do every [`BLOCK_LEN`].
    grid: feature_field!(CONTROL_RATE, u8),
    is_stereo: feature_field!(STEREO, bool),
    /// How many voices the music may keep from its guests.
    pub reserved: feature_field!(SFX, u8),
    /// Notes that lost their voice, or got none.
    pub stolen: feature_field!(METERS, u32),
    /// Reaches only to the last voice in use, so that idle ones cost nothing.
    voices: Vec<Voice<'a>, N>,
    mixer: Mixer<'a>,
}

impl<'a, const N: usize> Synth<'a, N> {
    #[inline(always)]
    pub fn new(hertz: u32) -> Self {
        Self {
            rate: RateConstants::new(hertz),
            grid: FeatureField::default(),
            is_stereo: FeatureField::default(),
            reserved: FeatureField::with(|| (N / 2) as u8),
            stolen: FeatureField::default(),
            voices: Vec::new(),
            mixer: Mixer::default(),
        }
    }

    pub fn rate(&self) -> u32 {
        self.rate.hertz
    }

    /// Whether slow changes are due before the next sample.
    pub fn is_block_start(&self) -> bool {
        self.grid.or(1) == 0
    }

    /// The longest that the next span may be.
    pub fn samples_until_due(&self) -> usize {
        BLOCK_LEN - usize::from(self.grid.or(0)) % BLOCK_LEN
    }

    pub fn set_source(&mut self, source: &'a mut dyn SampleSource) {
        if let Some(pcm) = self.mixer.pcm.get_mut() {
            pcm.source.set(Some(source));
        }
    }

    /// Starts a note on the voice that leads to it, or a free one, or the least missed.
    ///
    /// A note that is `late` by so many samples is taken up where it would be, and steals nothing
    /// that is held.
    pub fn note_on(&mut self, strike: &NoteOn<'_, 'a>, late: Option<u32>) {
        let NoteOn {
            note, patch, owner, ..
        } = *strike;
        let reserved = self.reserved.get().map(|&reserved| usize::from(reserved));
        let contest =
            reserved.and_then(|reserved| Contest::new(&self.voices, note, owner, reserved));
        // The game's samples can only be read once.
        let is_supplied = config::LIVE && patch.get(Param::Wave) == PcmWave::Supplied as u16;
        let (mut chosen, mut least) = (0, UNTOUCHABLE);
        for (index, voice) in self.voices.iter().enumerate() {
            if voice.leads_to(note, owner) || is_supplied && voice.is_supplied() {
                (chosen, least) = (index, 0);
                break;
            }
            let worth = contest
                .as_ref()
                .map_or(voice.worth(), |contest| contest.worth(voice));
            if worth < least {
                (chosen, least) = (index, worth);
            }
        }
        if least != 0 && self.voices.push(Voice::default()).is_ok() {
            (chosen, least) = (self.voices.len() - 1, 0);
        }
        let Some(voice) = self.voices.get_mut(chosen) else {
            return;
        };
        if least != 0 && voice.is_needed() {
            if let Some(stolen) = self.stolen.get_mut().filter(|_| late.is_none()) {
                *stolen = stolen.wrapping_add(1);
            }
            if late.is_some() || contest.is_some() && least == UNTOUCHABLE {
                return;
            }
        }
        if voice.note_on(strike, &self.rate, &mut self.mixer)
            && let Some(samples @ 1..) = late
        {
            voice.skip(samples, &self.rate);
        }
    }

    #[inline(always)]
    fn of(&mut self, owner: VoiceOwner) -> impl Iterator<Item = &mut Voice<'a>> {
        self.voices
            .iter_mut()
            .filter(move |voice| voice.owner == owner)
    }

    /// Takes `ticks` off the time that each of the owner's notes is held.
    #[inline(never)]
    pub fn advance(&mut self, owner: VoiceOwner, ticks: Ticks) {
        for voice in self.of(owner) {
            voice.hold.0 = voice.hold.0.saturating_sub(ticks.0);
        }
    }

    /// Releases notes whose time is up. Returns the time until the next one's is, at most `limit`.
    #[inline(never)]
    pub fn release_ended(&mut self, owner: VoiceOwner, mut limit: Ticks) -> Ticks {
        for voice in self.of(owner).filter(|voice| voice.is_held()) {
            match voice.hold {
                Ticks(0) => voice.release(),
                hold => limit = limit.min(hold),
            }
        }
        limit
    }

    pub fn release(&mut self, owner: VoiceOwner) {
        self.advance(owner, Ticks(u32::MAX));
        self.release_ended(owner, Ticks(0));
    }

    /// Fades the owner's notes out quickly.
    #[inline(never)]
    pub fn cut(&mut self, owner: VoiceOwner) {
        self.of(owner).for_each(Voice::cut);
    }

    /// Fades out every note of the music quickly.
    pub fn cut_music(&mut self) {
        let voices = self.voices.iter_mut();
        voices
            .filter(|voice| voice.owner.priority().is_none())
            .for_each(Voice::cut);
    }

    /// Fades out every sound effect and live note quickly.
    pub fn cut_sfx(&mut self) {
        let voices = self.voices.iter_mut();
        voices
            .filter(|voice| voice.owner.priority().is_some())
            .for_each(Voice::cut);
    }

    /// Has `change` give each of the owner's notes a new trim, from its stream and its old one.
    #[inline(never)]
    pub fn apply_controls(
        &mut self,
        owner: VoiceOwner,
        change: &dyn Fn(u8, VoiceControls) -> VoiceControls,
    ) {
        for voice in self.of(owner) {
            voice.set_trim(change(voice.stream, voice.controls()));
        }
    }

    pub fn holds(&self, note: &Note, owner: VoiceOwner) -> bool {
        self.voices.iter().any(|voice| voice.holds(note, owner))
    }

    /// The owner, the stream and the amplitude of each voice that sounds.
    pub fn sounding(&self) -> impl Iterator<Item = (VoiceOwner, u8, u16)> {
        let voices = self.voices.iter().filter(|voice| !voice.is_idle());
        voices.map(|voice| (voice.owner, voice.stream, voice.amplitude))
    }

    pub fn is_sounding(&self, owner: VoiceOwner) -> bool {
        self.sounding().any(|(own, ..)| own == owner)
    }

    pub fn is_silent(&self) -> bool {
        self.voices.iter().all(Voice::is_idle) && self.mixer.is_silent(self.rate.fraction_bits())
    }

    /// Fills `out`, which is no longer than [`room`](Self::room).
    #[cfg_attr(feature = "stereo", inline(never))]
    #[cfg_attr(not(feature = "stereo"), inline(always))]
    pub fn render<const CHANNELS: usize>(&mut self, out: &mut [[i16; CHANNELS]]) {
        self.place_voices(CHANNELS > 1);
        self.mix(out.len());
        self.mixer.drain(out, self.rate.fraction_bits());
    }

    fn mix(&mut self, length: usize) {
        let on_grid = self.is_block_start();
        let mut waiting = self.voices.as_mut_slice();
        loop {
            let modulators = self
                .mixer
                .pcm
                .get_mut()
                .and_then(|pcm| pcm.modulators.get_mut());
            let ready = modulators.map_or(waiting.len(), |it| {
                it.prepare(waiting.iter().map(Voice::plain_pair), length)
            });
            for voice in waiting.split_off_mut(..ready).unwrap_or_default() {
                voice.render(length, on_grid, &self.rate, &mut self.mixer);
            }
            if waiting.is_empty() {
                break;
            }
        }
        while self.voices.last().is_some_and(Voice::is_idle) {
            self.voices.pop();
        }
        self.mixer.flush(length, false, self.rate.fraction_bits());
        self.grid
            .set(((usize::from(self.grid.or(0)) + length) % BLOCK_LEN) as u8);
    }

    /// In mono, every voice stays in the centre.
    #[inline(always)]
    fn place_voices(&mut self, is_stereo: bool) {
        let mut most = i32::from(self.is_block_start());
        if self.is_stereo.or(is_stereo) != is_stereo {
            self.is_stereo.set(is_stereo);
            self.mixer.cuts = FeatureField::default();
            self.voices.iter_mut().for_each(Voice::centre);
            most = 32;
        }
        if is_stereo {
            self.voices
                .iter_mut()
                .for_each(|voice| voice.place(most, &mut self.mixer));
        }
    }
}
