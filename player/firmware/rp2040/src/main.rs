//! Music and effects over I2S on a Raspberry Pi Pico. ../README.md has the wiring.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_rp::peripherals::{DMA_CH0, PIO0};
use embassy_rp::pio::{self, Pio};
use embassy_rp::pio_programs::i2s::{PioI2sOut, PioI2sOutProgram};
use embassy_rp::{bind_interrupts, dma};
use panic_halt as _;
use rp2040::{RATE, start_game};

/// Frames in a block, which lasts 8 ms. One block plays while the next is rendered.
const FRAMES: usize = 256;

bind_interrupts!(struct Interrupts {
    PIO0_IRQ_0 => pio::InterruptHandler<PIO0>;
    DMA_IRQ_0 => dma::InterruptHandler<DMA_CH0>;
});

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let board = embassy_rp::init(Default::default());
    // The game shares an executor with the audio loop, so it must reach an `await` before the PIO's
    // FIFO of eight frames empties, in 0.25 ms. Run a heavier game on the second core, and send the
    // controller there.
    let mut renderer = start_game(spawner, board.PIN_15, board.PIN_25);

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
