//! Sounds that are defined by their harmonics.

use fife::Options;
use fife_tests::listing::diagnostics_of;
use fife_tests::measure::*;
use fife_tests::playback::*;

/// The level in dB of a harmonic of `key`, from one time in seconds to another.
fn level(samples: &[i16], from: f64, to: f64, key: u8, number: u8) -> f64 {
    let spectrum = Spectrum::of(during(samples, from, to));
    decibels(spectrum.amplitude(f64::from(number) * hertz(key.into())))
}

/// How far a harmonic lies above the first, in the middle of the note that starts at `start`.
fn over_first(samples: &[i16], start: f64, key: u8, number: u8) -> f64 {
    let [first, other] = [1, number].map(|it| level(samples, start + 0.2, start + 0.8, key, it));
    other - first
}

/// As [`sound`], but with dynamics.
fn expressive(settings: &str, music: &str, seconds: f64) -> Vec<i16> {
    let head = "X:1\nM:none\nL:1/4\nQ:1/4=60\nK:C\n%%MIDI nobeataccents\n";
    let text = format!("{head}{}{music}", instrument(settings));
    let blob = fife_tests::blob(&text, &Options::default());
    take(&mut playing::<8>(&blob), seconds)
}

/// Plays each key for a quarter of a second, and returns the middle of each note.
fn scale(settings: &str, dynamic: &str, keys: &[u8]) -> Vec<Vec<i16>> {
    let music: String = keys.iter().map(|&key| note(key) + "/4").collect();
    let seconds = keys.len() as f64 / 4.0;
    let samples = expressive(settings, &format!("!{dynamic}!{music}"), seconds);
    let starts = (0..keys.len()).map(|index| index as f64 / 4.0);
    starts
        .map(|start| during(&samples, start + 0.03, start + 0.24).to_vec())
        .collect()
}

/// `count` harmonics that fall by `slope` dB an octave.
fn falling(slope: f64, count: u8) -> String {
    let level = |number| format!("{:.1}", -slope * libm::log2(f64::from(number)));
    (1..=count).map(level).collect::<Vec<_>>().join(",")
}

#[test]
fn each_harmonic_is_heard_at_its_level() {
    let samples = sound("harmonics=\"0 -6, off -12dB -3 off off -20\"", "A,", 1.0);
    for (number, wanted) in [(2, -6.0), (4, -12.0), (5, -3.0), (8, -20.0)] {
        assert_near(over_first(&samples, 0.0, 57, number), wanted, 0.3);
    }
    assert!(over_first(&samples, 0.0, 57, 3) < -45.0);
    assert_near(cents(Spectrum::of(&samples).strongest(), 220.0), 0.0, 1.0);
}

#[test]
fn a_harmonic_at_0_db_is_as_strong_as_a_sine() {
    let music = instrument("harmonics=0,-10") + "A [I:fife instrument sine] A";
    let samples = take(&mut playing::<8>(&blob(&music)), 2.0);
    let [table, sine] = [0.0, 1.0].map(|at| level(&samples, at + 0.2, at + 0.8, 69, 1));
    assert_near(table, sine, 0.5);
}

#[test]
fn levels_move_evenly_between_registers_and_hold_outside_them() {
    let keys: Vec<_> = (43..=77).collect();
    let notes = scale("harmonics-C3=0,-4 harmonics-72=0,-16", "mf", &keys);
    let mut last_level = None;
    for (samples, &key) in notes.iter().zip(&keys) {
        let [first, second] = [1, 2].map(|number| level(samples, 0.0, 0.2, key, number));
        let wanted = -4.0 - f64::from(key.clamp(48, 72) - 48) / 2.0;
        assert_near(second - first, wanted, 2.0);
        assert_near(second, last_level.replace(second).unwrap_or(second), 1.0);
    }
}

