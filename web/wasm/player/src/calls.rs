//! An export for each method of `src/player/controls.ts`.

use core::time::Duration;

use fife_player::{Handle, Instrument, Sound, Speed, Waveform, When};

use crate::state::{Player, State, with_inbox, with_state};
use crate::units::{self, beats, count, duration, interval, looping, pan, quarters, volume, when};

/// The cross-fade between two versions of the music, which hides that their held notes start again.
const REPLACE_FADE: Duration = Duration::from_millis(25);

/// Exports each function, with the state in scope under the given name.
macro_rules! exports {
    ($state:ident => $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            with_state(|$state| $body)
        }
    )*};
}

exports! { state =>
    fn position() -> f64 { quarters(state.player.position()) }
    fn seconds() -> f64 { state.player.time().as_secs_f64() }
    fn is_playing() -> bool { state.player.is_playing() }
    fn is_paused() -> bool { state.player.is_paused() }
    fn is_silent() -> bool { state.player.is_silent() }

    fn play() { state.load().into_iter().for_each(|track| state.player.play(track)) }
    fn replace(shift: f64) { state.replace(shift) }
    fn stop() { state.player.stop() }
    fn pause() { state.player.pause() }
    fn resume() { state.player.resume() }
    fn set_looping(times: f64) { state.player.set_looping(looping(times)) }
    fn set_loop(start: f64, end: f64, times: f64) {
        state.player.set_loop(beats(start)..beats(end), looping(times))
    }
    fn seek(position: f64) { state.player.seek(beats(position)) }
    fn seek_time(seconds: f64) { state.player.seek_time(duration(seconds)) }
    fn queue(moment: u32) {
        state.load().into_iter().for_each(|track| state.player.queue(track, when(moment)))
    }
    fn cross_fade(moment: u32, seconds: f64) {
        if let Some(track) = state.load() {
            state.player.cross_fade(track, when(moment), duration(seconds));
        }
    }
    fn jump(moment: u32) -> bool {
        with_inbox(|name| state.player.jump(str::from_utf8(name).unwrap_or_default(), when(moment)))
    }

    fn set_volume(level: f64) { state.player.set_volume(volume(level)) }
    fn set_music_volume(level: f64, seconds: f64) {
        match duration(seconds) {
            Duration::ZERO => state.player.set_music_volume(volume(level)),
            time => state.player.fade_music(volume(level), time),
        }
    }
    fn fade_out(seconds: f64) { state.player.fade_out(duration(seconds)) }
    fn set_speed(factor: f64) { state.player.set_speed(Speed::percent(count(100.0 * factor, 0xffff) as u16)) }
    fn set_bpm(bpm: f64) { state.player.set_bpm(count(bpm, 0xffff) as u16) }
    fn set_transpose(semitones: f64) { state.player.set_transpose(interval(semitones)) }
    fn set_layer_volume(layer: usize, level: f64, seconds: f64) {
        match duration(seconds) {
            Duration::ZERO => state.player.set_layer_volume(layer, volume(level)),
            time => state.player.fade_layer(layer, volume(level), time),
        }
    }
    fn set_layer_muted(layer: usize, is_muted: bool) { state.player.set_layer_muted(layer, is_muted) }

    fn play_effect(id: u32, level: f64, side: f64, semitones: f64, priority: f64) {
        if let Some(track) = state.load() {
            let handle = state.player.play_effect(track, units::sound(level, side, semitones, priority));
            state.effects.push((id, handle));
        }
    }
    fn wave_on(id: u32, wave: usize, midi: f64, level: f64, side: f64, semitones: f64, priority: f64) {
        use Waveform::*;
        let wave = [Pulse, Triangle, Saw, Noise, ShortNoise, Sine].get(wave).copied();
        state.note_on(id, wave.map(Instrument::new), midi, units::sound(level, side, semitones, priority));
    }
    fn note_on(id: u32, layer: usize, midi: f64, level: f64, side: f64, semitones: f64, priority: f64) {
        let instrument = state.load().and_then(|track| Instrument::from_track(&track, layer));
        state.note_on(id, instrument, midi, units::sound(level, side, semitones, priority));
    }
    fn release(id: u32) { state.with_sound(id, |player, sound| player.release(sound)) }
    fn cut(id: u32) { state.with_sound(id, |player, sound| player.cut(sound)) }
    fn cut_all() { state.player.cut_all() }
    fn set_sound_volume(id: u32, level: f64) {
        state.with_sound(id, |player, sound| player.set_sound_volume(sound, volume(level)))
    }
    fn set_sound_pitch(id: u32, semitones: f64) {
        state.with_sound(id, |player, sound| player.set_sound_pitch(sound, interval(semitones)))
    }
    fn set_sound_pan(id: u32, side: f64) {
        state.with_sound(id, |player, sound| player.set_sound_pan(sound, pan(side)))
    }
    fn reserve_voices(voices: f64) { state.player.reserve_voices(count(voices, 255) as usize) }

    fn set_bitcrush(bits: f64) { state.player.set_bitcrush(count(bits, 16) as u8) }
}

impl State {
    fn replace(&mut self, shift: f64) {
        let Some(track) = self.load() else { return };
        let player = &mut self.player;
        let position = quarters(player.position());
        let was_stopped = !player.is_playing() && !player.is_paused();
        if was_stopped {
            player.play(track);
        } else {
            player.cross_fade(track, When::Now, REPLACE_FADE);
        }
        player.seek(beats(position + shift));
        if was_stopped {
            player.stop();
        }
    }

    fn note_on(
        &mut self,
        id: u32,
        instrument: Option<Instrument<'static>>,
        midi: f64,
        sound: Sound,
    ) {
        self.notes.retain(|note| self.player.is_sounding(note.1));
        if let Some(instrument) = instrument {
            let handle = self.player.note_on(instrument, units::pitch(midi), sound);
            self.notes.push((id, handle));
        }
    }

    fn with_sound(&mut self, id: u32, act: impl FnOnce(&mut Player, Handle)) {
        if let Some(handle) = self.handle(id) {
            act(&mut self.player, handle);
        }
    }
}
