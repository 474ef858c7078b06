//! What the Pico's two programs share: `main.rs` plays over I2S, and `bin/pwm.rs` on one pin.
#![no_std]

use embassy_executor::Spawner;
use embassy_rp::Peri;
use embassy_rp::gpio::{Input, Level, Output, Pin, Pull};
use fife_player::{Channel, Controller, Player, Renderer};
use static_cell::StaticCell;

/// Samples a second.
pub const RATE: u32 = 32_000;

/// Starts the game's task, and returns the renderer that plays its commands. Call it once.
pub fn start_game(
    spawner: Spawner,
    button: Peri<'static, impl Pin>,
    led: Peri<'static, impl Pin>,
) -> Renderer<'static, 'static> {
    static CHANNEL: StaticCell<Channel> = StaticCell::new();
    let (controller, renderer) = CHANNEL.init_with(Channel::new).split(Player::new(RATE));
    let button = Input::new(button, Pull::Up);
    let led = Output::new(led, Level::Low);
    spawner.spawn(game_task(controller, button, led).expect("it is spawned once"));
    renderer
}

#[embassy_executor::task]
async fn game_task(
    controller: Controller<'static, 'static>,
    button: Input<'static>,
    led: Output<'static>,
) {
    game::run(controller, button, led)
        .await
        .expect("the blobs are built with the firmware");
}
