//! The terminal: keys, messages and the status line. It is left as it was found.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers};
use crossterm::terminal::{self, Clear, ClearType};

const KEYS: &str =
    "space pause, left and right a bar, 0 restart, 1-9 mute a voice, m mute all, n next, q quit";

pub enum Key {
    Pause,
    Bars(isize),
    Restart,
    /// A stream, from 0.
    Mute(u32),
    MuteAll,
    Next,
    Quit,
}

pub struct Screen {
    is_live: bool,
    status: String,
}

impl Screen {
    pub fn open() -> Self {
        let is_live = io::stdin().is_terminal()
            && io::stderr().is_terminal()
            && terminal::enable_raw_mode().is_ok();
        let mut screen = Self {
            is_live,
            status: String::new(),
        };
        if is_live {
            screen.say(KEYS);
        }
        screen
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// `line` must be [harmless](fife::text::harmless).
    pub fn say(&mut self, line: &str) {
        self.status("");
        write(&format!("{line}{}\n", if self.is_live { "\r" } else { "" }));
    }

    pub fn status(&mut self, text: &str) {
        if self.is_live && text != self.status {
            // A line that wraps cannot be drawn over. A character that is not ASCII may take two columns.
            let mut room = terminal::size()
                .ok()
                .filter(|&(width, _)| width > 0)
                .map_or(80, |(width, _)| i32::from(width));
            let shown = text.chars().take_while(|it| {
                room -= if it.is_ascii() { 1 } else { 2 };
                room > 0
            });
            write(&format!(
                "\r{}{}",
                shown.collect::<String>(),
                Clear(ClearType::UntilNewLine)
            ));
            text.clone_into(&mut self.status);
        }
    }

    pub fn key(&self) -> Option<Key> {
        while self.is_live && event::poll(Duration::ZERO).ok()? {
            let Event::Key(key) = event::read().ok()? else {
                continue;
            };
            return Some(match key.code {
                _ if key.kind == KeyEventKind::Release => continue,
                KeyCode::Char('c' | 'd') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                    Key::Quit
                }
                KeyCode::Char('q') | KeyCode::Esc => Key::Quit,
                KeyCode::Char(' ') => Key::Pause,
                KeyCode::Left => Key::Bars(-1),
                KeyCode::Right => Key::Bars(1),
                KeyCode::Char('0') | KeyCode::Home => Key::Restart,
                KeyCode::Char(digit @ '1'..='9') => Key::Mute(u32::from(digit) - u32::from('1')),
                KeyCode::Char('m') => Key::MuteAll,
                KeyCode::Char('n') => Key::Next,
                _ => continue,
            });
        }
        None
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.status("");
        if self.is_live {
            let _ = terminal::disable_raw_mode();
        }
    }
}

/// With the terminal gone there is nobody left to tell.
fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
