//! Measures, over the whole General MIDI bank, what makes its sounds musical.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use fife::Options;
use fife_tests::listing::{plain, tune};
use fife_tests::measure::*;
use fife_tests::playback::*;

const DRUMS: RangeInclusive<u8> = 35..=81;
/// Organs and the bagpipe, whose tone does not depend on how they are played.
const FIXED_TONE: [u8; 6] = [16, 17, 18, 19, 20, 109];
/// The programs before this have a clear pitch, and follow the keys.
const FIRST_UNPITCHED: u8 = 115;

fn programs(ranges: &[RangeInclusive<u8>]) -> Vec<u8> {
    ranges.iter().cloned().flatten().collect()
}

/// The C that starts the octave in which a program is most at home.
fn home_key(program: u8) -> u8 {
    match program {
        32..=39 | 42 | 43 | 47 | 57 | 58 | 67 | 70 => 36,
        _ => 60,
    }
}

/// Plays `music` with its dynamics. A note of the default length lasts a second.
fn play(music: &str, seconds: f64) -> Vec<i16> {
    let abc = format!("X:1\nM:none\nL:1/4\nQ:1/4=60\nK:C\n{music}\n");
    let blob = fife_tests::blob(&abc, &Options::default());
    take(&mut playing::<8>(&blob), seconds)
}

fn name_of(program: u8) -> String {
    let tune = tune(&format!("K:C\n%%MIDI program {program}\nC"), &plain());
    tune.source_map().unwrap().sounds[0].name.clone()
}

fn play_program(program: u8, music: &str, seconds: f64) -> Vec<i16> {
    play(&format!("%%MIDI program {program}\n{music}"), seconds)
}

fn play_drums(music: &str, seconds: f64) -> Vec<i16> {
    play(&format!("%%MIDI channel 10\n{music}"), seconds)
}

/// Measures every sound, and names all whose figure is out of range.
#[track_caller]
fn assert_each<Sound: Copy + Debug>(
    sounds: impl IntoIterator<Item = Sound>,
    range: RangeInclusive<f64>,
    measure: impl Fn(Sound) -> f64,
) {
    let figures = sounds.into_iter().map(|sound| (sound, measure(sound)));
    let outside: Vec<_> = figures.filter(|(_, it)| !range.contains(it)).collect();
    assert!(outside.is_empty(), "outside {range:?}: {outside:.2?}");
}

fn spread(values: impl IntoIterator<Item = f64>) -> f64 {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    let (low, high) = values.into_iter().fold((f64::MAX, f64::MIN), widen);
    high - low
}

/// The mean frequency of the power, in Hz.
fn centroid(samples: &[i16]) -> f64 {
    Spectrum::of(samples).centroid(0.0, f64::MAX)
}

/// The level in dB of the loudest stretch of this length, with a shelf of 4 dB from about 1.5 kHz
/// like that of ITU-R BS.1770.
fn loudness(samples: &[i16], seconds: f64) -> f64 {
    let (mut low, mut sum) = (0.0, 0.0);
    let mut energies = vec![0.0];
    for &sample in samples {
        low += 0.4 * (f64::from(sample) - low);
        let weighted = low + 1.8 * (f64::from(sample) - low);
        sum += weighted * weighted;
        energies.push(sum);
    }
    let width = (seconds * f64::from(RATE)) as usize;
    let stretches = energies.iter().zip(&energies[width..]);
    let most = stretches.map(|(from, to)| to - from).fold(0.0, f64::max);
    decibels((most / width as f64).sqrt())
}

#[test]
fn every_pitched_program_sounds_its_written_pitch() {
    assert_each(0..FIRST_UNPITCHED, -8.0..=8.0, |program| {
        let key = home_key(program) + 9;
        let samples = play_program(program, &note(key), 0.9);
        let (spectrum, wanted) = (Spectrum::of(&samples), hertz(key.into()));
        let (from, to) = (0.9 * wanted, 1.1 * wanted);
        let share = decibels(spectrum.band(from, to) / spectrum.band(0.0, f64::MAX));
        assert!(share > -26.0, "program {program}: {share} dB");
        cents(spectrum.centroid(from, to), wanted)
    });
}

