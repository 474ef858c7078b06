//! The output of `--json`: one object a line, for each tune.

use crate::input::{Batch, CompiledTune, Input};
use crate::output;
use crate::report::CommandError;
use fife::text::sanitize_json;
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
struct JsonLine<'a, Fields> {
    file: &'a str,
    index: usize,
    #[serde(flatten)]
    outcome: Outcome<'a, Fields>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome<'a, Fields> {
    Compiled(Fields),
    Failed { error: &'a str },
}

/// Prints a line for each tune: its file and its index, and then its first error or what `fields`
/// gives. That is called in the order of [`Batch::compiled_tunes`].
pub fn print<'b, Fields: Serialize>(
    batch: &'b Batch,
    mut fields: impl FnMut(CompiledTune<'b>) -> Fields,
) -> Result<(), CommandError> {
    output::print(|out| {
        (batch.inputs.iter()).try_for_each(|input| write_file(input, &mut fields, out))
    })
}

/// Writes a line for each tune of a file, or one line with the error if the file has no tunes.
fn write_file<'b, Fields: Serialize>(
    input: &'b Input,
    fields: &mut impl FnMut(CompiledTune<'b>) -> Fields,
    out: &mut impl Write,
) -> io::Result<()> {
    let file = &input.path.to_string_lossy();
    let mut write = |index, outcome| {
        let line = JsonLine {
            file,
            index,
            outcome,
        };
        writeln!(out, "{}", sanitize_json(serde_json::to_string(&line)?))
    };
    for tune in &input.compilation.tunes {
        let outcome = match tune.blob() {
            Some(blob) => Outcome::Compiled(fields(CompiledTune { input, tune, blob })),
            None => {
                let error = (tune.diagnostics().iter()).find(|diagnostic| diagnostic.is_error());
                let error = error.map_or("", |error| &error.message);
                Outcome::Failed { error }
            }
        };
        write(tune.heading().index, outcome)?;
    }
    match input.problems.iter().find(|problem| problem.is_error()) {
        Some(problem) if input.compilation.contents.is_empty() => {
            let error = &problem.message;
            write(0, Outcome::Failed { error })
        }
        _ => Ok(()),
    }
}
