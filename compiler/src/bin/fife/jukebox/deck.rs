//! One song in a player, and where it has got to in bars.

use std::sync::Arc;

use fife::export::{AudioFormat, Channels};
use fife::text::{format_duration, sanitize};
use fife_player::{Beats, EventKind, Looping, MAX_VOICES, Speed};

use super::playlist::Song;

const FINE: f64 = Beats::new(1).fine() as f64;

#[derive(Clone, Copy)]
pub struct Manner {
    pub from: Option<u32>,
    pub is_looping: bool,
    pub pace: Option<Pace>,
}

#[derive(Clone, Copy, Debug)]
pub enum Pace {
    Bpm(u16),
    Percent(u16),
}

/// A place that keeps its meaning when the bars before it are edited.
#[derive(Clone, Copy)]
pub struct Place {
    pub bar: u32,
    pass: u32,
    /// Quarter notes into the bar.
    beat: f64,
}

type Player<'a> = Box<fife_player::Player<'a, MAX_VOICES, 0>>;

self_cell::self_cell! {
    struct Playing {
        owner: Arc<Song>,
        #[not_covariant]
        dependent: Player,
    }
}

pub struct Deck {
    playing: Playing,
    channels: Channels,
    manner: Manner,
    muted: u64,
}

impl Deck {
    pub fn new(song: Arc<Song>, format: AudioFormat, manner: Manner, muted: u64) -> Self {
        let playing = Playing::new(song, |song| {
            let mut player: Player = Box::new(fife_player::Player::new(format.rate()));
            player.play(song.blob.track());
            match manner.pace {
                Some(Pace::Bpm(bpm)) => player.set_bpm(bpm),
                Some(Pace::Percent(percent)) => player.set_speed(Speed::percent(percent)),
                None => {}
            }
            player
        });
        let mut deck = Self {
            playing,
            channels: format.channels(),
            manner,
            muted: 0,
        };
        deck.set(false, muted);
        deck.seek(deck.start());
        deck
    }

    fn song(&self) -> &Song {
        self.playing.borrow_owner()
    }

    fn start(&self) -> f64 {
        let first = self
            .manner
            .from
            .and_then(|from| self.song().bars.iter().find(|it| it.bar >= from));
        first.map_or(0.0, |bar| bar.beat)
    }

    fn seek(&mut self, beat: f64) {
        let (start, is_looping) = (self.start(), self.manner.is_looping);
        // Rounding down keeps the note that starts there.
        let [beat, from, end] =
            [beat, start, self.song().beats + 1.0].map(|it| Beats::from_fine((it * FINE) as u32));
        self.playing.with_dependent_mut(|_, player| {
            player.seek(beat);
            player.set_looping(if is_looping {
                Looping::Endless
            } else {
                Looping::Once
            });
            if is_looping && start > 0.0 {
                player.set_loop(from..end, Looping::Endless);
            }
        });
    }

    /// The played bar, and the quarter notes into it.
    fn position(&self) -> (usize, f64) {
        let beat = f64::from(
            self.playing
                .with_dependent(|_, player| player.position().fine() + 1),
        ) / FINE;
        let index = self
            .song()
            .bars
            .partition_point(|bar| bar.beat <= beat)
            .max(1)
            - 1;
        (index, beat - self.song().bars[index].beat)
    }

    pub fn place(&self) -> Place {
        let (index, beat) = self.position();
        Place {
            bar: self.song().bars[index].bar,
            pass: self.song().bars[index].pass,
            beat,
        }
    }

    /// Goes to the nearest place that this song has.
    pub fn go_to(&mut self, place: Place) {
        let nearest = self
            .song()
            .bars
            .iter()
            .min_by_key(|it| (it.bar.abs_diff(place.bar), it.pass.abs_diff(place.pass)));
        self.seek(nearest.map_or(0.0, |bar| bar.beat + place.beat));
    }

    pub fn skip_bars(&mut self, count: isize) {
        let bars = &self.song().bars;
        self.seek(
            bars[self
                .position()
                .0
                .saturating_add_signed(count)
                .min(bars.len() - 1)]
            .beat,
        );
    }

    pub fn set(&mut self, is_paused: bool, muted: u64) {
        let changed = std::mem::replace(&mut self.muted, muted) ^ muted;
        self.playing.with_dependent_mut(|_, player| {
            match (is_paused, player.is_paused()) {
                (true, false) => player.pause(),
                (false, true) => player.resume(),
                _ => {}
            }
            (0..64)
                .filter(|layer| changed >> layer & 1 != 0)
                .for_each(|layer| player.set_layer_muted(layer, muted >> layer & 1 != 0));
        });
    }

    /// At the end it cuts `block` short where the sound does, and returns false.
    pub fn render(&mut self, block: &mut Vec<i16>) -> bool {
        let (channels, mut written_end) = (self.channels, 0);
        let listener = |event: fife_player::Event| {
            if event.kind == EventKind::Finished {
                written_end = event.offset;
            }
        };
        let goes_on = self.playing.with_dependent_mut(|_, player| {
            match channels {
                Channels::Stereo => {
                    player.render_with_events(block.as_chunks_mut::<2>().0, listener)
                }
                _ => player.render_with_events(block, listener),
            }
            !player.is_silent() || player.is_paused()
        });
        if !goes_on {
            let width = usize::from(channels.count());
            let sounding = block
                .iter()
                .rposition(|&sample| sample != 0)
                .map_or(0, |last| last / width + 1);
            block.truncate(width * sounding.max(written_end));
        }
        goes_on
    }

    pub fn status(&self) -> String {
        let song = self.song();
        let (time, is_paused) = self
            .playing
            .with_dependent(|_, player| (player.time(), player.is_paused()));
        let muted = song
            .voices
            .iter()
            .enumerate()
            .filter(|(stream, _)| self.muted >> stream & 1 != 0);
        let muted: Vec<_> = muted.map(|(_, name)| name.as_str()).collect();
        sanitize(format!(
            "bar {}  {} / {}{}{}{}  {}",
            self.place().bar,
            format_duration(time.as_secs_f64()),
            format_duration(song.seconds),
            if is_paused { "  paused" } else { "" },
            if muted.is_empty() { "" } else { "  muted: " },
            muted.join(", "),
            song.title,
        ))
    }
}
