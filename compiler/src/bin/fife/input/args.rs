//! The arguments that every compiling command shares.

use fife::{InstrumentChoice, Options};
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
}

const HEADING: &str = "Compiling";

impl CompileArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.tune.clone_from(&self.tune);
        options.instruments.clone_from(&self.instrument);
        options.plain = self.plain;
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
