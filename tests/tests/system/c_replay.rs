//! Random sequences of calls give the same samples, events and state in C as in Rust.
//!
//! `player/c/tests/replay.c` makes the calls and prints a line for each. [`replay`] does the same on a `Player`.

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::time::Duration;

use fife_player::*;
use fife_tests::playback::{FOUR_VOICE_TUNE, track};
use fife_tests::sandbox::{Run, Sandbox};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const SEQUENCES: usize = 400;
const CALLS_PER_SEQUENCE: usize = 50;

const TUNES: [&str; 4] = [
    FOUR_VOICE_TUNE,
    "Q:1/4=400\nV:1\n%%fife instrument fiddle\n[P:A]cd [I:fife loop][P:B]eg [I:fife cue c]a z\nV:2\n[CEG]2 [DF]4",
    "Q:1/4=300\n%%fife instrument strings\n[P:A][C,G,]3 [P:B]E [I:fife cue c]",
    "%%fife instrument piano\nc/8 g/8",
];
const MARKERS: [&str; 4] = ["A", "B", "c", "none"];
/// In the order of `FifeWhen`.
const WHENS: [When; 4] = [When::Now, When::Beat, When::Bar, When::End];
/// In the order of `FifeWaveform`.
const WAVEFORMS: [Waveform; 7] = {
    use Waveform::*;
    [Pulse, Triangle, Saw, Noise, ShortNoise, Sine, Supplied]
};

type Range = RangeInclusive<i32>;
/// An index into `TUNES`, `MARKERS` or `WHENS`.
const CHOICE: Range = 0..=3;
const PERCENT: Range = 0..=100;
const MILLISECONDS: Range = 0..=700;
const CENTS: Range = -1_300..=1_300;
const PASSES: Range = 0..=3;
const LAYER: Range = 0..=4;
const HANDLE: Range = 0..=99;
const NOTE: Range = 0..=127;

/// Each call, with the ranges of its arguments. A call that is listed twice is made twice as often.
const CALLS: &[(&str, &[Range])] = &[
    ("play", &[CHOICE]),
    ("play", &[CHOICE]),
    ("stop", &[]),
    ("pause", &[]),
    ("resume", &[]),
    ("resume", &[]),
    ("set_looping", &[PASSES]),
    ("set_volume", &[PERCENT]),
    ("set_music_volume", &[PERCENT]),
    ("fade_music", &[PERCENT, MILLISECONDS]),
    ("fade_out", &[MILLISECONDS]),
    ("set_speed", &[7..=1_600]),
    ("set_bpm", &[1..=900]),
    ("set_transpose", &[CENTS]),
    ("set_layer_volume", &[LAYER, PERCENT]),
    ("fade_layer", &[LAYER, PERCENT, MILLISECONDS]),
    ("set_layer_muted", &[LAYER, 0..=1]),
    ("seek", &[0..=30_000]),
    ("seek_time", &[0..=2_000]),
    ("queue", &[CHOICE, CHOICE]),
    ("cross_fade", &[CHOICE, CHOICE, MILLISECONDS]),
    ("cross_fade", &[CHOICE, CHOICE, MILLISECONDS]),
    ("jump", &[CHOICE, CHOICE, CHOICE]),
    ("set_loop", &[0..=16_000, 1..=16_000, PASSES]),
    ("play_effect", &[CHOICE, 0..=0, PERCENT, CENTS]),
    ("note_on", &[0..=6, NOTE, PERCENT, CENTS]),
    ("note_on_from_track", &[CHOICE, NOTE, PERCENT, CENTS]),
    ("release", &[HANDLE]),
    ("cut", &[HANDLE]),
    ("cut_all", &[]),
    ("set_sound_volume", &[HANDLE, PERCENT]),
    ("set_sound_pitch", &[HANDLE, CENTS]),
    ("set_sound_pan", &[HANDLE, -100..=100]),
    ("reserve_voices", &[0..=9]),
    ("set_bitcrush", &[0..=15]),
    ("set_echo", &[1..=1_000, PERCENT, PERCENT]),
    ("take_echo", &[]),
    ("set_reverb", &[256..=3_000, PERCENT, 100..=20_000, PERCENT]),
    ("take_reverb", &[]),
];

struct Call {
    name: &'static str,
    arguments: [i32; 4],
    /// The frames to render after the call.
    frames: usize,
}

