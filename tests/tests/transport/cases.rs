//! Faults that the random sequences found, each as the few calls that show it.

use fife_player::{EventKind, Looping, When};
use fife_tests::calls::Call::{self, *};

use crate::driver::run_player;
use crate::tracks::SHORT;

/// A quarter note, as a place and in samples at 480 bpm.
const QUARTER: u32 = 4_096;
const QUARTER_SAMPLES: usize = 512;

/// The offset of the first such event in a render that follows `calls`.
fn offset_of(kind: EventKind, calls: &[Call]) -> Option<usize> {
    let blocks = run_player(&SHORT, &[calls, &[Render(4_096)]].concat());
    let mut events = blocks[calls.len()].events.iter();
    events.find(|event| event.1 == kind).map(|event| event.0)
}

#[test]
fn set_bpm_after_a_jump_to_a_change_of_tempo_counts_from_the_new_tempo() {
    // Part B is written at 240 bpm, and its first quarter note ends the loop.
    let calls = [Play(1), Jump("B", When::Now), SetBpm(480)];
    assert_eq!(offset_of(EventKind::Loop, &calls), Some(QUARTER_SAMPLES));
}

#[test]
fn a_region_that_has_gone_by_loops_on_a_beat_of_the_meter_that_a_jump_lands_on() {
    // At part A the beat changes from an eighth note to a quarter.
    let region = SetLoop(0, QUARTER, Looping::Endless);
    let calls = [Play(2), Jump("A", When::Now), region];
    assert_eq!(offset_of(EventKind::Loop, &calls), Some(QUARTER_SAMPLES));
}

#[test]
fn a_bar_that_a_change_of_meter_starts_early_is_the_moment_of_a_change() {
    let in_short_bar = [Play(3), Seek(2 * QUARTER)];
    let bar = offset_of(EventKind::Part('B'), &in_short_bar);
    assert_eq!(bar, Some(QUARTER_SAMPLES / 2));
    for when in [When::Beat, When::Bar] {
        let calls = [&in_short_bar[..], &[Queue(0, when)]].concat();
        assert_eq!(offset_of(EventKind::Switched, &calls), bar);
    }
    let calls = [&in_short_bar[..], &[SetLoop(0, QUARTER, Looping::Endless)]].concat();
    assert_eq!(offset_of(EventKind::Loop, &calls), bar);
}

#[test]
fn set_loop_on_stopped_music_leaves_the_count_of_loops_alone() {
    let region = SetLoop(0, QUARTER, Looping::Endless);
    let calls = [Play(1), SetLooping(Looping::Once), Stop, region, Seek(0)];
    assert_eq!(offset_of(EventKind::Loop, &calls), None);
    assert!(offset_of(EventKind::Finished, &calls).is_some());
}
