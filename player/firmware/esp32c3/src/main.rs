//! Music and effects over I2S on an ESP32-C3. ../README.md has the wiring.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_hal::dma::DmaTxStreamBuf;
use esp_hal::gpio::{Input, InputConfig, Level, Output, OutputConfig, Pull};
use esp_hal::i2s::master::{Channels, DataFormat, I2s, TdmConfig};
use esp_hal::time::Rate;
use esp_hal::timer::timg::TimerGroup;
use fife_player::{Channel, Controller, Player, Renderer};
use panic_halt as _;
use static_cell::StaticCell;

const RATE: u32 = 32_000;
/// Frames in a block, which lasts 6 ms.
const FRAMES: usize = 192;
const BLOCK_BYTES: usize = 4 * FRAMES;
/// Blocks in the DMA ring buffer.
const BLOCKS: usize = 4;

esp_bootloader_esp_idf::esp_app_desc!();

/// The game shares an executor with the audio loop, so it must reach an `await` within two blocks.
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

/// Renders the next block, as the bytes that the DMA sends.
fn render_block(renderer: &mut Renderer) -> [[[u8; 2]; 2]; FRAMES] {
    let mut frames = [[0i16; 2]; FRAMES];
    renderer.render(&mut frames);
    frames.map(|frame| frame.map(i16::to_le_bytes))
}

/// Fills the whole ring with new blocks. A transfer starts by sending all that the ring holds, so
/// without this it would repeat the last four blocks after an underrun.
fn refill(ring: DmaTxStreamBuf, renderer: &mut Renderer) -> DmaTxStreamBuf {
    // `push` appends to what was pushed before any earlier transfer, so only a new ring starts empty.
    let (descriptors, buffer) = ring.split();
    let mut ring =
        DmaTxStreamBuf::new(descriptors, buffer).expect("these parts made a ring before");
    for _ in 0..BLOCKS {
        ring.push(render_block(renderer).as_flattened().as_flattened());
    }
    ring
}

#[esp_rtos::main]
async fn main(spawner: Spawner) {
    let board = esp_hal::init(esp_hal::Config::default());
    esp_rtos::start(TimerGroup::new(board.TIMG0).timer0, board.FROM_CPU_INTR0);
    static CHANNEL: StaticCell<Channel> = StaticCell::new();
    let (controller, mut renderer) = CHANNEL.init_with(Channel::new).split(Player::new(RATE));
    let button = Input::new(board.GPIO9, InputConfig::default().with_pull(Pull::Up));
    let led = Output::new(board.GPIO3, Level::Low, OutputConfig::default());
    spawner.spawn(game_task(controller, button, led).expect("it is spawned once"));

    let config = TdmConfig::new_tdm_philips()
        .with_sample_rate(Rate::from_hz(RATE))
        .with_data_format(DataFormat::Data16Channel16)
        .with_channels(Channels::STEREO);
    let i2s = I2s::new(board.I2S0, board.DMA_CH0, config)
        .expect("the rate is in range")
        .into_async();
    let mut i2s_tx = i2s
        .i2s_tx
        .with_bclk(board.GPIO4)
        .with_ws(board.GPIO5)
        .with_dout(board.GPIO6)
        .build();
    let mut ring = esp_hal::dma_tx_stream_buffer!(BLOCKS * BLOCK_BYTES, BLOCK_BYTES);
    // The transfer stops on a buffer underrun, and is then started again.
    loop {
        let Ok(mut transfer) = i2s_tx.write(refill(ring, &mut renderer)) else {
            panic!("the DMA channel is in use")
        };
        while transfer.wait_for_available_async().await.is_ok() {
            while transfer.available_bytes() >= BLOCK_BYTES {
                transfer.push(render_block(&mut renderer).as_flattened().as_flattened());
            }
        }
        (i2s_tx, ring) = transfer.stop();
    }
}
