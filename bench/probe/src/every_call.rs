//! Makes every call of the player once, so that the linker keeps all that a game could use.

use core::hint::black_box;
use core::time::Duration;

use fife_player::*;

/// Leaves the player playing `track` from its start, with its controls as they were.
pub fn make<'a>(player: &mut Player<'a>, track: MusicTrack<'a>) {
    // Hidden from the optimiser, which would otherwise work out much of each call in advance.
    let (time, when, beats) = black_box((Duration::from_secs(1), When::Now, Beats::new(1)));
    let (volume, interval, layer) = black_box((Volume::FULL, Interval::UNISON, 0));

    player.cross_fade(track, when, time);
    player.set_loop(Beats::new(0)..beats, black_box(Looping::Endless));
    player.seek(beats);
    player.seek_time(time);
    black_box((
        player.jump(black_box("B"), when),
        player.position(),
        player.time(),
    ));

    player.pause();
    player.resume();
    player.fade_out(time);
    player.fade_music(volume, time);
    player.fade_layer(layer, volume, time);
    player.set_layer_muted(layer, black_box(false));
    player.set_bpm(black_box(120));
    player.set_speed(black_box(Speed::NORMAL));
    player.set_transpose(interval);
    player.set_volume(volume);

    let sound = black_box(Sound::new());
    let effect = player.play_effect(track, sound);
    let instrument =
        Instrument::from_track(&track, layer).unwrap_or(Instrument::new(Waveform::Saw));
    let note = player.note_on(instrument, black_box(Pitch::from_midi(60)), sound);
    player.set_sound_volume(note, volume);
    player.set_sound_pitch(note, interval);
    player.set_sound_pan(note, black_box(Pan::CENTER));
    player.release(note);
    player.cut(effect);
    player.cut_all();

    player.set_bitcrush(black_box(0));
    player.set_echo(black_box(&mut []), volume, volume);
    black_box(player.take_echo());
    player.set_reverb(black_box(&mut []), black_box(Reverb::new()));
    black_box(player.take_reverb());
    black_box((
        player.layer_level(layer),
        player.take_peak(),
        player.is_silent(),
    ));
    player.render_with_events(black_box(&mut [0i16; 1]), |event| {
        black_box(event);
    });
    player.play(track);
}
