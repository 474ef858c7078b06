//! Plays one tune, and converts between the player's position and bars.

use std::num::NonZeroU8;
use std::sync::Arc;

use fife::export::{AudioFormat, Channels, Device};
use fife::text::{format_duration, sanitize};
use fife_player::{Beats, EventKind, Looping, MAX_VOICES, Reverb, Speed};
use self_cell::MutBorrow;

use super::playlist::PlaylistEntry;

/// The unit of `Beats::fine`.
const FINE_STEPS_PER_QUARTER: f64 = Beats::new(1).fine() as f64;

/// The options of `fife play` that apply to every tune.
#[derive(Clone, Copy)]
pub struct PlayOptions {
    /// The written bar to start at, and to loop back to.
    pub first_bar: Option<u32>,
    pub is_looping: bool,
    pub tempo: Option<TempoOverride>,
    pub reverb: Option<Reverb>,
    /// The `N` of the player to sound like.
    pub voices: Option<NonZeroU8>,
}

/// The value of `--tempo`.
#[derive(Clone, Copy, Debug)]
pub enum TempoOverride {
    /// Quarter notes a minute at the start of the tune.
    Bpm(u16),
    /// A percentage of the written tempo.
    Percent(u16),
}

/// A position that keeps its meaning when the notes or the tempo before it are edited.
#[derive(Clone, Copy)]
pub struct BarPosition {
    /// The written bar.
    pub bar: u32,
    /// How many times the bar has been reached, from 1.
    pass: u32,
    /// Quarter notes from the start of the bar.
    offset: f64,
}

type Player<'a> = Box<fife_player::Player<'a, MAX_VOICES, 0>>;

/// What a player borrows.
struct PlayerData {
    entry: Arc<PlaylistEntry>,
    reverb_memory: MutBorrow<Vec<i16>>,
}

self_cell::self_cell! {
    /// A player together with what it borrows.
    struct OwnedPlayer {
        owner: PlayerData,
        #[not_covariant]
        dependent: Player,
    }
}

pub struct TunePlayer {
    player: OwnedPlayer,
    channels: Channels,
    options: PlayOptions,
    /// Bit `n` is set if stream `n` is muted.
    muted: u64,
}

impl TunePlayer {
    /// Starts `entry` at the first bar that `options` asks for.
    pub fn new(
        entry: Arc<PlaylistEntry>,
        format: AudioFormat,
        options: PlayOptions,
        muted: u64,
    ) -> Self {
        let reverb_len = options
            .reverb
            .map_or(0, |_| Reverb::memory_len(format.rate()));
        let data = PlayerData {
            entry,
            reverb_memory: MutBorrow::new(vec![0; reverb_len]),
        };
        let player = OwnedPlayer::new(data, |data| {
            let mut player: Player = Device::new(format, options.voices).player();
            if let Some(reverb) = options.reverb {
                player.set_reverb(data.reverb_memory.borrow_mut(), reverb);
            }
            player.play(data.entry.blob.track());
            match options.tempo {
                Some(TempoOverride::Bpm(bpm)) => player.set_bpm(bpm),
                Some(TempoOverride::Percent(percent)) => player.set_speed(Speed::percent(percent)),
                None => {}
            }
            player
        });
        let mut this = Self {
            player,
            channels: format.channels(),
            options,
            muted: 0,
        };
        this.set_muted(muted);
        this.seek(this.start_beat());
        this
    }

    pub fn entry(&self) -> &PlaylistEntry {
        &self.player.borrow_owner().entry
    }

    /// Where playing starts, in quarter notes.
    fn start_beat(&self) -> f64 {
        (self.options.first_bar)
            .and_then(|first| self.entry().bars.iter().find(|bar| bar.bar >= first))
            .map_or(0.0, |bar| bar.beat)
    }

    /// Seeks to a time in quarter notes, and sets up the loop from there.
    fn seek(&mut self, beat: f64) {
        // Rounding down keeps the note that starts at this time.
        let to_beats = |quarters: f64| Beats::from_fine((quarters * FINE_STEPS_PER_QUARTER) as u32);
        let start = self.start_beat();
        let past_end = self.entry().beats + 1.0;
        let is_looping = self.options.is_looping;
        self.player.with_dependent_mut(|_, player| {
            player.seek(to_beats(beat));
            player.set_looping(if is_looping {
                Looping::Endless
            } else {
                Looping::Once
            });
            if is_looping && start > 0.0 {
                player.set_loop(to_beats(start)..to_beats(past_end), Looping::Endless);
            }
        });
    }

