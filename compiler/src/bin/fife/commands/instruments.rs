//! `fife instruments`

use crate::input::BankArgs;
use crate::output;
use crate::report::{Problem, Reporter, Stop};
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

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    let bank = args.banks.load(reporter)?;
    let lines = match &args.name {
        None => bank.presets().map(|preset| row(&preset)).collect(),
        Some(name) => {
            let preset = bank.preset(name).map_err(|error| Problem::from(&error))?;
            if args.toml {
                table(&preset)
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

fn row(preset: &Preset) -> String {
    let features = if preset.features.is_empty() {
        "core".into()
    } else {
        preset.features.join(", ")
    };
    format!(
        "{:<16} {:<22} {features}",
        preset.name, preset.settings[0].1
    )
}

fn directive(preset: &Preset) -> String {
    let word = |text: &str| {
        if text.contains([' ', '=']) {
            format!("\"{text}\"")
        } else {
            text.to_owned()
        }
    };
    let settings = preset
        .settings
        .iter()
        .map(|(name, value)| format!(" {name}={}", word(value)));
    format!(
        "%%fife define {}{}",
        word(&preset.name),
        settings.collect::<String>()
    )
}

fn table(preset: &Preset) -> Vec<String> {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let is_bare = preset
        .name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || c == '-');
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
