//! `fife play`

use crate::input::{Batch, CompileArgs};
use crate::report::{Reporter, Stop};
use crate::speaker;
use fife::export::Summary;
use fife::text::{clock, harmless};
use std::path::PathBuf;
use std::slice;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// An ABC file, a blob, a folder of them, or - for standard input
    #[arg(value_name = "IN")]
    path: PathBuf,

    #[command(flatten)]
    compile: CompileArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    let batch = Batch::load(slice::from_ref(&args.path), &args.compile, reporter)?;
    for tune in batch.playable() {
        let length = clock(Summary::new(tune.blob, None).seconds);
        reporter.say(&format!("Playing {} ({length})", harmless(tune.title())));
        speaker::play(tune.blob)?;
    }
    Ok(())
}
