//! `fife instruments`

use crate::input::BankArgs;
use crate::output;
use crate::report::{CommandError, Problem, Reporter};
use fife::Preset;
use fife::text::sanitize;
use std::io::Write;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Print this one as a definition to copy
    name: Option<String>,

    /// Print it as a bank's table instead
    #[arg(long, requires = "name")]
    toml: bool,

    #[command(flatten)]
    banks: BankArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let bank = args.banks.load(reporter)?;
    let lines = match &args.name {
        None => {
            let others = bank.presets().filter(|preset| preset.family.is_none());
            others
                .chain(bank.general_midi())
                .map(|preset| row(&preset))
                .collect()
        }
        Some(name) => {
            let preset = bank.preset(name).map_err(|error| Problem::from(&error))?;
            if args.toml {
                toml_table(&preset)
            } else {
                vec![directive(&preset)]
            }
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
