//! The command line. Each command's own arguments are beside its code.

use crate::commands::{build, convert, info, instruments, notes, play, render};
use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  fife play jig.abc
  fife render jig.abc -o jig.wav
  fife build tunes/ -o assets/
  fife notes book.abc --tune 12 --json";

/// Compiles ABC and MusicXML tunes into tiny blobs for games and firmware, and renders and plays them
#[derive(Debug, Parser)]
#[command(name = "fife", version, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Write .fife blobs
    Build(build::Args),
    /// Write 16-bit WAV files
    Render(render::Args),
    /// Play on the speaker
    Play(play::Args),
    /// List the notes that a blob plays
    Notes(notes::Args),
    /// Show size, length, and the voices and features needed
    Info(info::Args),
    /// Write tunes as ABC or MIDI
    Convert(convert::Args),
    /// List the presets and the features that they need, or print one
    Instruments(instruments::Args),
}
