//! The synth: turns note starts and ends into 16-bit frames, with integers only.
//!
//! The input is calls on [`Synth`] from the transport, which keeps time. The output is one block of
//! at most [`BLOCK_LEN`] frames for each [`Synth::render`]. The frames are the same on every
//! processor, and wherever the caller ends its blocks. In this module, a block is always such a
//! synth block, and not the buffer that the game passes to the player.
//!
//! Read [`buffer`] first, since every voice writes to it. Each module builds on those above it:
//!
//! | Module | Job |
//! | --- | --- |
//! | [`buffer`] | holds a signal as second differences, and integrates them into samples |
//! | [`rate`], [`owner`] | constants of the sample rate; the playback that a voice belongs to |
//! | [`oscillator`] | generates waves, and says how to add one |
//! | [`mixer`] | sums the voices on the main, scratch and pan buses |
//! | [`voice`] | plays one note: oscillators, envelope, modulation, filter and pan |
//! | [`allocator`] | [`Synth::note_on`]: chooses a voice, and steals one if none is free |
//!
//! Pitches are in 1/256 semitone. Amplitudes are in 16-bit sample units: full scale is 32,767.
//! Bus units are sample units shifted left by `RateConstants::fraction_bits`.
//! "Qn" means fixed point with n fractional bits.
//!
//! Field order, `#[repr(C)]` and `#[inline]` are tuned for flash and cycles on a Cortex-M0+, whose
//! loads reach only 32 bytes, halfwords or words from a pointer. Small, busy fields therefore come
//! first. Run `bench/run --check` after changing any of these.

mod allocator;
mod buffer;
mod mixer;
mod oscillator;
mod owner;
mod rate;
mod voice;

pub(crate) use buffer::BLOCK_LEN;
pub use oscillator::SampleSource;
pub(crate) use owner::VoiceOwner;
pub(crate) use voice::{NoteOn, VoiceControls};

use heapless::Vec;

use crate::borrows::BorrowVisitor;
use crate::config::{DESKTOP_CPU, FeatureField, SIMULATION, WAVETABLE, feature_field};
use crate::sequencer::Note;
use crate::units::Ticks;
use crate::voice_limit::VoiceLimit;
use crate::work::{self, Record, Work};
use mixer::{Destination, Mixer};
use rate::RateConstants;
use voice::{FULL_PAN_RANGE, Voice, end_inaudible_tails};

/// Up to `N` voices and the mixer that they write to.
#[repr(C)]
pub(crate) struct Synth<'a, const N: usize> {
    rate: RateConstants,
    /// Samples rendered so far, modulo 256. Fades, pans and filter cutoffs update at each multiple of
    /// [`BLOCK_LEN`], and tails are checked at zero.
    block_offset: feature_field!(CONTROL_RATE, u8),
    /// Whether the last block was rendered in stereo.
    is_stereo: feature_field!(STEREO, bool),
    /// The number of voices that sound effects and live notes cannot take from the music.
    pub reserved: feature_field!(SFX, u8),
    /// A wrapping count of the held notes that lost their voice, and the new notes that got none.
    pub stolen: feature_field!(METERS, u32),
    /// The voices up to the last one in use. Idle voices at the end are dropped, and cost no cycles.
    voices: Vec<Voice<'a>, N>,
    mixer: Mixer<'a>,
    pub limit: VoiceLimit,
}

impl<'a, const N: usize> Synth<'a, N> {
    #[inline(always)]
    pub fn new(hertz: u32) -> Self {
        Self {
            rate: RateConstants::new(hertz),
            block_offset: FeatureField::default(),
            is_stereo: FeatureField::default(),
            reserved: FeatureField::with(|| (N / 2) as u8),
            stolen: FeatureField::default(),
            voices: Vec::new(),
            mixer: Mixer::default(),
            limit: VoiceLimit::default(),
        }
    }

    /// The sample rate in hertz.
    pub fn rate(&self) -> u32 {
        self.rate.hertz
    }

    /// Whether the next sample starts a control period: the 64 samples between updates of fades,
    /// pans and filter cutoffs. Always false in a build that has none of them.
    pub fn is_block_start(&self) -> bool {
        usize::from(self.block_offset.or(1)) % BLOCK_LEN == 0
    }

