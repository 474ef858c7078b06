//! Renders a score on sine waves, to check its notes by ear as well as by their listing.

use fife::InstrumentChoice;
use fife_tests::measure::heard;
use fife_tests::playback::{playing, take};

use super::*;

/// The length of a quarter note in [`slow_score`]. A 64th note then shows its pitch clearly.
pub const SECONDS_PER_QUARTER: f64 = 4.0;

pub fn slow_score(measures: &str) -> String {
    score(&format!(r#"<sound tempo="15"/> {measures}"#))
}

fn on_sines() -> Options {
    let mut options = Options::default();
    options.instruments = vec![InstrumentChoice::new(None, "sine")];
    options
}

pub fn render(score: &str, seconds: f64) -> Vec<i16> {
    let blob = fife_tests::blob(score, &on_sines());
    take(&mut playing::<16>(&blob), seconds)
}

/// The notes of `measures`, which must draw no warning. Between each start or end of a note and the
/// next, the rendered sound must hold the listed pitches and no other of the score's.
#[track_caller]
pub fn sounded(measures: &str) -> String {
    let score = slow_score(measures);
    assert_eq!(listing::diagnostics_of(&score, &on_sines()), []);
    let notes = listing::notes(&score, &on_sines());
    let mut edges: Vec<_> = (notes.iter())
        .flat_map(|note| [note.beat, note.beat + note.beats])
        .collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup_by(|later, earlier| *later - *earlier < 1e-6);
    let pitches_of = |notes: Vec<&ListedNote>| {
        let mut pitches: Vec<_> = notes.iter().map(|note| note.pitch as u8).collect();
        pitches.sort_unstable();
        pitches.dedup();
        pitches
    };
    let candidates = pitches_of(notes.iter().collect());
    let samples = render(&score, edges[edges.len() - 1] * SECONDS_PER_QUARTER);
    for pair in edges.windows(2) {
        let middle = (pair[0] + pair[1]) / 2.0;
        let sounds = |note: &&ListedNote| note.beat < middle && middle < note.beat + note.beats;
        // The middle 60% of the time, but no more than it takes to tell semitones apart.
        let reach = (0.3 * (pair[1] - pair[0]) * SECONDS_PER_QUARTER).min(0.15);
        let time = middle * SECONDS_PER_QUARTER;
        assert_eq!(
            heard(&samples, time - reach, time + reach, &candidates),
            pitches_of(notes.iter().filter(sounds).collect()),
            "at beat {middle} of {}",
            format_notes(&notes)
        );
    }
    format_notes(&notes)
}
