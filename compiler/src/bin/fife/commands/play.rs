//! `fife play`

use crate::audio_args::{ReverbArgs, for_fitting_only};
use crate::audio_out;
use crate::input::{Batch, CompileArgs, is_standard_stream};
use crate::play::{PlayOptions, Playback, Playlist, TempoOverride, Watcher};
use crate::report::{CommandError, Problem, Reporter};
use fife::codes;
use std::path::PathBuf;
use std::slice;

#[derive(Debug, clap::Args)]
#[command(mut_args(for_fitting_only))]
pub struct Args {
    /// An ABC, MusicXML or MIDI file, a blob, a folder of them, or - for standard input
    #[arg(value_name = "IN")]
    path: PathBuf,

    /// Start at this written bar
    #[arg(long, value_name = "BAR")]
    from: Option<u32>,

    /// Go round the tune's loop, or all from --from, until stopped
    #[arg(long = "loop")]
    is_looping: bool,

    /// Quarter notes a minute at the start, or a share of the written tempo such as 70%
    #[arg(long, value_name = "BPM|N%", value_parser = parse_tempo)]
    tempo: Option<TempoOverride>,

    /// Compile again on each save, and carry on from the same bar
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    reverb: ReverbArgs,

    #[command(flatten)]
    compile: CompileArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    if args.watch && is_standard_stream(&args.path) {
        return Err(CommandError::Usage(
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
        let (watcher, first) = Watcher::start(args.path.clone(), args.compile.clone());
        first
            .messages
            .lines()
            .for_each(|line| reporter.print_status(line));
        (first.playlist, Some(watcher))
    } else {
        (
            Playlist::new(&Batch::load(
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
    if !playlist.has_playable_tune() && watcher.is_none() {
        return Ok(());
    }
    let options = PlayOptions {
        first_bar: args.from,
        is_looping: args.is_looping,
        tempo: args.tempo,
        reverb: args.reverb.settings(),
        voices: args.compile.voices,
    };
    Ok(audio_out::play(&mut Playback::new(
        playlist, options, watcher,
    ))?)
}

fn parse_tempo(text: &str) -> Result<TempoOverride, &'static str> {
    let tempo = match text.strip_suffix('%') {
        Some(percent) => percent
            .parse()
            .ok()
            .filter(|percent| (7..=1_600).contains(percent))
            .map(TempoOverride::Percent),
        None => text
            .parse()
            .ok()
            .filter(|bpm| (10..=1_000).contains(bpm))
            .map(TempoOverride::Bpm),
    };
    tempo.ok_or("give a whole number from 10 to 1000, or a share from 7% to 1600%")
}
