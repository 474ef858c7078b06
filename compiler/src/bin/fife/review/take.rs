//! One version of a tune: its facts, and the numbers that the page draws it from.

use std::collections::BTreeSet;

use fife::Blob;
use fife::export::{self, AudioFormat, Renderer, Summary};
use serde::Serialize;

use crate::input::Playable;

/// How many columns a waveform has, and how high the highest is.
const COLUMNS: u64 = 400;
const HEIGHT: u32 = 99;

pub struct Take<'a> {
    pub blob: &'a Blob,
    /// Its WAV file, within the review's folder.
    pub file: String,
    pub voices: Vec<String>,
    /// The size of the player that it needs.
    pub needs: usize,
    pub seconds: f64,
    /// In dB below full scale.
    pub peak: f64,
    pub drawing: Drawing,
}

/// Only numbers, so that no text can get out of the script element that holds it. Times are in milliseconds.
#[derive(Serialize)]
pub struct Drawing {
    length: u64,
    /// Five for each: the time since the last, the length, the pitch in tenths, the stream, and 1 if it has changed.
    notes: Vec<u64>,
    /// Two for each: the time and the number.
    bars: Vec<u64>,
    wave: Vec<u32>,
}

impl<'a> Take<'a> {
    pub fn new(
        tune: Playable<'a>,
        file: String,
        changed: &BTreeSet<usize>,
        format: AudioFormat,
    ) -> Self {
        let map = tune.tune.source_map();
        let summary = Summary::new(tune.blob, map);
        let notes = export::notes(tune.blob, map);
        let (peaks, frames) = peaks(tune.blob, format);
        let milliseconds = |seconds: f64| (seconds * 1000.0).round() as u64;
        let mut before = 0;
        let notes = notes.iter().enumerate().flat_map(|(index, note)| {
            let (start, pitch) = (milliseconds(note.time), (note.pitch * 10.0).round() as u64);
            let wait = start.saturating_sub(std::mem::replace(&mut before, start));
            [
                wait,
                milliseconds(note.seconds),
                pitch,
                note.stored.stream.into(),
                changed.contains(&index).into(),
            ]
        });
        let columns = peaks
            .chunks(peaks.len().div_ceil(COLUMNS as usize).max(1))
            .map(|run| run.iter().copied().max().unwrap_or(0));
        let drawing = Drawing {
            length: frames * 1000 / u64::from(format.rate()),
            notes: notes.collect(),
            bars: export::bars(tune.blob, map)
                .iter()
                .flat_map(|bar| [milliseconds(bar.time), bar.bar.into()])
                .collect(),
            wave: columns
                .map(|peak| (u32::from(peak) * HEIGHT).div_ceil(1 << 15))
                .collect(),
        };
        Self {
            blob: tune.blob,
            file,
            needs: tune.blob.voices(),
            seconds: summary.seconds,
            voices: fife::diff::voice_labels(&summary, map),
            peak: 20.0
                * libm::log10(f64::from(peaks.into_iter().max().unwrap_or(0).max(1)) / 32_768.0),
            drawing,
        }
    }
}

/// The peak of each short stretch, several for each column, and the number of frames.
fn peaks(blob: &Blob, format: AudioFormat) -> (Vec<u16>, u64) {
    let (mut renderer, mut peaks, mut samples) = (Renderer::new(blob, format), Vec::new(), 0);
    let channels = u64::from(format.channels().count());
    let stretch = (renderer.frames() * channels / (4 * COLUMNS))
        .next_power_of_two()
        .clamp(16, 2048);
    while let Some(block) = renderer.next_block() {
        samples += block.len() as u64;
        peaks.extend(
            block
                .chunks(stretch as usize)
                .map(|run| run.iter().fold(0, |peak, it| it.unsigned_abs().max(peak))),
        );
    }
    (peaks, samples / channels)
}
