//! Reads the banks that the command line names.

use super::args::HEADING;
use super::file;
use crate::report::{Origin, Problem, Reporter, Stop};
use fife::Bank;
use std::path::PathBuf;

#[derive(Clone, Debug, clap::Args)]
pub struct BankArgs {
    /// Add the instruments of this TOML file to the presets; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub bank: Vec<PathBuf>,

    /// Let tunes and banks name samples in this folder, besides their own; may be repeated
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    pub allow_path: Vec<PathBuf>,
}

impl BankArgs {
    /// Stops at a bank with an error, since every tune would then report its instruments missing.
    pub fn load(&self, reporter: &mut Reporter) -> Result<Bank, Stop> {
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
                    Some(Origin {
                        path,
                        source: source.as_ref().ok(),
                    }),
                );
            }
            if problems.iter().any(Problem::is_error) {
                return Err(Stop::Reported);
            }
        }
        Ok(bank)
    }
}
