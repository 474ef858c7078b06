//! Reads the banks that the command line names.

use super::file;
use crate::report::{CommandError, Problem, Reporter, SourceFile};
use fife::Bank;
use std::path::PathBuf;

/// The section of `--help` that lists the options for compiling.
pub const HELP_HEADING: &str = "Compiling";

#[derive(Clone, Debug, clap::Args)]
pub struct BankArgs {
    /// Add the instruments of this TOML file to the presets; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HELP_HEADING)]
    pub bank: Vec<PathBuf>,

    /// Let tunes and banks name samples in this folder, besides their own; may be repeated
    #[arg(long, value_name = "DIR", help_heading = HELP_HEADING)]
    pub allow_path: Vec<PathBuf>,
}

impl BankArgs {
    /// Reads the banks in order and reports their problems. An error ends the command, since
    /// every tune would otherwise report missing instruments too.
    pub fn load(&self, reporter: &mut Reporter) -> Result<Bank, CommandError> {
        let mut bank = Bank::default();
        for path in &self.bank {
            let source = file::read(path).and_then(|bytes| file::decode(path, &bytes));
            let problems = match &source {
                Ok(source) => bank
                    .add(source, &self.allow_path)
                    .iter()
                    .map(Problem::from)
                    .collect(),
                Err(problem) => vec![problem.clone()],
            };
            for problem in &problems {
                reporter.report(
                    problem,
                    Some(SourceFile {
                        path,
                        source: source.as_ref().ok(),
                    }),
                );
            }
            if problems.iter().any(Problem::is_error) {
                return Err(CommandError::Reported);
            }
        }
        Ok(bank)
    }
}
