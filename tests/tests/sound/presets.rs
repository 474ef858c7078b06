use fife::{Bank, Options};
use fife_tests::listing::{plain, tune};
use fife_tests::measure::*;
use fife_tests::playback::*;

const BARE: [&str; 5] = ["square", "triangle", "saw", "sine", "noise"];

fn names(are_drums: bool) -> Vec<String> {
    let bank = Bank::default();
    let presets = bank
        .presets()
        .filter(|it| it.family.is_none())
        .filter(|it| it.settings.iter().any(|(name, _)| *name == "length") == are_drums);
    presets.map(|it| it.name).collect()
}

#[test]
fn every_preset_sounds_across_the_piano_without_a_click_and_ends_in_silence() {
    let mut clicks = Vec::new();
    for (name, is_drum) in [false, true]
        .into_iter()
        .flat_map(|it| names(it).into_iter().map(move |name| (name, it)))
    {
        for midi in (24..=108).step_by(if is_drum { 84 } else { 3 }) {
            let played =
                |length| blob(&format!("%%fife instrument {name}\n{}{length}", note(midi)));
            let blob = played("/2");
            let mut player = playing::<8>(&blob);
            let samples = take(&mut player, 2.3);
            let what = format!("{name} at {midi}");
            assert!(
                peak(&samples) > 300.0 && peak(&samples) < 30_000.0,
                "{what} peaks at {}",
                peak(&samples)
            );
            assert!(player.is_silent(), "{what}");
            // Neither end of the note may move faster than its wave does while it is held,
            // and a ramp of one millisecond.
            let held = take(&mut playing::<8>(&played("")), 1.0);
            let usual = largest_jump(during(&held, 0.002, 0.995));
            let at_the_ends = largest_jump(during(&samples, 0.0, 0.002))
                .max(largest_jump(during(&samples, 0.495, 2.3)));
            if !is_drum && at_the_ends > usual + peak(&samples) / 22.0 {
                clicks.push(format!("{what} jumps by {at_the_ends}, not {usual}"));
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

/// Of the first 400 ms, weighted roughly as in ITU-R BS.1770: 4 dB more above 1.5 kHz.
fn loudness(samples: &[i16]) -> f64 {
    let (mut power, mut low) = (0.0, 0.0);
    for &sample in during(samples, 0.0, 0.4) {
        low += 0.35 * (f64::from(sample) - low);
        let weighted = low + 1.7 * (f64::from(sample) - low);
        power += weighted * weighted;
    }
    decibels(power.sqrt())
}

#[test]
fn melodic_presets_are_as_loud_as_each_other() {
    for name in names(false)
        .into_iter()
        .filter(|name| !BARE.contains(&name.as_str()))
    {
        let notes = if name.contains("bass") {
            ["C,,", "G,,", "C,"]
        } else {
            ["G,", "E", "c"]
        };
        let music = ["pulse-lead", &name].map(|it| {
            notes
                .map(|note| format!("[I:fife instrument {it}]{note}/2 z3/2"))
                .concat()
        });
        let samples = take(&mut playing::<8>(&blob(&music.concat())), 12.0);
        let each: Vec<_> = samples.chunks(2 * RATE as usize).map(loudness).collect();
        let over_the_lead = (each[3..].iter().sum::<f64>() - each[..3].iter().sum::<f64>()) / 3.0;
        let accompanies = name.ends_with("-pad") || name.ends_with("-harmony");
        assert!(
            (over_the_lead + if accompanies { 3.0 } else { 0.0 }).abs() < 1.5,
            "{name}: {over_the_lead} dB"
        );
    }
}

fn core() -> Options {
    let mut options = plain();
    options.core = true;
    options
}

#[test]
fn every_preset_has_a_core_version_at_the_same_pitch() {
    for name in names(false).into_iter().chain(names(true)) {
        let blob = fife_tests::blob(
            &format!("L:1/4\nQ:60\nK:C\n%%fife instrument {name}\nA"),
            &core(),
        );
        assert!(track(&blob).features().is_empty(), "{name}");
        let samples = take(&mut playing::<8>(&blob), 0.4);
        assert!(peak(&samples) > 1_500.0, "{name}");
        if names(false).contains(&name) && !name.contains("noise") {
            assert_near(cents(Spectrum::of(&samples).strongest(), 440.0), 0.0, 1.0);
        }
    }
}

#[test]
fn every_general_midi_program_and_drum_has_a_sound() {
    let programs: String = (0..128)
        .map(|program| format!("[I:MIDI program {program}]C"))
        .collect();
    let drums: String = (27..88).map(note).collect();
    let tune = tune(
        &format!("K:C\n{programs}\n%%MIDI channel 10\n{drums}"),
        &plain(),
    );
    assert_eq!(tune.diagnostics(), []);
    let names: Vec<_> = tune
        .source_map()
        .unwrap()
        .sounds
        .iter()
        .map(|it| it.name.as_str())
        .collect();
    assert_eq!(
        [names[0], names[19], names[24], names[40], names[73]],
        [
            "acoustic-grand-piano",
            "church-organ",
            "nylon-guitar",
            "violin",
            "concert-flute"
        ]
    );
}

#[test]
fn a_printed_definition_makes_the_same_blob() {
    for preset in Bank::default().presets() {
        let settings: Vec<_> = preset
            .settings
            .iter()
            .map(|(name, value)| format!("{name}=\"{value}\""))
            .collect();
        let copy = blob(&(instrument(&settings.join(" ")) + "A"));
        assert_eq!(
            copy,
            blob(&format!("%%fife instrument {}\nA", preset.name)),
            "{}",
            preset.name
        );
        let features = track(&copy).features() | track(&copy).optional_features();
        assert_eq!(features.names().collect::<Vec<_>>(), preset.features);
    }
}
