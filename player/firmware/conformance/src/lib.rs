//! The conformance sequence: each tune of the corpus in mono and in stereo, and then the calls that
//! a game makes. `tests/tests/system/targets.rs` checks that every target gives the host's samples.
#![no_std]

use core::time::Duration;

use fife_player::{
    Beats, Instrument, Interval, MusicTrack, Pan, Pitch, Player, Reverb, Sound, Speed, TrackError,
    Volume, Waveform, When,
};

/// Frames in each call of `render`. An odd length starts at every offset in the synth's 64-sample blocks.
const BLOCK: usize = 125;

/// Plays the whole sequence, and passes its samples to `sink` a block at a time.
pub fn run(sink: &mut dyn FnMut(&[i16])) -> Result<(), TrackError> {
    for blob in music::ALL {
        let track = MusicTrack::from_bytes(blob)?;
        play_track(track, 22_050, false, sink);
        play_track(track, 44_100, true, sink);
    }
    play_with_controls(sink)
}

/// Plays a track until it ends, or for 4,000 blocks.
// If this were inlined, two players would be on the stack at once. The micro:bit has room for one.
#[inline(never)]
fn play_track(track: MusicTrack, rate: u32, is_stereo: bool, sink: &mut dyn FnMut(&[i16])) {
    let mut player: Player = Player::new(rate);
    player.play(track);
    for _ in 0..4_000 {
        render(&mut player, is_stereo, sink);
        if player.is_silent() {
            break;
        }
    }
}

/// Plays the theme with effects, a seek, a cross-fade, a live note and the output effects.
#[inline(never)]
fn play_with_controls(sink: &mut dyn FnMut(&[i16])) -> Result<(), TrackError> {
    let mut line = [0; 300];
    let mut line = Some(&mut line[..]);
    let mut room = [0; 400];
    let mut room = Some(&mut room[..]);
    let mut player: Player = Player::new(32_000);
    player.play(MusicTrack::from_bytes(music::THEME)?);
    for block in 0..3_000 {
        match block {
            // Four explosions at once are loud enough to reach the soft clipper.
            100..104 => {
                _ = player.play_effect(MusicTrack::from_bytes(music::EXPLOSION)?, Sound::new())
            }
            400 => {
                _ = player.play_effect(
                    MusicTrack::from_bytes(music::COIN)?,
                    Sound::new().pan(Pan::LEFT),
                )
            }
            600 => player.seek(Beats::new(21)),
            800 => player.set_speed(Speed::percent(130)),
            1_000 => player.set_transpose(Interval::cents(-250)),
            1_200 => player.cross_fade(
                MusicTrack::from_bytes(music::CAVERN)?,
                When::Bar,
                Duration::from_secs(1),
            ),
            2_000 => {
                _ = player.note_on(
                    Instrument::new(Waveform::Sine),
                    Pitch::from_midi(76),
                    Sound::new(),
                )
            }
            2_200 => {
                _ = player.set_echo(
                    line.take().unwrap_or_default(),
                    Volume::percent(40),
                    Volume::percent(50),
                )
            }
            2_300 => _ = player.set_reverb(room.take().unwrap_or_default(), Reverb::new()),
            2_400 => player.set_bitcrush(6),
            2_600 => player.set_volume(Volume::percent(30)),
            2_800 => _ = player.take_reverb(),
            _ => {}
        }
        render(&mut player, block % 1_000 >= 300, sink);
        sink(&[player.take_peak().fine() as i16]);
    }
    Ok(())
}

#[inline(never)]
fn render(player: &mut Player, is_stereo: bool, sink: &mut dyn FnMut(&[i16])) {
    let mut frames = [[0; 2]; BLOCK];
    if is_stereo {
        player.render_stereo(&mut frames);
    } else {
        player.render(frames.as_flattened_mut().split_at_mut(BLOCK).0);
    }
    sink(
        frames
            .as_flattened()
            .split_at(if is_stereo { 2 * BLOCK } else { BLOCK })
            .0,
    );
}
