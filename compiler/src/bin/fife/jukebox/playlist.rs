//! The tunes to play, apart from the files that they came from.

use std::sync::Arc;

use fife::Blob;
use fife::codes;
use fife::export::{self, ListedBar, Summary};

use crate::input::{Batch, title};
use crate::report::{Problem, Stop};

pub struct Song {
    pub title: String,
    pub blob: Blob,
    pub seconds: f64,
    pub beats: f64,
    pub voices: Vec<String>,
    pub bars: Vec<ListedBar>,
}

/// Each tune's title, and its song unless it has an error.
#[derive(Default)]
pub struct Playlist(Vec<(String, Option<Arc<Song>>)>);

impl Playlist {
    pub fn of(batch: &Batch) -> Self {
        let tunes = batch
            .inputs
            .iter()
            .flat_map(|input| &input.compilation.tunes);
        let entries = tunes.map(|tune| {
            let song = tune.blob().map(|blob| {
                let Summary {
                    seconds,
                    beats,
                    streams,
                    ..
                } = Summary::new(blob, tune.source_map());
                let bars = export::bars(blob, tune.source_map());
                Arc::new(Song {
                    title: title(tune).into(),
                    blob: blob.clone(),
                    seconds,
                    beats,
                    voices: streams,
                    bars,
                })
            });
            (title(tune).to_owned(), song)
        });
        Self(entries.collect())
    }

    pub fn is_silent(&self) -> bool {
        self.next_from(0).is_none()
    }

    pub fn next_from(&self, index: usize) -> Option<(usize, Arc<Song>)> {
        self.0
            .iter()
            .enumerate()
            .skip(index)
            .find_map(|(index, (_, song))| Some((index, song.clone()?)))
    }

    /// Where the tune at `index` of an earlier list is now: under its title, or else at its place.
    pub fn place_of(&self, earlier: &Self, index: usize) -> usize {
        let is_it = |&place: &usize| {
            earlier
                .0
                .get(index)
                .is_some_and(|(title, _)| *title == self.0[place].0)
        };
        let nearest = (0..self.0.len())
            .filter(is_it)
            .min_by_key(|place| place.abs_diff(index));
        nearest.unwrap_or(index.min(self.0.len().saturating_sub(1)))
    }

    pub fn check_has_bar(&self, number: u32) -> Result<(), Stop> {
        let mut songs = self.0.iter().filter_map(|(_, song)| song.as_ref());
        let Some(song) = songs.find(|song| song.bars.iter().all(|it| it.bar < number)) else {
            return Ok(());
        };
        let last = song.bars.iter().map(|it| it.bar).max().unwrap_or(0);
        Err(Problem::error(
            codes::NO_SUCH_BAR,
            format!("`{}` has no bar {number}", song.title),
        )
        .with_hint(format!("its last is bar {last}"))
        .into())
    }
}
