use fife_tests::measure::*;
use fife_tests::playback::*;

fn chord(voices: u8) -> Vec<i16> {
    let notes: String = (0..voices)
        .map(|voice| note(40 + (voice * 7) % 53))
        .collect();
    take(&mut playing::<64>(&blob(&format!("[{notes}]4"))), 4.0)
}

#[test]
fn a_solo_is_not_faint_and_a_dense_score_is_not_crushed() {
    for voices in [1, 2, 4, 8, 16, 30] {
        let samples = chord(voices);
        let loudness = decibels(rms(&samples) / 32_768.0);
        assert!(
            (-24.0..-10.0).contains(&loudness),
            "{voices} voices: {loudness} dB"
        );
        let bent = samples
            .iter()
            .filter(|sample| sample.unsigned_abs() > 24_576)
            .count();
        assert!(
            bent < samples.len() / 1000,
            "{voices} voices: {bent} samples in the knee"
        );
    }
}

#[test]
fn level_is_in_decibels() {
    let loudness = |settings| rms(&sound(settings, "A", 1.0));
    assert!((decibels(loudness("level=-12dB") / loudness("")) + 12.0).abs() < 0.2);
}

/// Four bars, eight seconds, for each of the parts that the tunes below are made of.
const MELODY: &str = "GABc d2Bd|e2ce d4|cBAG F2Ac|B2AF G4|";
const ALTO: &str = "D4 G4|G4 G4|E4 D4|D4 D4|";
const BASS: &str = "G,,4 B,,4|C,4 G,,4|A,,4 D,4|D,4 G,,4|";
const CHORDS: &str =
    "[G,B,D]2 [G,B,D]2 z2 [G,B,D]2|[G,CE]4 [G,B,D]4|[A,CE]4 [F,A,D]4|[F,A,C]4 [G,B,D]4|";
const DRUMS: &str = "C,,^F,,D,,^F,, C,,^F,,D,,^F,,|C,,^F,,D,,^F,, C,,C,,D,,2|C,,^F,,D,,^F,, C,,^F,,D,,^F,,|C,,2D,,2 C,,4|";

/// Compiles a tune with its dynamics.
fn expressive(text: &str) -> Vec<u8> {
    fife_tests::blob(&format!("X:1\n{text}\n"), &fife::Options::default())
}

/// Renders voices, each a directive and its music, at one dynamic.
fn ensemble(dynamic: &str, voices: &[(&str, &str)]) -> Vec<i16> {
    let voices: String = (voices.iter().zip(1..))
        .map(|((directive, music), id)| format!("V:{id}\n%%{directive}\n!{dynamic}!{music}\n"))
        .collect();
    let blob = expressive(&format!("M:4/4\nL:1/8\nQ:1/4=120\nK:G\n{voices}"));
    take(&mut playing::<64>(&blob), 8.0)
}

fn square(value: f64) -> f64 {
    value * value
}

/// The loudness in LUFS, with no gate. The K-weighting is applied to bands a third of an octave wide.
fn lufs(samples: &[i16]) -> f64 {
    let (mut weighted, mut plain) = (0.0, 0.0);
    for spectrum in samples.chunks_exact(4_096).map(Spectrum::of) {
        for band in 0..27 {
            let edge = |offset: f64| 20.0 * libm::exp2((f64::from(band) + offset) / 3.0);
            let (power, hertz) = (square(spectrum.band(edge(0.0), edge(1.0))), edge(0.5));
            let shelf = square(square(hertz / 1_682.0));
            let high_pass = 1.0 / (1.0 + square(38.0 / hertz));
            weighted += power * high_pass * high_pass * (1.0 + 2.51 * shelf) / (1.0 + shelf);
            plain += power;
        }
    }
    decibels(rms(samples) / 32_768.0 * (weighted / plain).sqrt()) - 0.691
}

const LEAD: &str = "fife instrument pulse-lead";
const PIANO: &str = "MIDI program 0";
const STRINGS: &str = "MIDI program 48";

