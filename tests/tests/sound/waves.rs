use std::f64::consts::PI;

use fife_tests::measure::*;
use fife_tests::playback::*;

/// Two steady seconds.
fn steady(settings: &str, midi: u8) -> Vec<i16> {
    during(&sound(settings, &format!("{}3", note(midi)), 2.5), 0.5, 2.5).to_vec()
}

#[test]
fn pitch_is_within_half_a_cent_from_midi_36_to_96() {
    for preset in ["square", "triangle", "saw"] {
        for midi in 36..=96 {
            let heard = Spectrum::of(&steady(&format!("from={preset}"), midi)).strongest();
            let error = cents(heard, hertz(midi.into()));
            assert!(error.abs() < 0.5, "{preset} at {midi} is {error} cents off");
        }
    }
}

#[test]
fn square_and_saw_stand_35_db_over_their_aliases() {
    for preset in ["square", "saw", "triangle"] {
        for midi in [69, 81, 93] {
            let spectrum = Spectrum::of(&steady(&format!("from={preset}"), midi));
            let ratio = spectrum.signal_to_alias(hertz(midi.into()));
            println!("{preset} at {midi}: {ratio:.1} dB");
            assert!(ratio >= 35.0, "{preset} at {midi}: {ratio} dB");
        }
    }
}

#[test]
fn each_wave_has_the_harmonics_of_its_fourier_series() {
    type Series = fn(f64) -> f64;
    let waves: [(&str, Series); 5] = [
        ("wave=pulse", |n| (n % 2.0) / n),
        ("wave=pulse duty=0.25", |n| {
            libm::sin(PI * n / 4.0).abs() / n
        }),
        ("wave=pulse duty=0.875", |n| {
            libm::sin(PI * n / 8.0).abs() / n
        }),
        ("wave=saw", |n| 1.0 / n),
        ("wave=triangle", |n| (n % 2.0) / (n * n)),
    ];
    for (settings, series) in waves {
        let spectrum = Spectrum::of(&steady(settings, 45));
        for harmonic in (2..=8).map(f64::from) {
            let heard = spectrum.amplitude(110.0 * harmonic) / spectrum.amplitude(110.0);
            let expected = series(harmonic) / series(1.0);
            assert!(
                (heard - expected).abs() < 0.01,
                "{settings}, harmonic {harmonic}: {heard}"
            );
        }
    }
}

#[test]
fn no_wave_carries_dc() {
    for settings in [
        "wave=pulse duty=0.1",
        "wave=saw",
        "wave=triangle",
        "wave=short-noise",
    ] {
        for midi in [40, 69, 100] {
            let samples = steady(settings, midi);
            let dc = Spectrum::of(&samples).band(0.0, 2.0);
            assert!(decibels(dc / rms(&samples)) < -35.0, "{settings} at {midi}");
        }
    }
}

/// At this pitch noise is clocked every sample. Returns where it flips.
fn flips(wave: &str) -> Vec<bool> {
    let samples = sound(&format!("wave={wave}"), "c'''4", 4.0);
    during(&samples, 0.5, 4.0)
        .windows(2)
        .map(|pair| pair[0].abs_diff(pair[1]) > 4_000)
        .collect()
}

#[test]
fn noise_repeats_after_32767_steps_and_short_noise_after_93() {
    for (wave, period) in [("noise", 32_767), ("short-noise", 93)] {
        let flips = flips(wave);
        let repeats_after = |lag: &usize| flips[..1000] == flips[*lag..*lag + 1000];
        assert_eq!((1..40_000).find(repeats_after), Some(period), "{wave}");
    }
}

#[test]
fn noise_grows_brighter_with_pitch() {
    let brightness = [48, 60, 72, 84]
        .map(|midi| Spectrum::of(&steady("wave=noise", midi)).centroid(0.0, 11_025.0));
    assert!(
        brightness.windows(2).all(|pair| pair[1] > 1.4 * pair[0]),
        "{brightness:?}"
    );
}

#[test]
fn a_note_above_half_the_sample_rate_is_silent_rather_than_an_alias() {
    assert_eq!(peak(&steady("wave=saw", 127)), 0.0);
}

#[test]
fn pitch_fixes_and_transpose_moves_what_is_written() {
    for (settings, frequency) in [
        ("pitch=1000Hz", 1000.0),
        ("transpose=-1oct", 220.0),
        ("transpose=50cents", hertz(69.5)),
    ] {
        assert!(
            cents(Spectrum::of(&steady(settings, 69)).strongest(), frequency).abs() < 0.5,
            "{settings}"
        );
    }
}