    /// The current time in quarter notes. One fine step is added, or a seek to a bar line, which
    /// rounds down, could count as the bar before.
    fn current_beat(&self) -> f64 {
        let fine = self
            .player
            .with_dependent(|_, player| player.position().fine());
        f64::from(fine + 1) / FINE_STEPS_PER_QUARTER
    }

    /// The index of the current bar in [`PlaylistEntry::bars`].
    fn current_bar_index(&self) -> usize {
        let beat = self.current_beat();
        self.entry()
            .bars
            .partition_point(|bar| bar.beat <= beat)
            .max(1)
            - 1
    }

    pub fn position(&self) -> BarPosition {
        let bar = self.entry().bars[self.current_bar_index()];
        BarPosition {
            bar: bar.bar,
            pass: bar.pass,
            offset: self.current_beat() - bar.beat,
        }
    }

    /// Seeks to the nearest bar and pass that this tune has.
    pub fn go_to(&mut self, position: BarPosition) {
        let nearest = (self.entry().bars.iter()).min_by_key(|bar| {
            (
                bar.bar.abs_diff(position.bar),
                bar.pass.abs_diff(position.pass),
            )
        });
        self.seek(nearest.map_or(0.0, |bar| bar.beat + position.offset));
    }

    /// Seeks to the start of the bar `count` played bars on, but not past the first or the last.
    pub fn skip_bars(&mut self, count: isize) {
        let bars = &self.entry().bars;
        let index = self
            .current_bar_index()
            .saturating_add_signed(count)
            .min(bars.len() - 1);
        self.seek(bars[index].beat);
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.player
            .with_dependent_mut(|_, player| match (is_paused, player.is_paused()) {
                (true, false) => player.pause(),
                (false, true) => player.resume(),
                _ => {}
            });
    }

    /// Mutes stream `n` if bit `n` is set, and unmutes it otherwise.
    pub fn set_muted(&mut self, muted: u64) {
        let changed = std::mem::replace(&mut self.muted, muted) ^ muted;
        self.player.with_dependent_mut(|_, player| {
            for layer in (0..64).filter(|layer| changed >> layer & 1 != 0) {
                player.set_layer_muted(layer, muted >> layer & 1 != 0);
            }
        });
    }

    /// Fills `block` with interleaved samples. The last block is cut where the tune or its sound
    /// ends, whichever is later.
    pub fn render(&mut self, block: &mut Vec<i16>) {
        let channels = self.channels;
        let mut tune_frames = 0;
        let listener = |event: fife_player::Event| {
            if event.kind == EventKind::Finished {
                tune_frames = event.offset;
            }
        };
        self.player.with_dependent_mut(|_, player| match channels {
            Channels::Stereo => player.render_with_events(block.as_chunks_mut::<2>().0, listener),
            _ => player.render_with_events(block, listener),
        });
        if self.has_finished() {
            let frame_len = usize::from(channels.count());
            let sounding_frames = block
                .iter()
                .rposition(|&sample| sample != 0)
                .map_or(0, |last| last / frame_len + 1);
            block.truncate(frame_len * sounding_frames.max(tune_frames));
        }
    }

    /// Whether the tune has ended and its last note has died away.
    pub fn has_finished(&self) -> bool {
        self.player
            .with_dependent(|_, player| player.is_silent() && !player.is_paused())
    }

    /// Such as "bar 9  0:16.0 / 1:04.0  muted: bass  The Title".
    pub fn status_line(&self) -> String {
        let entry = self.entry();
        let time = self.player.with_dependent(|_, player| player.time());
        let is_paused = self.player.with_dependent(|_, player| player.is_paused());
        let muted: Vec<_> = (entry.voices.iter().enumerate())
            .filter(|(stream, _)| self.muted >> stream & 1 != 0)
            .map(|(_, name)| name.as_str())
            .collect();
        sanitize(format!(
            "bar {}  {} / {}{}{}{}  {}",
            self.position().bar,
            format_duration(time.as_secs_f64()),
            format_duration(entry.seconds),
            if is_paused { "  paused" } else { "" },
            if muted.is_empty() { "" } else { "  muted: " },
            muted.join(", "),
            entry.title,
        ))
    }
}
