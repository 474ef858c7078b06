//! Converts JavaScript's numbers to the player's units. A value out of range becomes the nearest in range.

use core::time::Duration;

use fife_player::{Beats, Interval, Looping, Pan, Pitch, Sound, Volume, When};

const FINE_STEPS_PER_BEAT: f64 = Beats::new(1).fine() as f64;

/// Rounds to the nearest whole number. The cast saturates.
pub fn whole(value: f64) -> i32 {
    (value + 0.5f64.copysign(value)) as i32
}

pub fn count(value: f64, max: i32) -> i32 {
    whole(value).clamp(0, max)
}

pub fn volume(fraction: f64) -> Volume {
    // A whole percentage has exactly the level that it has in Rust and C.
    let percent = count(100.0 * fraction, 100);
    if f64::from(percent) / 100.0 == fraction {
        return Volume::percent(percent as u8);
    }
    Volume::from_fine((fraction * f64::from(Volume::FULL.fine())) as u16)
}

pub fn duration(seconds: f64) -> Duration {
    Duration::from_micros((seconds * 1e6 + 0.5) as u64)
}

pub fn beats(quarters: f64) -> Beats {
    Beats::from_fine((quarters * FINE_STEPS_PER_BEAT + 0.5) as u32)
}

pub fn quarters(beats: Beats) -> f64 {
    f64::from(beats.fine()) / FINE_STEPS_PER_BEAT
}

pub fn interval(semitones: f64) -> Interval {
    Interval::cents(whole(100.0 * semitones).clamp(-0x7fff, 0x7fff) as i16)
}

pub fn pitch(midi: f64) -> Pitch {
    Pitch::from_fine((256.0 * midi + 0.5) as u16)
}

pub fn pan(side: f64) -> Pan {
    Pan::from_sixteenths(whole(16.0 * side))
}

pub fn looping(times: f64) -> Looping {
    match u16::try_from(whole(times).max(1)) {
        Ok(1) => Looping::Once,
        Ok(times) => Looping::Times(times),
        Err(_) => Looping::Endless,
    }
}

pub fn when(code: u32) -> When {
    match code {
        0 => When::Now,
        1 => When::Beat,
        2 => When::Bar,
        _ => When::End,
    }
}

pub fn sound(level: f64, side: f64, semitones: f64, priority: f64) -> Sound {
    (Sound::new().volume(volume(level)).pan(pan(side)))
        .pitch(interval(semitones))
        .priority(count(priority, 255) as u8)
}
