//! How MIDI files are read and played. In most files here, a tick is a millisecond.

mod command;
mod controllers;
mod curves;
mod damage;
mod files;
mod folders;
mod limits;
mod loops;
mod notes;
mod round_trip;

use fife::export::{self, ListedNote};
use fife::{Compilation, Diagnostic, InstrumentChoice, Options, Source, Tune};
use fife_tests::measure::{Spectrum, cents, during, hertz};
use fife_tests::playback::{playing, take};

/// The key of the A at 440 Hz.
const A: u8 = 69;

fn compile(file: &[u8], options: &Options) -> Compilation {
    fife::compile(&Source::from_bytes(file).unwrap(), options)
}

/// The file's first tune. Panics if it does not compile.
#[track_caller]
fn tune(file: &[u8], options: &Options) -> Tune {
    let compilation = compile(file, options);
    let tune = compilation
        .tunes
        .first()
        .filter(|tune| tune.blob().is_some());
    tune.unwrap_or_else(|| panic!("{compilation:#?}")).clone()
}

fn notes_of(tune: &Tune) -> Vec<ListedNote> {
    export::notes(tune.blob().unwrap(), tune.source_map())
}

#[track_caller]
fn notes(file: &[u8]) -> Vec<ListedNote> {
    notes_of(&tune(file, &Options::default()))
}

/// Each note as `start-end:pitch`, with times in hundredths of a second. A drum has `d` for its end.
fn format(notes: &[ListedNote]) -> String {
    let format = |note: &ListedNote| {
        let [start, end] = [note.time, note.time + note.seconds].map(|time| (time * 100.0).round());
        let end = if note.is_drum {
            "d".to_owned()
        } else {
            end.to_string()
        };
        format!("{start}-{end}:{}", (note.pitch * 100.0).round() / 100.0)
    };
    notes.iter().map(format).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn played(file: &[u8]) -> String {
    format(&notes(file))
}

/// The diagnostics of the file, and then those of its tunes.
fn diagnostics(file: &[u8]) -> Vec<Diagnostic> {
    let compilation = compile(file, &Options::default());
    let of_tunes = compilation.tunes.iter().flat_map(Tune::diagnostics);
    compilation
        .diagnostics
        .iter()
        .chain(of_tunes)
        .cloned()
        .collect()
}

/// Each diagnostic as `code: message`.
fn messages(file: &[u8]) -> Vec<String> {
    let diagnostics = diagnostics(file).into_iter();
    diagnostics
        .map(|it| format!("{}: {}", it.code, it.message))
        .collect()
}

fn codes(file: &[u8]) -> Vec<&'static str> {
    diagnostics(file).iter().map(|it| it.code).collect()
}

/// Options that play every voice on a steady sine, which is easy to measure.
fn on_a_sine() -> Options {
    let mut options = Options::default();
    let bank = Source::new("[steady]\nwave = \"sine\"\nattack = \"1ms\"\nrelease = \"5ms\"\n");
    assert_eq!(options.bank.add(&bank, &[]), []);
    options.instruments = vec![InstrumentChoice::new(None, "steady")];
    options
}

#[track_caller]
fn sine_blob(file: &[u8]) -> Vec<u8> {
    tune(file, &on_a_sine()).blob().unwrap().as_bytes().to_vec()
}

/// The first `seconds` of the file on a sine, as a game would play it.
#[track_caller]
fn sound(file: &[u8], seconds: f64) -> Vec<i16> {
    take(&mut playing::<8>(&sine_blob(file)), seconds)
}

/// The pitch of the strongest partial between two times, as a MIDI number.
fn pitch(samples: &[i16], from: f64, to: f64) -> f64 {
    let frequency = Spectrum::of(during(samples, from, to)).strongest();
    cents(frequency, hertz(0.0)) / 100.0
}
