//! The rules of the game, with every call to the player.

use std::collections::VecDeque;
use std::time::Duration;

use fife_audio::{CommandError, Controller, EventKind, Interval, Sound, Track, Volume};

/// A track that `build.rs` compiled, by its path without the extension.
macro_rules! track {
    ($name:literal) => {
        Track::new(include_bytes!(concat!(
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

struct Effects {
    jump: Track,
    coin: Track,
    hit: Track,
    explosion: Track,
}

pub struct Game {
    audio: Controller,
    effects: Effects,
    /// The hopper stands on the first cell. The road moves by one on each beat.
    road: VecDeque<char>,
    beats: usize,
    coins: usize,
    is_in_the_air: bool,
    is_stormy: bool,
    pub lives: u8,
}

impl Game {
    pub fn new(mut audio: Controller) -> Result<Self, CommandError> {
        for layer in LAYERS {
            audio.set_layer_volume(layer, Volume::SILENT)?;
        }
        audio.play(&track!("music/theme"))?;
        Ok(Self {
            audio,
            effects: Effects {
                jump: track!("effects/jump"),
                coin: track!("effects/coin"),
                hit: track!("effects/hit"),
                explosion: track!("effects/explosion"),
            },
            road: [GROUND; 12].into(),
            beats: 0,
            coins: 0,
            is_in_the_air: false,
            is_stormy: false,
            lives: 3,
        })
    }

    /// Handles the music's events: a beat moves the road, and a cue sets the weather.
    pub fn update(&mut self) -> Result<(), CommandError> {
        while let Some(event) = self.audio.next_event() {
            match event.kind {
                EventKind::Beat(_) if self.lives > 0 => self.step()?,
                EventKind::Cue(name) => self.is_stormy = name == "storm",
                _ => {}
            }
        }
        Ok(())
    }

    pub fn hop(&mut self) -> Result<(), CommandError> {
        if !std::mem::replace(&mut self.is_in_the_air, true) {
            self.audio
                .play_effect(&self.effects.jump, Sound::new().priority(50))?;
        }
        Ok(())
    }

    pub fn faces_a_rock(&self) -> bool {
        self.road[1] == ROCK
    }

    /// True once the music has faded out after the last life.
    pub fn is_over(&self) -> bool {
        self.audio.is_silent()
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
    fn step(&mut self) -> Result<(), CommandError> {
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
            _ => Ok(()),
        }
    }

    fn collect(&mut self) -> Result<(), CommandError> {
        self.coins += 1;
        let pitch = Interval::semitones(5 * (self.coins % 2) as i8);
        self.audio
            .play_effect(&self.effects.coin, Sound::new().pitch(pitch))?;
        if let Some(&layer) = LAYERS
            .get((self.coins - 1) / 3)
            .filter(|_| self.coins.is_multiple_of(3))
        {
            self.audio
                .fade_layer(layer, Volume::FULL, Duration::from_secs(1))?;
        }
        Ok(())
    }

    fn stumble(&mut self) -> Result<(), CommandError> {
        self.lives -= 1;
        if self.lives > 0 {
            self.audio.play_effect(&self.effects.hit, Sound::new())?;
        } else {
            self.audio
                .play_effect(&self.effects.explosion, Sound::new().priority(255))?;
            self.audio.fade_out(Duration::from_secs(2))?;
        }
        Ok(())
    }
}
