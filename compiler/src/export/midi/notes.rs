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
    peak_volume: f64,
    /// The note's ramps, or one point if it is steady. A pitch is counted from `key`, and a volume
    /// is a fraction of `peak_volume`.
    points: Vec<ListedPoint>,
}

/// Converts `listed`, which are the notes of `track`, and keeps their order.
pub fn convert(
    track: &MusicTrack,
    map: Option<&SourceMap>,
    listed: &[ListedNote],
    clock: &Clock,
    losses: &mut Vec<MidiLoss>,
) -> Vec<MidiNote> {
    let notes = sounding_notes(track, map, listed, losses);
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
    let converted = notes.iter().map(|note| {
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
            velocity: (MAX_DATA * note.peak_volume).round().max(1.0) as u8,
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
    let mut drums_with_ramps = 0;
    let mut out_of_range = 0;
    let notes = listed.iter().map(|listed| {
        let note = &listed.stored;
        let source = listed.origin.map(|origin| origin.sound);
        let sound = *sounds.entry((note.instrument, source)).or_insert_with(|| {
            let source = map.zip(source).map(|(map, index)| &map.sounds[index]);
            MidiSound::of(track, note, source)
        });
        let signed = |param| f64::from(track.param(note, param) as i16);
        let mut points = vec![listed.steady_point()];
        let (program, key, pitch_of_key) = match sound {
            MidiSound::Kit => (None, note.pitch.midi(), listed.pitch),
            MidiSound::Drum(key) => (None, key, listed.pitch),
            MidiSound::Program(program) => {
                let untransposed = match track.param(note, Param::FixedPitch) {
                    0 => listed.pitch,
                    fixed => f64::from(fixed) / 256.0,
                };
                let sounding = untransposed + signed(Param::Transpose) / 256.0;
                let pitch = sounding.clamp(0.0, MAX_DATA + 1.0);
                out_of_range += usize::from(pitch != sounding);
                // The nearest key, or the lower of two. A pitch bend gives the remainder.
                let key = (pitch - 0.5).ceil().clamp(0.0, MAX_DATA);
                if !listed.ramps.is_empty() {
                    points.clone_from(&listed.ramps);
                }
                (Some(program), key as u8, listed.pitch - (pitch - key))
            }
        };
        drums_with_ramps += usize::from(program.is_none() && !listed.ramps.is_empty());
        let peak_volume = points.iter().map(|point| point.volume).fold(0.0, f64::max);
        for point in &mut points {
            point.pitch -= pitch_of_key;
            point.pan = (point.pan + signed(Param::Pan) / 16.0).clamp(-1.0, 1.0);
            point.volume = if peak_volume > 0.0 {
                point.volume / peak_volume
            } else {
                1.0
            };
        }
        SoundingNote {
            listed,
            program,
            key,
            peak_volume,
            points,
        }
    });
    let notes = notes.collect();
    loss::report(losses, MidiLoss::DrumRamps, drums_with_ramps);
    loss::report(losses, MidiLoss::PitchOutOfRange, out_of_range);
    notes
}
