//! `fife info`

use crate::input::{Batch, CompiledTune, InputArgs};
use crate::output;
use crate::report::{CommandError, Reporter};
use fife::Source;
use fife::export::Summary;
use fife::text::{format_duration, pluralize, sanitize};
use std::io::{self, Write};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    print_each(&batch, describe)
}

/// Prints a heading for each tune and calls `write_body` on it. A blank line separates the tunes.
pub fn print_each(
    batch: &Batch,
    write_body: fn(CompiledTune, &mut dyn Write) -> io::Result<()>,
) -> Result<(), CommandError> {
    output::print(|out| {
        for (index, tune) in batch.compiled_tunes().enumerate() {
            if index > 0 {
                writeln!(out)?;
            }
            let path = tune.input.source_file().path.display();
            let is_midi = tune.input.source.as_ref().is_some_and(Source::is_midi);
            let number = match tune.tune.heading().number {
                Some(number) if !is_midi => format!(", X:{number}"),
                Some(number) if tune.input.compilation.contents.len() > 1 => {
                    format!(", track {number}")
                }
                _ => String::new(),
            };
            writeln!(
                out,
                "{}",
                sanitize(format!("{} ({path}{number})", tune.title()))
            )?;
            write_body(tune, out)?;
        }
        Ok(())
    })
}

fn describe(tune: CompiledTune, out: &mut dyn Write) -> io::Result<()> {
    let summary = Summary::new(tune.blob, tune.tune.source_map());
    let streams = sanitize(summary.streams.join(", "));
    let features = match summary.features.as_slice() {
        [] => "none beyond the core".to_owned(),
        names => names.join(", "),
    };
    writeln!(out, "  size      {}", pluralize(summary.bytes, "byte"))?;
    writeln!(out, "  length    {}", format_duration(summary.seconds))?;
    writeln!(out, "  notes     {}", summary.notes)?;
    writeln!(out, "  streams   {} ({streams})", summary.streams.len())?;
    writeln!(out, "  voices    {} held at once", summary.polyphony)?;
    writeln!(out, "  features  {features}")?;
    if !summary.optional_features.is_empty() {
        let names = summary.optional_features.join(", ");
        writeln!(out, "  optional  {names}, for the full sound")?;
    }
    Ok(())
}
