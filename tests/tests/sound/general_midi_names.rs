//! Which instrument a General MIDI program or drum plays, and the core sound beside it.

use fife::{Bank, Options};
use fife_player::format::crc16;
use fife_player::format::wavetable::WAVETABLE_MARK;
use fife_tests::listing::plain;
use fife_tests::measure::*;
use fife_tests::playback::*;

fn core_blob(body: &str) -> Vec<u8> {
    let mut options: Options = plain();
    options.core = true;
    fife_tests::blob(&format!("X:1\nL:1/4\nQ:1/4=60\nK:C\n{body}\n"), &options)
}

fn first_second(blob: &[u8]) -> Vec<i16> {
    take(&mut playing::<8>(blob), 1.0)
}

/// The blob with the mark after its first instrument's core sound cleared. It then plays as it does
/// on a player that lacks the `wavetable` feature.
fn without_wavetable(blob: &[u8]) -> Vec<u8> {
    let record = track(blob).record(0);
    let mut rest = record;
    for _ in 0..6 {
        let mask = rest.split_off_first().unwrap();
        for _ in 0..mask.count_ones() {
            while *rest.split_off_first().unwrap() >= 0x80 {}
        }
    }
    assert_eq!(rest[0], WAVETABLE_MARK);
    let mut bytes = blob[..blob.len() - 2].to_vec();
    bytes[blob.element_offset(&rest[0]).unwrap()] = 0;
    bytes.extend(crc16(&bytes).to_be_bytes());
    bytes
}

/// `samples` at an RMS of 1.
fn normalised(samples: &[i16]) -> impl Iterator<Item = f64> {
    let level = rms(samples);
    samples.iter().map(move |&sample| f64::from(sample) / level)
}

#[test]
fn a_program_or_a_drum_sounds_as_its_name_does() {
    for (index, sound) in Bank::default().general_midi().enumerate() {
        let (directive, key) = match index.checked_sub(128) {
            None => (format!("program {index}"), 60),
            Some(drum) => ("channel 10".into(), 35 + drum as u8),
        };
        let numbered = blob(&format!("%%MIDI {directive}\n{}", note(key)));
        let named = blob(&format!("%%fife instrument {}\n{}", sound.name, note(key)));
        assert_eq!(
            track(&numbered).record(0),
            track(&named).record(0),
            "{}",
            sound.name
        );
        assert!(track(&named).features().is_empty(), "{}", sound.name);
    }
}

#[test]
fn a_redefined_name_wins_and_then_a_redefined_preset() {
    let pitch = |definitions: &[&str], music| {
        let lines = definitions.iter().map(|it| format!("%%fife define {it}\n"));
        let blob = blob(&(lines.collect::<String>() + music));
        Spectrum::of(&first_second(&blob)).strongest()
    };
    let (own, preset) = (
        "viola wave=sine pitch=500Hz",
        "fiddle wave=sine pitch=700Hz",
    );
    assert_near(pitch(&[preset], "%%MIDI program 41\nC"), 700.0, 1.0);
    assert_near(pitch(&[own, preset], "%%MIDI program 41\nC"), 500.0, 1.0);
    assert_near(pitch(&[own, preset], "%%MIDI program 40\nC"), 700.0, 1.0);

    let (own, preset) = ("bass-drum wave=sine pitch=500Hz", "kick wave=sine pitch=A5");
    assert_near(pitch(&[own, preset], "%%MIDI channel 10\nC,,"), 500.0, 1.0);
    // The acoustic bass drum is the preset two semitones lower.
    assert_near(
        pitch(&[own, preset], "%%MIDI channel 10\nB,,,"),
        hertz(79.0),
        1.0,
    );
}

#[test]
fn a_drum_outside_general_midi_plays_a_similar_one() {
    let [castanets, claves] =
        [85, 75].map(|key| blob(&format!("%%MIDI channel 10\n{}", note(key))));
    assert_eq!(first_second(&castanets), first_second(&claves));
}

#[test]
fn the_core_form_of_a_program_is_that_of_the_nearest_preset() {
    for (choice, preset) in [
        ("%%MIDI program 1", "piano"),
        ("%%MIDI program 42", "fiddle"),
        ("%%fife instrument tuba", "brass"),
        ("%%fife instrument closed-hi-hat", "hihat"),
    ] {
        let of_preset = core_blob(&format!("%%fife instrument {preset}\nC"));
        assert_eq!(core_blob(&format!("{choice}\nC")), of_preset, "{choice}");
    }
}

#[test]
fn a_player_without_wavetables_plays_the_core_form_at_a_similar_level() {
    for settings in [
        "from=trumpet",
        "from=cello attack=100ms level=-6dB",
        "from=drawbar-organ release=50ms",
        "from=acoustic-snare level=-3dB",
        "harmonics=0,off,-9,off,-14",
    ] {
        let body = instrument(settings) + "A";
        let full = first_second(&blob(&body));
        let fallback = first_second(&without_wavetable(&blob(&body)));
        let core = first_second(&core_blob(&body));
        let errors = normalised(&fallback).zip(normalised(&core));
        let error: f64 = errors.map(|(one, other)| (one - other).abs()).sum();
        assert!(error / f64::from(RATE) < 0.05, "{settings}");
        assert_near(decibels(rms(&fallback) / rms(&full)), 0.0, 6.0);
        if !settings.contains("snare") {
            assert_near(cents(Spectrum::of(&fallback).strongest(), 440.0), 0.0, 1.0);
        }
    }
}
