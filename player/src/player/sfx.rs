//! Sound effects and live notes: the `effects` and `live` features.

use super::Player;
use crate::synth::VoiceControls;
use crate::transport::sfx::Effects;
use crate::transport::sound::IdKind;
use crate::{Handle, Interval, Pan, Sound, Volume};
#[cfg(feature = "live")]
use crate::{Instrument, Pitch, SampleSource};

/// Effects and live notes.
///
/// With no voice free, an effect or a live note steals one from a sound of lower priority; then from the music,
/// last stream first, as long as that keeps its reserved voices; and then from a sound of equal
/// priority. A held note of the music comes back when an effect or a live note ends.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
///
/// let chime = player.play_effect(coin, Sound::new().pan(Pan::LEFT));
/// let engine = player.note_on(Instrument::new(Waveform::Saw), Pitch::from_midi(36), Sound::new());
/// player.set_sound_pitch(engine, Interval::semitones(7));
///
/// player.render(&mut one_second);
/// assert!(!player.is_sounding(chime));
/// assert!(player.is_sounding(engine));
/// player.release(engine);
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Plays `track` over the music. One that marks a loop loops until it is released or cut.
    ///
    /// With `EFFECTS` playing already, it replaces the oldest effect of the lowest priority. If
    /// all have a higher priority than it has, it is not played. Either way, every handle gets
    /// exactly one [`EffectFinished`](crate::EventKind::EffectFinished).
    ///
    /// Suits an audio callback.
    #[cfg(feature = "effects")]
    pub fn play_effect(&mut self, track: crate::MusicTrack<'a>, sound: Sound) -> Handle {
        let count = self.effects.get_mut().map(|effects| &mut effects.started);
        let handle = IdKind::Effect.next_handle(count.unwrap_or(&mut 0));
        self.play_effect_as(handle, track, sound);
        handle
    }

    #[cfg(feature = "effects")]
    pub(crate) fn play_effect_as(
        &mut self,
        handle: Handle,
        track: crate::MusicTrack<'a>,
        sound: Sound,
    ) {
        if let Some(effects) = self.effects.get_mut() {
            effects.play(&track, handle, sound, &mut self.synth);
        }
    }

    /// Starts a note that is held until it is released or cut.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "live")]
    pub fn note_on(&mut self, instrument: Instrument<'a>, pitch: Pitch, sound: Sound) -> Handle {
        let count = self.live.get_mut().map(|live| &mut live.started);
        let handle = IdKind::LiveNote.next_handle(count.unwrap_or(&mut 0));
        self.note_on_as(handle, instrument, pitch, sound);
        handle
    }

    #[cfg(feature = "live")]
    pub(crate) fn note_on_as(
        &mut self,
        handle: Handle,
        instrument: Instrument<'a>,
        pitch: Pitch,
        sound: Sound,
    ) {
        if let Some(live) = self.live.get_mut() {
            live.on_start();
        }
        let note = crate::Note {
            stream: 0,
            pitch,
            length: crate::Ticks(u32::MAX),
            volume: 127,
            articulation: crate::Articulation::Regular,
            instrument: 0,
            pan: Pan::CENTER,
        };
        let (Instrument { patch, table }, owner) = (instrument, sound.owner(handle));
        self.synth.note_on(
            &crate::synth::NoteOn {
                note: &note,
                patch: &patch,
                table,
                owner,
                ramps: Default::default(),
            },
            None,
        );
        self.synth.apply_controls(owner, &|_, _| sound.controls);
    }

    /// Lends the player the source of a [`Waveform::Supplied`](crate::Waveform::Supplied) note.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "live")]
    pub fn set_source(&mut self, source: &'a mut dyn SampleSource) {
        self.synth.set_source(source);
    }

    /// Ends a sound, and lets its notes die away as their instruments do.
    ///
    /// Suits an audio callback.
    pub fn release(&mut self, handle: Handle) {
        if self.end(handle) {
            self.synth.release(handle.owner());
        }
    }

    /// Ends a sound within a few milliseconds.
    ///
    /// Suits an audio callback.
    pub fn cut(&mut self, handle: Handle) {
        if self.end(handle) {
            self.synth.cut(handle.owner());
        }
    }

    /// Cuts every effect and live note.
    ///
    /// Suits an audio callback.
    pub fn cut_all(&mut self) {
        for effect in self
            .effects
            .get_mut()
            .into_iter()
            .flat_map(Effects::iter_mut)
        {
            effect.playhead.is_playing = false;
        }
        self.synth.cut_sfx();
    }

    /// Changes a sound's volume.
    ///
    /// Suits an audio callback.
    pub fn set_sound_volume(&mut self, handle: Handle, volume: Volume) {
        self.change(handle, &|_, controls| VoiceControls { volume, ..controls });
    }

    /// Sets the interval between a sound and its written pitch.
    ///
    /// Suits an audio callback.
    pub fn set_sound_pitch(&mut self, handle: Handle, pitch: Interval) {
        self.change(handle, &|_, controls| VoiceControls {
            bend: pitch,
            ..controls
        });
    }

    /// Moves a sound between the speakers.
    ///
    /// Suits an audio callback.
    pub fn set_sound_pan(&mut self, handle: Handle, pan: Pan) {
        self.change(handle, &|_, controls| VoiceControls { pan, ..controls });
    }

    /// Whether a sound is playing, or has yet to die away.
    ///
    /// Suits an audio callback.
    pub fn is_sounding(&self, handle: Handle) -> bool {
        self.sounds().any(|sound| sound == handle)
    }

    /// Sets how many voices the music can always have. It starts at half of `N`.
    ///
    /// Suits an audio callback.
    pub fn reserve_voices(&mut self, voices: usize) {
        let most = self.synth.limit.get().unwrap_or(N);
        self.synth.reserved.set(voices.min(most) as u8);
    }

    /// Every sound that is not over, some more than once. There are at most `N + EFFECTS`.
    pub(crate) fn sounds(&self) -> impl Iterator<Item = Handle> {
        let effects = self.effects.get().into_iter().flat_map(Effects::iter);
        let effects = effects
            .filter(|effect| effect.playhead.is_playing)
            .map(|effect| effect.playhead.owner);
        let owners = effects.chain(self.synth.sounding().map(|(owner, ..)| owner));
        owners
            .filter(|owner| owner.priority().is_some())
            .map(|owner| Handle(owner.id()))
    }

    /// Stops the sound's playhead, if it has one. Returns whether the handle is a sound's.
    fn end(&mut self, handle: Handle) -> bool {
        let is_sounding = self.is_sounding(handle);
        for effect in self
            .effects
            .get_mut()
            .into_iter()
            .flat_map(Effects::iter_mut)
        {
            effect.playhead.is_playing &= effect.playhead.owner != handle.owner();
        }
        is_sounding
    }

    fn change(&mut self, handle: Handle, change: &dyn Fn(u8, VoiceControls) -> VoiceControls) {
        for effect in self
            .effects
            .get_mut()
            .into_iter()
            .flat_map(Effects::iter_mut)
        {
            if effect.playhead.owner == handle.owner() {
                effect.controls = change(0, effect.controls);
            }
        }
        if self.is_sounding(handle) {
            self.synth.apply_controls(handle.owner(), change);
        }
    }
}
