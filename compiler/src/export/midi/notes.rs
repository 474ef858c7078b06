//! Turns each note into a key, a velocity and the controls that its channel must have.
//!
//! A note with ramps is struck at its greatest volume, because expression can only lower that.
//! Controller 7 is never sent. It stays at General MIDI's 100, which is a factor of 1 to fife.

use std::collections::HashMap;

use fife_player::MusicTrack;
use fife_player::format::instrument::Param;

use super::clock::Clock;
use super::controls::{Control, ControlChange, Controls, MAX_DATA};
use super::loss::{self, MidiLoss};
use super::sounds::MidiSound;
use super::staircase::Staircases;
use crate::blob::SourceMap;
use crate::export::{ListedNote, ListedPoint};

/// How long a synth is assumed to let a note ring after its note-off.
const RELEASE_SECONDS: f64 = 0.5;

/// A note as MIDI plays it. Times are in the file's ticks.
pub struct MidiNote {
    pub stream: u8,
    /// None for a drum.
    pub program: Option<u8>,
    pub key: u8,
    pub velocity: u8,
    pub start: u64,
    pub end: u64,
    /// When the note has probably died away.
    pub release_end: u64,
    /// The controls at the start.
    pub controls: Controls,
    /// In time order, after the start and before the end.
    pub changes: Vec<ControlChange>,
}

impl MidiNote {
    /// Whether the note ever needs `control` at other than its default.
    pub fn uses(&self, control: Control) -> bool {
        self.controls[control] != Controls::DEFAULT[control]
            || self.changes.iter().any(|change| change.control == control)
    }
}

/// A note with its instrument's pitch and pan applied.
struct SoundingNote<'a> {
    listed: &'a ListedNote,
    program: Option<u8>,
    key: u8,
    /// The note's ramps, or one point if it is steady. A pitch is counted from `key`.
    points: Vec<ListedPoint>,
}

impl SoundingNote<'_> {
    /// Makes each volume a fraction of the greatest, and returns that.
    fn normalize_volume(&mut self) -> f64 {
        let volumes = self.points.iter().map(|point| point.volume);
        let peak = volumes.fold(0.0, f64::max);
        for point in &mut self.points {
            point.volume = if peak > 0.0 { point.volume / peak } else { 1.0 };
        }
        peak
    }
}

/// Converts `listed`, which are the notes of `track`, and keeps their order.
pub fn convert(
    track: &MusicTrack,
    map: Option<&SourceMap>,
    listed: &[ListedNote],
    clock: &Clock,
    losses: &mut Vec<MidiLoss>,
) -> Vec<MidiNote> {
    let mut notes = sounding_notes(track, map, listed, losses);
    let steadied = steady_overlapping_drums(&mut notes);
    loss::report(losses, MidiLoss::DrumRamps, steadied);
    // All the notes of a stream have the same ranges, so that a synth which ignores registered
    // parameters can be set up by hand.
    let mut ranges = vec![Controls::DEFAULT; track.streams()];
    for note in &notes {
        let ranges = &mut ranges[usize::from(note.listed.stored.stream)];
        for point in &note.points {
            let bend = point.pitch.abs().ceil().min(MAX_DATA) as i16;
            let vibrato = (128.0 * point.vibrato.min(MAX_DATA)).ceil() as i16;
            ranges[Control::BendRange] = ranges[Control::BendRange].max(bend);
            ranges[Control::VibratoRange] = ranges[Control::VibratoRange].max(vibrato);
        }
    }

    let mut staircases = Staircases::new(clock);
    let converted = notes.iter_mut().map(|note| {
        let peak_volume = note.normalize_volume();
        let ListedNote { stored, .. } = note.listed;
        let at = (note.listed.beat * f64::from(track.ticks_per_quarter())).round() as u64;
        let start = clock.file_ticks(at);
        let end = (clock.file_ticks(at + u64::from(stored.length.0))).max(start + 1);
        let mut controls = ranges[usize::from(stored.stream)];
        let changes = staircases.follow(&note.points, note.listed.time, start..end, &mut controls);
        MidiNote {
            stream: stored.stream,
            program: note.program,
            key: note.key,
            // A note-on with a velocity of zero means note-off.
            velocity: (MAX_DATA * peak_volume).round().max(1.0) as u8,
            start,
            end,
            release_end: clock
                .file_ticks_at(note.listed.time + note.listed.seconds + RELEASE_SECONDS),
            controls,
            changes,
        }
    });
    let converted = converted.collect();
    loss::report(losses, MidiLoss::CoarseRamps, staircases.coarse_notes());
    converted
}

