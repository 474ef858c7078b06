//! `fife play`

use crate::input::{Batch, CompileArgs, is_standard_stream};
use crate::jukebox::{Jukebox, Manner, Pace, Playlist, Watcher};
use crate::report::{Problem, Reporter, Stop};
use crate::speaker;
use fife::codes;
use std::path::PathBuf;
use std::slice;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// An ABC or MusicXML file, a blob, a folder of them, or - for standard input
    #[arg(value_name = "IN")]
    path: PathBuf,

    /// Start at this written bar
    #[arg(long, value_name = "BAR")]
    from: Option<u32>,

    /// Go round the tune's loop, or all from --from, until stopped
    #[arg(long = "loop")]
    is_looping: bool,

    /// Quarter notes a minute at the start, or a share of the written tempo such as 70%
    #[arg(long, value_name = "BPM|N%", value_parser = pace)]
    tempo: Option<Pace>,

    /// Compile again on each save, and carry on from the same bar
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    compile: CompileArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    if args.watch && is_standard_stream(&args.path) {
        return Err(Stop::Usage(
            Problem::error(codes::NOT_A_FILE, "standard input cannot be watched")
                .with_hint("name the file"),
        ));
    }
    let (playlist, watcher) = if args.watch {
        args.path.metadata().map_err(|error| {
            Problem::error(
                codes::UNREADABLE,
                format!("cannot watch {}: {error}", args.path.display()),
            )
        })?;
        let (watcher, (playlist, messages)) =
            Watcher::start(args.path.clone(), args.compile.clone());
        messages.lines().for_each(|line| reporter.say(line));
        (playlist, Some(watcher))
    } else {
        (
            Playlist::of(&Batch::load(
                slice::from_ref(&args.path),
                &args.compile,
                reporter,
            )?),
            None,
        )
    };
    if let Some(bar) = args.from {
        playlist.check_has_bar(bar)?;
    }
    if playlist.is_silent() && watcher.is_none() {
        return Ok(());
    }
    let manner = Manner {
        from: args.from,
        is_looping: args.is_looping,
        pace: args.tempo,
    };
    Ok(speaker::play(&mut Jukebox::new(playlist, manner, watcher))?)
}

fn pace(text: &str) -> Result<Pace, &'static str> {
    let pace = match text.strip_suffix('%') {
        Some(percent) => percent
            .parse()
            .ok()
            .filter(|it| (7..=1_600).contains(it))
            .map(Pace::Percent),
        None => text
            .parse()
            .ok()
            .filter(|it| (10..=1_000).contains(it))
            .map(Pace::Bpm),
    };
    pace.ok_or("give a whole number from 10 to 1000, or a share from 7% to 1600%")
}
