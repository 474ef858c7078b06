//! One version of a tune, decoded into the bars and notes that are compared.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use fife_player::format::instrument::{GROUP, KIT, Param, PcmWave};
use fife_player::format::wavetable::FALLBACK_GROUPS;
use fife_player::{Entry, MusicTrack, Note, Pitch};

use super::change::{Marker, Number, TimeSignature};
use super::voices::{self, Voice};
use crate::blob::analysis::quarters;
use crate::blob::{Blob, SourceMap};
use crate::export::{self, ListedBar, ListedNote, Summary};

/// 2⁶ × 3³ × 5 × 7, so that the usual note values and tuplets fall exactly on the grid.
const GRID_STEPS_PER_QUARTER: f64 = 60_480.0;

/// A time in quarter notes as a whole number of grid steps. Unlike ticks, these are the same in
/// every blob, and unlike floats they can be hashed.
pub fn quantize(quarters: f64) -> i64 {
    (quarters * GRID_STEPS_PER_QUARTER).round() as i64
}

/// The pitch that `note` is compared and named by.
pub fn nominal_pitch(note: &ListedNote) -> Pitch {
    Pitch::from_fine((256.0 * note.nominal_pitch()).round() as u16)
}

/// A tune that is ready to compare.
pub struct DiffInput<'a> {
    pub track: MusicTrack<'a>,
    pub map: Option<&'a SourceMap>,
    pub summary: Summary,
    /// One for each stream.
    pub voices: Vec<Voice>,
    pub notes: Vec<ListedNote>,
    /// One for each note.
    pub patches: Vec<PatchFingerprint>,
    /// In playing order. There is at least one.
    pub bars: Vec<Bar>,
    /// In quarter notes a minute.
    pub opening_tempo: f64,
    /// How often each cue, part and loop point occurs.
    pub marker_counts: HashMap<Marker, usize>,
}

/// One played bar.
pub struct Bar {
    pub listed: ListedBar,
    /// The length, in quarter notes.
    pub beats: f64,
    /// The meter at the start of the bar.
    pub meter: TimeSignature,
    /// The notes that start in the bar, as indices into [`DiffInput::notes`].
    pub notes: Range<usize>,
    pub markers: Vec<PlacedMarker>,
}

#[derive(PartialEq)]
pub struct PlacedMarker {
    /// From the start of the bar, in grid steps.
    pub offset: i64,
    pub marker: Marker,
}

/// Identifies the synth settings that a note is played with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PatchFingerprint {
    /// A hash of the sample's data and of every parameter but the attenuation.
    pub hash: u64,
    /// Kept apart because it includes the track's gain, which any edit of the loudest passage changes.
    pub attenuation: u16,
    /// A hash of a wavetable's whole record, with the core sound that stands in for it. Kept apart
    /// because the tables depend on the range of the notes.
    pub wavetable: Option<u64>,
}

/// What identifies a note within its bar and voice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NoteKey {
    /// From the start of the bar, in grid steps.
    pub onset: i64,
    /// In 1/256 semitones.
    pub pitch: u16,
    /// In grid steps.
    pub length: i64,
}

/// One played bar, with its tune.
#[derive(Clone, Copy)]
pub struct BarRef<'a> {
    pub tune: &'a DiffInput<'a>,
    pub bar: &'a Bar,
}

impl<'a> DiffInput<'a> {
    pub fn new(blob: &'a Blob, map: Option<&'a SourceMap>) -> Self {
        let track = blob.track();
        let summary = Summary::new(blob, map);
        let notes = export::notes(blob, map);
        let listed = export::bars(blob, map);
        let ends = listed
            .iter()
            .skip(1)
            .map(|bar| bar.beat)
            .chain([summary.beats]);
        let first_note_from = |beat| notes.partition_point(|note| note.beat < beat);
        let meters = meters(&track);
        let meter_at = |beat| meters[meters.partition_point(|&(at, _)| at <= beat).max(1) - 1].1;
        let bars = listed.iter().zip(ends).map(|(&listed, end)| Bar {
            listed,
            meter: meter_at(listed.beat),
            beats: end - listed.beat,
            notes: first_note_from(listed.beat)..first_note_from(end),
            markers: Vec::new(),
        });
        let mut input = Self {
            track,
            map,
            bars: bars.collect(),
            voices: voices::list(&summary, map, &notes),
            patches: fingerprints(&track, &notes),
            summary,
            notes,
            opening_tempo: 0.0,
            marker_counts: HashMap::new(),
        };
        input.read_markers(&track);
        input
    }

