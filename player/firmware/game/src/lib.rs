//! The game's side of both boards: it only sends commands, and never touches a sample.
#![no_std]

use embassy_time::{Duration, Ticker};
use embedded_hal::digital::{InputPin, OutputPin};
use fife_player::{Controller, EventKind, Looping, MusicTrack, Sound, TrackError};

/// Loops the theme, plays a coin for each press of `button`, and lights `lamp` on the first beat of each bar.
pub async fn run(
    mut controller: Controller<'static, 'static>,
    mut button: impl InputPin,
    mut lamp: impl OutputPin,
) -> Result<(), TrackError> {
    let (theme, coin) = (
        MusicTrack::from_bytes(music::THEME)?,
        MusicTrack::from_bytes(music::COIN)?,
    );
    let (mut frames, mut was_pressed) = (Ticker::every(Duration::from_hz(60)), false);
    loop {
        // A full queue refuses a command. The music is then tried again, and a late coin is better left out.
        if !controller.is_playing() {
            let _ = controller
                .play(theme)
                .and_then(|()| controller.set_looping(Looping::Endless));
        }
        let is_pressed = button.is_low().unwrap_or(false);
        if is_pressed && !was_pressed {
            let _ = controller.play_effect(coin, Sound::new());
        }
        was_pressed = is_pressed;
        while let Some(event) = controller.next_event() {
            if let EventKind::Beat(beat) = event.kind {
                let _ = lamp.set_state((beat == 1).into());
            }
        }
        frames.next().await;
    }
}
