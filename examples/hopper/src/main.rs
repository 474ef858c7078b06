//! Hop over rocks and pick up coins, in time with the music. Space hops, and Escape quits.
//!
//! `cargo run` plays it. `cargo run -- demo.raw` has it play itself, with no terminal or sound
//! device, and writes what it would sound like as 16-bit mono at 22,050 Hz.

mod game;

use std::error::Error;
use std::io::{self, Write};
use std::time::Duration;
use std::{env, fs};

use crossterm::event::{self, KeyCode};
use crossterm::terminal;
use fife_audio::Format;
use game::Game;

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(file) = env::args_os().nth(1) {
        return Ok(fs::write(file, demo()?)?);
    }
    let mut sink = rodio::DeviceSinkBuilder::open_default_sink()?;
    sink.log_on_drop(false);
    let format = Format::stereo(sink.config().sample_rate().get());
    let (source, audio) = fife_audio::rodio::source(format);
    sink.mixer().add(source);
    let game = Game::new(audio)?;

    terminal::enable_raw_mode()?;
    let outcome = play(game);
    terminal::disable_raw_mode()?;
    println!();
    outcome
}

fn play(mut game: Game) -> Result<(), Box<dyn Error>> {
    while !game.is_over() {
        game.update()?;
        print!("\r{}", game.draw());
        io::stdout().flush()?;
        if event::poll(Duration::from_millis(15))? {
            match event::read()?.as_key_press_event().map(|key| key.code) {
                Some(KeyCode::Char(' ')) => game.hop()?,
                Some(KeyCode::Esc | KeyCode::Char('q' | 'c')) => break,
                _ => {}
            }
        }
    }
    Ok(())
}

/// Plays the game without a user, and returns its audio. The hopper clears every rock for twenty
/// seconds, and then stops hopping so that the game ends.
fn demo() -> Result<Vec<u8>, Box<dyn Error>> {
    const RATE: u32 = 22_050;
    let (mut source, audio) = fife_audio::rodio::source(Format::mono(RATE));
    let (mut game, mut sound, mut shown) = (Game::new(audio)?, Vec::new(), String::new());
    while !game.is_over() {
        sound.extend(
            source
                .by_ref()
                .take(256)
                .flat_map(|sample| ((sample * 32_768.0) as i16).to_le_bytes()),
        );
        game.update()?;
        if game.faces_a_rock() && game.lives > 0 && sound.len() < 2 * 20 * RATE as usize {
            game.hop()?;
        }
        if shown != game.draw() {
            shown = game.draw();
            println!("{shown}");
        }
    }
    Ok(sound)
}