fn sounding_notes<'a>(
    track: &MusicTrack,
    map: Option<&SourceMap>,
    listed: &'a [ListedNote],
    losses: &mut Vec<MidiLoss>,
) -> Vec<SoundingNote<'a>> {
    let mut sounds = HashMap::new();
    let mut out_of_range = 0;
    let notes = listed.iter().map(|listed| {
        let note = &listed.stored;
        let source = listed.origin.map(|origin| origin.sound);
        let sound = *sounds.entry((note.instrument, source)).or_insert_with(|| {
            let source = map.zip(source).map(|(map, index)| &map.sounds[index]);
            MidiSound::of(track, note, source)
        });
        let signed = |param| f64::from(track.param(note, param) as i16);
        let (program, key, pitch_of_key) = match sound {
            MidiSound::Kit => (None, note.pitch.midi(), listed.pitch),
            MidiSound::Drum(key) => (None, key, listed.pitch),
            MidiSound::Program(program, tuning) => {
                let nominal = listed.nominal_pitch();
                let untransposed =
                    (tuning.fixed_pitch).map_or(nominal, |fixed| fixed + nominal - listed.pitch);
                let sounding = untransposed + tuning.transposition;
                let pitch = sounding.clamp(0.0, MAX_DATA + 1.0);
                out_of_range += usize::from(pitch != sounding);
                // The nearest key, or the lower of two. A pitch bend gives the remainder.
                let key = (pitch - 0.5).ceil().clamp(0.0, MAX_DATA);
                (Some(program), key as u8, nominal - (pitch - key))
            }
        };
        let mut points = listed.ramps.clone();
        if points.is_empty() {
            points.push(listed.steady_point());
        }
        for point in &mut points {
            point.pitch -= pitch_of_key;
            point.pan = (point.pan + signed(Param::Pan) / 16.0).clamp(-1.0, 1.0);
        }
        SoundingNote {
            listed,
            program,
            key,
            points,
        }
    });
    let notes = notes.collect();
    loss::report(losses, MidiLoss::PitchOutOfRange, out_of_range);
    notes
}

/// Gives each drum that is held with another one volume, pan and vibrato, because all drums share a
/// channel. Bends stay, since a whole kit is usually bent alike. Returns how many drums lost a ramp.
fn steady_overlapping_drums(notes: &mut [SoundingNote]) -> usize {
    let mut drums = (notes.iter_mut())
        .filter(|note| note.program.is_none())
        .peekable();
    let mut changed = 0;
    let mut held_until = 0.0_f64;
    while let Some(drum) = drums.next() {
        let start = drum.listed.beat;
        // The margin keeps rounding from making a drum overlap the one that follows it directly.
        let end = start + drum.listed.beats - 1e-9;
        let overlaps =
            start < held_until || drums.peek().is_some_and(|next| next.listed.beat < end);
        held_until = held_until.max(end);
        if overlaps {
            let (volume, pan) = (drum.listed.volume, drum.points[0].pan);
            let steady = (drum.points.iter()).map(|point| ListedPoint {
                volume,
                pan,
                vibrato: 0.0,
                ..*point
            });
            let steady: Vec<_> = steady.collect();
            changed += usize::from(steady != drum.points);
            drum.points = steady;
        }
    }
    changed
}