    /// Sets the opening tempo, and gives each bar its changes of tempo, cues, parts and loop points.
    fn read_markers(&mut self, track: &MusicTrack) {
        let mut previous_tempo = None;
        let markers = track.score().filter_map(|(at, entry)| match entry {
            Entry::Tempo(tempo) => {
                let tempo = f64::from(tempo.numerator()) / f64::from(tempo.denominator().max(1));
                if at.0 == 0 {
                    self.opening_tempo = tempo;
                }
                let is_change = previous_tempo.replace(tempo) != Some(tempo) && at.0 > 0;
                is_change.then_some((at, Marker::Tempo(Number(tempo))))
            }
            Entry::LoopStart => Some((at, Marker::LoopStart)),
            Entry::Cue(name) => Some((at, Marker::Cue(name.to_owned()))),
            Entry::Part(label) => Some((at, Marker::Part(label))),
            _ => None,
        });
        for (at, marker) in markers.chain(track.loop_end().map(|at| (at, Marker::LoopEnd))) {
            let beat = f64::from(at.0) / f64::from(track.ticks_per_quarter());
            let index = self
                .bars
                .partition_point(|bar| bar.listed.beat <= beat)
                .max(1)
                - 1;
            let bar = &mut self.bars[index];
            let offset = quantize(beat - bar.listed.beat);
            if !matches!(marker, Marker::Tempo(_)) {
                *self.marker_counts.entry(marker.clone()).or_default() += 1;
            }
            bar.markers.push(PlacedMarker { offset, marker });
        }
    }

    pub fn bar(&self, index: usize) -> BarRef<'_> {
        BarRef {
            tune: self,
            bar: &self.bars[index],
        }
    }

    /// The stream of the note at this index.
    pub fn stream_of(&self, note: usize) -> usize {
        usize::from(self.notes[note].stored.stream)
    }

    /// The indices of all the notes of one stream.
    pub fn notes_of(&self, stream: usize) -> impl Iterator<Item = usize> {
        (0..self.notes.len()).filter(move |&note| self.stream_of(note) == stream)
    }
}

impl BarRef<'_> {
    /// The indices of one stream's notes in the bar.
    pub fn notes_of(self, stream: usize) -> impl Iterator<Item = usize> {
        self.bar
            .notes
            .clone()
            .filter(move |&note| self.tune.stream_of(note) == stream)
    }

    pub fn note_key(self, note: usize) -> NoteKey {
        let note = &self.tune.notes[note];
        NoteKey {
            onset: quantize(note.beat - self.bar.listed.beat),
            pitch: nominal_pitch(note).fine(),
            length: quantize(note.beats),
        }
    }
}

/// Each meter with its start in quarter notes. There is one at the start of the track.
fn meters(track: &MusicTrack) -> Vec<(f64, TimeSignature)> {
    let meters = track.score().filter_map(|(at, entry)| {
        let Entry::Meter(meter) = entry else {
            return None;
        };
        let signature = TimeSignature {
            beats: meter.beats,
            beat: Number(quarters(track, meter.beat)),
        };
        Some((quarters(track, at), signature))
    });
    meters.collect()
}

/// A fingerprint for each note. The key matters as well as the instrument, since it selects a kit's drum.
fn fingerprints(track: &MusicTrack, notes: &[ListedNote]) -> Vec<PatchFingerprint> {
    let mut cache = HashMap::new();
    let cached = |ListedNote { stored: note, .. }: &ListedNote| {
        *cache
            .entry((note.instrument, note.pitch.midi()))
            .or_insert_with(|| fingerprint(track, note))
    };
    notes.iter().map(cached).collect()
}

fn fingerprint(track: &MusicTrack, note: &Note) -> PatchFingerprint {
    let value = |param| track.param(note, param);
    let mut hasher = DefaultHasher::new();
    for &param in Param::ALL.iter() {
        // A sample's number differs between blobs, so its data is hashed instead.
        if !matches!(param, Param::Attenuation | Param::Sample) {
            value(param).hash(&mut hasher);
        }
    }
    if value(Param::Wave) == PcmWave::Sample as u16 {
        track.record(value(Param::Sample) as u8).hash(&mut hasher);
    }
    let mut attenuation = value(Param::Attenuation);
    let wavetable_record =
        instrument_record(track, note).filter(|_| value(Param::Wave) == PcmWave::Wavetable as u16);
    // A wavetable's own attenuation includes the scale of its tables, which depends on the range of
    // the notes. The core sound beside it has the level alone.
    if let Some(mut core) = wavetable_record.and_then(core_sound) {
        attenuation = std::mem::take(&mut core[Param::Attenuation as usize]);
        core.hash(&mut hasher);
    }
    PatchFingerprint {
        hash: hasher.finish(),
        attenuation,
        wavetable: wavetable_record.map(|record| {
            let mut hasher = DefaultHasher::new();
            record.hash(&mut hasher);
            hasher.finish()
        }),
    }
}

/// The parameters at the start of a wavetable's record.
fn core_sound(mut record: &[u8]) -> Option<[u16; FALLBACK_GROUPS * GROUP]> {
    let mut values = [0; _];
    for group in values.chunks_mut(GROUP) {
        let mask = *record.split_off_first()?;
        for (_, value) in (0..).zip(group).filter(|(bit, _)| mask & 1u8 << bit != 0) {
            (*value, record) = postcard::take_from_bytes(record).ok()?;
        }
    }
    Some(values)
}

/// The record of the instrument that plays `note`. For a kit, that is the record of its drum.
fn instrument_record<'a>(track: &MusicTrack<'a>, note: &Note) -> Option<&'a [u8]> {
    match track.record(note.instrument) {
        [KIT, pairs @ ..] => (pairs.as_chunks().0.iter())
            .find(|[key, _]| *key == note.pitch.midi())
            .map(|&[_, drum]| track.record(drum)),
        record => Some(record),
    }
}
