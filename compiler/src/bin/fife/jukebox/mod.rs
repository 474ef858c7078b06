//! Plays a list of tunes, obeys keys, and takes up new versions as they are saved.

mod deck;
mod playlist;
mod screen;
mod watcher;

use std::time::{Duration, Instant};

use fife::export::AudioFormat;
use fife::text::{format_duration, sanitize};

use crate::speaker::Performer;
use deck::Deck;
pub use deck::{Manner, Pace};
pub use playlist::Playlist;
use screen::{Key, Screen};
pub use watcher::Watcher;

const BLOCK_FRAMES: usize = 1024;
/// How far ahead of the clock the sound may be made, and how much faster a device's own clock may run.
const LEAD: Duration = Duration::from_millis(300);
const DRIFT: f64 = 1.01;

pub struct Jukebox {
    playlist: Playlist,
    manner: Manner,
    watcher: Option<Watcher>,
    screen: Screen,
    format: Option<AudioFormat>,
    /// In the playlist.
    index: usize,
    /// None once the list has ended.
    deck: Option<Deck>,
    is_paused: bool,
    /// A bit for each stream.
    muted: u64,
    /// When the samples so far will all have been heard.
    heard_by: Instant,
    has_announced: bool,
}

impl Jukebox {
    pub fn new(playlist: Playlist, manner: Manner, watcher: Option<Watcher>) -> Self {
        Self {
            playlist,
            manner,
            watcher,
            screen: Screen::open(),
            format: None,
            index: 0,
            deck: None,
            is_paused: false,
            muted: 0,
            heard_by: Instant::now(),
            has_announced: false,
        }
    }

    /// Puts on the first tune from `index` on that has compiled.
    fn put_on(&mut self, index: usize, announces: bool) {
        let next = self.playlist.next_from(index).zip(self.format);
        self.deck = next.map(|((index, song), format)| {
            if announces {
                self.screen.say(&sanitize(format!(
                    "Playing {} ({})",
                    song.title,
                    format_duration(song.seconds)
                )));
            }
            self.index = index;
            Deck::new(song, format, self.manner, self.muted)
        });
    }

    fn take_up(&mut self, mut playlist: Playlist) {
        let index = playlist.place_of(&self.playlist, self.index);
        // After a bad edit, the last good version stays.
        let is_good = playlist
            .next_from(index)
            .is_some_and(|(found, _)| found == index);
        if !is_good && !self.playlist.is_silent() {
            return self.screen.say("Keeping the last good version");
        }
        let place = self.deck.as_ref().map(Deck::place);
        std::mem::swap(&mut self.playlist, &mut playlist);
        self.put_on(index, place.is_none());
        if let (Some(deck), Some(place)) = (&mut self.deck, place) {
            deck.go_to(place);
            self.screen
                .say(&format!("Reloaded at bar {}", deck.place().bar));
        }
    }

    /// Returns false to stop.
    fn obey(&mut self, key: Key) -> bool {
        match (key, &mut self.deck) {
            (Key::Quit, _) => return false,
            (Key::Next, _) => self.put_on(self.index + 1, true),
            (Key::Pause | Key::Restart, None) | (Key::Restart, _) => self.put_on(self.index, false),
            (Key::Pause, _) => self.is_paused ^= true,
            (Key::Bars(count), Some(deck)) => deck.skip_bars(count),
            (Key::Mute(stream), _) => self.muted ^= 1 << stream,
            (Key::MuteAll, _) => self.muted = if self.muted == 0 { u64::MAX } else { 0 },
            (Key::Bars(_), None) => {}
        }
        true
    }

    /// A program that takes samples faster than they are heard would leave no time for a key or a save.
    fn keep_time(&mut self, format: AudioFormat) {
        if self.screen.is_live() || self.watcher.is_some() || self.manner.is_looping {
            let block =
                Duration::from_secs_f64(BLOCK_FRAMES as f64 / f64::from(format.rate()) / DRIFT);
            self.heard_by = self.heard_by.max(Instant::now()) + block;
            std::thread::sleep(
                self.heard_by
                    .duration_since(Instant::now())
                    .saturating_sub(LEAD),
            );
        }
    }
}

impl Performer for Jukebox {
    fn start(&mut self, format: AudioFormat) {
        self.format = Some(format);
        let announces = !std::mem::replace(&mut self.has_announced, true);
        self.put_on(0, announces);
    }

    fn next_block(&mut self, block: &mut Vec<i16>) -> bool {
        if let Some((playlist, messages)) = self.watcher.as_ref().and_then(Watcher::news) {
            messages.lines().for_each(|line| self.screen.say(line));
            self.take_up(playlist);
        }
        while let Some(key) = self.screen.key() {
            if !self.obey(key) {
                return false;
            }
        }
        let Some(format) = self.format else {
            return false;
        };
        self.keep_time(format);
        block.clear();
        block.resize(BLOCK_FRAMES * usize::from(format.channels().count()), 0);
        let Some(deck) = &mut self.deck else {
            self.screen.status("Waiting for a save; space plays again");
            return self.watcher.is_some();
        };
        deck.set(self.is_paused, self.muted);
        let goes_on = deck.render(block);
        self.screen.status(&deck.status());
        if !goes_on {
            self.put_on(self.index + 1, true);
        }
        true
    }
}
