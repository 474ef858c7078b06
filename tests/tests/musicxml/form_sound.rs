//! Form, ties and unplayed notes, measured in the rendered sound. A quarter note lasts half a second.

use fife_tests::measure::{assert_near, heard, onsets};
use fife_tests::playback::{RATE, playing, take};

use super::form::measures;
use super::*;

/// The first `seconds` of `music` on an instrument with these settings.
fn render(music: &str, settings: &str, seconds: f64) -> Vec<i16> {
    let mut options = Options::default();
    let bank = fife::Source::new(format!("[test]\nattack='0ms'\nrelease='0ms'\n{settings}"));
    assert_eq!(options.bank.add(&bank, &[]), []);
    options.instruments = vec![fife::InstrumentChoice::new(None, "test")];
    let blob = fife_tests::blob(&score(music), &options);
    take(&mut playing::<8>(&blob), seconds)
}

/// The white notes that sound in each of the first `count` bars.
fn pitches_by_bar(music: &str, count: u8) -> Vec<Vec<u8>> {
    let samples = render(music, "wave='sine'\nsustain=1", 2.0 * f64::from(count));
    let white_notes = [55, 60, 62, 64, 65, 67, 79];
    let starts = (0..count).map(|bar| 2.0 * f64::from(bar));
    starts
        .map(|start| heard(&samples, start + 0.5, start + 1.5, &white_notes))
        .collect()
}

/// Checks the time in seconds at which each note is struck.
#[track_caller]
fn assert_struck_at(music: &str, expected: &[f64]) {
    let samples = render(music, "wave='pulse'\ndecay='20ms'\nsustain=0", 10.0);
    let onsets = onsets(&samples);
    assert_eq!(onsets.len(), expected.len());
    for (onset, &time) in onsets.into_iter().zip(expected) {
        assert_near(onset as f64 / f64::from(RATE), time, 0.001);
    }
}

#[test]
fn bars_sound_in_the_order_of_their_endings_and_jumps() {
    let middle = measures("( [1 C ] | [2 D ] | E )");
    assert_eq!(pitches_by_bar(&middle, 4), [[60], [64], [62], [64]]);
    let named = measures("segno=a C | segno=b D dalsegno=a");
    assert_eq!(pitches_by_bar(&named, 4), [[60], [62], [60], [62]]);
    let coda = measures("( C tocoda | D ) | coda E");
    assert_eq!(pitches_by_bar(&coda, 4), [[60], [62], [60], [64]]);
}

#[test]
fn a_note_for_the_second_pass_sounds_only_then() {
    let chord = with_note_attribute("{C4 48}@{G4 48 <chord/>}", r#"time-only="2""#);
    assert_eq!(
        pitches_by_bar(&(chord + REPEAT_END), 2),
        [vec![60], vec![60, 67]]
    );
}

#[test]
fn an_ossia_a_muted_note_and_a_fingering_are_not_heard() {
    let ossia = r#"<attributes><staff-details number="2"><staff-type>ossia</staff-type></staff-details></attributes>
        {C4 48}{back 48}{E4 48 <voice>2</voice><staff>2</staff>}"#;
    let muted = with_note_attribute("{D4 48}@{F4 48 <chord/>}", r#"dynamics="0""#);
    let harmonic = "{G3 48}{C4 48 <chord/><notehead>diamond</notehead>
        <notations><technical><harmonic/></technical></notations>}";
    let music = format!("{ossia}|{muted}|{harmonic}");
    assert_eq!(pitches_by_bar(&music, 3), [[60], [62], [79]]);
}

#[test]
fn the_end_of_a_tie_is_not_struck() {
    let (start, stop) = (r#"<tie type="start"/>"#, r#"<tie type="stop"/>"#);
    let across_gap = format!("{{C4 12 {start}}}{{E4 12}}{{C4 24 {stop}}}");
    assert_struck_at(&across_gap, &[0.0, 0.5]);
    let from_grace = format!("{{C4 0 <grace/>{start}}}{{C4 24 {stop}}}{{D4 24}}");
    assert_struck_at(&from_grace, &[0.0, 1.0]);
}

#[test]
fn a_modulation_a_tempo_for_one_pass_and_a_surplus_rest_move_the_notes() {
    let modulation = "<beat-unit>half</beat-unit><beat-unit>quarter</beat-unit>";
    let music = format!("{{C4 48}}|{{dir <metronome>{modulation}</metronome>}}{{C4 12}}{{C4 12}}");
    assert_struck_at(&music, &[0.0, 2.0, 3.0]);
    assert_struck_at(&measures("tempo=60,time-only=2 C ) | D"), &[0.0, 2.0, 6.0]);
    assert_struck_at("{C4 48}{r 12}|{D4 48}", &[0.0, 2.5]);
}
