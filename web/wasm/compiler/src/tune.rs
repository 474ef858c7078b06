//! A tune as `src/types.ts` describes it.

use std::collections::{BTreeMap, BTreeSet};

use fife::export::{self, Summary};
use fife::{Blob, Heading, Preset, SourceMap, Tune};
use fife_player::{Entry, Ticks};
use serde::Serialize;

use crate::input::{Compiled, Diagnostics};
use crate::text_index::{IndexedSource, TextRange};

#[derive(Default, Serialize)]
pub struct HeadingJson<'a> {
    index: usize,
    number: Option<u32>,
    title: &'a str,
    #[serde(flatten)]
    range: TextRange,
}

#[derive(Default, Serialize)]
pub struct TuneJson<'a> {
    #[serde(flatten)]
    heading: HeadingJson<'a>,
    diagnostics: Diagnostics,
    #[serde(flatten)]
    music: Option<Music<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Music<'a> {
    seconds: f64,
    beats: f64,
    r#loop: Option<std::ops::Range<f64>>,
    layers: Vec<Layer<'a>>,
    voices: usize,
    features: Vec<&'static str>,
    optional_features: Vec<&'static str>,
    notes: Vec<Note>,
    bars: Vec<Bar>,
}

#[derive(Serialize)]
struct Layer<'a> {
    id: String,
    name: Option<&'a str>,
    instruments: Vec<Instrument<'a>>,
}

#[derive(Serialize)]
struct Instrument<'a> {
    name: &'a str,
    settings: BTreeMap<&'a str, &'a str>,
}

#[derive(Serialize)]
pub struct PresetJson<'a> {
    #[serde(flatten)]
    instrument: Instrument<'a>,
    family: Option<&'a str>,
    features: &'a [&'a str],
}

#[derive(Serialize)]
struct Note {
    layer: u8,
    bar: u32,
    beat: f64,
    beats: f64,
    time: f64,
    duration: f64,
    pitch: f64,
    volume: f64,
    drum: bool,
    #[serde(flatten)]
    range: TextRange,
}

#[derive(Serialize)]
struct Bar {
    bar: u32,
    pass: u32,
    beat: f64,
    time: f64,
}

impl<'a> HeadingJson<'a> {
    pub fn new(heading: &'a Heading, text: &IndexedSource) -> Self {
        Self {
            index: heading.index,
            number: heading.number,
            title: &heading.title,
            range: text.range(heading.span),
        }
    }
}

impl<'a> TuneJson<'a> {
    pub fn new(tune: &'a Tune, compiled: &'a Compiled, list_notes: bool) -> Self {
        let music = tune.blob().map(|blob| {
            let mut music = Music::new(blob, tune.source_map());
            if list_notes {
                music.list_notes(blob, tune.source_map(), &compiled.text);
            }
            music
        });
        Self {
            heading: HeadingJson::new(tune.heading(), &compiled.text),
            diagnostics: compiled.diagnostics_with(tune.diagnostics()),
            music,
        }
    }

    /// Stands for a file in which no tune could be read.
    pub fn failed(diagnostics: Diagnostics) -> Self {
        Self {
            diagnostics,
            ..Self::default()
        }
    }
}

impl<'a> Music<'a> {
    fn new(blob: &Blob, map: Option<&'a SourceMap>) -> Self {
        let summary = Summary::new(blob, map);
        let track = blob.track();
        let beats = |at: Ticks| f64::from(at.0) / f64::from(track.ticks_per_quarter());
        let marked_loop = track.loop_end().map(|end| {
            let start = track.score().find(|(_, entry)| *entry == Entry::LoopStart);
            start.map_or(0.0, |(at, _)| beats(at))..beats(end)
        });
        let layers = summary.streams.into_iter().enumerate();
        Self {
            seconds: summary.seconds,
            beats: summary.beats,
            r#loop: marked_loop,
            layers: layers
                .map(|(index, id)| Layer::new(id, index, map))
                .collect(),
            voices: summary.polyphony.max(track.streams()),
            features: summary.features,
            optional_features: summary.optional_features,
            notes: Vec::new(),
            bars: Vec::new(),
        }
    }

    fn list_notes(&mut self, blob: &Blob, map: Option<&SourceMap>, text: &IndexedSource) {
        let notes = export::notes(blob, map).into_iter().map(|note| Note {
            layer: note.stored.stream,
            bar: note.bar,
            beat: note.beat,
            beats: note.beats,
            time: note.time,
            duration: note.seconds,
            pitch: note.pitch,
            volume: note.volume,
            drum: note.is_drum,
            range: (note.origin).map_or_else(TextRange::default, |origin| text.range(origin.span)),
        });
        self.notes = notes.collect();
        let bars = export::bars(blob, map).into_iter().map(|bar| Bar {
            bar: bar.bar,
            pass: bar.pass,
            beat: bar.beat,
            time: bar.time,
        });
        self.bars = bars.collect();
    }
}

impl<'a> Layer<'a> {
    fn new(id: String, index: usize, map: Option<&'a SourceMap>) -> Self {
        let mut layer = Self {
            id,
            name: None,
            instruments: Vec::new(),
        };
        if let Some(map) = map
            && let Some(voice) = map.voices.get(index)
        {
            let mut seen = BTreeSet::new();
            let sounds = (voice.notes.iter())
                .filter(|note| seen.insert(note.sound))
                .map(|note| &map.sounds[note.sound]);
            layer.name = voice.name.as_deref();
            layer.instruments = sounds
                .map(|it| Instrument::new(&it.name, &it.settings))
                .collect();
        }
        layer
    }
}

impl<'a> Instrument<'a> {
    fn new(name: &'a str, settings: &'a [(&'static str, String)]) -> Self {
        let settings = settings.iter().map(|(name, value)| (*name, value.as_str()));
        Self {
            name,
            settings: settings.collect(),
        }
    }
}

impl<'a> PresetJson<'a> {
    pub fn new(preset: &'a Preset) -> Self {
        Self {
            instrument: Instrument::new(&preset.name, &preset.settings),
            family: preset.family,
            features: &preset.features,
        }
    }
}
