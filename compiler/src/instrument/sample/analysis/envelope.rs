//! Fits the player's envelope, with exponential curves, to a note's level.

use super::{Signal, durations, exponential_fall};
use crate::sort::CompactSort;

/// The time between measurements of the level.
const HOP_SECONDS: f64 = 0.002;
/// The note is over once it stays this far under its peak, where a recording has mostly noise.
const END_DECIBELS: f64 = -45.0;
/// The body of a note is where it is within this much of its peak.
const BODY_DECIBELS: f64 = -15.0;
/// A struck note may go on rising for this long after its attack, as its resonator takes up the sound.
const MAX_PEAK_DELAY_SECONDS: f64 = 0.05;
/// A fall that starts sooner than this after the peak is the decay, and no release.
const MIN_HELD_SECONDS: f64 = 0.08;
/// The release is measured over at most this fall, which keeps a room's echo and noise out of it.
const RELEASE_DECIBELS: f64 = 24.0;
/// A release is a fall of at least this much that is also at least this steep.
const MIN_RELEASE_DECIBELS: f64 = 6.0;
const MAX_RELEASE_SECONDS: f64 = 3.0;
/// The most levels that the decay is fitted to.
const MAX_POINTS: usize = 100;
/// The sustain is tried in this many steps from 0 to 1. A lower one than the minimum is more likely
/// the slow second stage of a string's decay.
const SUSTAIN_STEPS: u8 = 20;
const MIN_SUSTAIN: f64 = 0.2;
/// A decay to a sustain is chosen only if one to silence has this many times its squared error.
const SUSTAIN_PENALTY: f64 = 2.0;
/// A note whose fitted level falls by less than this is steady.
const MIN_DECAY_DECIBELS: f64 = 1.0;
/// So is one with a longer attack and a longer decay than these: it is bowed or blown, and only sags.
const MAX_STRUCK_ATTACK_SECONDS: f64 = 0.015;
const MAX_BLOWN_DECAY_SECONDS: f64 = 12.0;

/// All times are in seconds.
#[derive(Debug)]
pub struct Envelope {
    pub attack: f64,
    /// Zero if the level is steady.
    pub decay: f64,
    pub sustain: f64,
    /// `None` if the note dies away or is cut off without one.
    pub release: Option<f64>,
    /// The time from the onset to the release, or to the end.
    pub held_seconds: f64,
}

impl Envelope {
    pub(super) fn fit(signal: &Signal, hertz: f64) -> Self {
        let (mut levels, window_seconds) = levels(signal, hertz);
        let last = levels.iter().rposition(|&level| level >= END_DECIBELS);
        levels.truncate(last.unwrap_or(0) + 2);
        let attack = find_attack(&levels, window_seconds);
        let risen = hops(attack).min(levels.len() - 1);
        let near_top = (risen..levels.len()).take(hops(MAX_PEAK_DELAY_SECONDS));
        let peak = near_top.max_by(|&one, &other| levels[one].total_cmp(&levels[other]));
        let peak = peak.unwrap_or(risen);
        let after_attack = &levels[peak..];
        let knee = find_release(after_attack);
        let held = &after_attack[..knee.map_or(after_attack.len(), |(at, _)| at + 1)];
        let (decay, sustain) = match fit_decay(held) {
            (decay, _) if attack > MAX_STRUCK_ATTACK_SECONDS && decay > MAX_BLOWN_DECAY_SECONDS => {
                (0.0, 1.0)
            }
            fitted => fitted,
        };
        Self {
            attack,
            decay,
            sustain,
            release: knee.map(|(_, release)| release),
            held_seconds: (peak + held.len()) as f64 * HOP_SECONDS + window_seconds,
        }
    }
}

fn hops(seconds: f64) -> usize {
    (seconds / HOP_SECONDS) as usize
}

/// The RMS level in dB under its peak from each hop on, and the length of its window in seconds.
/// The window is a whole number of periods, so that the level does not ripple.
fn levels(signal: &Signal, hertz: f64) -> (Vec<f64>, f64) {
    let window_seconds = ((0.005 * hertz).ceil() / hertz).min(signal.seconds() / 2.0);
    let window = (window_seconds * signal.rate).round() as usize;
    let starts = (0..).map(|hop| (f64::from(hop) * HOP_SECONDS * signal.rate) as usize);
    let powers: Vec<f64> = starts
        .map_while(|start| signal.samples.get(start..start + window))
        .map(|frame| {
            let offset = frame.iter().sum::<f64>() / window as f64;
            frame
                .iter()
                .map(|sample| (sample - offset) * (sample - offset))
                .sum()
        })
        .collect();
    let peak = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let decibels = |power: &f64| 10.0 * libm::log10((power / peak).max(1e-12));
    (powers.iter().map(decibels).collect(), window_seconds)
}

