use fife_player::{Looping, MusicTrack, Player};

use fife_tests::measure::onsets;
use fife_tests::playback::*;

/// Over within a sample or two, so that zeros part one note from the next.
const TICK: &str = "wave=pulse attack=0ms decay=1ms sustain=0";
const LATENCY: f64 = 2.0;

fn assert_on_time(samples: &[i16], rate: u32, seconds: impl ExactSizeIterator<Item = f64>) {
    let onsets = onsets(samples);
    assert_eq!(onsets.len(), seconds.len());
    for (onset, time) in onsets.into_iter().zip(seconds) {
        let error = onset as f64 - LATENCY - time * f64::from(rate);
        assert!(
            error.abs() <= 0.501,
            "the note at {time} s is {error} samples late"
        );
    }
}

#[test]
fn five_hundred_eighths_at_133_each_start_on_their_nearest_sample() {
    let samples = sound(TICK, &format!("[Q:1/4=133]{}", "A/".repeat(500)), 114.0);
    assert_on_time(
        &samples,
        RATE,
        (0..500).map(|eighth| f64::from(eighth) * 30.0 / 133.0),
    );
}

#[test]
fn septuplets_and_changes_of_tempo_are_exact_at_any_rate() {
    let blob = blob(&(instrument(TICK) + "(7:4AAAAAAA [Q:1/4=71.5] AAA"));
    for rate in [8_000, 44_100, 49_716, 192_000] {
        let mut player: Player = Player::new(rate);
        player.play(MusicTrack::from_bytes(&blob).unwrap());
        let mut samples = vec![0; 7 * rate as usize];
        player.render(&mut samples);
        let time = |note| {
            f64::from(note).min(7.0) * 4.0 / 7.0 + f64::from(note - 7).max(0.0) * 60.0 / 71.5
        };
        assert_on_time(&samples, rate, (0..10).map(time));
    }
}

#[test]
fn a_loop_with_two_tempos_has_not_drifted_after_an_hour() {
    let blob = blob(&(instrument(TICK) + "[Q:1/4=133] A z [Q:1/4=97] z"));
    let mut player = playing::<1>(&blob);
    player.set_looping(Looping::Endless);
    let pass = 120.0 / 133.0 + 60.0 / 97.0;
    let passes = (3600.0 / pass) as i32 + 1;
    let samples = take(&mut player, f64::from(passes) * pass - 0.1);
    assert_on_time(
        &samples,
        RATE,
        (0..passes).map(|index| f64::from(index) * pass),
    );
}

#[test]
fn a_track_starts_at_the_sample_after_play() {
    let blob = blob(&(instrument(TICK) + "A"));
    let mut player: Player = Player::new(RATE);
    player.render(&mut [0; 13]);
    player.play(MusicTrack::from_bytes(&blob).unwrap());
    assert_on_time(&take(&mut player, 0.5), RATE, [0.0].into_iter());
}

#[test]
fn any_buffer_size_gives_the_same_samples() {
    let blob = blob(FOUR_VOICE_TUNE);
    // Four voices are too few, so stealing is put to the test as well.
    let whole = take(&mut playing::<4>(&blob), 7.0);
    for size in [1, 2, 3, 5, 31, 32, 63, 64, 65, 367, 4096] {
        let (mut player, mut cut) = (playing::<4>(&blob), vec![0; whole.len()]);
        for buffer in cut.chunks_mut(size) {
            player.render(buffer);
            player.render(&mut []);
        }
        assert!(cut == whole, "buffers of {size}");
    }
}
