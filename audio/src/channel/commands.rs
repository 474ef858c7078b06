//! The controller's commands, each of which stands for a method of the player.
#![expect(unsafe_code, reason = "some commands lend the player owned memory")]

use std::ops::Range;
use std::time::Duration;

use fife_player::{
    Beats, Handle, Instrument, Interval, Looping, Pan, Pitch, Reverb, Sound, Speed, Volume, When,
};

use super::controller::{CommandError, Controller};
use crate::track::Track;

/// The longest delay of an echo, which bounds its memory.
const MAX_ECHO_DELAY: Duration = Duration::from_secs(10);

/// Defines the commands that only copy their arguments.
macro_rules! plain_commands {
    ($($method:ident($($argument:ident: $type:ty),*);)*) => {
        /// Commands with no track.
        impl Controller {
            $(
                #[doc = concat!("Sends [`Player::", stringify!($method), "`](fife_player::Player::", stringify!($method), ").")]
                pub fn $method(&mut self, $($argument: $type),*) -> Result<(), CommandError> {
                    self.send(|remote| remote.$method($($argument),*))
                }
            )*
        }
    };
}

plain_commands! {
    stop();
    pause();
    resume();
    set_looping(looping: Looping);
    set_volume(volume: Volume);
    set_music_volume(volume: Volume);
    fade_music(volume: Volume, time: Duration);
    fade_out(time: Duration);
    set_speed(speed: Speed);
    set_bpm(bpm: u16);
    set_transpose(interval: Interval);
    set_layer_volume(layer: usize, volume: Volume);
    fade_layer(layer: usize, volume: Volume, time: Duration);
    set_layer_muted(layer: usize, is_muted: bool);
    seek(position: Beats);
    seek_time(time: Duration);
    jump(name: &str, when: When);
    set_loop(stretch: Range<Beats>, looping: Looping);
    cancel_queued();
    release(handle: Handle);
    cut(handle: Handle);
    cut_all();
    set_sound_volume(handle: Handle, volume: Volume);
    set_sound_pitch(handle: Handle, pitch: Interval);
    set_sound_pan(handle: Handle, pan: Pan);
    reserve_voices(voices: usize);
    set_bitcrush(bits: u8);
}

/// Commands that start a sound. The game may drop a track as soon as it has been sent.
///
/// A seek or a jump starts stopped music again only while the game has its track.
impl Controller {
    /// Starts `track` as the music, in place of any other. One that marks a loop loops endlessly.
    pub fn play(&mut self, track: &Track) -> Result<(), CommandError> {
        // SAFETY: the view goes only to the command.
        unsafe { self.send_with_track(track, |remote, view| remote.play(view)) }
    }

    /// Has `track` follow at `when`, with no gap. With no music playing, it starts at once.
    pub fn queue(&mut self, track: &Track, when: When) -> Result<(), CommandError> {
        self.cross_fade(track, when, Duration::ZERO)
    }

    /// As [`queue`](Self::queue), with both tracks sounding for `time`.
    pub fn cross_fade(
        &mut self,
        track: &Track,
        when: When,
        time: Duration,
    ) -> Result<(), CommandError> {
        // SAFETY: the view goes only to the command.
        unsafe { self.send_with_track(track, |remote, view| remote.cross_fade(view, when, time)) }
    }

    /// Plays `track` over the music. See [`Player::play_effect`](fife_player::Player::play_effect).
    pub fn play_effect(&mut self, track: &Track, sound: Sound) -> Result<Handle, CommandError> {
        // SAFETY: the view goes only to the command.
        unsafe { self.send_with_track(track, |remote, view| remote.play_effect(view, sound)) }
    }

    /// Starts a note that is held until it is released or cut.
    pub fn note_on(
        &mut self,
        instrument: Instrument<'static>,
        pitch: Pitch,
        sound: Sound,
    ) -> Result<Handle, CommandError> {
        self.send(|remote| remote.note_on(instrument, pitch, sound))
    }

    /// As [`note_on`](Self::note_on), with the instrument that plays the first note of one of
    /// `track`'s streams, counted from 0. It gives `None` if there is no such note.
    pub fn note_on_from(
        &mut self,
        track: &Track,
        stream: usize,
        pitch: Pitch,
        sound: Sound,
    ) -> Result<Option<Handle>, CommandError> {
        // SAFETY: the instrument goes only to the command, which has a loan of the same track.
        unsafe {
            Instrument::from_track(&track.unbounded_view(), stream)
                .map(|instrument| {
                    self.send_with_track(track, |remote, _| {
                        remote.note_on(instrument, pitch, sound)
                    })
                })
                .transpose()
        }
    }
}

/// Effects on the whole mix. The controller allocates and frees their memory.
impl Controller {
    /// Adds an echo that is `delay` late, up to 10 seconds, in place of any other. Each repeat is
    /// `feedback` of the one before.
    pub fn set_echo(
        &mut self,
        delay: Duration,
        level: Volume,
        feedback: Volume,
    ) -> Result<(), CommandError> {
        let length = delay.min(MAX_ECHO_DELAY).as_secs_f64() * f64::from(self.sample_rate());
        // SAFETY: the line goes only to the command.
        unsafe {
            self.send_with_delay_line(length.round() as usize, |remote, line| {
                remote
                    .set_echo(line, level, feedback)
                    .map_err(|(full, _)| full)
            })
        }
    }

    /// Ends the echo.
    pub fn remove_echo(&mut self) -> Result<(), CommandError> {
        self.send(|remote| remote.take_echo())
    }

    /// Adds a reverb the size of a hall, in place of any other.
    pub fn set_reverb(&mut self, settings: Reverb) -> Result<(), CommandError> {
        let length = Reverb::memory_len(self.sample_rate());
        // SAFETY: the memory goes only to the command.
        unsafe {
            self.send_with_delay_line(length, |remote, memory| {
                remote
                    .set_reverb(memory, settings)
                    .map_err(|(full, _)| full)
            })
        }
    }

    /// Ends the reverb.
    pub fn remove_reverb(&mut self) -> Result<(), CommandError> {
        self.send(|remote| remote.take_reverb())
    }
}
