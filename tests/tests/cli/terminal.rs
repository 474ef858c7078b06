//! The command in a real pseudo-terminal.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use fife_tests::sandbox::{Sandbox, tune};
use fife_tests::smf;
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes};

use crate::BROKEN;
use crate::play::install;

/// Only a broken command makes a test wait so long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// What was shown since the last text that was waited for.
    unread: Vec<u8>,
    settings: String,
    child: Child,
}

impl Terminal {
    fn run(mut command: Command) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let keyboard = File::from(pty::openpt(flags).unwrap());
        pty::unlockpt(&keyboard).unwrap();
        let size = termios::Winsize {
            ws_row: 24,
            ws_col: 100,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        termios::tcsetwinsize(&keyboard, size).unwrap();
        let settings = format!("{:?}", termios::tcgetattr(&keyboard).unwrap());
        let end = || pty::ioctl_tiocgptpeer(&keyboard, flags).unwrap();
        let child = command
            .env("TERM", "xterm")
            .stdin(end())
            .stdout(end())
            .stderr(end())
            .spawn()
            .unwrap();
        let ((sender, screen), mut output) = (mpsc::channel(), keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        Self {
            keyboard,
            screen,
            unread: Vec::new(),
            settings,
            child,
        }
    }

    fn playing(here: &Sandbox, args: &str) -> Self {
        install(here, "aplay", "record.sh");
        let mut command = here.command(args);
        command.env("PATH", here.path("bin"));
        Self::run(command)
    }

    /// Returns what came before it.
    #[track_caller]
    fn shows(&mut self, text: &str) -> String {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(at) = self
                .unread
                .windows(text.len())
                .position(|it| it == text.as_bytes())
            {
                let read: Vec<_> = self.unread.drain(..at + text.len()).collect();
                return String::from_utf8_lossy(&read[..at]).into();
            }
            match self
                .screen
                .recv_timeout(deadline.duration_since(Instant::now()))
            {
                Ok(bytes) => self.unread.extend(bytes),
                Err(_) => panic!("no {text:?} in {:?}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }

    #[track_caller]
    fn answers(&mut self, keys: &str, text: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.shows(text);
    }

    #[track_caller]
    fn ends_as_it_began(mut self, keys: &str, status: i32) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        assert_eq!(self.child.wait().unwrap().code(), Some(status));
        assert_eq!(
            format!("{:?}", termios::tcgetattr(&self.keyboard).unwrap()),
            self.settings
        );
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

/// Bars of a minute, so that a slow machine stays in the bar that a test expects.
fn drone(note: &str) -> String {
    tune(
        1,
        "Drone",
        &format!(
            "Q:1/4=4\nV:low\n%%fife instrument triangle\n{}",
            format!("{note}4|").repeat(9)
        ),
    )
}

/// Waits for half a second more of sound, and returns the last quarter second of its left side.
fn heard(here: &Sandbox) -> Vec<i16> {
    let length = || fs::metadata(here.path("aplay.raw")).map_or(0, |it| it.len());
    let (wanted, deadline) = (length() + 96_000, Instant::now() + PATIENCE);
    while length() < wanted {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(20));
    }
    let raw = here.read("aplay.raw");
    let frames = raw.as_chunks::<4>().0;
    frames[frames.len() - 12_000..]
        .iter()
        .map(|it| i16::from_ne_bytes([it[0], it[1]]))
        .collect()
}

#[track_caller]
fn assert_hears(here: &Sandbox, hertz: f64) {
    let crossings = heard(here)
        .windows(2)
        .filter(|pair| pair[0] < 0 && pair[1] >= 0)
        .count();
    assert!((4.0 * crossings as f64 - hertz).abs() < 6.0, "{crossings}");
}

#[test]
fn watch_takes_up_each_good_save_at_the_same_bar() {
    let here = Sandbox::with("a.abc", drone("A"));
    let mut terminal = Terminal::playing(&here, "play a.abc --watch --from 3");
    terminal.shows("bar 3  2:00");
    terminal.answers("\x1b[C", "bar 4  3:00");
    assert_hears(&here, 440.0);

    here.write("a.abc", drone("a"));
    terminal.shows("Reloaded at bar 4");
    assert_hears(&here, 880.0);

    here.write("a.abc", tune(1, "Drone", BROKEN));
    terminal.shows("a.abc:7:");
    terminal.shows("Keeping the last good version");
    assert_hears(&here, 880.0);

    // As Vim and others save: the file is gone for a moment, and then a new one has its name.
    for (note, hertz) in [("A,", 220.0), ("E,", 164.8)] {
        here.write("a.new", drone(note));
        fs::rename(here.path("a.abc"), here.path("a.abc~")).unwrap();
        fs::rename(here.path("a.new"), here.path("a.abc")).unwrap();
        terminal.shows("Reloaded at bar 4");
        assert_hears(&here, hertz);
    }
    terminal.ends_as_it_began("q", 0);
}

#[test]
fn watch_takes_up_each_export_of_a_midi_file() {
    // Nine bars of a minute, as in `drone`.
    let drone = |key| {
        let slow = smf::track().tempo(0, 15_000_000);
        (0..9)
            .fold(slow, |music, bar| {
                music.note(bar * 2_000, (bar + 1) * 2_000, key)
            })
            .file()
    };
    let here = Sandbox::with("music/a.mid", drone(69));
    let mut terminal =
        Terminal::playing(&here, "play music --watch --from 3 --instrument triangle");
    terminal.shows("bar 3  2:00");
    assert_hears(&here, 440.0);

    here.write("music/a.mid", drone(81));
    terminal.shows("Reloaded at bar 3");
    assert_hears(&here, 880.0);

    here.write("music/a.mid", &drone(57)[..10]);
    terminal.shows("Keeping the last good version");
    assert_hears(&here, 880.0);
    terminal.ends_as_it_began("q", 0);
}

#[test]
fn keys_pause_seek_and_mute() {
    let here = Sandbox::with("a.abc", drone("A"));
    let mut terminal = Terminal::playing(&here, "play a.abc");
    terminal.shows(" / 9:00.0  Drone");
    let is_silent = || heard(&here).iter().all(|sample| sample.abs() < 9);
    terminal.answers(" ", "paused");
    assert!(is_silent());
    terminal.answers(" \x1b[C\x1b[C\x1b[C", "bar 4");
    terminal.answers("\x1b[D", "bar 3");
    assert_hears(&here, 440.0);
    terminal.answers("1", "muted: low");
    assert!(is_silent());
    terminal.answers("10", "bar 1");
    assert_hears(&here, 440.0);
    terminal.ends_as_it_began("\x03", 0);
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    let here = Sandbox::with("a.abc", drone("A"));
    let mut terminal = Terminal::playing(&here, "play a.abc --watch");
    terminal.shows("bar 1");
    assert!(
        !termios::tcgetattr(&terminal.keyboard)
            .unwrap()
            .local_modes
            .contains(LocalModes::ECHO)
    );
    kill_process(Pid::from_child(&terminal.child), Signal::TERM).unwrap();
    terminal.ends_as_it_began("", 130);
}

#[test]
fn loop_goes_back_to_the_bar_that_it_was_started_from() {
    let here = Sandbox::with("a.abc", tune(1, "A", "C4|D4|E4|"));
    let mut terminal = Terminal::playing(&here, "play a.abc --loop --from 2 --tempo 300%");
    for bar in ["bar 2", "bar 3", "bar 2", "bar 3"] {
        assert!(!terminal.shows(bar).contains("bar 1"));
    }
    terminal.ends_as_it_began("q", 0);
}

#[test]
fn progress_and_colour_show_on_a_terminal_unless_colour_is_refused() {
    let here = Sandbox::with(
        "book.abc",
        tune(1, "One", "CDEF|GAB|c4|") + &tune(2, "Two", "C4|"),
    );
    for is_refused in [false, true] {
        let mut command = here.command("render book.abc");
        for name in ["CI", "NO_GRAPHICS"]
            .into_iter()
            .chain((!is_refused).then_some("NO_COLOR"))
        {
            command.env_remove(name);
        }
        let shown = Terminal::run(command).shows("Wrote 2 files");
        assert!(shown.contains("Writing ["), "{shown:?}");
        let is_colour = |code: &str| {
            code.trim_start_matches(|it: char| it.is_ascii_digit() || it == ';')
                .starts_with('m')
        };
        assert_eq!(
            shown.split("\x1b[").skip(1).any(is_colour),
            !is_refused,
            "{shown:?}"
        );
    }
}