#[test]
fn alias_stays_35_db_down_at_every_pitch_and_dynamic() {
    let formant = "-20,-14,-9,-5,-2,0,0,0,-1,-2,-4,-6,-8,-10,-12,-14,-16,-18,-20,-22";
    for harmonics in [falling(6.0, 64), falling(0.0, 64), formant.into()] {
        for (range, dynamic) in [(48..=108, "mf"), (60..=84, "pp"), (72..=79, "fff")] {
            let keys: Vec<_> = range.collect();
            let settings = format!("harmonics={harmonics} brightness=0.7 level=-12dB");
            for (samples, &key) in scale(&settings, dynamic, &keys).iter().zip(&keys) {
                let ratio = Spectrum::of(samples).signal_to_alias(hertz(key.into()));
                assert!(ratio >= 35.0, "{harmonics} at {key}, {dynamic}: {ratio} dB");
            }
        }
    }
}

#[test]
fn no_program_aliases_and_the_median_one_takes_under_400_bytes_for_two_octaves() {
    const STEADY: &str = "vibrato=0 tremolo=0 detune=0 noise=0 soft-noise=0 attack=2ms sustain=1 \
        release=2ms brightness-time=60s decay-tracking=0 level=-4dB";
    let keys = [60, 65, 70, 75, 80, 84];
    let music: String = keys.map(note).concat();
    let mut sizes = Vec::new();
    for program in fife::Bank::default().general_midi().take(128) {
        let name = &program.name;
        sizes.push(blob(&format!("%%fife instrument {name}\n{music}")).len() - blob(&music).len());
        let value = |wanted| program.settings.iter().find(|(name, _)| *name == wanted);
        if value("pitch").or(value("sweep")).is_some() {
            continue;
        }
        let cents = value("transpose").map_or("0", |(_, it)| it.trim_end_matches("cents"));
        let semitones = cents.parse::<f64>().unwrap() / 100.0;
        for (samples, key) in scale(&format!("from={name} {STEADY}"), "mf", &keys)
            .iter()
            .zip(keys)
        {
            let ratio = Spectrum::of(samples).signal_to_alias(hertz(f64::from(key) + semitones));
            assert!(ratio >= 35.0, "{name} at {key}: {ratio} dB");
        }
    }
    sizes.sort_unstable();
    assert!(sizes[sizes.len() / 2] < 400, "{sizes:?}");
}

#[test]
fn the_top_of_a_sweep_does_not_alias() {
    let settings = format!("harmonics={} sweep=2oct sweep-time=100ms", falling(6.0, 64));
    let samples = sound(&settings, "A", 1.0);
    assert!(Spectrum::of(during(&samples, 0.2, 0.9)).signal_to_alias(1_760.0) >= 35.0);
}

#[test]
fn a_tune_stores_only_the_tables_that_it_needs() {
    let size = |harmonics: &str, music| {
        blob(&(instrument(&format!("harmonics={harmonics}")) + music)).len()
    };
    let saw = falling(6.0, 64);
    assert!(size(&saw, "C,, C,,") + 100 < size(&saw, "C,, c''"));
    assert!(size("0", "C,,") + 60 < size(&saw, "C,,"));
}

#[test]
fn brightness_follows_the_dynamic_and_the_time() {
    const TABLES: &str = "harmonics=0,0 soft-harmonics=0 brightness=0.5";
    let second = |settings: &str, music: &str, start| {
        over_first(
            &expressive(&format!("{TABLES} {settings}"), music, 3.0),
            start,
            69,
            2,
        )
    };
    let by_dynamic = [0.0, 1.0, 2.0].map(|start| second("", "!p!A !mf!A !ff!A", start));
    assert_near(by_dynamic[1], -6.0, 0.3);
    assert!(
        by_dynamic[0] < -8.0 && by_dynamic[2] > -4.5,
        "{by_dynamic:?}"
    );
    assert_near(second("velocity-brightness=0", "!p!A", 0.0), -6.0, 0.3);
    // After a tenth of its time, the brightness is halfway to its end.
    let fading = "end-brightness=0.1 brightness-time=5s";
    assert_near(second(fading, "A3", 0.0), decibels(0.3), 1.2);
    assert_near(second(fading, "A3", 2.0), decibels(0.1125), 1.5);
}

#[test]
fn soft_notes_are_duller_without_a_soft_table() {
    let samples = expressive("harmonics=0,-3,-6,-6", "!pp!A", 1.0);
    assert!(over_first(&samples, 0.0, 69, 4) < -9.0);
}