/// The time of the linear attack that fits the first rise. A note that wavers or swells may have its
/// highest peak much later.
fn find_attack(levels: &[f64], window_seconds: f64) -> f64 {
    let first_at = |top: f64, share: f64| {
        let threshold = top + 20.0 * libm::log10(share);
        levels
            .iter()
            .position(|&level| level >= threshold)
            .unwrap_or(0)
    };
    let mut body: Vec<_> = (levels.iter().copied())
        .filter(|&level| level >= BODY_DECIBELS)
        .collect();
    body.compact_sort_by(f64::total_cmp);
    let median = body.get(body.len() / 2).copied().unwrap_or(0.0);
    // A linear rise to as much as twice the median is over in four times its time to half of that.
    let rise = levels.iter().take(4 * first_at(median, 0.5) + 1);
    let top = rise.copied().fold(median, f64::max);
    let estimate = |share: f64| match first_at(top, share) {
        0 => 0.0,
        hop => (hop as f64 * HOP_SECONDS + window_seconds / 2.0) / share,
    };
    estimate(0.5).min(estimate(0.8))
}

/// The index at which the release starts, and its time for 60 dB. It starts where the level is
/// furthest above the straight line from its first value to its last.
fn find_release(levels: &[f64]) -> Option<(usize, f64)> {
    let last = levels.len() - 1;
    let slope = (levels[last] - levels[0]) / last.max(1) as f64;
    let height = |index: usize| levels[index] - (levels[0] + slope * index as f64);
    let knee = (0..last).max_by(|&one, &other| height(one).total_cmp(&height(other)))?;
    let has_fallen = |&index: &usize| levels[index] <= levels[knee] - RELEASE_DECIBELS;
    let end = (knee..last).find(has_fallen).unwrap_or(last);
    let release = 60.0 * (end - knee) as f64 * HOP_SECONDS / (levels[knee] - levels[end]);
    let is_release =
        height(knee) >= MIN_RELEASE_DECIBELS && (0.0..=MAX_RELEASE_SECONDS).contains(&release);
    (is_release && knee >= hops(MIN_HELD_SECONDS)).then_some((knee, release))
}

/// The decay and the sustain that fit `levels` with the least squared error in dB, at any gain.
fn fit_decay(levels: &[f64]) -> (f64, f64) {
    // The points lie closer at the start, which is all that a short note plays.
    let point = |index: usize| {
        let at = (levels.len() - 1) * index * index / (MAX_POINTS * MAX_POINTS);
        (at as f64 * HOP_SECONDS, levels[at])
    };
    let points: Vec<_> = (0..=MAX_POINTS).map(point).collect();
    let model = |seconds: f64, decay: f64, sustain: f64| {
        let level = sustain + (1.0 - sustain) * exponential_fall(seconds, decay);
        20.0 * libm::log10(level.max(1e-6))
    };
    let mut best = (f64::MAX, 0.0, 1.0);
    for decay in durations(0.05, 60.0, 1.08) {
        for sustain in (0..SUSTAIN_STEPS).map(|step| f64::from(step) / f64::from(SUSTAIN_STEPS)) {
            if sustain > 0.0 && sustain < MIN_SUSTAIN {
                continue;
            }
            let (mut sum, mut squares) = (0.0, 0.0);
            for &(seconds, level) in &points {
                let error = level - model(seconds, decay, sustain);
                sum += error;
                squares += error * error;
            }
            let error = squares - sum * sum / points.len() as f64;
            let penalty = if sustain == 0.0 { 1.0 } else { SUSTAIN_PENALTY };
            if penalty * error < best.0 {
                best = (penalty * error, decay, sustain);
            }
        }
    }
    let (_, decay, sustain) = best;
    let is_steady = model(points[MAX_POINTS].0, decay, sustain) > -MIN_DECAY_DECIBELS;
    if is_steady {
        (0.0, 1.0)
    } else {
        (decay, sustain)
    }
}
