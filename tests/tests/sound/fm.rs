use fife_tests::measure::*;
use fife_tests::playback::*;

fn spectrum(settings: &str) -> Spectrum {
    Spectrum::of(during(&sound(settings, "a2", 2.0), 0.5, 1.5))
}

#[test]
fn a_sine_is_pure_and_in_tune() {
    let spectrum = spectrum("wave=sine");
    assert_near(cents(spectrum.strongest(), 880.0), 0.0, 0.2);
    assert!(decibels(spectrum.amplitude(880.0) / spectrum.band(1_000.0, 11_025.0)) > 53.0);
}

#[test]
fn sidebands_follow_the_bessel_functions() {
    let carrier = spectrum("wave=sine").amplitude(880.0);
    for index in [0.5, 1.5, 2.405, 4.0] {
        let spectrum = spectrum(&format!("wave=fm ratio=1/8 index={index}"));
        for order in -4..=4i32 {
            let sideband = spectrum.amplitude(880.0 + 110.0 * f64::from(order));
            assert_near(sideband / carrier, libm::jn(order.abs(), index).abs(), 0.01);
        }
    }
}

#[test]
fn the_four_waves_have_their_fourier_series() {
    use std::f64::consts::PI;
    let carrier = spectrum("wave=sine").amplitude(880.0);
    for (wave, first, second) in [
        ("half", 0.5, 2.0 / (3.0 * PI)),
        ("abs", 0.0, 4.0 / (3.0 * PI)),
        ("quarter", 0.0, 2.0 * 5f64.sqrt() / (3.0 * PI)),
    ] {
        let alone = spectrum(&format!("wave=fm index=0 carrier={wave}"));
        assert_near(alone.amplitude(880.0) / carrier, first, 0.01);
        assert_near(alone.amplitude(1_760.0) / carrier, second, 0.01);
        // As the modulator in additive mode, it is heard at half its level.
        let added = spectrum(&format!(
            "wave=fm mode=additive ratio=0.75 modulator={wave}"
        ));
        assert_near(added.amplitude(1_320.0) / carrier, second / 2.0, 0.01);
    }
}

#[test]
fn feedback_turns_the_modulator_towards_a_saw() {
    for (feedback, tolerance) in [(0.5, 0.02), (1.1, 0.06)] {
        let spectrum = spectrum(&format!(
            "wave=fm mode=additive ratio=0.3 feedback={feedback}"
        ));
        // Harmonic n of ideal feedback is 2 J(n, n b) / (n b).
        let expected = libm::jn(2, 2.0 * feedback) / 2.0 / libm::j1(feedback);
        assert_near(
            spectrum.band(510.0, 545.0) / spectrum.band(250.0, 280.0),
            expected,
            tolerance,
        );
    }
}

#[test]
fn the_modulator_has_an_envelope_of_its_own() {
    let samples = sound(
        "wave=fm ratio=1/4 index=1 mod-attack=1s mod-decay=1s mod-sustain=0.25 mod-release=1s release=5s",
        "a3",
        4.5,
    );
    for (time, index) in [
        (0.5, 0.5),
        (1.2, 0.25 + 0.75 / 4.0),
        (2.5, 0.25),
        (3.1, 0.125),
        (4.2, 0.0),
    ] {
        let spectrum = Spectrum::of(during(&samples, time - 0.03, time + 0.03));
        assert_near(
            spectrum.amplitude(1_100.0) / spectrum.amplitude(880.0),
            libm::j1(index) / libm::j0(index),
            0.01,
        );
    }
}

#[test]
fn index_tracking_brightens_low_notes() {
    let samples = sound("wave=fm ratio=1/4 index=0.5 index-tracking=1", "C,2", 2.0);
    let (spectrum, pitch) = (Spectrum::of(&samples), hertz(48.0));
    assert_near(
        spectrum.amplitude(1.25 * pitch) / spectrum.amplitude(pitch),
        libm::j1(1.0) / libm::j0(1.0),
        0.02,
    );
}
