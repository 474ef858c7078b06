//! Music and effects on one PWM pin of a Raspberry Pi Pico. ../../README.md has the wiring.
//!
//! The main task renders into a ring buffer. One PWM slice drives the pin, and a second one, with no
//! pin, interrupts once a sample to move the next level from the ring to the first.
#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU16, AtomicUsize, Ordering};

use embassy_executor::Spawner;
use embassy_rp::clocks::ClockConfig;
use embassy_rp::interrupt::InterruptExt;
use embassy_rp::pwm::{self, Pwm};
use embassy_rp::{config, interrupt, pac};
use embassy_time::Timer;
use panic_halt as _;
use rp2040::{RATE, start_game};

/// The usual 125 MHz is not a multiple of the sample rate.
const CLOCK_HZ: u32 = 128_000_000;
const SAMPLE_CYCLES: u32 = CLOCK_HZ / RATE;
/// The pulse widths that the pin can have. Four pulses a sample put the carrier at 128 kHz, where a
/// simple filter weakens it, and leave about 10 bits.
const LEVELS: u32 = SAMPLE_CYCLES / 4;

/// The PWM slice of GP18, which is its output A.
const PIN_SLICE: usize = 1;
const TIMER_SLICE: usize = 7;

/// Samples in a block, which lasts 4 ms.
const BLOCK: usize = 128;
/// The ring holds 16 ms. The game shares an executor with the audio loop, so it must reach an `await`
/// within 8 ms. This is a power of two, so that the counts below may wrap.
const RING_LEN: usize = 4 * BLOCK;

static RING: [AtomicU16; RING_LEN] = [const { AtomicU16::new(0) }; RING_LEN];
/// How many levels the main task has put in the ring, and how many the interrupt has taken.
static WRITTEN: AtomicUsize = AtomicUsize::new(0);
static PLAYED: AtomicUsize = AtomicUsize::new(0);

/// Plays the next sample. After an underrun the pin keeps its level, which is silent.
#[interrupt]
fn PWM_IRQ_WRAP() {
    pac::PWM.intr().write(|flags| flags.0 = 1 << TIMER_SLICE);
    let played = PLAYED.load(Ordering::Relaxed);
    if played != WRITTEN.load(Ordering::Acquire) {
        let level = RING[played % RING_LEN].load(Ordering::Relaxed);
        pac::PWM
            .ch(PIN_SLICE)
            .cc()
            .write(|compare| compare.set_a(level));
        PLAYED.store(played.wrapping_add(1), Ordering::Release);
    }
}

/// A sample's pulse width, in cycles.
fn to_level(sample: i16) -> u16 {
    let unsigned = (i32::from(sample) + 32_768) as u32;
    ((unsigned * LEVELS) >> 16) as u16
}

/// Settings for a slice that wraps every `cycles`, and starts at the level of silence.
fn slice_config(cycles: u32) -> pwm::Config {
    let mut config = pwm::Config::default();
    config.top = cycles as u16 - 1;
    config.compare_a = to_level(0);
    config
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let clocks = ClockConfig::system_freq(CLOCK_HZ).expect("the PLL can make this frequency");
    let board = embassy_rp::init(config::Config::new(clocks));
    let mut renderer = start_game(spawner, board.PIN_15, board.PIN_25);

    // The timer starts just after the pin, so each interrupt has most of a pulse in which to set the
    // next level.
    let _pin = Pwm::new_output_a(board.PWM_SLICE1, board.PIN_18, slice_config(LEVELS));
    let _timer = Pwm::new_free(board.PWM_SLICE7, slice_config(SAMPLE_CYCLES));
    for slice in [PIN_SLICE, TIMER_SLICE] {
        pac::PWM.ch(slice).ctr().write(|counter| counter.0 = 0);
    }
    pac::PWM
        .inte()
        .write(|enabled| enabled.0 = 1 << TIMER_SLICE);
    // SAFETY: The handler shares only atomics, and nothing relies on this interrupt being masked.
    unsafe { interrupt::PWM_IRQ_WRAP.enable() };

    let mut samples = [0i16; BLOCK];
    let mut written = 0usize;
    loop {
        while written.wrapping_sub(PLAYED.load(Ordering::Acquire)) > RING_LEN - BLOCK {
            Timer::after_millis(1).await;
        }
        renderer.render(&mut samples);
        for sample in samples {
            RING[written % RING_LEN].store(to_level(sample), Ordering::Relaxed);
            written = written.wrapping_add(1);
        }
        WRITTEN.store(written, Ordering::Release);
    }
}
