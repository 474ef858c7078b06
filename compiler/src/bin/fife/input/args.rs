//! The arguments that every compiling command shares.

use fife::{Dialect, InstrumentChoice, LoopBars, Options, Swing};
use std::num::NonZeroU8;
use std::path::PathBuf;

use super::banks::{BankArgs, HELP_HEADING};
use crate::audio_args::DeviceArgs;
use crate::report::{CommandError, Reporter, WarningLimiter};

#[derive(Debug, clap::Args)]
pub struct InputArgs {
    /// ABC, MusicXML or MIDI files, blobs, folders of them, or - for standard input
    #[arg(value_name = "IN", required = true)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    pub compile: CompileArgs,
}

#[derive(Clone, Debug, clap::Args)]
pub struct CompileArgs {
    /// Set by a command that needs no [details of the source map](Options::brief_source_map).
    #[arg(skip)]
    pub brief_source_map: bool,

    /// Take only the tune with this X: number or title
    #[arg(long, value_name = "X|TITLE", help_heading = HELP_HEADING)]
    tune: Option<String>,

    /// Take only this part of a score or a MIDI file, by name or number, or this voice of a tune; may be repeated
    #[arg(long, value_name = "NAME", help_heading = HELP_HEADING)]
    part: Vec<String>,

    /// Play one voice, or all, on this instrument; may be repeated
    #[arg(long, value_name = "[VOICE=]NAME", value_parser = parse_instrument, help_heading = HELP_HEADING)]
    instrument: Vec<InstrumentChoice>,

    #[command(flatten)]
    pub banks: BankArgs,

    /// Use the nearest sounds of the core player, so that the blob needs no cargo feature
    #[arg(long, help_heading = HELP_HEADING)]
    core: bool,

    /// Sound as a player of N voices does; a source is thinned to fit, keeping melody and bass
    #[arg(long, value_name = "N", help_heading = HELP_HEADING)]
    pub voices: Option<NonZeroU8>,

    /// Shorten tails, simplify sounds and drop notes until the worst block takes N cycles a sample
    #[arg(long, value_name = "N", help_heading = HELP_HEADING)]
    fit_cycles: Option<u32>,

    #[command(flatten)]
    pub device: DeviceArgs,

    /// Play the notes as notated, with nothing that a source would add
    #[arg(long, help_heading = HELP_HEADING)]
    plain: bool,

    /// Leave chord symbols silent
    #[arg(long, help_heading = HELP_HEADING)]
    no_chords: bool,

    /// Swing even eighths 2:1, or by a ratio such as --swing=3:2; --swing=off plays them straight
    #[arg(long, value_name = "RATIO", num_args = 0..=1, require_equals = true, default_missing_value = "on", conflicts_with = "plain", help_heading = HELP_HEADING)]
    swing: Option<Swing>,

    /// Loop from this written bar to the end, or through bar TO, in place of the tune's own loop
    #[arg(long, value_name = "FROM[..TO]", help_heading = HELP_HEADING)]
    loop_bars: Option<LoopBars>,

    /// Read ABC by these rules, whatever the file is marked as
    #[arg(long, value_enum, help_heading = HELP_HEADING)]
    dialect: Option<DialectName>,

    /// Show every warning of a tunebook, not just the first of each kind
    #[arg(long, help_heading = HELP_HEADING)]
    all_warnings: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum DialectName {
    Standard,
    Lotro,
    Starbound,
    Tinybit,
}

impl CompileArgs {
    /// A limiter that respects `--all-warnings`.
    pub fn warning_limiter(&self) -> WarningLimiter {
        if self.all_warnings {
            WarningLimiter::unlimited()
        } else {
            WarningLimiter::new()
        }
    }

    /// Loads the banks, and converts the arguments to the library's options.
    pub fn options(&self, reporter: &mut Reporter) -> Result<Options, CommandError> {
        let mut options = Options::default();
        options.bank = self.banks.load(reporter)?;
        options.allowed_paths.clone_from(&self.banks.allow_path);
        options.core = self.core;
        options.brief_source_map = self.brief_source_map;
        options.voices = self.voices;
        options.fit_cycles = self.fit_cycles;
        options.audio_format = self.device.format();
        options.tune.clone_from(&self.tune);
        options.instruments.clone_from(&self.instrument);
        options.parts.clone_from(&self.part);
        options.plain = self.plain;
        options.no_chords = self.no_chords;
        options.swing = self.swing;
        options.loop_bars = self.loop_bars;
        options.dialect = self.dialect.map(|name| match name {
            DialectName::Standard => Dialect::Standard,
            DialectName::Lotro => Dialect::Lotro,
            DialectName::Starbound => Dialect::Starbound,
            DialectName::Tinybit => Dialect::TinyBit,
        });
        Ok(options)
    }
}

fn parse_instrument(text: &str) -> Result<InstrumentChoice, &'static str> {
    let (voice, name) = match text.rsplit_once('=') {
        Some((voice, name)) => (Some(voice), name),
        None => (None, text),
    };
    if name.is_empty() || voice == Some("") {
        return Err("write NAME or VOICE=NAME, such as `saw` or `bass=triangle`");
    }
    Ok(InstrumentChoice::new(voice, name))
}

#[derive(Debug, clap::Args)]
pub struct OldBankArgs {
    /// Compile the old tunes with this bank, in place of --bank; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HELP_HEADING)]
    old_bank: Vec<PathBuf>,
}

impl OldBankArgs {
    /// The arguments for the old side of a comparison: `args`, with `--old-bank` in place of `--bank`.
    pub fn applied_to(&self, args: &CompileArgs) -> CompileArgs {
        let mut args = args.clone();
        if !self.old_bank.is_empty() {
            args.banks.bank.clone_from(&self.old_bank);
        }
        args
    }
}