#[test]
fn noise_spreads_the_high_harmonics_first() {
    let harmonics = format!("0,{}0", "off,".repeat(18));
    let samples = sound(&format!("harmonics={harmonics} noise=0.1"), "A,", 1.0);
    let spectrum = Spectrum::of(during(&samples, 0.1, 0.9));
    let in_line = |it: f64| spectrum.amplitude(it) / spectrum.band(0.5 * it, 1.5 * it);
    assert!(in_line(220.0) > 0.9 && in_line(4_400.0) < 0.4);
}

#[test]
fn detune_adds_a_copy_at_half_the_amplitude() {
    let samples = sound("harmonics=0 detune=1st", "A2", 2.0);
    let [own, copy] = [69, 70].map(|key| level(&samples, 0.5, 1.9, key, 1));
    assert_near(copy - own, -6.0, 0.3);
}

#[test]
fn a_cutoff_is_applied_to_the_harmonics_and_needs_no_filter() {
    for cutoff in ["cutoff=440Hz", "cutoff-interval=1oct"] {
        let settings = format!("harmonics=0,0,off,0 {cutoff} resonance=1");
        assert!(
            track(&blob(&(instrument(&settings) + "A,")))
                .features()
                .is_empty()
        );
        // Two poles with a Q of 1 have these gains at half, once and twice the cutoff.
        let [half, once, twice] = [0.9, 0.0, -11.1];
        let samples = sound(&settings, "A,", 1.0);
        assert_near(over_first(&samples, 0.0, 57, 2), once - half, 0.3);
        assert_near(over_first(&samples, 0.0, 57, 4), twice - half, 0.3);
    }
}

#[test]
fn a_derived_sound_adds_a_register_or_replaces_them_all() {
    let played = |settings: &str| blob(&(instrument(settings) + "C, c"));
    let base = "%%fife define base harmonics-C3=0,-3 soft-harmonics=0,-30\n";
    let derived = |settings| blob(&format!("{base}{}C, c", instrument(settings)));
    assert_eq!(
        derived("from=base harmonics-C5=0,-9"),
        played("harmonics-C3=0,-3 harmonics-C5=0,-9 soft-harmonics=0,-30")
    );
    assert_eq!(
        derived("from=base harmonics=0,-9"),
        played("harmonics=0,-9")
    );
}

#[test]
fn extreme_definitions_and_pitches_still_play() {
    for settings in [
        "harmonics=40,40,40 transpose=8oct",
        "harmonics=-79 transpose=-8oct sweep=8oct",
        "harmonics=off,off,off,0 brightness=0 velocity-brightness=4 vibrato=2oct detune=2oct",
        "harmonics-0=0 harmonics-127=off,0 noise=1 cutoff=20Hz filter=highpass arpeggio=20ms",
    ] {
        let blob = blob(&(instrument(settings) + "C,,,,, g'''' [CEG]"));
        let mut player = playing::<8>(&blob);
        take(&mut player, 3.5);
        assert!(player.is_silent(), "{settings}");
    }
}

#[test]
fn a_faulty_definition_is_marked() {
    let too_many = falling(6.0, 65);
    for (settings, code, marked) in [
        ("harmonics=0,loud", "bad-parameter-value", "0,loud"),
        ("harmonics=100,50", "bad-parameter-value", "100,50"),
        ("harmonics=off,-90", "bad-parameter-value", "off,-90"),
        (
            &format!("harmonics={too_many}"),
            "bad-parameter-value",
            &too_many,
        ),
        ("harmonics-H2=0", "unknown-parameter", "harmonics-H2"),
        (
            "harmonics=0 wave=harmonics+saw",
            "bad-parameter-value",
            "harmonics+saw",
        ),
        ("soft-harmonics=0", "bad-definition", "test"),
        ("harmonics=0 wave=saw", "unused-parameter", "harmonics"),
        ("brightness=0.5", "unused-parameter", "brightness"),
        (
            "from=violin cutoff=1kHz cutoff-sweep=1oct",
            "unused-parameter",
            "cutoff-sweep",
        ),
    ] {
        let text = format!("X:1\nK:C\n{}C", instrument(settings));
        assert_eq!(diagnostics_of(&text, &Options::default()), [(code, marked)]);
    }
}
