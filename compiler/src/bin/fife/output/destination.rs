//! Decides what `-o` means.

use crate::input::{Batch, is_standard_stream};
use crate::report::{CommandError, Problem};
use fife::codes;
use fife::files::{BLOB_EXTENSION, has_extension, has_source_extension};
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

pub const WAV_EXTENSION: &str = "wav";
pub const C_HEADER_EXTENSION: &str = "h";

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// A file for one tune, a folder for several, or - for standard output [default: the current folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// Where the output goes.
#[derive(Debug)]
pub enum Destination {
    Stdout,
    File(PathBuf),
    Folder(PathBuf),
}

impl OutputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// Whether the output is standard output, or a file with this extension.
    pub fn is_one_file(&self, extension: &str) -> bool {
        self.stem_with_extension(extension).is_some() || self.path().is_some_and(is_standard_stream)
    }

    /// The output's file stem, if it is a file with this extension.
    pub fn stem_with_extension(&self, extension: &str) -> Option<String> {
        let path = self
            .output
            .as_ref()
            .filter(|path| has_extension(path, &[extension]) && !is_folder(path))?;
        Some(path.file_stem()?.to_string_lossy().into_owned())
    }

    /// The folder that the tunes of `inputs` will go to, if that is certain before they are read.
    pub fn certain_folder(&self, inputs: &[PathBuf]) -> Option<&Path> {
        let Some(path) = self.path() else {
            return Some(Path::new(""));
        };
        let takes_folder = || inputs.iter().any(|it| it.is_dir()) && !has_known_extension(path);
        (!is_standard_stream(path) && (is_folder(path) || takes_folder())).then_some(path)
    }

    /// Decides where files with this extension go. A path that is not clearly a file or a folder
    /// means a folder if there are several tunes, or if a folder was an input.
    pub fn destination(&self, batch: &Batch, extension: &str) -> Result<Destination, CommandError> {
        let Some(path) = self.output.clone() else {
            return Ok(Destination::Folder(PathBuf::new()));
        };
        let several = batch.tune_count() > 1;
        let destination = if is_standard_stream(&path) {
            if !matches!(extension, "abc" | C_HEADER_EXTENSION) {
                check_not_terminal()?;
            }
            Destination::Stdout
        } else if is_folder(&path) {
            Destination::Folder(path)
        } else if has_extension(&path, &[extension]) {
            Destination::File(path)
        } else if has_known_extension(&path) {
            let message = format!("{} is no name for a .{extension} file", path.display());
            let hint = "`fife build` writes .fife and .h files, `render` .wav, and `convert` .abc and .mid";
            return Err(usage_error(codes::WRONG_EXTENSION, message, hint));
        } else if several || batch.from_folder {
            Destination::Folder(path)
        } else {
            Destination::File(path)
        };

        if several && !matches!(destination, Destination::Folder(_)) {
            let message = format!("{} tunes cannot go into one file", batch.tune_count());
            let hint = "give -o a folder, or choose one tune with --tune";
            return Err(usage_error(codes::SEVERAL_TUNES, message, hint));
        }
        Ok(destination)
    }
}

/// Whether `path` is an existing folder, or ends in a separator.
fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(path::is_separator)
}

/// Whether fife reads or writes files with this extension.
fn has_known_extension(path: &Path) -> bool {
    has_source_extension(path)
        || has_extension(path, &[BLOB_EXTENSION, WAV_EXTENSION, C_HEADER_EXTENSION])
}

/// Fails if binary output would go to a terminal.
fn check_not_terminal() -> Result<(), CommandError> {
    if io::stdout().is_terminal() {
        let message = "the output is not text, and standard output is a terminal";
        return Err(usage_error(
            codes::TERMINAL_OUTPUT,
            message,
            "pipe it, or give -o a file",
        ));
    }
    Ok(())
}

fn usage_error(code: &'static str, message: impl Into<String>, hint: &str) -> CommandError {
    CommandError::Usage(Problem::error(code, message).with_hint(hint))
}
