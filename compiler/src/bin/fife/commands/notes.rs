//! `fife notes`

use super::info::print_each;
use crate::audio_args::for_fitting_only;
use crate::input::{Batch, CompiledTune, InputArgs};
use crate::json_lines;
use crate::report::{CommandError, Reporter};
use fife::export::{self, ListedNote, ListedPoint, Summary};
use fife::text::sanitize;
use serde::Serialize;
use std::io::{self, Write};

/// The most values of one ramp that the table shows.
const MAX_LISTED_VALUES: usize = 6;

#[derive(Debug, clap::Args)]
#[command(mut_args(for_fitting_only))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Print one JSON object a line, for each tune
    #[arg(long)]
    json: bool,
}

/// What `--json` prints for a tune that compiled.
#[derive(Serialize)]
struct Listing<'a> {
    title: &'a str,
    seconds: f64,
    bytes: usize,
    notes: Vec<ListedNote>,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    batch.report_unthinned_blobs(reporter);
    if args.json {
        json_lines::print(&batch, listing)
    } else {
        print_each(&batch, write_table)
    }
}

fn listing(tune: CompiledTune<'_>) -> Listing<'_> {
    let summary = Summary::new(tune.blob, None);
    Listing {
        title: &tune.tune.heading().title,
        seconds: summary.seconds,
        bytes: summary.bytes,
        notes: export::notes(tune.blob, tune.tune.source_map()),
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
        let ramps = describe_ramps(&note);
        writeln!(
            out,
            "{time:9.3} {bar:5} {beat:9.3} {beats:8.3}  {pitch:<9} {volume:6.2}  {voice}{ramps}"
        )?;
    }
    Ok(())
}

/// The end of a note's row, such as "  volume 0.35 > 0.83". It is empty for a steady note.
fn describe_ramps(note: &ListedNote) -> String {
    let describe = |name, steady, value: fn(&ListedPoint) -> f64, show: fn(f64) -> String| {
        let turns = turning_points(note.ramps.iter().map(value));
        if turns.iter().all(|&value| value == steady) {
            return String::new();
        }
        let mut shown: Vec<_> = turns.into_iter().map(show).collect();
        if shown.len() > MAX_LISTED_VALUES {
            shown.splice(MAX_LISTED_VALUES - 1..shown.len() - 1, ["…".to_owned()]);
        }
        format!("  {name} {}", shown.join(" > "))
    };
    let number = |value| format!("{value:.2}");
    let pan = f64::from(note.stored.pan.sixteenths()) / 16.0;
    [
        describe("volume", note.volume, |point| point.volume, number),
        describe("pitch", note.pitch, |point| point.pitch, pitch_name),
        describe("pan", pan, |point| point.pan, number),
        describe("vibrato", 0.0, |point| point.vibrato, number),
    ]
    .concat()
}

/// The first value, the last, and each one at which the direction changes.
fn turning_points(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut turns = Vec::new();
    for value in values {
        match &mut turns[..] {
            [.., last] if *last == value => {}
            [.., before, last] if (*before < *last) == (*last < value) => *last = value,
            _ => turns.push(value),
        }
    }
    turns
}

/// Such as "C#4", or "A4+25c" for a microtone. Middle C is C4.
fn pitch_name(pitch: f64) -> String {
    const NAMES: [&str; 12] = [
        "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
    ];
    // A bend may go below key 0.
    let key = pitch.round() as i32;
    let name = format!(
        "{}{}",
        NAMES[key.rem_euclid(12) as usize],
        key.div_euclid(12) - 1
    );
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

    #[test]
    fn a_ramp_is_summed_up_by_its_turns() {
        let values = [0.0, 0.0, 1.0, 3.0, 3.0, 2.0, 1.0, 4.0];
        assert_eq!(turning_points(values), [0.0, 3.0, 1.0, 4.0]);
    }
}
