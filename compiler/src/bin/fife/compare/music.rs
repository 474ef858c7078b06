//! A tune as the bars and notes that are compared and drawn.

use std::ops::Range;

use fife::SourceMap;
use fife::export::{self, ListedBar, ListedNote, Summary};
use fife_player::Entry;

use super::instruments::{self, Timbre};
use super::words;
use crate::input::Playable;

/// A time in quarter notes that can be compared and hashed, whatever a blob's tick.
pub fn exact(beats: f64) -> i64 {
    (beats * 60_480.0).round() as i64
}

pub struct Music<'a> {
    pub map: Option<&'a SourceMap>,
    pub summary: Summary,
    /// What to call each stream.
    pub voices: Vec<String>,
    pub notes: Vec<ListedNote>,
    /// One for each note.
    pub timbres: Vec<Timbre>,
    pub bars: Vec<Bar>,
    pub opening_tempo: f64,
}

pub struct Bar {
    pub listed: ListedBar,
    pub beats: f64,
    /// In [`Music::notes`].
    pub notes: Range<usize>,
    /// Changes of tempo, cues and the loop, each with how far into the bar it comes.
    pub marks: Vec<(i64, Mark)>,
}

#[derive(Clone, PartialEq)]
pub enum Mark {
    Tempo(f64),
    Other(String),
}

impl<'a> Music<'a> {
    pub fn of(tune: Playable<'a>) -> Self {
        let (map, track) = (tune.tune.source_map(), tune.blob.track());
        let (summary, notes, listed) = (
            Summary::new(tune.blob, map),
            export::notes(tune.blob, map),
            export::bars(tune.blob, map),
        );
        let ends = listed
            .iter()
            .skip(1)
            .map(|bar| bar.beat)
            .chain([summary.beats]);
        let before = |beat| notes.partition_point(|note| note.beat < beat);
        let bars = listed.iter().zip(ends).map(|(&listed, end)| Bar {
            listed,
            beats: end - listed.beat,
            notes: before(listed.beat)..before(end),
            marks: Vec::new(),
        });
        let (mut bars, mut tempo, mut opening_tempo) = (bars.collect::<Vec<_>>(), None, 0.0);
        let marks = track.score().filter_map(|(at, entry)| match entry {
            Entry::Tempo(new) => {
                let new = f64::from(new.numerator()) / f64::from(new.denominator().max(1));
                if at.0 == 0 {
                    opening_tempo = new;
                }
                (tempo.replace(new) != Some(new) && at.0 > 0).then_some((at, Mark::Tempo(new)))
            }
            Entry::LoopStart => Some((at, Mark::Other("the start of the loop".into()))),
            Entry::Cue(name) => Some((at, Mark::Other(format!("the cue `{name}`")))),
            _ => None,
        });
        for (at, mark) in marks.chain(
            track
                .loop_end()
                .map(|at| (at, Mark::Other("the end of the loop".into()))),
        ) {
            let beat = f64::from(at.0) / f64::from(track.ticks_per_quarter());
            let index = bars.partition_point(|bar| bar.listed.beat <= beat).max(1) - 1;
            let bar = &mut bars[index];
            bar.marks.push((exact(beat - bar.listed.beat), mark));
        }
        Self {
            voices: words::voices(&summary, map),
            timbres: instruments::timbres(&track, &notes),
            map,
            summary,
            notes,
            bars,
            opening_tempo,
        }
    }

    /// Whatever the bar lines, and whichever voice has which note.
    pub fn sounds_like(&self, other: &Self) -> bool {
        let notes = |music: &Self| {
            let all = music
                .notes
                .iter()
                .zip(&music.timbres)
                .map(|(note, timbre)| {
                    let it = note.stored;
                    (
                        exact(note.beat),
                        it.pitch,
                        exact(note.beats),
                        it.volume,
                        it.articulation,
                        it.pan,
                        *timbre,
                    )
                });
            let mut all: Vec<_> = all.collect();
            all.sort_unstable();
            all
        };
        let marks = |music: &Self| -> Vec<_> {
            let of_bar = |bar: &Bar| {
                bar.marks
                    .iter()
                    .map(|(at, mark)| (exact(bar.listed.beat) + at, mark.clone()))
                    .collect::<Vec<_>>()
            };
            music.bars.iter().flat_map(of_bar).collect()
        };
        (self.opening_tempo, exact(self.summary.beats))
            == (other.opening_tempo, exact(other.summary.beats))
            && marks(self) == marks(other)
            && notes(self) == notes(other)
    }

    /// The places of one stream's notes in a bar.
    pub fn notes_in(&self, bar: usize, stream: usize) -> impl Iterator<Item = usize> {
        self.bars[bar]
            .notes
            .clone()
            .filter(move |&index| usize::from(self.notes[index].stored.stream) == stream)
    }

    /// How far into `bar` a note starts, its pitch and its length.
    pub fn shape(&self, bar: usize, note: usize) -> (i64, u16, i64) {
        let note = &self.notes[note];
        (
            exact(note.beat - self.bars[bar].listed.beat),
            note.stored.pitch.fine(),
            exact(note.beats),
        )
    }
}
