//! Music and effects over I2S on a Raspberry Pi Pico. ../README.md has the wiring.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_rp::gpio::{Input, Level, Output, Pull};
use embassy_rp::peripherals::{DMA_CH0, PIO0};
use embassy_rp::pio::{self, Pio};
use embassy_rp::pio_programs::i2s::{PioI2sOut, PioI2sOutProgram};
use embassy_rp::{bind_interrupts, dma};
use fife_player::{Channel, Controller, Player};
use panic_halt as _;
use static_cell::StaticCell;

const RATE: u32 = 22_050;
/// Frames in a block, which lasts 12 ms. One block plays while the next is rendered.
const FRAMES: usize = 256;

bind_interrupts!(struct Interrupts {
    PIO0_IRQ_0 => pio::InterruptHandler<PIO0>;
    DMA_IRQ_0 => dma::InterruptHandler<DMA_CH0>;
});

/// The game shares an executor with the audio loop, so it must reach an `await` before the PIO's
/// FIFO of eight frames empties, in 0.36 ms. Run a heavier game on the second core, and send the
/// controller there.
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

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let board = embassy_rp::init(Default::default());
    static CHANNEL: StaticCell<Channel> = StaticCell::new();
    let (controller, mut renderer) = CHANNEL.init_with(Channel::new).split(Player::new(RATE));
    let button = Input::new(board.PIN_15, Pull::Up);
    let led = Output::new(board.PIN_25, Level::Low);
    spawner.spawn(game_task(controller, button, led).expect("it is spawned once"));

    let Pio {
        mut common, sm0, ..
    } = Pio::new(board.PIO0, Interrupts);
    let program = PioI2sOutProgram::new(&mut common);
    let (bit_clock, word_clock, data) = (board.PIN_18, board.PIN_19, board.PIN_20);
    let mut i2s = PioI2sOut::new(
        &mut common,
        sm0,
        board.DMA_CH0,
        Interrupts,
        data,
        bit_clock,
        word_clock,
        RATE,
        16,
        &program,
    );
    i2s.start();

    let (mut playing, mut next) = (&mut [0; FRAMES], &mut [0; FRAMES]);
    let mut frames = [[0i16; 2]; FRAMES];
    loop {
        // The transfer starts at once, and runs while the next block is rendered.
        let transfer = i2s.write(playing);
        renderer.render(&mut frames);
        for (word, [left, right]) in next.iter_mut().zip(frames) {
            *word = u32::from(left as u16) << 16 | u32::from(right as u16);
        }
        transfer.await;
        (playing, next) = (next, playing);
    }
}