#[test]
fn programs_are_about_as_loud_as_the_default_instrument() {
    assert_each(0..128, -3.0..=1.0, |program| {
        let notes = [0, 7, 12].map(|step| note(home_key(program) + step) + " z ");
        let music = format!(
            "V:1\n%%fife instrument pulse-lead\nG z\nV:2\n%%MIDI program {program}\nz2 {}",
            notes.concat()
        );
        let samples = play(&music, 8.0);
        let slots = samples.chunks(2 * RATE as usize);
        let levels: Vec<_> = slots.map(|slot| loudness(slot, 0.4)).collect();
        levels[1..].iter().sum::<f64>() / 3.0 - levels[0]
    });
}

/// The cents by which the centroid of a fortissimo note lies above that of a piano one.
fn brightening(play: impl Fn(&str, f64) -> Vec<i16>, key: u8, seconds: f64) -> f64 {
    let samples = play(&format!("!p!{0}/2 z5/2 !ff!{0}/2 z/2", note(key)), 3.5);
    // The window is greatest in its middle, so silence in front gives the attack its due weight.
    let [soft, hard] = [0.0, 3.0].map(|start| {
        let note = during(&samples, start, start + seconds);
        centroid(&[&vec![0; note.len() / 2], note].concat())
    });
    cents(hard, soft)
}

#[test]
fn harder_notes_are_brighter() {
    let of_program = |program| {
        let play = |music: &str, seconds| play_program(program, music, seconds);
        brightening(play, home_key(program) + 7, 0.5)
    };
    let touched = (0..FIRST_UNPITCHED).filter(|program| !FIXED_TONE.contains(program));
    assert_each(touched, 20.0..=f64::MAX, of_program);
    assert_each(FIXED_TONE, -5.0..=5.0, of_program);
    // Bass drums, snares and toms.
    let drums = [35, 36, 38, 40, 41, 43, 45, 47, 48, 50];
    assert_each(drums, 20.0..=f64::MAX, |key| {
        brightening(play_drums, key, 0.1)
    });
}

#[test]
fn high_struck_notes_die_sooner() {
    let struck = programs(&[0..=15, 24..=28, 31..=37, 45..=47, 104..=108, 112..=118]);
    assert_each(struck, 1.2..=f64::MAX, |program| {
        let [low, high] = [0, 24].map(|step| note(home_key(program) - 5 + step));
        let samples = play_program(program, &format!("{low}2 z2 {high}2"), 6.0);
        // The mean time of a note's power.
        let [low, high] = [0.0, 4.0].map(|start| {
            let note = during(&samples, start, start + 2.0);
            let powers = note
                .iter()
                .map(|&sample| f64::from(i32::from(sample).pow(2)));
            let timed = (0u32..).map(f64::from).zip(powers.clone());
            timed.map(|(time, power)| time * power).sum::<f64>() / powers.sum::<f64>()
        });
        low / high
    });
}

/// The spectrum of each 50 ms of a held A4, from when any vibrato or detuning has begun.
fn held_note_spectra(program: u8, seconds: f64) -> Vec<Spectrum> {
    let samples = play_program(program, "A4", 0.6 + seconds);
    let frames = during(&samples, 0.6, 0.6 + seconds).windows(RATE as usize / 20);
    frames.step_by(250).map(Spectrum::of).collect()
}

#[test]
fn bowed_and_blown_notes_have_vibrato_and_keyboards_have_none() {
    let swing = |program| {
        let spectra = held_note_spectra(program, 0.4);
        let pitches = spectra.iter().map(|it| it.centroid(330.0, 550.0));
        spread(pitches.map(|pitch| cents(pitch, 440.0)))
    };
    let with_vibrato = programs(&[22..=22, 40..=43, 56..=60, 64..=79, 110..=111]);
    assert_each(with_vibrato, 8.0..=60.0, swing);
    assert_each([0, 1, 2, 4, 5, 6, 19, 20], 0.0..=2.0, swing);
}

#[test]
fn ensembles_beat_and_soloists_do_not() {
    let swing = |program| {
        let spectra = held_note_spectra(program, 0.8);
        spread(spectra.iter().map(|it| decibels(it.amplitude(440.0))))
    };
    let ensembles = programs(&[21..=21, 48..=54, 61..=63, 88..=95]);
    assert_each(ensembles, 6.0..=20.0, swing);
    assert_each([40, 41, 42, 56, 60, 68, 71], 0.0..=2.0, swing);
}

