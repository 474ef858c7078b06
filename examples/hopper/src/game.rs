//! The rules of the game, with every call to the player.

use std::collections::VecDeque;
use std::time::Duration;

use fife::rodio::Controller;
use fife_player::{EventKind, Interval, MusicTrack, Sound, Volume};

/// A track that `build.rs` compiled, by its path without the extension.
macro_rules! track {
    ($name:literal) => {
        MusicTrack::from_bytes(include_bytes!(concat!(
            env!("OUT_DIR"),
            "/",
            $name,
            ".fife"
        )))
        .expect("build.rs made it")
    };
}

const ROCK: char = '^';
const COIN: char = 'o';
const GROUND: char = '_';
/// The theme's bass and drums. They start silent, and one fades in for every three coins.
const LAYERS: [usize; 2] = [1, 2];

pub struct Game {
    audio: Controller,
    /// The hopper stands on the first cell. The road moves by one on each beat.
    road: VecDeque<char>,
    beats: usize,
    coins: usize,
    is_in_the_air: bool,
    is_stormy: bool,
    pub lives: u8,
}

impl Game {
    pub fn new(audio: Controller) -> Self {
        audio.with(|player, _| {
            LAYERS
                .into_iter()
                .for_each(|layer| player.set_layer_volume(layer, Volume::SILENT));
            player.play(track!("music/theme"));
        });
        Self {
            audio,
            road: [GROUND; 12].into(),
            beats: 0,
            coins: 0,
            is_in_the_air: false,
            is_stormy: false,
            lives: 3,
        }
    }

    /// Handles the music's events: a beat moves the road, and a cue sets the weather.
    pub fn update(&mut self) {
        self.audio.clone().events(|event| match event.kind {
            EventKind::Beat(_) if self.lives > 0 => self.step(),
            EventKind::Cue(name) => self.is_stormy = name == "storm",
            _ => {}
        });
    }

    pub fn hop(&mut self) {
        if !std::mem::replace(&mut self.is_in_the_air, true) {
            self.play_effect(track!("effects/jump"), Sound::new().priority(50));
        }
    }

    pub fn faces_a_rock(&self) -> bool {
        self.road[1] == ROCK
    }

    /// True once the music has faded out after the last life.
    pub fn is_over(&self) -> bool {
        self.audio.with(|player, _| player.is_silent())
    }

    pub fn draw(&self) -> String {
        let hopper = if self.is_in_the_air { '°' } else { '@' };
        let weather = if self.is_stormy { "storm" } else { "calm " };
        format!(
            "{hopper}{}  coins {}  lives {}  {weather}",
            String::from_iter(self.road.range(1..)),
            self.coins,
            self.lives
        )
    }

    /// Moves the road by one cell, and lands the hopper on it.
    fn step(&mut self) {
        self.beats += 1;
        self.road.pop_front();
        self.road
            .push_back(match self.beats % if self.is_stormy { 3 } else { 7 } {
                0 => ROCK,
                2 | 5 => COIN,
                _ => GROUND,
            });
        match (self.road[0], std::mem::take(&mut self.is_in_the_air)) {
            (COIN, false) => self.collect(),
            (ROCK, false) => self.stumble(),
            _ => {}
        }
    }

    fn collect(&mut self) {
        self.coins += 1;
        self.play_effect(
            track!("effects/coin"),
            Sound::new().pitch(Interval::semitones(5 * (self.coins % 2) as i8)),
        );
        if let Some(&layer) = LAYERS
            .get((self.coins - 1) / 3)
            .filter(|_| self.coins.is_multiple_of(3))
        {
            self.audio
                .with(|player, _| player.fade_layer(layer, Volume::FULL, Duration::from_secs(1)));
        }
    }

    fn stumble(&mut self) {
        self.lives -= 1;
        if self.lives > 0 {
            return self.play_effect(track!("effects/hit"), Sound::new());
        }
        self.play_effect(track!("effects/explosion"), Sound::new().priority(255));
        self.audio
            .with(|player, _| player.fade_out(Duration::from_secs(2)));
    }

    fn play_effect(&self, track: MusicTrack<'static>, sound: Sound) {
        self.audio
            .with(|player, _| player.play_effect(track, sound));
    }
}
