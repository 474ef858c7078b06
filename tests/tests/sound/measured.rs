//! Table sounds that are measured from a recorded note.

use std::f64::consts::TAU;

use fife::{Bank, Preset, Source};
use fife_tests::measure::*;
use fife_tests::playback::*;

/// A recording with a tenth of a second of silence before it. `amplitude` gives each harmonic's,
/// from its number and the time.
fn record(key: f64, rate: u32, seconds: f64, amplitude: impl Fn(f64, f64) -> f64) -> Vec<u8> {
    let frequency = hertz(key);
    let sample = |index: u32| {
        let time = f64::from(index) / f64::from(rate) - 0.1;
        let numbers = (1..=8).map(f64::from);
        let audible = numbers.filter(|it| time >= 0.0 && 2.0 * it * frequency < f64::from(rate));
        let wave = |it: f64| amplitude(it, time) * libm::sin(TAU * it * frequency * time + it * it);
        0.2 * audible.map(wave).sum::<f64>()
    };
    wav(
        rate,
        (0..((seconds + 0.1) * f64::from(rate)) as u32).map(sample),
    )
}

fn try_measure(file: Vec<u8>, more: &str) -> Result<Preset, String> {
    let text = format!("[test]\nharmonics-from = \"note.wav\"\n{more}");
    let mut bank = Bank::default();
    match &bank.add(&Source::new(text).with_samples([("note.wav", file)]), &[])[..] {
        [] => Ok(bank.preset("test").unwrap()),
        [first, ..] => Err(format!("{}: {}", first.code, first.message)),
    }
}

/// The number in a setting, without its unit.
fn number(preset: &Preset, name: &str) -> f64 {
    let (_, value) = preset.settings.iter().find(|it| it.0 == name).unwrap();
    value.trim_end_matches(char::is_alphabetic).parse().unwrap()
}

fn play(preset: &Preset, music: &str, seconds: f64) -> Vec<i16> {
    let settings = preset
        .settings
        .iter()
        .map(|(name, value)| format!("{name}=\"{value}\" "));
    sound(&settings.collect::<String>(), music, seconds)
}

#[test]
fn a_plucked_note_is_matched_harmonic_by_harmonic_as_it_dies_away() {
    // Each harmonic falls by 12 dB a second, and most of an overtone by a further 30.
    let amplitude = |number: f64, time: f64| {
        let fading = 0.3 + 0.7 * libm::exp2(-5.0 * time);
        libm::exp2(-2.0 * time) * if number == 1.0 { 1.0 } else { fading / number }
    };
    let preset = try_measure(record(45.0, 44_100, 3.0, amplitude), "").unwrap();
    assert_eq!(number(&preset, "sustain"), 0.0);
    let samples = play(&preset, "A,,3", 3.0);
    let error = |number: f64, time: f64| {
        let spectrum = Spectrum::of(during(&samples, time - 0.07, time + 0.07));
        decibels(spectrum.amplitude(110.0 * number) / amplitude(number, time))
    };
    for time in [0.1, 0.4, 1.0, 2.0] {
        for number in [1.0, 2.0, 5.0] {
            assert_near(error(number, time), error(1.0, 0.4), 1.5);
        }
    }
}

#[test]
fn a_blown_note_keeps_its_attack_sustain_and_release() {
    let amplitude = |number: f64, time: f64| {
        let decay = 0.6 + 0.4 * libm::exp2(-10.0 * (time - 0.08).max(0.0) / 0.6);
        let release = libm::exp2(-10.0 * (time - 1.5).max(0.0) / 0.3);
        (time / 0.08).min(1.0) * decay * release / (number * number)
    };
    let preset = try_measure(record(67.3, 48_000, 2.0, amplitude), "").unwrap();
    assert_near(number(&preset, "attack"), 80.0, 10.0);
    assert_near(number(&preset, "decay"), 600.0, 150.0);
    assert_near(number(&preset, "sustain"), 0.6, 0.05);
    assert_near(number(&preset, "release"), 300.0, 40.0);
    // It plays in tune, though the recording is sharp.
    let spectrum = Spectrum::of(during(&play(&preset, "A", 1.0), 0.5, 0.9));
    assert_near(cents(spectrum.strongest(), 440.0), 0.0, 1.0);
    assert_near(
        decibels(spectrum.amplitude(1_320.0) / spectrum.amplitude(440.0)),
        -19.1,
        0.5,
    );
}

#[test]
fn a_bowed_note_that_wavers_and_sags_has_a_short_attack_and_sustains() {
    let amplitude = |number: f64, time: f64| {
        let swell = 1.0 - 0.3 * libm::cos(TAU * time / 0.8);
        (time / 0.04).min(1.0) * swell * libm::exp2(-0.2 * time) / number
    };
    let preset = try_measure(record(62.0, 44_100, 3.0, amplitude), "").unwrap();
    assert_near(number(&preset, "attack"), 50.0, 20.0);
    assert!(preset.settings.iter().all(|(name, _)| *name != "sustain"));
}

#[test]
fn a_struck_bar_that_peaks_after_the_blow_dies_away() {
    let amplitude = |number: f64, time: f64| {
        (0.3 + time / 0.04).min(1.0) * libm::exp2(-10.0 * (time - 0.028).max(0.0)) / number
    };
    let preset = try_measure(record(60.0, 44_100, 1.2, amplitude), "").unwrap();
    assert_eq!(number(&preset, "sustain"), 0.0);
    assert_near(number(&preset, "decay"), 1_000.0, 100.0);
}

#[test]
fn the_pitch_is_found_across_the_piano_even_under_stronger_overtones() {
    for (key, rate, register) in [
        (21.0, 22_050, "harmonics-A0"),
        (40.0, 8_000, "harmonics-E2"),
        (70.0, 96_000, "harmonics-Bb4"),
        (91.0, 44_100, "harmonics-G6"),
        (105.0, 44_100, "harmonics-A7"),
    ] {
        let amplitude = |number: f64, _| if number == 1.0 { 0.3 } else { 2.0 / number };
        let preset = try_measure(record(key, rate, 0.6, amplitude), "").unwrap();
        assert_eq!(preset.settings.last().unwrap().0, register);
    }
}

#[test]
fn settings_override_the_measurements_wherever_they_stand() {
    let file = record(60.0, 44_100, 0.5, |number, _| 1.0 / number);
    let preset = try_measure(file, "attack = \"70ms\"\nroot = \"C3\"").unwrap();
    assert_eq!(number(&preset, "attack"), 70.0);
    let (register, levels) = preset.settings.last().unwrap();
    assert!(
        *register == "harmonics-C3" && levels.starts_with("off -1.8 off -7.9"),
        "{levels}"
    );
}

#[test]
fn a_recording_that_is_no_note_is_refused() {
    let mut state = 1u32;
    let noise = std::iter::repeat_with(|| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        f64::from(state as i32) / f64::from(i32::MAX)
    });
    let noise = wav(44_100, noise.take(20_000));
    for (file, problem) in [
        (noise.clone(), "has no clear pitch"),
        (
            wav(44_100, sine(440.0, 44_100, 100)),
            "is too short to measure",
        ),
        (wav(44_100, [0.5; 9_000]), "is too short to measure"),
    ] {
        assert_eq!(
            try_measure(file, ""),
            Err(format!("bad-sample: `note.wav` {problem}"))
        );
    }
    for root in ["0", "60", "127"] {
        let measured = try_measure(noise.clone(), &format!("root = {root}"));
        assert_eq!(measured.is_ok(), root != "0", "{root}");
    }
}
