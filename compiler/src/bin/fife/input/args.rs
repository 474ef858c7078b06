//! The arguments that every compiling command shares.

use fife::{Dialect, InstrumentChoice, Options, Swing};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct InputArgs {
    /// ABC files, blobs, folders of them, or - for standard input
    #[arg(value_name = "IN", required = true)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    pub compile: CompileArgs,
}

#[derive(Debug, clap::Args)]
pub struct CompileArgs {
    /// Take only the tune with this X: number or title
    #[arg(long, value_name = "X|TITLE", help_heading = HEADING)]
    tune: Option<String>,

    /// Play one voice, or all, on this instrument; may be repeated
    #[arg(long, value_name = "[VOICE=]NAME", value_parser = instrument, help_heading = HEADING)]
    instrument: Vec<InstrumentChoice>,

    /// Play the notes as notated, with nothing that a performer would add
    #[arg(long, help_heading = HEADING)]
    plain: bool,

    /// Leave chord symbols silent
    #[arg(long, help_heading = HEADING)]
    no_chords: bool,

    /// Swing even eighths 2:1, or by a ratio such as --swing=3:2; --swing=off plays them straight
    #[arg(long, value_name = "RATIO", num_args = 0..=1, require_equals = true, default_missing_value = "on", conflicts_with = "plain", help_heading = HEADING)]
    swing: Option<Swing>,

    /// Read ABC by these rules, whatever the file is marked as
    #[arg(long, value_enum, help_heading = HEADING)]
    dialect: Option<DialectName>,

    /// Show every warning of a tunebook, not just the first of each kind
    #[arg(long, help_heading = HEADING)]
    pub all_warnings: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum DialectName {
    Standard,
    Lotro,
    Starbound,
    Tinybit,
}

const HEADING: &str = "Compiling";

impl CompileArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.tune.clone_from(&self.tune);
        options.instruments.clone_from(&self.instrument);
        options.plain = self.plain;
        options.no_chords = self.no_chords;
        options.swing = self.swing;
        options.dialect = self.dialect.map(|name| match name {
            DialectName::Standard => Dialect::Standard,
            DialectName::Lotro => Dialect::Lotro,
            DialectName::Starbound => Dialect::Starbound,
            DialectName::Tinybit => Dialect::TinyBit,
        });
        options
    }
}

fn instrument(text: &str) -> Result<InstrumentChoice, &'static str> {
    let (voice, name) = match text.rsplit_once('=') {
        Some((voice, name)) => (Some(voice), name),
        None => (None, text),
    };
    if name.is_empty() || voice == Some("") {
        return Err("write NAME or VOICE=NAME, such as `saw` or `bass=triangle`");
    }
    Ok(InstrumentChoice {
        voice: voice.map(str::to_owned),
        name: name.to_owned(),
    })
}
