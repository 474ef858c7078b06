//! `docs/instruments.md`: the parameters with their ranges, the waves, and the worked sounds.

use fife_tests::markdown::{blocks_of, code_spans, section, table_rows};
use fife_tests::measure::{Spectrum, assert_near, during, frequency_at, peak};
use fife_tests::playback::{blob, playing, take};

use super::{alternatives_for, codes_for, sorted};

const PAGE: &str = include_str!("../../../../docs/instruments.md");

fn is_accepted(parameter: &str, value: &str) -> bool {
    let codes = codes_for(&format!("%%fife define test {parameter}={value}"));
    match codes[..] {
        [] | ["unused-parameter"] => true,
        ["bad-parameter-value"] => false,
        _ => panic!("{parameter}={value} drew {codes:?}"),
    }
}

/// Adds `amount` to the number in a value such as `60s`, and keeps its unit.
fn shifted(value: &str, amount: f64) -> String {
    let number = value.trim_end_matches(char::is_alphabetic);
    let unit = &value[number.len()..];
    format!("{}{unit}", number.parse::<f64>().unwrap() + amount)
}

#[test]
fn every_parameter_and_wave_is_listed() {
    let parameters = table_rows(PAGE, "Parameter");
    let in_tables = parameters.iter().flat_map(|row| code_spans(&row[0]));
    let in_prose = [
        "from",
        "wave",
        "table",
        "sample",
        "harmonics",
        "soft-harmonics",
        "harmonics-from",
    ];
    for name in in_prose {
        assert!(PAGE.contains(&format!("`{name}=")), "{name}");
    }
    assert_eq!(
        sorted(in_tables.chain(in_prose)),
        alternatives_for("%%fife define test xxxxxxxx=1")
    );

    let waves = table_rows(PAGE, "`wave=`");
    assert_eq!(
        sorted(waves.iter().flat_map(|row| code_spans(&row[0]))),
        alternatives_for("%%fife define test wave=xxxxxxxx")
    );
}

#[test]
fn each_parameter_takes_its_listed_range_and_no_more() {
    for row in table_rows(PAGE, "Parameter") {
        let values = code_spans(&row[1]);
        for name in code_spans(&row[0]) {
            for value in &values {
                assert!(is_accepted(name, value), "{name}={value}");
            }
            if row[1].contains("` to `") {
                for beyond in [shifted(values[0], -0.001), shifted(values[1], 0.001)] {
                    assert!(!is_accepted(name, &beyond), "{name}={beyond}");
                }
            } else {
                let words = alternatives_for(&format!("%%fife define test {name}=xxxxxxxx"));
                assert_eq!(sorted(values.iter().copied()), words, "{name}");
            }
        }
    }
}

/// Two seconds of A at 440 Hz, on the worked sound called `name`.
fn worked_sound(name: &str) -> Vec<i16> {
    let definitions = blocks_of(section(PAGE, "## Three sounds from scratch"), "abc").concat();
    assert_eq!(codes_for(definitions.trim()), [""; 0]);
    let blob = blob(&format!("{definitions}%%fife instrument {name}\nA2"));
    take(&mut playing::<8>(&blob), 2.0)
}

#[test]
fn the_kick_drops_two_octaves_and_ends_before_its_note() {
    let kick = worked_sound("thump");
    assert!(frequency_at(&kick, 0.01) > 100.0);
    assert_near(frequency_at(&kick, 0.12), 40.0, 2.0);
    assert!(peak(during(&kick, 0.4, 2.0)) < 10.0);
}

#[test]
fn the_laser_dives_an_octave_in_each_third_of_its_sweep() {
    let laser = worked_sound("laser");
    assert_near(frequency_at(&laser, 0.1), 880.0, 30.0);
    assert_near(frequency_at(&laser, 0.2), 440.0, 15.0);
}

#[test]
fn the_bell_has_an_inharmonic_overtone_that_fades_first() {
    let bell = worked_sound("chime");
    let overtone_share = |from: f64| {
        let spectrum = Spectrum::of(during(&bell, from, from + 0.2));
        spectrum.amplitude(2.4 * 440.0) / spectrum.amplitude(440.0)
    };
    assert!(overtone_share(0.0) > 0.5);
    assert!(overtone_share(1.5) < 0.05);
}