const TEXTURES: [&[(&str, &str)]; 8] = [
    &[(LEAD, MELODY)],
    &[(PIANO, MELODY)],
    &[("MIDI program 73", ALTO)],
    &[
        (LEAD, MELODY),
        ("fife instrument pulse-harmony", CHORDS),
        ("fife instrument triangle-bass", BASS),
    ],
    &[(PIANO, MELODY), (PIANO, CHORDS), (PIANO, BASS)],
    &[
        ("MIDI program 40", MELODY),
        (STRINGS, ALTO),
        (STRINGS, CHORDS),
        ("MIDI program 42", BASS),
    ],
    &[
        ("MIDI program 56", MELODY),
        ("MIDI program 33", BASS),
        ("MIDI channel 10", DRUMS),
    ],
    &[(LEAD, MELODY); 10],
];

#[test]
fn tunes_of_any_texture_are_about_equally_loud() {
    let loudness = TEXTURES.map(|voices| lufs(&ensemble("mf", voices)));
    let least = loudness.into_iter().fold(f64::MAX, f64::min);
    let most = loudness.into_iter().fold(f64::MIN, f64::max);
    assert!(
        most - least < 4.0 && (-20.0..-17.5).contains(&most),
        "{loudness:.1?}"
    );
}

#[test]
fn no_texture_clips_at_the_loudest_dynamic() {
    for voices in TEXTURES {
        let samples = ensemble("fff", voices);
        let bent = samples
            .iter()
            .filter(|sample| sample.unsigned_abs() > 24_576);
        assert!(peak(&samples) < 32_767.0, "{voices:?}");
        assert!(bent.count() < samples.len() / 200, "{voices:?}");
    }
}

#[test]
fn dynamics_and_level_set_the_loudness_of_a_whole_tune() {
    let play = |dynamic, settings| {
        let directive =
            format!("fife define test from=pulse-lead {settings}\n%%fife instrument test");
        lufs(&ensemble(
            dynamic,
            &[(&directive, MELODY), (&directive, BASS)],
        ))
    };
    let usual = play("mf", "");
    for (dynamic, level) in [("pp", 45.0), ("mp", 75.0), ("f", 105.0)] {
        assert_near(play(dynamic, "") - usual, 2.0 * decibels(level / 90.0), 0.4);
    }
    assert_near(play("mf", "level=-9dB") - usual, -9.0, 0.4);
    assert_near(play("mf", "level=2dB") - usual, 2.0, 0.4);
}

#[test]
fn an_effect_keeps_its_amplitude_however_short_it_is() {
    for (settings, music) in [
        ("", "A/16"),
        ("", "A"),
        ("decay=50ms sustain=0", "A"),
        ("level=9dB", "A"),
    ] {
        let sine = instrument(&format!("wave=sine {settings}"));
        let blob = expressive(&format!("M:none\nL:1/4\nQ:1/4=60\nK:C\n{sine}!fff!{music}"));
        assert_near(
            peak(&take(&mut playing::<8>(&blob), 1.0)) / 32_768.0,
            0.59,
            0.03,
        );
    }
}

#[test]
fn a_table_sound_may_pass_full_scale_at_a_level_that_it_never_plays() {
    // The second sound would be at 240% of full scale at level 127.
    let blob = expressive(
        "M:none\nL:1/4\nQ:1/4=60\nK:C\n%%fife define soft harmonics=0\n%%fife define loud harmonics=12\n\
         [I:fife instrument soft]!p!A/2 z/2 [I:fife instrument loud]A/2",
    );
    let samples = take(&mut playing::<8>(&blob), 2.0);
    let [soft, loud] = [0.25, 1.25].map(|time| level_at(&samples, time));
    assert_near(soft / 32_768.0, 0.6 * square(60.0 / 128.0), 0.01);
    assert_near(decibels(loud / soft), 12.0, 0.4);
}
