//! Tempo words, the word *Swing*, and rehearsal marks.

use fife_player::EventKind;
use fife_tests::measure::{assert_near, onsets};
use fife_tests::playback::{RATE, playing, take};

use super::*;

const BAR: &str = "{C5 12}{C5 12}{C5 12}{C5 12}";

fn words(text: &str) -> String {
    format!("{{dir <words>{text}</words>}}")
}

/// The tempo of each note but the last in the rendered sound, taking it for a quarter.
#[track_caller]
fn tempos_with(score: &str, mut options: Options) -> Vec<u32> {
    assert_eq!(abc::transcript(score, &options).diagnostics, []);
    let click = "[click]\nwave='pulse'\nattack='0ms'\ndecay='20ms'\nsustain=0\nrelease='0ms'";
    assert_eq!(options.bank.add(&fife::Source::new(click), &[]), []);
    options.instruments = vec![fife::InstrumentChoice::new(None, "click")];
    let blob = fife_tests::blob(score, &options);
    let starts = onsets(&take(&mut playing::<8>(&blob), 20.0));
    let tempo = |pair: &[usize]| (60 * RATE) as f64 / (pair[1] - pair[0]) as f64;
    (starts.windows(2).map(|pair| tempo(pair).round() as u32)).collect()
}

#[track_caller]
fn tempos(measures: &str) -> Vec<u32> {
    tempos_with(&score(measures), Options::default())
}

/// Checks for one bar that slows evenly from 120 to 90.
#[track_caller]
fn assert_slows(bar: &[u32]) {
    for (index, expected) in [116.25, 108.75, 101.25, 93.75].into_iter().enumerate() {
        assert_near(bar[index].into(), expected, 1.0);
    }
}

#[test]
fn a_rit_slows_until_a_tempo() {
    for text in ["rit.", "dim. e rall."] {
        let heard = tempos(&format!(
            "{} {BAR} | {} {BAR}",
            words(text),
            words("a tempo")
        ));
        assert_slows(&heard);
        assert_eq!(heard[4..], [120; 3]);
    }
}

#[test]
fn dashes_say_how_long_a_rit_lasts() {
    let [start, stop] = ["start", "stop"].map(|end| format!("{{dir <dashes type='{end}'/>}}"));
    let heard = tempos(&format!("{} {start} {BAR} {stop} | {BAR}", words("rit.")));
    assert_slows(&heard);
    assert_eq!(heard[4..], [90; 3]);
}

#[test]
fn a_rit_starts_in_the_middle_of_a_held_note() {
    let held = format!("{{C5 48}} {{back 24}} {} | {{C5 24}}", words("rit."));
    let notes = notes_of(&score(&held));
    assert_eq!(format_notes(&notes), "0:72*4 4:72*2");
    assert_near(notes[1].time, 1.0 + 60.0 / 116.25 + 60.0 / 108.75, 0.005);
}

#[test]
fn exported_tempos_are_left_alone() {
    let steps = [111, 97, 64].map(|tempo| format!("<sound tempo='{tempo}'/> {{C5 12}}"));
    let heard = tempos(&format!(
        "<sound tempo='120'/> {} {{C5 12}} {} | {BAR}",
        words("rit."),
        steps.concat()
    ));
    assert_eq!(heard, [120, 111, 97, 64, 64, 64, 64]);
}

#[test]
fn tempo_primo_returns_to_a_first_tempo_that_follows_a_pickup() {
    let heard = tempos(&format!(
        "{{C5 12}} | <sound tempo='80'/> {BAR} | <sound tempo='150'/> {BAR} | {} {BAR}",
        words("Tempo I")
    ));
    assert_eq!(heard[8..], [150, 80, 80, 80]);
}

#[test]
fn swing_and_straight_need_no_sound_element() {
    let pair = "{C5 6 <type>eighth</type>}".repeat(2);
    let music = format!(
        "{} {pair} {} {pair} {{C5 24}}",
        words("Swing"),
        words("Straight")
    );
    assert_eq!(tempos(&music), [180, 360, 240, 240]);
    assert_eq!(tempos_with(&score(&music), listing::plain()), [240; 4]);
}

#[test]
fn words_over_the_top_part_hold_when_it_is_left_out() {
    let top = format!(
        "{} {{E5 48}} | {} {{E5 48}}",
        words("rit."),
        words("a tempo")
    );
    let score = score_of(&[("Flute", "", &top), ("Oboe", "", &format!("{BAR} | {BAR}"))]);
    let mut options = Options::default();
    options.parts = vec!["Oboe".into()];
    assert_slows(&tempos_with(&score, options));
}

/// Each cue that a player sends, with its time in seconds.
fn cues(text: &str, options: &Options) -> Vec<(f64, String)> {
    let blob = fife_tests::blob(text, options);
    let mut cues = Vec::new();
    let mut samples = vec![0_i16; 10 * RATE as usize];
    playing::<8>(&blob).render_with_events(&mut samples, |event| {
        if let EventKind::Cue(name) = event.kind {
            let seconds = event.offset as f64 / f64::from(RATE);
            cues.push(((seconds * 100.0).round() / 100.0, name.to_owned()));
        }
    });
    cues
}

#[test]
fn rehearsal_marks_are_cues_once_on_each_pass() {
    let marked = "{dir <rehearsal>A</rehearsal>} {C5 48} | \
        <barline location='left'><repeat direction='forward'/></barline> \
        {dir <rehearsal>Boss\n fight</rehearsal>} {D5 48} \
        <barline><repeat direction='backward'/></barline>";
    let expected = [(0.0, "A"), (2.0, "Boss fight"), (4.0, "Boss fight")]
        .map(|(time, name)| (time, name.to_owned()));
    let both = score_of(&[("Flute", "", marked), ("Oboe", "", marked)]);
    assert_eq!(cues(&both, &Options::default()), expected);
    assert_eq!(cues(&both, &listing::plain()), expected);
    let abc = abc::transcript(&both, &Options::default()).abc;
    assert_eq!(cues(&abc, &Options::default()), expected, "{abc}");

    let top_only = score_of(&[("Flute", "", marked), ("Oboe", "", "{C4 48} | {C4 48}")]);
    let mut options = Options::default();
    options.parts = vec!["Oboe".into()];
    assert_eq!(cues(&top_only, &options), expected);
}