/// A sequence of calls. The first is `new`, with the sample rate.
fn random_sequence(random: &mut TestRng) -> Vec<Call> {
    let mut pick = |range: Range| {
        range.start() + (random.next_u32() % (range.end() - range.start() + 1) as u32) as i32
    };
    let mut calls = vec![Call {
        name: "new",
        arguments: [pick(4_000..=24_000), 0, 0, 0],
        frames: 0,
    }];
    for _ in 0..CALLS_PER_SEQUENCE {
        let (name, ranges) = CALLS[pick(0..=CALLS.len() as i32 - 1) as usize];
        let arguments =
            std::array::from_fn(|index| ranges.get(index).cloned().map_or(0, &mut pick));
        let max_frames = [0, 70, 3_000][pick(0..=2) as usize];
        calls.push(Call {
            name,
            arguments,
            frames: pick(0..=max_frames) as usize,
        });
    }
    calls
}

fn apply<'a>(
    call: &Call,
    player: &mut Player<'a>,
    tracks: &[MusicTrack<'a>],
    handles: &mut Vec<Handle>,
    line: &mut String,
) {
    let [a, b, c, d] = call.arguments;
    let volume = |percent: i32| Volume::percent(percent as u8);
    let time = |milliseconds: i32| Duration::from_millis(milliseconds as u64);
    let beats = |fine: i32| Beats::from_fine(fine as u32);
    let looping = |passes: i32| match passes {
        0 => Looping::Endless,
        _ => Looping::Times(passes as u16),
    };
    let sound = Sound::new()
        .priority((c % 3) as u8)
        .volume(volume(c))
        .pan(Pan::percent((d % 101) as i8))
        .pitch(Interval::cents(d as i16));
    let index = a as usize;
    let handle = index
        .checked_rem(handles.len())
        .map_or(Handle::from_bits(0), |index| handles[index]);
    match call.name {
        "new" => {}
        "play" => player.play(tracks[index]),
        "stop" => player.stop(),
        "pause" => player.pause(),
        "resume" => player.resume(),
        "set_looping" => player.set_looping(looping(a)),
        "set_volume" => player.set_volume(volume(a)),
        "set_music_volume" => player.set_music_volume(volume(a)),
        "fade_music" => player.fade_music(volume(a), time(b)),
        "fade_out" => player.fade_out(time(a)),
        "set_speed" => player.set_speed(Speed::percent(a as u16)),
        "set_bpm" => player.set_bpm(a as u16),
        "set_transpose" => player.set_transpose(Interval::cents(a as i16)),
        "set_layer_volume" => player.set_layer_volume(index, volume(b)),
        "fade_layer" => player.fade_layer(index, volume(b), time(c)),
        "set_layer_muted" => player.set_layer_muted(index, b != 0),
        "seek" => player.seek(beats(a)),
        "seek_time" => player.seek_time(time(a)),
        "queue" => player.queue(tracks[index], WHENS[b as usize]),
        "cross_fade" => player.cross_fade(tracks[index], WHENS[b as usize], time(c)),
        "jump" => {
            let has_marker = tracks[c as usize].has_marker(MARKERS[index]);
            let is_found = player.jump(MARKERS[index], WHENS[b as usize]);
            write!(line, " {} {}", u8::from(has_marker), u8::from(is_found)).unwrap();
        }
        "set_loop" => player.set_loop(beats(a)..beats(a + b), looping(c)),
        "play_effect" => handles.push(player.play_effect(tracks[index], sound)),
        "note_on" => {
            let instrument = Instrument::new(WAVEFORMS[index])
                .duty(c as u8)
                .attack(time(b))
                .decay(time(2 * b))
                .sustain(volume(c))
                .release(time(3 * b));
            handles.push(player.note_on(instrument, Pitch::from_midi(b as u8), sound));
        }
        "note_on_from_track" => {
            let instrument = Instrument::from_track(&tracks[index], 0).unwrap();
            handles.push(player.note_on(instrument, Pitch::from_midi(b as u8), sound));
        }
        "release" => player.release(handle),
        "cut" => player.cut(handle),
        "cut_all" => player.cut_all(),
        "set_sound_volume" => player.set_sound_volume(handle, volume(b)),
        "set_sound_pitch" => player.set_sound_pitch(handle, Interval::cents(b as i16)),
        "set_sound_pan" => player.set_sound_pan(handle, Pan::percent(b as i8)),
        "reserve_voices" => player.reserve_voices(index),
        "set_bitcrush" => player.set_bitcrush(a as u8),
        "set_echo" => _ = player.set_echo(vec![0; index].leak(), volume(b), volume(c)),
        "take_echo" => _ = player.take_echo(),
        "set_reverb" => {
            let settings = fife_player::Reverb::new()
                .level(volume(b))
                .damping(volume(d));
            let decay = std::time::Duration::from_millis(c as u64);
            player.set_reverb(vec![0; index].leak(), settings.decay(decay));
        }
        "take_reverb" => _ = player.take_reverb(),
        name => panic!("{name} is not a call"),
    }
}

