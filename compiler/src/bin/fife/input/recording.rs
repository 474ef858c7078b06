//! Makes a table sound from a WAV file that the command line names.

use super::file;
use crate::report::{CommandError, Problem, Reporter, SourceFile};
use fife::{Bank, Preset, Source};
use std::path::Path;

/// Measures the note in the file at `path`, as a bank's `harmonics-from` does. `root` is its pitch,
/// if the user gives that. The preset is called `name`, or else after the file.
pub fn measure_note(
    path: &Path,
    name: Option<&str>,
    root: Option<&str>,
    reporter: &mut Reporter,
) -> Result<Preset, CommandError> {
    const TABLE: &str = "measured";
    let mut fail = |problem: Problem| {
        // A span would point into the bank that is written here.
        let problem = Problem {
            span: None,
            ..problem
        };
        reporter.report(&problem, Some(SourceFile { path, source: None }));
        CommandError::Reported
    };
    let bytes = file::read(path).map_err(&mut fail)?;
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    // A JSON string is a TOML string too.
    let line = |key, text: &str| format!("{key} = {}\n", serde_json::Value::from(text));
    let root = root.map(|root| line("root", root)).unwrap_or_default();
    let text = format!("[{TABLE}]\n{}{root}", line("harmonics-from", &file_name));

    let mut bank = Bank::default();
    let problems = bank.add(&Source::new(text).with_samples([(file_name, bytes)]), &[]);
    let measured = match problems.into_iter().next() {
        Some(error) => Err(error),
        None => bank.preset(TABLE),
    };
    let mut preset = measured.map_err(|error| fail(Problem::from(&error)))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_in_word = |character: char| character.is_alphanumeric();
    let words: Vec<_> = stem
        .split(|it| !is_in_word(it))
        .filter(|word| !word.is_empty())
        .collect();
    match name {
        Some(name) => preset.name = name.to_lowercase(),
        None if words.is_empty() => {}
        None => preset.name = words.join("-").to_lowercase(),
    }
    Ok(preset)
}
