//! The list of commands. Each command's arguments are in its module under `commands/`.

use crate::commands::{
    build, check, convert, diff, info, instruments, notes, play, render, review, shell_docs,
};
use clap::{Parser, Subcommand};

/// Formats command lines as the "Examples" section of a help page.
macro_rules! examples {
    ($($line:literal),*) => { concat!("Examples:", $("\n  fife ", $line),*) };
}

/// Compiles ABC, MusicXML and MIDI files into tiny blobs for games and firmware, and renders and plays them
#[derive(Debug, Parser)]
#[command(name = "fife", version, after_help = examples!(
    "play jig.abc --watch", "render quartet.mxl -o quartet.wav", "build music/ -o assets/", "review music/ -o review/"
))]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Write .fife blobs, or a C array
    #[command(after_help = examples!("build music/ -o assets/", "build boss.mid --voices 8 --fit-cycles 500", "build rag.mxl --core --voices 8 -o rag.h"))]
    Build(build::Args),
    /// Write 16-bit WAV files
    #[command(after_help = examples!("render jig.abc -o jig.wav", "render theme.abc --loops 2 --fade 8s --stereo", "render theme.abc --stems -o stems/"))]
    Render(render::Args),
    /// Play on the speaker
    #[command(after_help = examples!("play jig.abc --watch", "play book.abc --tune 12 --from 9 --tempo 70% --loop"))]
    Play(play::Args),
    /// List the notes that a blob plays
    #[command(after_help = examples!("notes jig.abc", "notes book.abc --tune 12 --json"))]
    Notes(notes::Args),
    /// Show size, length, cycles, and the voices and features needed
    #[command(after_help = examples!("info music/", "info song.fife --voices 8 --rate 32000 --stereo --json"))]
    Info(info::Args),
    /// Compile without writing, and hold tunes to budgets
    #[command(after_help = examples!("check music/", "check music/ --voices 8 --rate 32000 --max-cycles 600", "check music/ --deny-warnings --max-bytes 2000 --message-format github"))]
    Check(check::Args),
    /// Say how the music of two tunes, tunebooks or folders differs
    #[command(after_help = examples!("diff old.abc new.abc", "diff base/music/ music/"))]
    Diff(diff::Args),
    /// Write a page on which to see and hear tunes, and what changed in them
    #[command(after_help = examples!("review music/ -o review/", "review music/ -o review/ --baseline base/music/"))]
    Review(review::Args),
    /// Write tunes as MIDI, or ABC and MusicXML tunes as ABC
    #[command(after_help = examples!("convert quartet.mxl -o quartet.abc", "convert book.abc --to midi -o midi/"))]
    Convert(convert::Args),
    /// List the instruments and the features that they need, or print one
    #[command(after_help = examples!("instruments", "instruments flute --toml", "instruments my-cello --from-wav cello.wav"))]
    Instruments(instruments::Args),
    /// Print completions for a shell
    #[command(after_help = examples!("completions bash > ~/.local/share/bash-completion/completions/fife"))]
    Completions(shell_docs::CompletionsArgs),
    /// Print the man page
    #[command(after_help = examples!("man | man -l -"))]
    Man,
}
