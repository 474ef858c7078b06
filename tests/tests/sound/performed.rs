//! Plays a few notes with their expression, from ABC or MusicXML. A quarter note lasts a second.

use fife::Options;
use fife_tests::listing;
use fife_tests::measure::{during, frequency_at, rms};
use fife_tests::playback::{instrument, playing, take};

/// A tune on an instrument with these settings, which is a sine unless they name a wave. It has no
/// metric accents, and must draw no warning.
#[track_caller]
pub fn abc_on(settings: &str, music: &str) -> Vec<u8> {
    let wave = if settings.contains("wave=") {
        ""
    } else {
        "wave=sine"
    };
    let sound = instrument(&format!("{wave} {settings}"));
    let text = format!("X:1\nL:1/4\nQ:1/4=60\nK:C\n%%MIDI nobeataccents\n{sound}{music}\n");
    compiled(&text, &Options::default())
}

#[track_caller]
pub fn abc(music: &str) -> Vec<u8> {
    abc_on("", music)
}

/// A score of one measure on a sine, with two divisions to the quarter. It must draw no warning.
#[track_caller]
pub fn score(measure: &str) -> Vec<u8> {
    let text = format!(
        r#"<score-partwise><part-list><score-part id="P"><part-name>Solo</part-name></score-part></part-list>
        <part id="P"><measure><attributes><divisions>2</divisions></attributes><sound tempo="60"/>
        {measure}</measure></part></score-partwise>"#
    );
    let mut options = Options::default();
    options.instruments = vec![fife::InstrumentChoice::new(None, "sine")];
    compiled(&text, &options)
}

/// A MusicXML note in the fourth octave.
pub fn note(step: char, quarters: u32, notations: &str) -> String {
    let duration = 2 * quarters;
    format!(
        "<note><pitch><step>{step}</step><octave>4</octave></pitch><duration>{duration}</duration>\
         <notations>{notations}</notations></note>"
    )
}

/// A MusicXML direction, printed this many quarters after the cursor.
pub fn direction(content: &str, quarters: u32) -> String {
    let offset = 2 * quarters;
    format!(
        "<direction><direction-type>{content}</direction-type><offset>{offset}</offset></direction>"
    )
}

#[track_caller]
fn compiled(text: &str, options: &Options) -> Vec<u8> {
    assert_eq!(listing::tune(text, options).diagnostics(), []);
    fife_tests::blob(text, options)
}

pub fn render(blob: &[u8], seconds: f64) -> Vec<i16> {
    take(&mut playing::<8>(blob), seconds)
}

/// The MIDI pitch that sounds at a time in seconds.
pub fn pitch_at(samples: &[i16], time: f64) -> f64 {
    69.0 + 12.0 * libm::log2(frequency_at(samples, time) / 440.0)
}

/// The square root of the amplitude at a time in seconds, which is in proportion to the level.
fn relative_level(samples: &[i16], time: f64) -> f64 {
    rms(during(samples, time - 0.025, time + 0.025)).sqrt()
}

/// Checks the level out of 127 at each time in seconds. The first pair sets the scale.
#[track_caller]
pub fn assert_levels(samples: &[i16], expected: &[(f64, f64)]) {
    let scale = expected[0].1 / relative_level(samples, expected[0].0);
    for &(time, level) in expected {
        let measured = scale * relative_level(samples, time);
        assert!(
            (measured - level).abs() <= 0.03 * level + 0.5,
            "level {measured} at {time} s, expected {level}"
        );
    }
}

/// Checks the MIDI pitch at each time in seconds, to a tenth of a semitone.
#[track_caller]
pub fn assert_pitches(samples: &[i16], expected: &[(f64, f64)]) {
    for &(time, pitch) in expected {
        let measured = pitch_at(samples, time);
        assert!(
            (measured - pitch).abs() <= 0.1,
            "pitch {measured} at {time} s, expected {pitch}"
        );
    }
}
