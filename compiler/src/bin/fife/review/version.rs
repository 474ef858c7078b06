//! One version of a tune: its figures, and the data that the page plots.

use std::collections::BTreeSet;

use fife::Blob;
use fife::cost::{Block, Cost, Cycles};
use fife::diff::voice_labels;
use fife::export::{self, Device, ListedNote, Passes, Renderer, Summary};
use serde::Serialize;

use crate::audio_args::AudioSettings;
use crate::input::CompiledTune;

const MAX_WAVEFORM_COLUMNS: u64 = 400;
const MAX_CYCLES_COLUMNS: usize = 300;
/// The height of a column at full scale. Two digits keep the page small.
const MAX_WAVEFORM_HEIGHT: u32 = 99;
/// The magnitude of the lowest 16-bit sample.
const FULL_SCALE: u32 = 1 << 15;

pub struct TuneVersion<'a> {
    pub blob: &'a Blob,
    /// The path of its WAV file within the review's folder, with forward slashes.
    pub wav_path: String,
    /// A label for each stream.
    pub voices: Vec<String>,
    /// How many voices a player needs for it.
    pub voices_needed: usize,
    pub seconds: f64,
    pub peak_dbfs: f64,
    pub cycles: Cycles,
    /// The player that `cycles` are for, with its number of voices stated.
    pub device: Device,
    pub plot: PlotData,
}

/// The JSON that `page.js` draws. It holds only numbers, so no text can end the script element
/// around it. Times are in milliseconds.
#[derive(Serialize)]
pub struct PlotData {
    /// The length of the WAV file.
    length: u64,
    /// Five numbers for each note: the time since the previous note, the length, the pitch in
    /// tenths of a semitone, the stream, and 1 if the note has changed.
    notes: Vec<u64>,
    /// For each note that has ramps, its index and then four numbers for each point: the time since
    /// the note's start, the pitch in cents, the volume in thousandths, and the vibrato in cents.
    ramps: Vec<Vec<i64>>,
    /// Two numbers for each bar: its start and its number.
    bars: Vec<u64>,
    /// The height of each column of the waveform.
    wave: Vec<u32>,
    /// The cycles a sample of the dearest block in each of some equal parts of `length`.
    cycles: Vec<u32>,
}

impl<'a> TuneVersion<'a> {
    /// Renders the tune to measure it, and counts its cycles on `device`.
    /// `changed_notes` holds indices into [`export::notes`].
    pub fn new(
        tune: CompiledTune<'a>,
        wav_path: String,
        changed_notes: &BTreeSet<usize>,
        audio: &AudioSettings,
        device: Device,
    ) -> Self {
        let (blob, map) = (tune.blob, tune.tune.source_map());
        let summary = Summary::new(blob, map);
        let notes = export::notes(blob, map);
        let waveform = audio.with_renderer(blob, Passes::default(), Waveform::measure);
        let cost = Cost::new(blob, device);
        let wav_seconds = waveform.frames as f64 / f64::from(audio.format().rate());
        Self {
            blob,
            wav_path,
            voices: voice_labels(&summary, map),
            voices_needed: blob.voices(),
            seconds: summary.seconds,
            peak_dbfs: waveform.peak_dbfs(),
            cycles: cost.cycles,
            device: Device::new(device.format(), Some(device.voices_for(blob))),
            plot: PlotData {
                length: waveform.frames * 1000 / u64::from(audio.format().rate()),
                notes: pack_notes(&notes, changed_notes),
                ramps: pack_ramps(&notes),
                bars: (export::bars(blob, map).iter())
                    .flat_map(|bar| [milliseconds(bar.time), bar.bar.into()])
                    .collect(),
                wave: waveform.column_heights(),
                cycles: pack_cycles(&cost.blocks, wav_seconds),
            },
        }
    }
}

fn milliseconds(seconds: f64) -> u64 {
    (seconds * 1000.0).round() as u64
}

/// The numbers of [`PlotData::notes`].
fn pack_notes(notes: &[ListedNote], changed: &BTreeSet<usize>) -> Vec<u64> {
    let mut packed = Vec::new();
    let mut previous_start = 0;
    for (index, note) in notes.iter().enumerate() {
        let start = milliseconds(note.time);
        packed.extend([
            start.saturating_sub(previous_start),
            milliseconds(note.seconds),
            (note.pitch * 10.0).round() as u64,
            note.stored.stream.into(),
            changed.contains(&index).into(),
        ]);
        previous_start = start;
    }
    packed
}

/// The numbers of [`PlotData::ramps`].
fn pack_ramps(notes: &[ListedNote]) -> Vec<Vec<i64>> {
    let pack = |(index, note): (i64, &ListedNote)| {
        let points = note.ramps.iter().flat_map(|point| {
            [
                1000.0 * point.after,
                100.0 * point.pitch,
                1000.0 * point.volume,
                100.0 * point.vibrato,
            ]
            .map(|value| value.round() as i64)
        });
        [index].into_iter().chain(points).collect()
    };
    ((0..).zip(notes))
        .filter(|(_, note)| !note.ramps.is_empty())
        .map(pack)
        .collect()
}

/// The numbers of [`PlotData::cycles`], over `seconds`. The passes of a loop fall on the same columns.
fn pack_cycles(blocks: &[Block], seconds: f64) -> Vec<u32> {
    let mut columns = vec![0; blocks.len().clamp(1, MAX_CYCLES_COLUMNS)];
    let count = columns.len();
    let column_at = |time: f64| ((time / seconds * count as f64) as usize).min(count - 1);
    for block in blocks {
        for column in &mut columns[column_at(block.seconds.start)..=column_at(block.seconds.end)] {
            *column = (block.cycles.ceil() as u32).max(*column);
        }
    }
    columns
}

/// The outline of a rendered tune.
struct Waveform {
    /// The largest magnitude in each short window of samples.
    peaks: Vec<u16>,
    frames: u64,
}

impl Waveform {
    fn measure(mut renderer: Renderer) -> Self {
        let channels = u64::from(renderer.format().channels().count());
        // Aim at four windows for each column. A power of two divides the renderer's blocks evenly.
        let window_len = (renderer.frames() * channels / (4 * MAX_WAVEFORM_COLUMNS))
            .next_power_of_two()
            .clamp(16, 2048);
        let mut peaks = Vec::new();
        let mut samples = 0;
        while let Some(block) = renderer.next_block() {
            samples += block.len() as u64;
            for window in block.chunks(window_len as usize) {
                peaks.push(
                    window
                        .iter()
                        .fold(0, |peak, sample| sample.unsigned_abs().max(peak)),
                );
            }
        }
        Self {
            peaks,
            frames: samples / channels,
        }
    }

    /// Silence counts as the smallest sample, so that the result is finite.
    fn peak_dbfs(&self) -> f64 {
        let peak = self.peaks.iter().copied().fold(1, u16::max);
        20.0 * libm::log10(f64::from(peak) / f64::from(FULL_SCALE))
    }

    fn column_heights(&self) -> Vec<u32> {
        let peaks_per_column = self
            .peaks
            .len()
            .div_ceil(MAX_WAVEFORM_COLUMNS as usize)
            .max(1);
        (self.peaks.chunks(peaks_per_column))
            .map(|peaks| peaks.iter().copied().fold(0, u16::max))
            .map(|peak| (u32::from(peak) * MAX_WAVEFORM_HEIGHT).div_ceil(FULL_SCALE))
            .collect()
    }
}
