//! The game task that both boards run. It only sends commands: another task renders the samples.
#![no_std]

use embassy_time::{Duration, Ticker};
use embedded_hal::digital::{InputPin, OutputPin};
use fife_player::{Controller, EventKind, Looping, MusicTrack, Sound, TrackError};

/// Loops the theme, plays a coin for each press of `button`, and lights `led` on the first beat of each bar.
pub async fn run(
    mut controller: Controller<'static, 'static>,
    mut button: impl InputPin,
    mut led: impl OutputPin,
) -> Result<(), TrackError> {
    let theme = MusicTrack::from_bytes(music::THEME)?;
    let coin = MusicTrack::from_bytes(music::COIN)?;
    let mut frames = Ticker::every(Duration::from_hz(60));
    let mut was_pressed = false;
    loop {
        // A command fails if the queue is full. The music is then started on a later frame, and the
        // coin is dropped, since it would sound late.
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
                let _ = led.set_state((beat == 1).into());
            }
        }
        frames.next().await;
    }
}
