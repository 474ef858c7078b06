use fife_tests::measure::*;
use fife_tests::playback::*;

/// What the filter does to a harmonic of a saw at 55 Hz, in dB.
fn response(filter: &str) -> impl Fn(f64) -> f64 + use<> {
    let spectrum = |settings: &str| {
        Spectrum::of(during(
            &sound(&format!("wave=saw level=-12dB {settings}"), "A,,,3", 3.0),
            0.5,
            2.5,
        ))
    };
    let (dry, wet) = (spectrum(""), spectrum(filter));
    move |hertz| decibels(wet.amplitude(hertz) / dry.amplitude(hertz))
}

#[test]
fn the_low_pass_is_three_decibels_down_at_its_cutoff_and_falls_twelve_an_octave() {
    let response = response("cutoff=440Hz");
    assert_near(response(110.0), 0.0, 0.3);
    assert_near(response(440.0), -3.0, 0.4);
    assert_near(response(2640.0) - response(1320.0), -12.5, 1.0);
}

#[test]
fn the_high_pass_mirrors_it() {
    let response = response("filter=highpass cutoff=880Hz");
    assert_near(response(3520.0), 0.0, 0.3);
    assert_near(response(110.0) - response(220.0), -12.0, 1.0);
}

#[test]
fn resonance_is_the_gain_at_the_cutoff() {
    let response = response("cutoff=880Hz resonance=4");
    assert_near(response(880.0) - response(55.0), 12.0, 0.5);
}

#[test]
fn the_cutoff_sweeps() {
    let samples = sound(
        "wave=saw cutoff=4kHz cutoff-sweep=-4oct sweep-time=1s",
        "A,,2",
        2.0,
    );
    let third_over_first = |from, to| {
        let spectrum = Spectrum::of(during(&samples, from, to));
        decibels(3.0 * spectrum.amplitude(330.0) / spectrum.amplitude(110.0))
    };
    assert_near(third_over_first(0.02, 0.3), 0.0, 0.5);
    assert_near(third_over_first(1.1, 1.9), -6.0, 0.7);
}

#[test]
fn tuned_noise_centres_on_the_written_pitch() {
    for midi in [57, 69, 81] {
        let samples = take(
            &mut playing::<8>(&blob(&format!(
                "%%fife instrument tuned-noise\n{}4",
                note(midi)
            ))),
            4.0,
        );
        let (spectrum, pitch) = (Spectrum::of(&samples), hertz(midi.into()));
        assert!(spectrum.band(pitch / 1.26, pitch * 1.26) > 0.75 * spectrum.band(0.0, 11_025.0));
        assert_near(
            cents(spectrum.centroid(pitch / 1.26, pitch * 1.26), pitch),
            0.0,
            50.0,
        );
    }
}