/// The fields of a `FifeEvent`, as `replay.c` prints them.
fn format_event(event: Event) -> String {
    let (kind, value, layer, name) = match event.kind {
        EventKind::Beat(beat) => (0, beat, 0, ""),
        EventKind::Bar(bar) => (1, bar, 0, ""),
        EventKind::Cue(name) => (2, 0, 0, name),
        EventKind::Part(label) => (3, label.into(), 0, ""),
        EventKind::NoteStart(note) => (4, note.pitch.midi().into(), note.stream, ""),
        EventKind::NoteEnd(note) => (5, note.pitch.midi().into(), note.stream, ""),
        EventKind::Loop => (6, 0, 0, ""),
        EventKind::Switched => (7, 0, 0, ""),
        EventKind::Finished => (8, 0, 0, ""),
        EventKind::EffectFinished(handle) => (9, handle.to_bits(), 0, ""),
        kind => panic!("C has no {kind:?}"),
    };
    format!(" {}:{kind}:{value}:{layer}:{name}", event.offset)
}

/// The line that `replay.c` should print for each call.
fn replay(calls: &[Call], tracks: &[MusicTrack]) -> Vec<String> {
    let mut square = [9_000; 10].into_iter().chain([-9_000; 10]).cycle();
    let mut source = |samples: &mut [i16]| samples.fill_with(|| square.next().unwrap());
    let mut player: Player = Player::new(calls[0].arguments[0] as u32);
    player.set_source(&mut source);
    let (mut handles, mut lines) = (Vec::new(), Vec::new());
    for call in calls {
        let mut line = call.name.to_owned();
        apply(call, &mut player, tracks, &mut handles, &mut line);
        let mut frames = vec![[0i16; 2]; call.frames];
        player.render_with_events(&mut frames, |event| line += &format_event(event));
        let hash = frames.as_flattened().iter().fold(0u32, |hash, &sample| {
            (hash ^ u32::from(sample as u16)).wrapping_mul(16_777_619)
        });
        let state = [
            hash,
            player.position().fine(),
            player.time().as_millis() as u32,
            player.take_peak().fine().into(),
            player.layer_level(1).fine().into(),
            player.stolen_notes(),
            player.sample_rate(),
            player.is_playing().into(),
            player.is_paused().into(),
            player.is_silent().into(),
            handles
                .last()
                .is_some_and(|&last| player.is_sounding(last))
                .into(),
        ];
        for number in state {
            write!(line, " {number}").unwrap();
        }
        lines.push(line);
    }
    lines
}

#[test]
fn random_calls_end_in_c_where_they_do_in_rust() {
    let here = Sandbox::with_scale();
    let blobs =
        TUNES.map(|tune| fife_tests::blob(&format!("L:1/4\nK:C\n{tune}"), &Default::default()));
    for (index, blob) in blobs.iter().enumerate() {
        here.write(&format!("{index}.fife"), blob);
    }
    let tracks = blobs.each_ref().map(|blob| track(blob));

    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[13; 32]);
    let (mut script, mut expected) = (String::new(), Vec::new());
    for _ in 0..SEQUENCES {
        let calls = random_sequence(&mut random);
        expected.extend(replay(&calls, &tracks));
        for call in calls {
            let [a, b, c, d] = call.arguments;
            writeln!(script, "{} {a} {b} {c} {d} {}", call.name, call.frames).unwrap();
        }
    }
    here.write("calls.txt", script);

    crate::c::compile_source(&here, "player/c/tests/replay.c", "");
    let mut program = here.command_of(&here.path("program"), "0.fife 1.fife 2.fife 3.fife");
    program.stdin(std::fs::File::open(here.path("calls.txt")).unwrap());
    let run = Run::expecting(0, &mut program);
    assert_eq!(run.stdout().lines().count(), expected.len());
    for (index, (printed, expected)) in run.stdout().lines().zip(expected).enumerate() {
        assert_eq!(printed, expected, "line {} of the calls", index + 1);
    }
}
