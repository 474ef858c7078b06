//! The `effects` and `live` features.

use core::ffi::c_void;

use fife_player::{Handle, Instrument, Pitch, SampleSource, Sound, Waveform};

use crate::arguments::{self, checked, give, interval, time, volume, within};
use crate::player::{FifePlayer, just, with};
use crate::track::{self, FifeTrack};
use crate::{FifeStatus, Outcome};

/// How an effect or a live note is played. Null stands for `{128, 100, 0, 0}`.
#[repr(C)]
pub struct FifeSound {
    /// From 0 to 255. A sound never takes a voice from a higher one.
    priority: u32,
    /// From 0 to 100.
    volume: u32,
    /// From -100 on the left to 100 on the right.
    pan: i32,
    cents: i32,
}

#[repr(C)]
pub enum FifeWaveform {
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
    Sine,
    /// The samples of `fife_set_source`.
    Supplied,
}

/// The sound of a live note. Times are in milliseconds, and shares in percent.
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

/// Writes the next `count` mono samples.
pub type FifeSource =
    Option<unsafe extern "C" fn(user: *mut c_void, samples: *mut i16, count: usize)>;

#[derive(Default)]
pub struct Source(FifeSource, *mut c_void);

// The caller answers for the thread that it renders on.
unsafe impl Send for Source {}

impl SampleSource for Source {
    fn fill(&mut self, samples: &mut [i16]) {
        if let Some(fill) = self.0 {
            unsafe { fill(self.1, samples.as_mut_ptr(), samples.len()) }
        }
    }
}

/// Starts a sound, and gives its handle if the caller has a place for it.
unsafe fn start(
    sound: *const FifeSound,
    handle: *mut u32,
    play: impl FnOnce(Sound) -> Handle,
) -> Outcome {
    let sound = match unsafe { sound.as_ref() } {
        None => Sound::new(),
        Some(it) => Sound::new()
            .priority(within(it.priority, 0..=255)? as u8)
            .volume(volume(it.volume)?)
            .pan(arguments::pan(it.pan)?)
            .pitch(interval(it.cents)?),
    };
    let started = play(sound).to_bits();
    if handle.is_null() {
        Ok(())
    } else {
        unsafe { give(handle, || started) }
    }
}

fn pitch(note: u32) -> Outcome<Pitch> {
    Ok(Pitch::from_midi(within(note, 0..=127)? as u8))
}

impl FifeInstrument {
    fn read(&self) -> Outcome<Instrument<'static>> {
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
            .duty(within(self.duty, 0..=100)? as u8);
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
        with(player, |player| {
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
        with(player, |player| {
            checked(instrument, 1)?;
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
        with(player, |player| {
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
        // The player borrows a field beside it, which is why it must not move.
        just(player, |inner| {
            (*player).source = Source(source, user);
            inner.set_source(&mut (*player).source);
        })
    }
}

/// Ends a sound, and lets it die away. A stale handle does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_release(player: *mut FifePlayer, handle: u32) -> FifeStatus {
    unsafe { just(player, |player| player.release(Handle::from_bits(handle))) }
}

/// Ends a sound within a few milliseconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_cut(player: *mut FifePlayer, handle: u32) -> FifeStatus {
    unsafe { just(player, |player| player.cut(Handle::from_bits(handle))) }
}

/// Cuts every effect and live note.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_cut_all(player: *mut FifePlayer) -> FifeStatus {
    unsafe { just(player, |player| player.cut_all()) }
}

/// Changes a sound's volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_volume(
    player: *mut FifePlayer,
    handle: u32,
    percent: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            volume(percent).map(|it| player.set_sound_volume(Handle::from_bits(handle), it))
        })
    }
}

/// Moves a sound to so far from its written pitch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_pitch(
    player: *mut FifePlayer,
    handle: u32,
    cents: i32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            interval(cents).map(|it| player.set_sound_pitch(Handle::from_bits(handle), it))
        })
    }
}

/// Moves a sound between the speakers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_sound_pan(
    player: *mut FifePlayer,
    handle: u32,
    pan: i32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            arguments::pan(pan).map(|it| player.set_sound_pan(Handle::from_bits(handle), it))
        })
    }
}

/// Whether a sound is playing, or has yet to die away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_sounding(
    player: *mut FifePlayer,
    handle: u32,
    answer: *mut bool,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            give(answer, || player.is_sounding(Handle::from_bits(handle)))
        })
    }
}

/// Sets how many voices the music can always have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_reserve_voices(player: *mut FifePlayer, voices: usize) -> FifeStatus {
    unsafe { just(player, |player| player.reserve_voices(voices)) }
}
