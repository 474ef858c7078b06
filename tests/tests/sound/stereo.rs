use fife_tests::measure::*;
use fife_tests::playback::*;

const SOUNDS: [&str; 5] = [
    "wave=pulse",
    "wave=triangle",
    "wave=saw+noise",
    "wave=fm",
    "wave=saw cutoff=900Hz",
];

fn sides(settings: &str, music: &str) -> [Vec<i16>; 2] {
    take_stereo(
        &mut playing::<8>(&blob(&(instrument(settings) + music))),
        2.0,
    )
}

#[test]
fn pan_turns_the_far_side_down_and_leaves_the_near_side_and_mono_alone() {
    for settings in SOUNDS {
        let mono = sound(settings, "A c/", 2.0);
        for (pan, near, share) in [
            ("left", 0, 0.0),
            ("-0.5", 0, 0.5),
            ("center", 0, 1.0),
            ("0.25", 1, 0.75),
            ("right", 1, 0.0),
        ] {
            let panned = format!("{settings} pan={pan}");
            let sides = sides(&panned, "A c/");
            assert!(
                sides[near] == mono && sound(&panned, "A c/", 2.0) == mono,
                "{panned}"
            );
            assert_near(rms(&sides[1 - near]) / rms(&mono), share, 0.001);
            assert_eq!(peak(during(&sides[1 - near], 1.8, 2.0)), 0.0, "{panned}");
        }
    }
}

#[test]
fn left_and_right_are_levels() {
    let full = rms(&sound("wave=sine", "A2", 2.0));
    let [left, right] = sides("wave=sine left=0.125 right=0.5", "A2");
    assert_near(rms(&left) / full, 0.125, 0.005);
    assert_near(rms(&right) / full, 0.5, 0.015);
}

#[test]
fn a_voice_is_placed_by_directive() {
    let [left, right] = sides("wave=sine", "[I:fife pan left]A [I:MIDI control 10 127]c");
    assert_eq!(
        (
            heard(&left, 0.0, 2.0, &[69, 72]),
            heard(&right, 0.0, 2.0, &[69, 72])
        ),
        (vec![69], vec![72])
    );
}

#[test]
fn a_stolen_voice_leaves_the_far_side_silent() {
    for settings in SOUNDS {
        let blob = blob(&(instrument(&format!("{settings} pan=left")) + "[z/3C] [z/5E] G"));
        assert_eq!(
            peak(&take_stereo(&mut playing::<1>(&blob), 2.0)[1]),
            0.0,
            "{settings}"
        );
    }
}
