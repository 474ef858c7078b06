//! Plays a list of tunes, handles keys, and switches to each new version that is saved.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fife::export::AudioFormat;
use fife::text::{format_duration, sanitize};

use super::playlist::Playlist;
use super::screen::{Key, Screen};
use super::tune_player::{PlayOptions, TunePlayer};
use super::watcher::Watcher;
use crate::audio_out::BlockSource;

const BLOCK_FRAMES: usize = 1024;
/// How far rendering may run ahead of the wall clock.
const MAX_LEAD: Duration = Duration::from_millis(300);
/// How much faster than the wall clock a device may consume samples, as a ratio.
const MAX_CLOCK_DRIFT: f64 = 1.01;

/// One run of `fife play`.
pub struct Playback {
    playlist: Playlist,
    options: PlayOptions,
    /// None without `--watch`.
    watcher: Option<Watcher>,
    screen: Screen,
    /// None until the audio output has started.
    format: Option<AudioFormat>,
    /// The current tune's index in the playlist.
    index: usize,
    /// None once the playlist has ended.
    player: Option<TunePlayer>,
    is_paused: bool,
    /// Bit `n` is set if stream `n` is muted.
    muted: u64,
    /// When the output will have played all the samples rendered so far.
    buffered_until: Instant,
}

impl Playback {
    /// Takes over the terminal's keyboard until it is dropped.
    pub fn new(playlist: Playlist, options: PlayOptions, watcher: Option<Watcher>) -> Self {
        Self {
            playlist,
            options,
            watcher,
            screen: Screen::open(),
            format: None,
            index: 0,
            player: None,
            is_paused: false,
            muted: 0,
            buffered_until: Instant::now(),
        }
    }

    /// Starts the first tune at or after `index` that compiled. Without one, the playlist ends.
    fn start_tune(&mut self, index: usize) {
        let next = self.playlist.next_from(index).zip(self.format);
        self.player = next.map(|((index, entry), format)| {
            self.index = index;
            TunePlayer::new(entry, format, self.options, self.muted)
        });
    }

    fn start_next_tune(&mut self) {
        self.start_tune(self.index + 1);
        self.announce();
    }

    /// Prints the title and length of the current tune, if there is one.
    fn announce(&mut self) {
        if let Some(entry) = self.player.as_ref().map(TunePlayer::entry) {
            let length = format_duration(entry.seconds);
            self.screen
                .print_line(&sanitize(format!("Playing {} ({length})", entry.title)));
        }
    }

    /// Switches to a recompiled playlist, at the same bar of the same tune. If that tune now has an
    /// error, the old playlist stays.
    fn reload(&mut self, playlist: Playlist) {
        let index = playlist.index_of(&self.playlist, self.index);
        let has_compiled = playlist
            .next_from(index)
            .is_some_and(|(found, _)| found == index);
        if !has_compiled && self.playlist.has_playable_tune() {
            return self.screen.print_line("Keeping the last good version");
        }
        let position = self.player.as_ref().map(TunePlayer::position);
        self.playlist = playlist;
        self.start_tune(index);
        if let (Some(player), Some(position)) = (&mut self.player, position) {
            player.go_to(position);
            self.screen
                .print_line(&format!("Reloaded at bar {}", player.position().bar));
        } else {
            self.announce();
        }
    }

    /// Breaks if the key ends playback.
    fn handle_key(&mut self, key: Key) -> ControlFlow<()> {
        match (key, &mut self.player) {
            (Key::Quit, _) => return ControlFlow::Break(()),
            (Key::Next, _) => self.start_next_tune(),
            (Key::Pause, None) | (Key::Restart, _) => self.start_tune(self.index),
            (Key::Pause, _) => self.is_paused = !self.is_paused,
            (Key::SkipBars(count), Some(player)) => player.skip_bars(count),
            (Key::SkipBars(_), None) => {}
            (Key::Mute(stream), _) => self.muted ^= 1 << stream,
            (Key::MuteAll, _) => self.muted = if self.muted == 0 { u64::MAX } else { 0 },
        }
        ControlFlow::Continue(())
    }

    /// Sleeps to keep rendering within [`MAX_LEAD`] of the wall clock. Some outputs accept samples
    /// faster than they play them, which would leave no time for a key or a save to take effect.
    fn throttle(&mut self, format: AudioFormat) {
        if self.screen.is_interactive() || self.watcher.is_some() || self.options.is_looping {
            let block_seconds = BLOCK_FRAMES as f64 / f64::from(format.rate()) / MAX_CLOCK_DRIFT;
            self.buffered_until =
                self.buffered_until.max(Instant::now()) + Duration::from_secs_f64(block_seconds);
            let lead = self.buffered_until.duration_since(Instant::now());
            std::thread::sleep(lead.saturating_sub(MAX_LEAD));
        }
    }
}

impl BlockSource for Playback {
    fn start(&mut self, format: AudioFormat) {
        let is_first_start = self.format.replace(format).is_none();
        self.start_tune(0);
        if is_first_start {
            self.announce();
        }
    }

    fn next_block(&mut self, block: &mut Vec<i16>) -> bool {
        if let Some(reload) = self.watcher.as_ref().and_then(Watcher::poll) {
            reload
                .messages
                .lines()
                .for_each(|line| self.screen.print_line(line));
            self.reload(reload.playlist);
        }
        while let Some(key) = self.screen.poll_key() {
            if self.handle_key(key).is_break() {
                return false;
            }
        }
        let Some(format) = self.format else {
            return false;
        };
        self.throttle(format);
        block.clear();
        block.resize(BLOCK_FRAMES * usize::from(format.channels().count()), 0);
        let Some(player) = &mut self.player else {
            self.screen
                .set_status("Waiting for a save; space plays again");
            return self.watcher.is_some();
        };
        player.set_paused(self.is_paused);
        player.set_muted(self.muted);
        player.render(block);
        self.screen.set_status(&player.status_line());
        if player.has_finished() {
            self.start_next_tune();
        }
        true
    }
}
