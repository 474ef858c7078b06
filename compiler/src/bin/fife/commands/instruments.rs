//! `fife instruments`

use crate::input::{BankArgs, measure_note};
use crate::output;
use crate::report::{CommandError, Problem, Reporter};
use fife::Preset;
use fife::text::sanitize;
use std::io::Write;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("one").args(["name", "from_wav"]).multiple(true)))]
pub struct Args {
    /// Print this one as a definition to copy
    name: Option<String>,

    /// Print it as a bank's table instead
    #[arg(long, requires = "one")]
    toml: bool,

    /// Measure this recording of one note, and print a table sound like it
    #[arg(long, value_name = "FILE")]
    from_wav: Option<PathBuf>,

    /// The pitch of that note, such as `A3`, if it is not found
    #[arg(long, value_name = "PITCH", requires = "from_wav")]
    root: Option<String>,

    #[command(flatten)]
    banks: BankArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let bank = args.banks.load(reporter)?;
    let name = args.name.as_deref();
    let chosen = match (&args.from_wav, name) {
        (Some(path), _) => Some(measure_note(path, name, args.root.as_deref(), reporter)?),
        (None, Some(name)) => Some(bank.preset(name).map_err(|error| Problem::from(&error))?),
        (None, None) => None,
    };
    let lines = match chosen {
        Some(preset) if args.toml => toml_table(&preset),
        Some(preset) => vec![directive(&preset)],
        None => {
            let others = bank.presets().filter(|preset| preset.family.is_none());
            let presets = others.chain(bank.general_midi());
            presets.map(|preset| row(&preset)).collect()
        }
    };
    output::print(|out| {
        lines
            .iter()
            .try_for_each(|line| writeln!(out, "{}", sanitize(line)))
    })
}

/// A line of the listing: the name, the wave and the cargo features needed, and then a General MIDI
/// sound's family and number.
fn row(preset: &Preset) -> String {
    let features = if preset.features.is_empty() {
        "core".into()
    } else {
        preset.features.join(", ")
    };
    let row = format!("{:<22} {:<22} ", preset.name, preset.settings[0].1);
    let Some(family) = preset.family else {
        return row + &features;
    };
    let numbers = (preset.settings.iter()).filter(|(name, _)| matches!(*name, "program" | "drum"));
    let number: String = numbers
        .map(|(name, value)| format!(", {name} {value}"))
        .collect();
    format!("{row}{features:<12} {family}{number}")
}

/// The preset as a `%%fife define` line.
fn directive(preset: &Preset) -> String {
    let quote_if_needed = |text: &str| {
        if text.contains([' ', '=']) {
            format!("\"{text}\"")
        } else {
            text.to_owned()
        }
    };
    let settings = preset
        .settings
        .iter()
        .map(|(name, value)| format!(" {name}={}", quote_if_needed(value)));
    format!(
        "%%fife define {}{}",
        quote_if_needed(&preset.name),
        settings.collect::<String>()
    )
}

/// The preset as the lines of a bank's table.
fn toml_table(preset: &Preset) -> Vec<String> {
    // A JSON string is a TOML string too.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let is_bare = preset
        .name
        .chars()
        .all(|character| character.is_ascii_alphanumeric() || character == '-');
    let heading = format!(
        "[{}]",
        if is_bare {
            preset.name.clone()
        } else {
            quoted(&preset.name)
        }
    );
    let settings = preset
        .settings
        .iter()
        .map(|(name, value)| match value.parse::<f64>() {
            Ok(_) => format!("{name} = {value}"),
            Err(_) => format!("{name} = {}", quoted(value)),
        });
    [heading].into_iter().chain(settings).collect()
}
