//! The player's wavetable voice: pitch, onset, pan, noise, beats, stealing and the end of its tails.

use fife_player::{Player, Volume};
use fife_tests::measure::*;
use fife_tests::playback::*;

const PURE: &str = "harmonics=0 soft-harmonics=0";

/// Two voices, each on its own instrument.
fn duet(first: (&str, &str), second: (&str, &str)) -> Vec<u8> {
    let voice = |id, (settings, music): (&str, &str)| {
        format!("V:{id}\n%%fife define v{id} {settings}\n%%fife instrument v{id}\n{music}\n")
    };
    blob(&(voice(1, first) + &voice(2, second)))
}

#[test]
fn a_wavetable_is_in_tune_in_every_octave() {
    for key in (28..=108).step_by(5) {
        let samples = sound(PURE, &format!("{}2", note(key)), 2.0);
        let pitch = Spectrum::of(during(&samples, 0.1, 1.9)).strongest();
        assert_near(cents(pitch, hertz(key.into())), 0.0, 1.0);
    }
}

#[test]
fn a_wavetable_starts_on_the_same_sample_as_a_pulse() {
    let first_sound = |wave: &str| {
        let samples = sound(&format!("{wave} attack=0"), "z/3 a", 1.0);
        samples.iter().position(|&sample| sample != 0).unwrap()
    };
    assert!(first_sound(PURE).abs_diff(first_sound("wave=pulse")) <= 1);
}

#[test]
fn a_hard_pan_leaves_the_far_side_silent_and_the_near_side_as_mono() {
    let blob = blob(&(instrument("harmonics=0,-6,-12 detune=9cents pan=left") + "C,,2"));
    let [left, right] = take_stereo(&mut playing::<8>(&blob), 1.5);
    assert_eq!(peak(&right), 0.0);
    assert!(rms(&left) > 1_000.0);
    assert!(left == take(&mut playing::<8>(&blob), 1.5));
}

#[test]
fn an_arrangement_gives_the_same_samples_in_any_buffers() {
    let blob = fife_tests::plain_blob(include_str!(
        "../../../corpus/arrangements/night-patrol.abc"
    ));
    let render = |size| {
        let (mut player, mut frames) = (playing::<8>(&blob), vec![[0; 2]; 4 * RATE as usize]);
        frames
            .chunks_mut(size)
            .for_each(|buffer| player.render_stereo(buffer));
        frames
    };
    let whole = render(1 << 20);
    assert!(whole.iter().any(|[left, right]| left != right));
    for size in [1, 7, 64, 255] {
        assert!(render(size) == whole, "buffers of {size}");
    }
}

#[test]
fn noise_fills_the_gaps_between_high_harmonics() {
    let gap_to_harmonic = |noise: &str| {
        let levels = ["0"; 20].join(",");
        let settings = format!(
            "harmonics={levels} soft-harmonics={levels} pitch=200Hz noise={noise} soft-noise={noise}"
        );
        let spectrum = Spectrum::of(during(&sound(&settings, "C2", 2.0), 0.1, 1.9));
        spectrum.band(3_060.0, 3_140.0) / spectrum.band(2_960.0, 3_040.0)
    };
    assert!(gap_to_harmonic("0") < 0.03);
    assert!(gap_to_harmonic("0.4") > 0.5);
}

#[test]
fn a_detuned_note_beats_at_the_difference_of_its_frequencies() {
    // 8 cents above 440 Hz is 2.04 Hz more.
    let samples = sound(&format!("{PURE} detune=8cents"), "A4", 4.0);
    let levels: Vec<_> = (50..390)
        .map(|at| {
            rms(during(
                &samples,
                f64::from(at) / 100.0,
                f64::from(at) / 100.0 + 0.025,
            ))
        })
        .collect();
    let (least, most) = levels
        .iter()
        .fold((f64::MAX, 0.0f64), |(least, most), &level| {
            (least.min(level), most.max(level))
        });
    // A copy at half the amplitude gives 1.5 against 0.5.
    assert_near(decibels(most / least), 9.5, 1.0);
    let middle = f64::midpoint(least, most);
    let beats = levels
        .windows(2)
        .filter(|pair| pair[0] < middle && pair[1] >= middle)
        .count();
    assert_near(beats as f64, 3.4 * 2.04, 1.0);
}

#[test]
fn a_stolen_wavetable_note_does_not_click() {
    let settings = format!("{PURE} attack=10ms release=2s");
    let blob = blob(&(instrument(&settings) + "C,,13/32 G,,2"));
    let samples = take(&mut playing::<1>(&blob), 1.0);
    assert_eq!(heard(&samples, 0.5, 1.0, &[36, 43]), [43]);
    assert!(largest_jump(&samples) < 0.05 * peak(&samples));
}

#[test]
fn a_tail_ends_early_only_under_a_louder_voice() {
    let tail = format!("{PURE} curve=exponential release=2s");
    let blob = duet((&tail, "A z3"), ("wave=sine", "C4"));
    let tail_level = |other_volume, from| {
        let mut player: Player = playing(&blob);
        player.set_layer_volume(1, other_volume);
        take(&mut player, from);
        player.layer_level(0)
    };
    // The tail falls 30 dB a second, so it is 18 dB down at 1.6 s and 30 dB at 2 s.
    assert!(tail_level(Volume::FULL, 1.6) > Volume::SILENT);
    assert_eq!(tail_level(Volume::FULL, 2.0), Volume::SILENT);
    assert!(tail_level(Volume::SILENT, 2.0) > Volume::SILENT);
}
