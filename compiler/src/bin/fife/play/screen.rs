//! The terminal: keys, messages and the status line.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers};
use crossterm::terminal::{self, Clear, ClearType};

const DEFAULT_COLUMNS: i32 = 80;
const KEY_HELP: &str =
    "space pause, left and right a bar, 0 restart, 1-9 mute a voice, m mute all, n next, q quit";

/// What a key press asks for.
pub enum Key {
    Pause,
    /// Forwards by this many bars, or backwards if negative.
    SkipBars(isize),
    Restart,
    /// Mutes or unmutes this stream, counted from 0.
    Mute(u32),
    MuteAll,
    Next,
    Quit,
}

/// Keeps the terminal in raw mode until it is dropped.
pub struct Screen {
    /// False if standard input or standard error is no terminal. There are then no keys and no status line.
    is_interactive: bool,
    /// The status line that is showing.
    status: String,
}

impl Screen {
    pub fn open() -> Self {
        let is_interactive = io::stdin().is_terminal()
            && io::stderr().is_terminal()
            && terminal::enable_raw_mode().is_ok();
        let mut screen = Self {
            is_interactive,
            status: String::new(),
        };
        if is_interactive {
            screen.print_line(KEY_HELP);
        }
        screen
    }

    pub fn is_interactive(&self) -> bool {
        self.is_interactive
    }

    /// Prints a message in place of the status line. `line` must be [sanitized](fife::text::sanitize).
    pub fn print_line(&mut self, line: &str) {
        self.set_status("");
        write(&format!(
            "{line}{}\n",
            if self.is_interactive { "\r" } else { "" }
        ));
    }

    /// Redraws the status line, cut to the width of the terminal.
    pub fn set_status(&mut self, text: &str) {
        if self.is_interactive && text != self.status {
            // A line that wraps cannot be drawn over. A character that is not ASCII may take two columns.
            let mut free_columns = terminal::size()
                .ok()
                .filter(|&(width, _)| width > 0)
                .map_or(DEFAULT_COLUMNS, |(width, _)| i32::from(width));
            let shown = text.chars().take_while(|character| {
                free_columns -= if character.is_ascii() { 1 } else { 2 };
                free_columns > 0
            });
            write(&format!(
                "\r{}{}",
                shown.collect::<String>(),
                Clear(ClearType::UntilNewLine)
            ));
            text.clone_into(&mut self.status);
        }
    }

    /// The next key press that has a meaning, if one is waiting. It never blocks.
    pub fn poll_key(&self) -> Option<Key> {
        while self.is_interactive && event::poll(Duration::ZERO).ok()? {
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
                KeyCode::Left => Key::SkipBars(-1),
                KeyCode::Right => Key::SkipBars(1),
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
        self.set_status("");
        if self.is_interactive {
            let _ = terminal::disable_raw_mode();
        }
    }
}

/// Writes to standard error. A failure to do so cannot be reported.
fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
