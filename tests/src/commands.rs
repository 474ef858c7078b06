//! Turns numbers into calls of the player, for the property tests and the fuzzer.

use std::time::Duration;

use fife_player::*;

/// The number of kinds of command that [`apply_command`] tells apart.
pub const COMMAND_KINDS: u8 = 42;

/// The kind of call, two numbers that its arguments are derived from, and the number of frames to
/// render after it.
pub type Command = (u8, u8, u16, usize);

/// Makes the call that a command stands for, and does not render. The handle of a new sound is
/// added to `handles`, which must not be empty.
pub fn apply_command<'a, const N: usize>(
    player: &mut Player<'a, N, 2>,
    tracks: &[MusicTrack<'a>],
    handles: &mut Vec<Handle>,
    (kind, small, large, _): Command,
) {
    let pick = usize::from(small);
    let track = tracks[pick % tracks.len()];
    let handle = handles[pick % handles.len()];
    let volume = Volume::from_fine(large);
    let time = Duration::from_millis((large % 700).into());
    let pan = Pan::percent(large as i8);
    let interval = Interval::cents(large as i16);
    let when = [When::Now, When::Beat, When::Bar, When::End][usize::from(large % 4)];
    let looping = [Looping::Once, Looping::Times(large % 3), Looping::Endless][pick % 3];
    let sound = Sound::new().priority(small % 3).pan(pan);
    match kind {
        0 | 1 => player.play(track),
        2 => player.stop(),
        3 => player.pause(),
        4 | 5 => player.resume(),
        6 => player.set_looping(looping),
        7 => player.set_volume(volume),
        8 => player.fade_music(volume, time),
        9 => player.fade_out(time),
        10 => player.set_speed(Speed::percent(large % 2_000)),
        11 => player.set_bpm(large % 600),
        12 => player.set_transpose(interval),
        13 => player.fade_layer(pick % 7, volume, time),
        14 => player.set_layer_muted(pick % 7, large % 2 == 0),
        15 => player.seek(Beats::from_fine(large.into())),
        16 => player.seek_time(time * small.into()),
        17 => player.queue(track, when),
        18 => player.cross_fade(track, when, time),
        19 => _ = player.jump(["A", "B", "c", "none"][pick % 4], when),
        20 => player.set_loop(
            Beats::new((small % 4).into())..Beats::from_fine(large.into()),
            looping,
        ),
        21..=23 => handles.push(player.play_effect(track, sound)),
        24 | 25 => {
            let instrument = Instrument::from_track(&track, pick / 4 % 5)
                .unwrap_or(Instrument::new(Waveform::Saw));
            handles.push(player.note_on(instrument, Pitch::from_fine(large), sound));
        }
        26 => player.release(handle),
        27 => player.cut(handle),
        28 => player.set_sound_pan(handle, pan),
        29 => player.set_sound_pitch(handle, interval),
        30 => player.set_sound_volume(handle, volume),
        31 => player.reserve_voices(pick % 7),
        32 => player.set_bitcrush(small),
        33 => player.set_layer_volume(pick, volume),
        34 => player.cut_all(),
        35 => player.seek(Beats::from_fine(u32::from(large) << (small % 17))),
        36 => player.seek_time(Duration::from_secs(u64::from(large) << (small % 49))),
        37 => player.fade_music(
            volume,
            Duration::from_secs(u64::from(large) << (small % 49)),
        ),
        38 => player.set_speed(Speed::percent(large)),
        39 => player.set_bpm(large),
        40 => {
            let instrument = Instrument::new(Waveform::Pulse)
                .duty(small)
                .attack(time)
                .decay(time)
                .sustain(volume)
                .release(time);
            let sound = sound.volume(volume).pitch(interval);
            handles.push(player.note_on(instrument, Pitch::from_midi(small), sound));
        }
        _ => {
            let sounds = (
                player.is_sounding(handle),
                player.layer_level(pick),
                player.take_peak(),
            );
            std::hint::black_box((player.position(), player.time(), sounds));
        }
    }
}

/// Appends the correct CRC to the body of a blob.
pub fn with_crc(body: &[u8]) -> Vec<u8> {
    [body, &format::crc16(body).to_be_bytes()].concat()
}

/// Plays a track as music, as an effect and as a live instrument, with a seek and a cross-fade.
/// `seed` picks the sample rate, the seek position and the live note. Panics if the player is not
/// silent within a second of being stopped.
pub fn exercise(track: MusicTrack, seed: u16) {
    let mut player: Player<6> = Player::new(u32::from(seed) * 3);
    let ([low, high], mut frames) = (seed.to_le_bytes(), [[0; 2]; 300]);
    player.play(track);
    player.render(frames.as_flattened_mut());
    player.set_looping(Looping::Endless);
    player.set_speed(Speed::percent(1_600));
    player.play_effect(track, Sound::new());
    player.render_with_events(&mut frames, |event| _ = std::hint::black_box(event));
    player.seek(Beats::new(low.into()));
    player.jump("A", When::Beat);
    player.render_stereo(&mut frames);
    if let Some(instrument) = Instrument::from_track(&track, 0) {
        player.note_on(instrument, Pitch::from_midi(high), Sound::new());
    }
    player.cross_fade(track, When::Now, Duration::from_millis(9));
    player.render_stereo(&mut frames);
    std::hint::black_box((player.position(), player.time()));
    player.stop();
    player.cut_all();
    for _ in 0..player.sample_rate() / 300 {
        if player.is_silent() {
            return;
        }
        player.render_stereo(&mut frames);
    }
    panic!("it still sounds after a second");
}
