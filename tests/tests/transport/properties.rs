//! What must hold for every sequence of calls.

use std::fmt::Debug;
use std::sync::LazyLock;

use fife_tests::calls::{Call, Limits, random_calls, shrink};

use crate::driver::{Block, run_controller, run_player, sort_chords};
use crate::model::{Model, Score};
use crate::tracks::{LAYERS, LONG, SHORT};

type Outcome = Result<(), String>;

static SCORES: LazyLock<Vec<Score>> = LazyLock::new(|| SHORT.iter().map(Score::of).collect());

/// The largest sample of one note.
static NOTE_PEAK: LazyLock<f64> = LazyLock::new(|| {
    let calls = [
        Call::SetLayerMuted(1, true),
        Call::Play(0),
        Call::Render(400),
    ];
    fife_tests::measure::peak(&run_player(&SHORT, &calls)[2].samples)
});

#[test]
fn the_player_follows_the_model_and_a_controller_follows_the_player() {
    let limits = Limits {
        tracks: SHORT.len(),
        layers: LAYERS,
        quarters: 6,
    };
    check_sequences(sequences(), limits, check_near);
}

#[test]
fn a_controller_that_reads_to_far_places_ends_where_the_player_does() {
    let limits = Limits {
        tracks: LONG.len(),
        layers: LAYERS,
        quarters: 120,
    };
    check_sequences(sequences().div_ceil(25), limits, check_far);
}

fn sequences() -> u64 {
    std::env::var("FIFE_SEQUENCES").map_or(2_000, |count| count.parse().unwrap())
}

