//! `fife info`

use crate::input::{Batch, CompiledTune, InputArgs};
use crate::report::{CommandError, Reporter};
use crate::{json_lines, output};
use fife::Source;
use fife::cost::Cycles;
use fife::export::{Channels, Device, Summary};
use fife::text::{format_duration, pluralize, sanitize};
use rayon::prelude::*;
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

/// All that is shown of one tune, with the names that `--json` gives it.
#[derive(Serialize)]
struct Facts<'a> {
    title: &'a str,
    /// The tune's `X:` number, or a MIDI file's track.
    number: Option<u32>,
    bytes: usize,
    seconds: f64,
    notes: usize,
    streams: Vec<String>,
    voices: usize,
    features: Vec<&'static str>,
    optional_features: Vec<&'static str>,
    device: DeviceFacts,
    cycles: Cycles,
}

/// The player that the cycles are for.
#[derive(Serialize)]
struct DeviceFacts {
    voices: u8,
    rate: u32,
    stereo: bool,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    let device = batch.options.device();
    let tunes: Vec<_> = batch.compiled_tunes().collect();
    let progress = reporter.progress("Counting cycles", tunes.len());
    let facts: Vec<_> = (tunes.into_par_iter())
        .map(|tune| Facts::new(tune, device))
        .inspect(|_| progress.inc(1))
        .collect();
    drop(progress);
    let mut facts = facts.iter();
    let mut next_facts = || facts.next().expect("there are facts for each tune");
    if args.json {
        json_lines::print(&batch, |_| next_facts())
    } else {
        print_each(&batch, |_, out| next_facts().write(out))
    }
}

/// Prints a heading for each tune and calls `write_body` on it. A blank line separates the tunes.
pub fn print_each(
    batch: &Batch,
    mut write_body: impl FnMut(CompiledTune, &mut dyn Write) -> io::Result<()>,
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

impl<'a> Facts<'a> {
    fn new(tune: CompiledTune<'a>, device: Device) -> Self {
        let summary = Summary::new(tune.blob, tune.tune.source_map());
        let heading = tune.tune.heading();
        Self {
            title: &heading.title,
            number: heading.number,
            bytes: summary.bytes,
            seconds: summary.seconds,
            notes: summary.notes,
            streams: summary.streams,
            voices: summary.polyphony,
            features: summary.features,
            optional_features: summary.optional_features,
            device: DeviceFacts {
                voices: device.voices_for(tune.blob).get(),
                rate: device.format().rate(),
                stereo: device.format().channels() == Channels::Stereo,
            },
            cycles: Cycles::new(tune.blob, device),
        }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let streams = sanitize(self.streams.join(", "));
        let features = match self.features.as_slice() {
            [] => "none beyond the core".to_owned(),
            names => names.join(", "),
        };
        writeln!(out, "  size      {}", pluralize(self.bytes, "byte"))?;
        writeln!(out, "  length    {}", format_duration(self.seconds))?;
        writeln!(out, "  notes     {}", self.notes)?;
        writeln!(out, "  streams   {} ({streams})", self.streams.len())?;
        writeln!(out, "  voices    {} held at once", self.voices)?;
        writeln!(out, "  features  {features}")?;
        if !self.optional_features.is_empty() {
            let names = self.optional_features.join(", ");
            writeln!(out, "  optional  {names}, for the full sound")?;
        }
        self.write_cost(out)
    }

    fn write_cost(&self, out: &mut dyn Write) -> io::Result<()> {
        let DeviceFacts {
            voices,
            rate,
            stereo,
        } = self.device;
        let (mean, worst) = (self.cycles.mean, self.cycles.worst_block.ceil());
        let channels = if stereo { "stereo" } else { "mono" };
        let megahertz = (worst * f64::from(rate) / 1e5).ceil() / 10.0;
        writeln!(
            out,
            "  cycles    {mean:.0} a sample, and up to {worst} in the worst block"
        )?;
        writeln!(
            out,
            "  cpu       {megahertz:.1} MHz of a Cortex-M0+, for a Player<{voices}> in {channels} at {rate} Hz"
        )
    }
}
