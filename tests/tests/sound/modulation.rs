use fife_tests::measure::*;
use fife_tests::playback::*;

fn extremes(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    (
        values.clone().fold(f64::MAX, f64::min),
        values.fold(f64::MIN, f64::max),
    )
}

#[test]
fn vibrato_has_its_rate_depth_and_delay() {
    for wave in ["sine", "triangle"] {
        let samples = sound(
            &format!("wave={wave} vibrato=50cents lfo-rate=6Hz lfo-delay=500ms"),
            "A4",
            3.0,
        );
        let bends: Vec<_> = cycles(&samples)
            .iter()
            .map(|&(at, hertz)| (at, cents(hertz, 440.0)))
            .collect();
        let between = |from: f64, to: f64| {
            bends
                .iter()
                .filter(move |it| (from..to).contains(&it.0))
                .map(|it| it.1)
        };
        let (low, high) = extremes(between(0.1, 0.49));
        assert!(high - low < 4.0, "{wave} moves before its delay");
        let (low, high) = extremes(between(0.5, 3.0));
        assert_near(low, -50.0, 3.0);
        assert_near(high, 50.0, 3.0);
        let rises: Vec<_> = bends
            .windows(2)
            .filter(|it| it[0].1 < 25.0 && it[1].1 >= 25.0)
            .map(|it| it[1].0)
            .collect();
        assert_near(
            (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]),
            6.0,
            0.02,
        );
    }
}

#[test]
fn tremolo_dips_by_its_depth_at_its_rate() {
    let samples = sound("wave=sine tremolo=0.6 lfo-rate=4Hz", "a2", 2.0);
    assert_near(
        level_at(&samples, 1.125) / level_at(&samples, 1.0),
        0.4,
        0.02,
    );
    assert_near(
        level_at(&samples, 1.75) / level_at(&samples, 1.0),
        1.0,
        0.02,
    );
}

#[test]
fn sweeps_reach_their_ends_by_pitch_or_by_frequency() {
    for (curve, by, middle, end) in [
        ("exponential", 2, 880.0, 1760.0),
        ("linear", 2, 1100.0, 1760.0),
        ("linear", -1, 330.0, 220.0),
    ] {
        let samples = sound(
            &format!("wave=sine sweep={by}oct sweep-time=1s sweep-curve={curve}"),
            "A2",
            2.0,
        );
        assert_near(frequency_at(&samples, 0.003), 440.0, 6.0);
        assert_near(cents(frequency_at(&samples, 0.5), middle), 0.0, 8.0);
        assert_near(
            cents(Spectrum::of(during(&samples, 1.01, 1.9)).strongest(), end),
            0.0,
            0.5,
        );
    }
}

#[test]
fn a_sweep_from_above_the_sample_rate_is_heard_once_it_comes_down() {
    let samples = sound(
        "wave=triangle transpose=5oct sweep=-5oct sweep-time=1s",
        "A2",
        2.0,
    );
    assert_eq!(peak(during(&samples, 0.0, 0.05)), 0.0);
    assert_eq!(heard(&samples, 1.1, 1.9, &[69]), [69]);
}

/// The share of samples that are high.
fn duty(samples: &[i16], from: f64, to: f64) -> f64 {
    let samples = during(samples, from, to);
    samples.iter().filter(|&&sample| sample > 0).count() as f64 / samples.len() as f64
}

#[test]
fn the_duty_sweeps_and_swings() {
    let swept = sound("duty=0.5 duty-sweep=-0.3 sweep-time=1s", "A,2", 2.0);
    assert_near(duty(&swept, 0.45, 0.55), 0.35, 0.02);
    assert_near(duty(&swept, 1.2, 1.8), 0.2, 0.02);
    let swung = sound("duty-depth=0.2 lfo-rate=0.5Hz", "A,2", 2.0);
    assert_near(duty(&swung, 0.45, 0.55), 0.7, 0.02);
    assert_near(duty(&swung, 1.45, 1.55), 0.3, 0.02);
}

#[test]
fn a_slur_glides_and_does_not_strike_again() {
    let text = format!(
        "L:1/4\nQ:60\nK:C\n{}(Aa)",
        instrument("wave=sine glide=200ms attack=100ms decay=100ms sustain=0.5")
    );
    let samples = take(
        &mut playing::<8>(&fife_tests::blob(&text, &Default::default())),
        2.0,
    );
    for (time, midi) in [(0.99, 69.0), (1.1, 75.0), (1.25, 81.0)] {
        assert_near(cents(frequency_at(&samples, time), hertz(midi)), 0.0, 15.0);
    }
    assert!(peak(during(&samples, 1.0, 1.3)) <= 1.02 * peak(during(&samples, 0.8, 1.0)));
}

