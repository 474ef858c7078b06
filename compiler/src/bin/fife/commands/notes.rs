//! `fife notes`

use super::info::print_each;
use crate::input::{Batch, CompiledTune, Input, InputArgs};
use crate::output;
use crate::report::{CommandError, Reporter};
use fife::Tune;
use fife::export::{self, ListedNote, Summary};
use fife::text::{sanitize, sanitize_json};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Print one JSON object a line, for each tune
    #[arg(long)]
    json: bool,
}

/// One line of `--json`.
#[derive(Serialize)]
struct JsonLine<'a> {
    file: &'a str,
    index: usize,
    #[serde(flatten)]
    outcome: Outcome<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome<'a> {
    Compiled {
        title: &'a str,
        seconds: f64,
        bytes: usize,
        notes: Vec<ListedNote>,
    },
    Failed {
        error: &'a str,
    },
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    if args.json {
        output::print(|out| {
            batch
                .inputs
                .iter()
                .try_for_each(|input| write_json(input, out))
        })
    } else {
        print_each(&batch, write_table)
    }
}

/// Writes a line for each tune of a file, or one line with the error if the file has no tunes.
fn write_json(input: &Input, out: &mut impl Write) -> io::Result<()> {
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
        write(tune.heading().index, outcome(tune))?;
    }
    match input.problems.iter().find(|problem| problem.is_error()) {
        Some(problem) if input.compilation.contents.is_empty() => {
            let error = &problem.message;
            write(0, Outcome::Failed { error })
        }
        _ => Ok(()),
    }
}

fn outcome(tune: &Tune) -> Outcome<'_> {
    let Some(blob) = tune.blob() else {
        let error = tune
            .diagnostics()
            .iter()
            .find(|diagnostic| diagnostic.is_error());
        let error = error.map_or("", |error| &error.message);
        return Outcome::Failed { error };
    };
    let summary = Summary::new(blob, None);
    Outcome::Compiled {
        title: &tune.heading().title,
        seconds: summary.seconds,
        bytes: summary.bytes,
        notes: export::notes(blob, tune.source_map()),
    }
}

fn write_table(tune: CompiledTune, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "     time   bar      beat    beats  pitch     volume  voice"
    )?;
    for note in export::notes(tune.blob, tune.tune.source_map()) {
        let ListedNote {
            time,
            bar,
            beat,
            beats,
            volume,
            ..
        } = note;
        let (pitch, voice) = (pitch_name(note.pitch), sanitize(&note.voice));
        writeln!(
            out,
            "{time:9.3} {bar:5} {beat:9.3} {beats:8.3}  {pitch:<9} {volume:6.2}  {voice}"
        )?;
    }
    Ok(())
}

/// Such as "C#4", or "A4+25c" for a microtone. Middle C is C4.
fn pitch_name(pitch: f64) -> String {
    const NAMES: [&str; 12] = [
        "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
    ];
    let key = pitch.round() as usize;
    let name = format!("{}{}", NAMES[key % 12], (key / 12) as i32 - 1);
    match ((pitch - pitch.round()) * 100.0).round() as i32 {
        0 => name,
        cents => format!("{name}{cents:+}c"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pitches_are_named_with_octave_and_cents() {
        let names = [0.0, 60.0, 69.25, 70.75].map(pitch_name);
        assert_eq!(names, ["C-1", "C4", "A4+25c", "B4-25c"]);
    }
}
