use fife_tests::measure::*;
use fife_tests::playback::*;

#[test]
fn a_full_pool_steals_the_note_with_least_time_left() {
    let blob = blob(&(instrument("wave=triangle") + "[zC5E3G4] B3"));
    let samples = take(&mut playing::<3>(&blob), 2.0);
    assert_eq!(heard(&samples, 0.1, 0.9, &[60, 64, 67, 71]), [60, 64, 67]);
    assert_eq!(heard(&samples, 1.1, 1.9, &[60, 64, 67, 71]), [60, 67, 71]);
}

#[test]
fn a_release_tail_is_taken_before_a_held_note() {
    let blob = blob(&(instrument("wave=triangle release=20s") + "[C/E2] z/ G"));
    let samples = take(&mut playing::<2>(&blob), 2.0);
    assert_eq!(heard(&samples, 1.1, 1.9, &[60, 64, 67]), [64, 67]);
}

#[test]
fn a_stolen_voice_does_not_click() {
    let sounds = [
        "wave=triangle",
        "wave=sine",
        "wave=fm index=0.2",
        "wave=triangle cutoff=300Hz",
    ];
    for (sixty_fourths, sound) in (30..70).zip(sounds.iter().cycle()) {
        let blob = blob(&format!("{}[z{sixty_fourths}/64C,4] E,", instrument(sound)));
        let samples = take(&mut playing::<1>(&blob), 1.0);
        assert!(
            largest_jump(&samples) < peak(&samples) / 15.0,
            "{sound} stolen at {sixty_fourths}/64 s"
        );
    }
}

#[test]
fn more_voices_than_enough_change_nothing() {
    let blob = blob(FOUR_VOICE_TUNE);
    assert!(take(&mut playing::<16>(&blob), 7.0) == take(&mut playing::<255>(&blob), 7.0));
}

#[test]
fn a_small_player_reads_the_first_streams() {
    let voices =
        ["C", "E", "G"].map(|note| format!("V:{note}\n%%fife instrument triangle\n{note}\n"));
    let samples = take(&mut playing::<2>(&blob(&voices.concat())), 1.0);
    assert_eq!(heard(&samples, 0.1, 0.9, &[60, 64, 67]), [60, 64]);
}