#[test]
fn level_and_tone_move_smoothly_up_the_range() {
    const SECONDS: f64 = 0.25;
    let mut faults = Vec::new();
    for program in 0..FIRST_UNPITCHED {
        let keys = home_key(program) - 5..=home_key(program) + 24;
        let name = name_of(program);
        let music: String = keys.clone().map(|key| note(key) + "/5 z/20 ").collect();
        // The short release keeps each note out of the next.
        let settings = format!("from={name} release=10ms");
        let samples = sound(&settings, &music, SECONDS * keys.len() as f64);
        let notes = (0..keys.len()).map(|index| index as f64 * SECONDS);
        let measured: Vec<_> = notes
            .map(|start| during(&samples, start, start + 0.2))
            .map(|note| (loudness(note, 0.19), centroid(note)))
            .collect();
        for (key, pair) in keys.zip(measured.windows(2)) {
            let (level, tone) = (pair[1].0 - pair[0].0, cents(pair[1].1, pair[0].1));
            if level.abs() > 2.0 || tone.abs() > 400.0 {
                faults.push(format!("{name} at {key}: {level:.1} dB, {tone:.0} cents"));
            }
        }
        let unevenness = spread(measured.iter().map(|&(level, _)| level));
        if unevenness > 6.0 {
            faults.push(format!("{name} varies by {unevenness:.1} dB"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_drum_ignores_its_written_length_and_soon_ends() {
    for key in DRUMS {
        let [short, long] = ["/16 z3", "3"].map(|length| play_drums(&(note(key) + length), 2.5));
        assert!(short == long, "drum {key}");
        let rings = [46, 49, 51, 52, 53, 55, 57, 58, 59, 81].contains(&key);
        let end = if rings { 2.3 } else { 0.75 };
        assert!(peak(during(&long, 0.0, 0.1)) > 2_000.0, "drum {key}");
        assert!(peak(during(&long, end, 2.5)) == 0.0, "drum {key}");
    }
}

#[test]
fn drums_lie_where_their_names_say() {
    let of_drum = |key| {
        let samples = play_drums(&note(key), 0.2);
        centroid(&[&vec![0; samples.len() / 2], &samples[..]].concat())
    };
    let pitch = |key| Spectrum::of(&play_drums(&note(key), 0.15)).strongest();
    assert_each([35, 36], 40.0..=80.0, pitch);
    // Hi-hats, cymbals, the tambourine, shakers and triangles.
    let bright = [42, 44, 46, 49, 51, 52, 53, 54, 55, 57, 59, 69, 70, 80, 81];
    assert_each(bright, 3_000.0..=10_000.0, of_drum);
    // Toms, bongos, congas, timbales, agogos and wood blocks, each from low to high.
    let sets: [&[u8]; 6] = [
        &[41, 43, 45, 47, 48, 50],
        &[61, 60],
        &[64, 63],
        &[66, 65],
        &[68, 67],
        &[77, 76],
    ];
    for keys in sets {
        assert_each(keys.windows(2), 100.0..=900.0, |pair| {
            cents(pitch(pair[1]), pitch(pair[0]))
        });
    }
}

#[test]
fn snares_cymbals_and_shakers_are_noise_and_no_buzz() {
    // A periodic wave matches itself one period later, and noise matches itself at no lag.
    let noisy = [38, 39, 40, 42, 44, 46, 49, 51, 52, 55, 57, 59, 69, 70];
    assert_each(noisy, 0.0..=0.4, |key| {
        let samples = play_drums(&note(key), 0.12);
        // The difference takes out the tone of a drum's shell.
        let steps = samples.windows(2);
        let treble: Vec<_> = steps
            .map(|it| f64::from(it[1]) - f64::from(it[0]))
            .collect();
        let correlation = |lag: usize| -> f64 {
            let pairs = treble.iter().zip(&treble[lag..]);
            pairs.map(|(early, late)| early * late).sum()
        };
        (40..300).map(correlation).fold(0.0, f64::max) / correlation(0)
    });
}