/// Panics with the first few sequences that fail, each cut down to the calls that matter.
fn check_sequences(count: u64, limits: Limits, check: fn(&[Call]) -> Outcome) {
    let failure = |seed| {
        let calls = random_calls(seed, limits);
        check(&calls).err()?;
        let calls = shrink(calls, |calls| check(calls).is_err());
        let fault = check(&calls).unwrap_err();
        Some(format!("seed {seed}: {calls:?}\n    {fault}"))
    };
    let failures: Vec<_> = (0..count).filter_map(failure).take(12).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// Appends the calls that must leave the player silent. Effects are left to end by themselves.
fn with_ending(calls: &[Call]) -> Vec<Call> {
    let mut calls = [calls, &[Call::Render(384), Call::Stop, Call::TakeEcho]].concat();
    let sounds = calls.iter().rev().filter(|call| starts_sound(call));
    let notes = sounds
        .enumerate()
        .filter(|(_, call)| matches!(call, Call::NoteOn { .. }));
    let releases: Vec<_> = notes.map(|(age, _)| Call::Release(age)).collect();
    calls.extend(releases);
    calls.extend([Call::Render(2_048), Call::Render(4)]);
    calls
}

fn starts_sound(call: &Call) -> bool {
    matches!(call, Call::PlayEffect { .. } | Call::NoteOn { .. })
}

/// Checks a sequence on the short tracks.
pub fn check_near(calls: &[Call]) -> Outcome {
    let calls = with_ending(calls);
    let blocks = run_player(&SHORT, &calls);
    check_model(&calls, &blocks)?;
    check_sound(&calls, &blocks)?;
    let remote = run_controller(&SHORT, &calls);
    for (index, (direct, remote)) in blocks.iter().zip(&remote).enumerate() {
        if let Call::Render(_) = calls[index] {
            same(index, "controller's state", remote.state, direct.state)?;
            same_items(index, "controller's event", &remote.events, &direct.events)?;
            same_items(
                index,
                "controller's effect",
                &remote.finished,
                &direct.finished,
            )?;
            same_items(
                index,
                "controller's sample",
                &remote.samples,
                &direct.samples,
            )?;
        }
    }
    Ok(())
}

/// Checks a sequence on the long tracks, where a controller's timing differs from a player's.
///
/// Before each render the music is paused for as long as any reading takes, so that both go on from
/// the same place. The sequence is also run as it is, to check the sound while the renderer reads.
pub fn check_far(calls: &[Call]) -> Outcome {
    let unpaused = with_ending(calls);
    check_sound(&unpaused, &run_controller(&LONG, &unpaused))?;

    let wait_for_reading = |&call: &Call| match call {
        Call::Render(_) => vec![Call::Pause, Call::Render(4_096), Call::Resume, call],
        _ => vec![call],
    };
    let calls: Vec<_> = calls.iter().flat_map(wait_for_reading).collect();
    let (direct, remote) = (run_player(&LONG, &calls), run_controller(&LONG, &calls));
    for index in 1..calls.len() {
        if let [Call::Resume, Call::Render(_)] = calls[index - 1..=index] {
            let (direct, remote) = (&direct[index], &remote[index]);
            let is_playing = direct.state.is_playing;
            same(index, "is_playing", remote.state.is_playing, is_playing)?;
            same_items(index, "event", &remote.events, &direct.events)?;
            // Music that is stopped while the renderer reads has not reached its place.
            if is_playing {
                same(index, "state", remote.state, direct.state)?;
            }
        }
    }
    Ok(())
}

fn check_model(calls: &[Call], blocks: &[Block]) -> Outcome {
    let mut model = Model::new(&SCORES);
    for (index, (&call, block)) in calls.iter().zip(blocks).enumerate() {
        let mut events = Vec::new();
        match call {
            Call::Render(frames) => events = model.render(frames),
            _ => model.call(call),
        }
        if model.is_ambiguous {
            break;
        }
        sort_chords(&mut events);
        let state = block.state;
        same_items(index, "event", &block.events, &events)?;
        same(index, "position", state.position, model.position())?;
        same(index, "is_playing", state.is_playing, model.is_playing())?;
        same(index, "is_paused", state.is_paused, model.is_paused)?;
        if model.is_sounding() {
            same(index, "is_silent", state.is_silent, false)?;
        }
        check_levels(index, block, &model)?;
    }
    Ok(())
}

/// Checks that the notes that are held really sound, at the level of their fades, and no others.
fn check_levels(index: usize, block: &Block, model: &Model) -> Outcome {
    let margin = 0.01 * SCORES[0].full_level;
    for (layer, level) in block.levels.map(f64::from).into_iter().enumerate() {
        let range = model.level_range(layer);
        if level < range.start() - margin || level > range.end() + margin {
            return Err(format!(
                "after call {index}, layer {layer} is at {level}, not in {range:.0?}"
            ));
        }
    }
    Ok(())
}

/// Checks what needs no model: no click, no sound after `is_silent`, and an end to every sound.
fn check_sound(calls: &[Call], blocks: &[Block]) -> Outcome {
    // A low sine is nearly straight over three samples, so the second difference shows any step.
    // The corners of the envelopes of many notes that start together reach a third of a note.
    let (mut before, mut last) = (0, 0);
    for (index, block) in blocks.iter().enumerate() {
        for (offset, &sample) in block.samples.iter().enumerate() {
            let step = f64::from(i32::from(sample) - 2 * last + before).abs() / *NOTE_PEAK;
            if step > 0.5 {
                return Err(format!(
                    "in call {index}, sample {offset} jumps by {step:.2} of a note"
                ));
            }
            (before, last) = (last, sample.into());
        }
        if index > 0 && blocks[index - 1].state.is_silent {
            let sound = block.samples.iter().find(|&&sample| sample != 0);
            same(index, "sample after is_silent", sound, None)?;
        }
    }
    let end = blocks.len() - 1;
    same(end, "is_silent", blocks[end].state.is_silent, true)?;

    let sounds = calls.iter().filter(|call| starts_sound(call)).enumerate();
    let effects = sounds.filter(|(_, call)| matches!(call, Call::PlayEffect { .. }));
    let effects: Vec<_> = effects.map(|(sound, _)| sound).collect();
    let finished = blocks.iter().flat_map(|block| &block.finished);
    let mut finished: Vec<_> = finished.map(|&(_, sound)| sound).collect();
    finished.sort_unstable();
    same(end, "list of finished effects", finished, effects)
}

fn same<T: PartialEq + Debug>(index: usize, what: &str, found: T, expected: T) -> Outcome {
    if found == expected {
        return Ok(());
    }
    Err(format!(
        "after call {index}, the {what} is {found:?}, not {expected:?}"
    ))
}

/// Reports only the first item that differs.
fn same_items<T: PartialEq + Debug>(
    index: usize,
    what: &str,
    found: &[T],
    expected: &[T],
) -> Outcome {
    if found == expected {
        return Ok(());
    }
    let item = found
        .iter()
        .zip(expected)
        .take_while(|(a, b)| a == b)
        .count();
    let what = format!("{what} {item}");
    same(index, &what, found.get(item), expected.get(item))
}
