//! The player's methods as values, and the controller's methods that send them.

// A `&mut` in a command would take `UnwindSafe` from `Channel`, and nothing here can panic.
use core::panic::AssertUnwindSafe;

use super::{Controller, QueueFull};
use crate::{MusicTrack, Player};

/// The buffer of an echo or a reverb, on its way back to the controller.
pub(super) type ReturnedBuffer<'a> = AssertUnwindSafe<&'a mut [i16]>;

/// Each entry makes a command, its call on the player, and unless it is `custom`, its sender. The
/// commands that lend the player memory are written out, since they cannot be copied.
macro_rules! commands {
    (
        $($(#[$cfg:meta])? $method:ident($($argument:ident: $type:ty),*);)*
        @custom $($(#[$own_cfg:meta])? $own:ident($($own_argument:ident: $own_type:ty),*);)*
    ) => {
        #[allow(non_camel_case_types)]
        pub(super) enum Command<'a> {
            $($(#[$cfg])? $method($($type),*),)*
            $($(#[$own_cfg])? $own($($own_type),*),)*
            #[cfg(feature = "echo")]
            replace_echo(AssertUnwindSafe<Option<crate::output::Echo<'a>>>),
            #[cfg(feature = "reverb")]
            replace_reverb(AssertUnwindSafe<Option<crate::output::PreparedReverb<'a>>>),
            #[cfg(feature = "live")]
            set_source(AssertUnwindSafe<&'a mut dyn crate::SampleSource>),
        }

        impl<'a> Command<'a> {
            /// Returns the buffer of an echo or a reverb that the command has ended.
            pub fn apply<const N: usize, const E: usize>(self, player: &mut Player<'a, N, E>) -> Option<&'a mut [i16]> {
                match self {
                    $($(#[$cfg])? Self::$method($($argument),*) => player.$method($($argument),*),)*
                    $($(#[$own_cfg])? Self::$own($($own_argument),*) => {
                        player.$own($($own_argument),*);
                    })*
                    #[cfg(feature = "echo")]
                    Self::replace_echo(echo) => return player.replace_echo(echo.0),
                    #[cfg(feature = "reverb")]
                    Self::replace_reverb(reverb) => return player.replace_reverb(reverb.0),
                    #[cfg(feature = "live")]
                    Self::set_source(source) => player.set_source(source.0),
                }
                None
            }
        }

        /// Commands. Each takes effect at the start of the renderer's next block.
        impl<'a, const N: usize, const EFFECTS: usize> Controller<'_, 'a, N, EFFECTS> {
            $(
                $(#[$cfg])?
                #[doc = concat!("Sends [`Player::", stringify!($method), "`].")]
                pub fn $method(&mut self, $($argument: $type),*) -> Result<(), QueueFull> {
                    self.send(Command::$method($($argument),*))
                }
            )*
        }
    };
}

commands! {
    play(track: MusicTrack<'a>);
    stop();
    set_looping(looping: crate::Looping);
    set_volume(volume: crate::Volume);
    #[cfg(feature = "controls")]
    pause();
    #[cfg(feature = "controls")]
    resume();
    #[cfg(feature = "controls")]
    set_music_volume(volume: crate::Volume);
    #[cfg(feature = "controls")]
    fade_music(volume: crate::Volume, time: core::time::Duration);
    #[cfg(feature = "controls")]
    fade_out(time: core::time::Duration);
    #[cfg(feature = "controls")]
    set_speed(speed: crate::Speed);
    #[cfg(feature = "controls")]
    set_bpm(bpm: u16);
    #[cfg(feature = "controls")]
    set_transpose(interval: crate::Interval);
    #[cfg(feature = "controls")]
    set_layer_volume(layer: usize, volume: crate::Volume);
    #[cfg(feature = "controls")]
    fade_layer(layer: usize, volume: crate::Volume, time: core::time::Duration);
    #[cfg(feature = "controls")]
    set_layer_muted(layer: usize, is_muted: bool);
    #[cfg(feature = "transitions")]
    seek(position: crate::Beats);
    #[cfg(feature = "transitions")]
    seek_time(time: core::time::Duration);
    #[cfg(feature = "transitions")]
    queue(track: MusicTrack<'a>, when: crate::When);
    #[cfg(feature = "transitions")]
    cross_fade(track: MusicTrack<'a>, when: crate::When, time: core::time::Duration);
    #[cfg(feature = "transitions")]
    cancel_queued();
    #[cfg(feature = "transitions")]
    set_loop(stretch: core::ops::Range<crate::Beats>, looping: crate::Looping);
    #[cfg(any(feature = "effects", feature = "live"))]
    release(handle: crate::Handle);
    #[cfg(any(feature = "effects", feature = "live"))]
    cut(handle: crate::Handle);
    #[cfg(any(feature = "effects", feature = "live"))]
    cut_all();
    #[cfg(any(feature = "effects", feature = "live"))]
    set_sound_volume(handle: crate::Handle, volume: crate::Volume);
    #[cfg(any(feature = "effects", feature = "live"))]
    set_sound_pitch(handle: crate::Handle, pitch: crate::Interval);
    #[cfg(any(feature = "effects", feature = "live"))]
    set_sound_pan(handle: crate::Handle, pan: crate::Pan);
    #[cfg(any(feature = "effects", feature = "live"))]
    reserve_voices(voices: usize);
    #[cfg(feature = "bitcrush")]
    set_bitcrush(bits: u8);

    @custom
    #[cfg(feature = "transitions")]
    jump_to_known(marker: crate::sequencer::marker::MarkerHash, when: crate::When);
    #[cfg(feature = "effects")]
    play_effect_as(handle: crate::Handle, track: MusicTrack<'a>, sound: crate::Sound);
    #[cfg(feature = "live")]
    note_on_as(handle: crate::Handle, instrument: crate::Instrument<'a>, pitch: crate::Pitch, sound: crate::Sound);
}
