//! Lists the notes in a blob.

use super::bars::bars;
use crate::blob::analysis::{TempoMap, quarters};
use crate::blob::source_map::stream_name;
use crate::blob::{Blob, NoteOrigin, SourceMap};
use fife_player::format::instrument::KIT;
use fife_player::{Entry, Note, Pan, RampPoint, Ramps, Ticks};
use serde::Serialize;

const FINE_STEPS_PER_SEMITONE: f64 = 256.0;
const FULL_VOLUME: f64 = 127.0;

/// One note as it is played. It serialises as `fife notes --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ListedNote {
    /// The voice's id in the source. Without a source map, its number from 1.
    pub voice: String,
    /// The bar's number as written, or without a source map as played. A pickup is bar 0.
    pub bar: u32,
    /// The start, in quarter notes.
    pub beat: f64,
    /// The length, in quarter notes.
    pub beats: f64,
    /// The start, in seconds.
    pub time: f64,
    /// The sounding MIDI number, with a fraction for a microtone.
    pub pitch: f64,
    /// The volume, from 0 to 1.
    pub volume: f64,
    /// How the note changes while it sounds: straight lines between these points, the first of which
    /// is at its start. It is empty, and left out of the JSON, for a steady note.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ramps: Vec<ListedPoint>,
    /// The length, in seconds.
    #[serde(rename = "duration")]
    pub seconds: f64,
    /// Whether it is a drum of a kit, whose `pitch` is then its General MIDI key.
    #[serde(rename = "drum")]
    pub is_drum: bool,
    /// The note as the player has it.
    #[serde(skip)]
    pub stored: Note,
    /// Where it was written, if there is a source map.
    #[serde(skip)]
    pub origin: Option<NoteOrigin>,
}

/// What a note sounds like at one moment of its [ramps](ListedNote::ramps).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ListedPoint {
    /// The seconds since the start of the note.
    pub after: f64,
    /// The sounding MIDI number.
    pub pitch: f64,
    /// The volume, from 0 to 1.
    pub volume: f64,
    /// The pan, from -1 at the left to 1 at the right, before the instrument's own.
    pub pan: f64,
    /// The depth of the vibrato that is added to the instrument's, in semitones each way.
    pub vibrato: f64,
}

impl ListedPoint {
    fn new(note: &Note, point: RampPoint) -> Self {
        Self {
            after: f64::from(point.millis) / 1000.0,
            pitch: f64::from(i32::from(note.pitch.fine()) + point.pitch) / FINE_STEPS_PER_SEMITONE,
            volume: (f64::from(note.volume) / FULL_VOLUME * f64::from(point.level) / 256.0)
                .clamp(0.0, 1.0),
            pan: f64::from(Pan::from_sixteenths(note.pan.sixteenths() + point.pan).sixteenths())
                / 16.0,
            vibrato: f64::from(point.vibrato) / FINE_STEPS_PER_SEMITONE,
        }
    }
}

impl ListedNote {
    /// The values that the note has without its ramps.
    pub(crate) fn steady_point(&self) -> ListedPoint {
        ListedPoint {
            after: 0.0,
            pitch: self.pitch,
            volume: self.volume,
            pan: f64::from(self.stored.pan.sixteenths()) / 16.0,
            vibrato: 0.0,
        }
    }

    /// The pitch that a musician would name the note by.
    ///
    /// A note under a moving pitch wheel is stored at the middle of its bend, which suits a player
    /// without ramps. If the note only passes through that pitch, this is the one that it starts at.
    pub(crate) fn nominal_pitch(&self) -> f64 {
        /// How far the encoder lets a ramp stray.
        const TOLERANCE_SEMITONES: f64 = 0.05;
        let [first, .., last] = &self.ramps[..] else {
            return self.pitch;
        };
        let is_at_pitch =
            |point: &ListedPoint| (point.pitch - self.pitch).abs() <= TOLERANCE_SEMITONES;
        let rests_there = is_at_pitch(first)
            || is_at_pitch(last)
            || (self.ramps.windows(2)).any(|pair| pair.iter().all(is_at_pitch));
        let passes_through = (self.ramps.iter())
            .any(|point| (point.pitch < self.pitch) != (first.pitch < self.pitch));
        if rests_there || !passes_through {
            self.pitch
        } else if (first.pitch - first.pitch.round()).abs() <= TOLERANCE_SEMITONES {
            first.pitch.round()
        } else {
            first.pitch
        }
    }

    /// The greatest volume that the note reaches.
    pub(crate) fn peak_volume(&self) -> f64 {
        let volumes = self.ramps.iter().map(|point| point.volume);
        volumes.reduce(f64::max).unwrap_or(self.volume)
    }
}

/// The notes of `blob`, once through and in time order, with repeats played out and ties joined.
pub fn notes(blob: &Blob, map: Option<&SourceMap>) -> Vec<ListedNote> {
    let track = blob.track();
    let tempos = TempoMap::new(&track);
    let bars = bars(blob, map);
    let mut origins: Vec<_> = map
        .iter()
        .flat_map(|map| &map.voices)
        .map(|voice| voice.notes.iter())
        .collect();
    let mut next_ramps = None;
    let listed = track.score().filter_map(|(at, entry)| {
        let note = match entry {
            Entry::Note(note) => note,
            Entry::Ramps(ramps) => {
                next_ramps = Some(ramps);
                return None;
            }
            _ => return None,
        };
        let points = next_ramps.take().into_iter().flat_map(Ramps::points);
        let stream = usize::from(note.stream);
        let beat = quarters(&track, at);
        Some(ListedNote {
            voice: stream_name(map, stream),
            bar: bars[bars.partition_point(|bar| bar.beat <= beat).max(1) - 1].bar,
            beat,
            beats: quarters(&track, note.length),
            time: tempos.seconds(at),
            pitch: f64::from(note.pitch.fine()) / FINE_STEPS_PER_SEMITONE,
            volume: f64::from(note.volume) / FULL_VOLUME,
            seconds: tempos.seconds(Ticks(at.0.saturating_add(note.length.0))) - tempos.seconds(at),
            ramps: points.map(|point| ListedPoint::new(&note, point)).collect(),
            is_drum: track.record(note.instrument).first() == Some(&KIT),
            stored: note,
            origin: origins.get_mut(stream).and_then(Iterator::next).copied(),
        })
    });
    listed.collect()
}