    /// The most frames that the next [`render`](Self::render) may fill.
    pub fn samples_until_due(&self) -> usize {
        BLOCK_LEN - usize::from(self.block_offset.or(0)) % BLOCK_LEN
    }

    /// Sets where a voice with the `Supplied` wave reads its samples.
    pub fn set_source(&mut self, source: &'a mut dyn SampleSource) {
        if let Some(pcm) = self.mixer.pcm.get_mut() {
            pcm.source.set(Some(source));
        }
    }

    #[inline(always)]
    fn voices_of(&mut self, owner: VoiceOwner) -> impl Iterator<Item = &mut Voice<'a>> {
        self.voices
            .iter_mut()
            .filter(move |voice| voice.owner == owner)
    }

    /// Subtracts `ticks` from the time left in each of the owner's notes.
    #[inline(never)]
    pub fn advance(&mut self, owner: VoiceOwner, ticks: Ticks) {
        if SIMULATION {
            work::count_many(Work::WaitVoice, self.voices.len());
        }
        for voice in self.voices_of(owner) {
            voice.hold.0 = voice.hold.0.saturating_sub(ticks.0);
        }
    }

    /// Releases the owner's notes that have no time left. Returns the ticks until the next note
    /// ends, or `limit` if that is sooner.
    #[inline(never)]
    pub fn release_ended(&mut self, owner: VoiceOwner, mut limit: Ticks) -> Ticks {
        for voice in self.voices_of(owner).filter(|voice| voice.is_held()) {
            match voice.hold {
                Ticks(0) => voice.release(),
                hold => limit = limit.min(hold),
            }
        }
        limit
    }

    /// Releases all of the owner's notes.
    pub fn release(&mut self, owner: VoiceOwner) {
        self.advance(owner, Ticks(u32::MAX));
        self.release_ended(owner, Ticks(0));
    }

    /// Fades out the owner's notes within 5 ms.
    #[inline(never)]
    pub fn cut(&mut self, owner: VoiceOwner) {
        self.voices_of(owner).for_each(Voice::cut);
    }

    /// Fades out every note of the music within 5 ms.
    pub fn cut_music(&mut self) {
        let voices = self.voices.iter_mut();
        voices
            .filter(|voice| voice.owner.priority().is_none())
            .for_each(Voice::cut);
    }

    /// Fades out every sound effect and live note within 5 ms.
    pub fn cut_sfx(&mut self) {
        let voices = self.voices.iter_mut();
        voices
            .filter(|voice| voice.owner.priority().is_some())
            .for_each(Voice::cut);
    }

    /// Updates the controls of the owner's notes. `change` maps a note's stream and its current
    /// controls to the new ones.
    #[inline(never)]
    pub fn apply_controls(
        &mut self,
        owner: VoiceOwner,
        change: &dyn Fn(u8, VoiceControls) -> VoiceControls,
    ) {
        if SIMULATION {
            work::count_many(Work::ControlledVoice, self.voices.len());
        }
        for voice in self.voices_of(owner) {
            voice.set_controls(change(voice.stream, voice.controls()));
        }
    }

    /// Whether a voice is holding this note's pitch for this stream and owner.
    pub fn holds(&self, note: &Note, owner: VoiceOwner) -> bool {
        self.voices
            .iter()
            .any(|voice| voice.is_held_past_now() && voice.holds(note, owner))
    }

    /// Holds `note` for `ticks` from now, if a voice has it in its sustain. A note that is still
    /// rising or decaying is left alone, since its level depends on its age.
    pub fn prolong(&mut self, note: &Note, owner: VoiceOwner, ticks: Ticks) {
        for voice in &mut self.voices {
            if voice.is_sustaining() && voice.holds(note, owner) {
                voice.hold = ticks;
            }
        }
    }

    /// The owner, stream and amplitude of each voice that is not idle.
    pub fn sounding(&self) -> impl Iterator<Item = (VoiceOwner, u8, u16)> {
        let voices = self.voices.iter().filter(|voice| !voice.is_idle());
        voices.map(|voice| (voice.owner, voice.stream, voice.amplitude))
    }

    pub fn is_sounding(&self, owner: VoiceOwner) -> bool {
        self.sounding().any(|(other, ..)| other == owner)
    }

    /// Whether every voice is idle and the buses have settled to zero.
    pub fn is_silent(&self) -> bool {
        self.voices.iter().all(Voice::is_idle) && self.mixer.is_silent(self.rate.fraction_bits())
    }

    /// Renders one block into `out`, which holds at most
    /// [`samples_until_due`](Self::samples_until_due) frames. Returns false only if no sample is
    /// larger than `threshold`.
    #[cfg_attr(feature = "stereo", inline(never))]
    #[cfg_attr(not(feature = "stereo"), inline(always))]
    pub fn render<const CHANNELS: usize>(
        &mut self,
        out: &mut [[i16; CHANNELS]],
        threshold: u16,
    ) -> bool {
        if SIMULATION {
            work::count_loop(Work::Segment, Work::SegmentVoice, self.voices.len());
        }
        if WAVETABLE && self.block_offset.or(1) == 0 {
            if SIMULATION {
                work::count_many(Work::TailCheck, self.voices.len());
            }
            end_inaudible_tails(&mut self.voices);
        }
        self.update_pans(CHANNELS > 1);
        self.mix::<CHANNELS>(out.len());
        if SIMULATION {
            work::log(|| Record::Subject(None));
        }
        // The plain integrator can take PCM samples as they are, which saves a pass on a small CPU.
        if DESKTOP_CPU && !work::is_recording() || CHANNELS > 1 {
            self.mixer
                .flush(out.len(), Destination::Main, self.rate.fraction_bits());
        }
        if CHANNELS > 1 {
            self.mixer
                .integrate_pan_buses(out.len(), self.rate.fraction_bits());
        }
        for voice in &mut self.voices {
            voice.render_wavetable::<CHANNELS>(out.len(), &self.rate, &mut self.mixer);
        }
        if SIMULATION {
            work::log(|| Record::Subject(None));
            work::count_many(Work::Frame, out.len());
        }
        // One a block is soon enough.
        if self.voices.last().is_some_and(Voice::is_idle) {
            self.voices.pop();
        }
        self.mixer
            .integrate_into(out, threshold, self.rate.fraction_bits())
    }

    /// Adds `length` samples of every voice to the mixer, except those that play a wavetable.
    ///
    /// With an FM batch, the voices go in groups, each after its modulators have been computed.
    /// Without one, all the voices form one group.
    fn mix<const CHANNELS: usize>(&mut self, length: usize) {
        let is_block_start = self.is_block_start();
        let mut waiting = self.voices.as_mut_slice();
        loop {
            let batch = self
                .mixer
                .pcm
                .get_mut()
                .and_then(|pcm| pcm.fm_batch.get_mut());
            let ready = batch.map_or(waiting.len(), |batch| {
                batch.prepare(waiting.iter().map(Voice::sine_fm), length)
            });
            for voice in waiting.split_off_mut(..ready).unwrap_or_default() {
                voice.render::<CHANNELS>(length, is_block_start, &self.rate, &mut self.mixer);
            }
            if waiting.is_empty() {
                break;
            }
        }
        self.block_offset
            .set(self.block_offset.or(0).wrapping_add(length as u8));
    }

    /// Moves each pan one sixteenth towards its target at the start of a block.
    ///
    /// In mono, every voice stays in the centre. A change between mono and stereo clears the pan
    /// buses, and lets the pans jump to their targets.
    #[inline(always)]
    fn update_pans(&mut self, is_stereo: bool) {
        let mut max_change = i32::from(self.is_block_start());
        if self.is_stereo.or(is_stereo) != is_stereo {
            self.is_stereo.set(is_stereo);
            self.mixer.pan_buses = FeatureField::default();
            self.voices.iter_mut().for_each(Voice::reset_pan);
            max_change = FULL_PAN_RANGE;
        }
        if is_stereo {
            self.voices
                .iter_mut()
                .for_each(|voice| voice.update_pan(max_change, &mut self.mixer));
        }
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor) {
        let Self {
            rate: _,
            block_offset: _,
            is_stereo: _,
            reserved: _,
            stolen: _,
            voices,
            mixer: _,
            limit: _,
        } = self;
        // The mixer borrows only the game's sample source.
        for voice in voices {
            voice.visit_borrows(visitor);
        }
    }
}
