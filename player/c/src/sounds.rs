//! The `effects` and `live` features: sound effects and live notes.

use core::ffi::c_void;

use fife_player::{Handle, Instrument, Pitch, SampleSource, Sound, Waveform};

use crate::arguments::{self, check_pointer, in_range, interval, time, volume, write_out};
use crate::player::{FifePlayer, with_player, with_player_infallible};
use crate::track::{self, FifeTrack};
use crate::{CallResult, FifeStatus};

/// How an effect or a live note is played. Null stands for `{128, 100, 0, 0}`.
#[repr(C)]
pub struct FifeSound {
    /// From 0 to 255. A sound never takes a voice from a sound of higher priority.
    priority: u32,
    /// From 0 to 100.
    volume: u32,
    /// From -100 on the left to 100 on the right.
    pan: i32,
    /// The transposition, from -12,700 to 12,700.
    cents: i32,
}

/// The oscillator of a `FifeInstrument`.
#[repr(C)]
pub enum FifeWaveform {
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
    Sine,
    /// The samples that the callback of `fife_set_source` supplies.
    Supplied,
}

/// The sound of a live note. `duty` and `sustain` are in percent, and the times in milliseconds.
#[repr(C)]
pub struct FifeInstrument {
    /// A `FifeWaveform`.
    wave: u32,
    duty: u32,
    attack: u32,
    decay: u32,
    sustain: u32,
    release: u32,
}

/// A callback that writes the next `count` mono samples.
pub type FifeSource =
    Option<unsafe extern "C" fn(user: *mut c_void, samples: *mut i16, count: usize)>;

/// A C callback and its `user` pointer, as a [`SampleSource`].
#[derive(Default)]
pub struct Source(FifeSource, *mut c_void);

// SAFETY: The callback runs only inside a render, on the thread that the caller chose for it.
unsafe impl Send for Source {}

impl SampleSource for Source {
    fn fill(&mut self, samples: &mut [i16]) {
        if let Some(fill) = self.0 {
            unsafe { fill(self.1, samples.as_mut_ptr(), samples.len()) }
        }
    }
}

/// Validates `sound`, passes it to `play`, and writes the new handle unless `handle` is null.
unsafe fn start(
    sound: *const FifeSound,
    handle: *mut u32,
    play: impl FnOnce(Sound) -> Handle,
) -> CallResult {
    let sound = match unsafe { sound.as_ref() } {
        None => Sound::new(),
        Some(options) => Sound::new()
            .priority(in_range(options.priority, 0..=255)? as u8)
            .volume(volume(options.volume)?)
            .pan(arguments::pan(options.pan)?)
            .pitch(interval(options.cents)?),
    };
    let started = play(sound).to_bits();
    if handle.is_null() {
        Ok(())
    } else {
        unsafe { write_out(handle, || started) }
    }
}

fn pitch(note: u32) -> CallResult<Pitch> {
    Ok(Pitch::from_midi(in_range(note, 0..=127)? as u8))
}

impl FifeInstrument {
    fn read(&self) -> CallResult<Instrument<'static>> {
        let waves = [
            (FifeWaveform::Pulse, Waveform::Pulse),
            (FifeWaveform::Triangle, Waveform::Triangle),
            (FifeWaveform::Saw, Waveform::Saw),
            (FifeWaveform::Noise, Waveform::Noise),
            (FifeWaveform::ShortNoise, Waveform::ShortNoise),
            #[cfg(any(feature = "sine", feature = "fm"))]
            (FifeWaveform::Sine, Waveform::Sine),
            (FifeWaveform::Supplied, Waveform::Supplied),
        ];
        let wave = waves
            .into_iter()
            .find_map(|(code, wave)| (code as u32 == self.wave).then_some(wave));
        let bare = Instrument::new(wave.ok_or(FifeStatus::BadArgument)?)
            .duty(in_range(self.duty, 0..=100)? as u8);
        Ok(bare
            .attack(time(self.attack))
            .decay(time(self.decay))
            .sustain(volume(self.sustain)?)
            .release(time(self.release)))
    }
}

/// Plays a track over the music. `sound` and `handle` may be null.
#[cfg(feature = "effects")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_play_effect(
    player: *mut FifePlayer,
    track: *const FifeTrack,
    sound: *const FifeSound,
    handle: *mut u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let track = track::read(track)?;
            start(sound, handle, |sound| player.play_effect(track, sound))
        })
    }
}

/// Starts a MIDI note that is held until it is released or cut. `sound` and `handle` may be null.
#[cfg(feature = "live")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_note_on(
    player: *mut FifePlayer,
    instrument: *const FifeInstrument,
    note: u32,
    sound: *const FifeSound,
    handle: *mut u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            check_pointer(instrument, 1)?;
            let (instrument, pitch) = ((*instrument).read()?, pitch(note)?);
            start(sound, handle, |sound| {
                player.note_on(instrument, pitch, sound)
            })
        })
    }
}

/// As `fife_note_on`, on the instrument of the first note of one of a track's streams.
#[cfg(feature = "live")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_note_on_from_track(
    player: *mut FifePlayer,
    track: *const FifeTrack,
    stream: usize,
    note: u32,
    sound: *const FifeSound,
    handle: *mut u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let instrument =
                Instrument::from_track(&track::read(track)?, stream).ok_or(FifeStatus::NotFound)?;
            let pitch = pitch(note)?;
            start(sound, handle, |sound| {
                player.note_on(instrument, pitch, sound)
            })
        })
    }
}

/// Sets what `FIFE_WAVEFORM_SUPPLIED` plays. Null is silence.
#[cfg(feature = "live")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_source(
    player: *mut FifePlayer,
    source: FifeSource,
    user: *mut c_void,
) -> FifeStatus {
    unsafe {
        // The player keeps a reference to its sibling field, which is why a `FifePlayer` must not move.
        with_player_infallible(player, |inner| {
            (*player).source = Source(source, user);
            inner.set_source(&mut (*player).source);
        })
    }
}

/// Ends a sound with its instrument's release. The handle of a finished sound is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_release(player: *mut FifePlayer, handle: u32) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.release(Handle::from_bits(handle))) }
}

/// Ends a sound within a few milliseconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_cut(player: *mut FifePlayer, handle: u32) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.cut(Handle::from_bits(handle))) }
}

/// Cuts every effect and live note.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_cut_all(player: *mut FifePlayer) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.cut_all()) }
}

/// Changes a sound's volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_volume(
    player: *mut FifePlayer,
    handle: u32,
    percent: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            volume(percent).map(|level| player.set_sound_volume(Handle::from_bits(handle), level))
        })
    }
}

/// Sets a sound's pitch, in cents from its written pitch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_pitch(
    player: *mut FifePlayer,
    handle: u32,
    cents: i32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            interval(cents).map(|shift| player.set_sound_pitch(Handle::from_bits(handle), shift))
        })
    }
}

/// Pans a sound, from -100 on the left to 100 on the right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_pan(
    player: *mut FifePlayer,
    handle: u32,
    pan: i32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            arguments::pan(pan).map(|pan| player.set_sound_pan(Handle::from_bits(handle), pan))
        })
    }
}

/// Writes to `answer` whether a sound is playing or still in its release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_sounding(
    player: *mut FifePlayer,
    handle: u32,
    answer: *mut bool,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            write_out(answer, || player.is_sounding(Handle::from_bits(handle)))
        })
    }
}

/// Sets how many voices the music can always have, however many effects and live notes play.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_reserve_voices(player: *mut FifePlayer, voices: usize) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.reserve_voices(voices)) }
}