#[test]
fn an_arpeggio_puts_a_chord_on_one_voice() {
    let blob = blob(&(instrument("wave=sine arpeggio=50ms") + "[ceg]"));
    let samples = take(&mut playing::<1>(&blob), 1.0);
    for (turn, midi) in [72.0, 76.0, 79.0].into_iter().cycle().take(12).enumerate() {
        assert_near(
            cents(
                frequency_at(&samples, 0.05 * turn as f64 + 0.025),
                hertz(midi),
            ),
            0.0,
            5.0,
        );
    }
    assert_eq!(fife::Blob::from_bytes(blob).unwrap().voices(), 1);
}

#[test]
fn delay_and_hold_come_before_and_after_the_attack() {
    let samples = sound(
        "wave=sine delay=200ms attack=100ms hold=300ms decay=200ms sustain=0.25",
        "a2",
        1.0,
    );
    let top = level_at(&samples, 0.35);
    assert_eq!(peak(during(&samples, 0.0, 0.195)), 0.0);
    for (time, share) in [(0.25, 0.5), (0.59, 1.0), (0.7, 0.625), (0.9, 0.25)] {
        assert_near(level_at(&samples, time) / top, share, 0.04);
    }
}

#[test]
fn an_exponential_decay_loses_sixty_decibels_evenly() {
    let samples = sound("wave=sine curve=exponential decay=1s sustain=0", "a2", 1.2);
    for time in [0.1, 0.2, 0.3] {
        assert_near(
            decibels(level_at(&samples, time + 0.1) / level_at(&samples, time)),
            -6.0,
            0.5,
        );
    }
    assert_eq!(peak(during(&samples, 1.1, 1.2)), 0.0);
}

#[test]
fn decay_tracking_shortens_high_notes() {
    let end = |note| {
        sound("wave=sine decay=1s sustain=0 decay-tracking=1", note, 3.0)
            .iter()
            .rposition(|it| it.abs() > 50)
            .unwrap()
    };
    for (note, seconds) in [("C,3", 2.0), ("C3", 1.0), ("c3", 0.5)] {
        assert_near(end(note) as f64 / f64::from(RATE), seconds, 0.03);
    }
}

#[test]
fn a_drum_of_fixed_length_ignores_the_note() {
    let stroke = |music| sound("wave=noise clock=5kHz length=300ms", music, 1.0);
    let samples = stroke("C/16");
    assert!(samples == stroke("g4"));
    assert!(level_at(&samples, 0.29) > 5_000.0 && level_at(&samples, 0.4) < 50.0);
}

#[test]
fn short_noise_at_a_fixed_clock_repeats_after_93_steps() {
    let spectrum = Spectrum::of(during(
        &sound("wave=short-noise clock=4650Hz", "C2", 2.0),
        0.2,
        1.8,
    ));
    let lines: f64 = (1..20)
        .map(|line| spectrum.amplitude(50.0 * f64::from(line)))
        .map(|it| it * it)
        .sum();
    assert!(lines.sqrt() > 0.98 * spectrum.band(25.0, 975.0));
    assert!(spectrum.amplitude(50.0) > 100.0);
}

#[test]
fn a_mixture_is_the_mean_of_its_waves() {
    let spectrum = |settings| Spectrum::of(during(&sound(settings, "A,2", 2.0), 0.5, 1.5));
    // Only the saw has even harmonics.
    let (saw, mixed) = (
        spectrum("wave=saw"),
        spectrum("wave=pulse+triangle+saw+sine"),
    );
    assert_near(mixed.amplitude(440.0) / saw.amplitude(440.0), 0.25, 0.01);
    let detuned = spectrum("wave=sine+triangle+triangle detune=1st");
    assert!(
        [56.0, 57.0, 58.0]
            .iter()
            .all(|&midi| detuned.amplitude(hertz(midi)) > 2_000.0)
    );
}

#[test]
fn seventeen_equal_steps_sound_within_half_a_cent() {
    let notes: String = (1..=17).map(|step| format!("^{step}A")).collect();
    let samples = sound(
        "wave=sine",
        &format!("%%MIDI temperamentequal 17\n{notes}"),
        17.0,
    );
    for step in (1..=17).map(f64::from) {
        let heard = Spectrum::of(during(&samples, step - 0.95, step - 0.05)).strongest();
        assert_near(cents(heard, 440.0), 1200.0 * step / 17.0, 0.5);
    }
}
