//! Makes calls on a `Player` or on a `Controller`, and records what comes out.

use std::time::Duration;

use fife_player::*;
use fife_tests::calls::{Call, RATE};

use crate::tracks::{EFFECT, LAYERS};

const VOICES: usize = 16;
/// Room for all the commands and events of one render.
const DEPTH: usize = 256;

/// The outcome of a render, and the state after it.
#[derive(Default, PartialEq)]
pub struct Block {
    pub samples: Vec<i16>,
    /// The music's events, each with its offset.
    pub events: Vec<(usize, EventKind<'static>)>,
    /// The offset of each `EffectFinished`, and the number of its sound.
    pub finished: Vec<(usize, usize)>,
    pub state: State,
    pub levels: [u16; LAYERS],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub position: u32,
    pub is_playing: bool,
    pub is_paused: bool,
    pub is_silent: bool,
}

impl Block {
    fn new(frames: usize) -> Self {
        Self {
            samples: vec![0; frames],
            ..Self::default()
        }
    }

    fn record(&mut self, offset: usize, kind: EventKind, handles: &[Handle]) {
        use EventKind::*;
        let kind = match kind {
            EffectFinished(handle) => {
                let sound = handles.iter().position(|&known| known == handle);
                return self.finished.push((offset, sound.unwrap()));
            }
            // The event borrows from the player, which does not last as long as the record.
            Cue(name) => Cue(fife_tests::calls::MARKERS
                .into_iter()
                .find(|&known| known == name)
                .unwrap()),
            Beat(beat) => Beat(beat),
            Bar(bar) => Bar(bar),
            Part(label) => Part(label),
            NoteStart(note) => NoteStart(note),
            NoteEnd(note) => NoteEnd(note),
            Loop => Loop,
            Switched => Switched,
            Finished => Finished,
            other => panic!("the test does not know {other:?}"),
        };
        self.events.push((offset, kind));
    }
}

/// Puts notes that start or end together in one order, since the manual promises none.
pub fn sort_chords(events: &mut [(usize, EventKind)]) {
    let chord = |a: &(usize, EventKind), b: &(usize, EventKind)| {
        a.0 == b.0 && std::mem::discriminant(&a.1) == std::mem::discriminant(&b.1)
    };
    for chord in events.chunk_by_mut(chord) {
        chord.sort_by_key(|(_, kind)| match kind {
            EventKind::NoteStart(note) | EventKind::NoteEnd(note) => {
                Some((note.stream, note.pitch))
            }
            _ => None,
        });
    }
}

/// Makes a call on either type, since their methods have the same names. `$handle` takes the handle
/// out of what `play_effect` and `note_on` return.
macro_rules! apply {
    ($target:ident, $call:expr, $tracks:ident, $handles:ident, $lines:ident, $handle:path) => {{
        let (percent, place) = (Volume::percent, Beats::from_fine);
        let sound = |age: usize| $handles.iter().rev().nth(age).copied();
        match $call {
            Call::Render(_) => unreachable!(),
            Call::Play(track) => _ = $target.play($tracks[track]),
            Call::Stop => _ = $target.stop(),
            Call::Pause => _ = $target.pause(),
            Call::Resume => _ = $target.resume(),
            Call::SetLooping(looping) => _ = $target.set_looping(looping),
            Call::FadeOut(time) => _ = $target.fade_out(time.fade()),
            Call::SetVolume(volume) => _ = $target.set_volume(percent(volume)),
            Call::SetMusicVolume(volume) => _ = $target.set_music_volume(percent(volume)),
            Call::FadeMusic(volume, time) => _ = $target.fade_music(percent(volume), time.fade()),
            Call::SetLayerVolume(layer, to) => _ = $target.set_layer_volume(layer, percent(to)),
            Call::FadeLayer(layer, to, time) => {
                _ = $target.fade_layer(layer, percent(to), time.fade())
            }
            Call::SetLayerMuted(layer, is_muted) => _ = $target.set_layer_muted(layer, is_muted),
            Call::SetSpeed(speed) => _ = $target.set_speed(Speed::percent(speed)),
            Call::SetBpm(bpm) => _ = $target.set_bpm(bpm),
            Call::SetTranspose(by) => _ = $target.set_transpose(Interval::semitones(by)),
            Call::Seek(to) => _ = $target.seek(place(to)),
            Call::SeekTime(time) => _ = $target.seek_time(time.exact()),
            Call::Queue(track, when) => _ = $target.queue($tracks[track], when),
            Call::CrossFade(track, when, time) => {
                _ = $target.cross_fade($tracks[track], when, time.fade())
            }
            Call::Jump(name, when) => _ = $target.jump(name, when),
            Call::SetLoop(start, end, looping) => {
                _ = $target.set_loop(place(start)..place(end), looping)
            }
            Call::PlayEffect { priority } => {
                let sound = Sound::new().priority(priority);
                $handles.push($handle($target.play_effect(*EFFECT, sound)));
            }
            Call::NoteOn { midi } => {
                let instrument = Instrument::from_track(&EFFECT, 0).unwrap();
                let instrument = instrument.release(Duration::from_millis(30));
                let sound = Sound::new().volume(percent(50));
                let handle = $target.note_on(instrument, Pitch::from_midi(midi), sound);
                $handles.push($handle(handle));
            }
            Call::Release(age) => _ = sound(age).map(|sound| $target.release(sound)),
            Call::Cut(age) => _ = sound(age).map(|sound| $target.cut(sound)),
            Call::CutAll => _ = $target.cut_all(),
            Call::SetSoundVolume(age, to) => {
                _ = sound(age).map(|sound| $target.set_sound_volume(sound, percent(to)))
            }
            Call::SetSoundPitch(age, by) => {
                _ = sound(age).map(|sound| $target.set_sound_pitch(sound, Interval::semitones(by)))
            }
            Call::SetSoundPan(age, to) => {
                _ = sound(age).map(|sound| $target.set_sound_pan(sound, Pan::percent(to)))
            }
            Call::ReserveVoices(voices) => _ = $target.reserve_voices(voices),
            Call::SetEcho { .. } => {
                _ = $target.set_echo($lines.next().unwrap(), percent(30), percent(20))
            }
            Call::TakeEcho => _ = $target.take_echo(),
        }
    }};
}

macro_rules! finish_block {
    ($block:ident, $target:ident) => {{
        $block.state = State {
            position: $target.position().fine(),
            is_playing: $target.is_playing(),
            is_paused: $target.is_paused(),
            is_silent: $target.is_silent(),
        };
        $block.levels = std::array::from_fn(|layer| $target.layer_level(layer).fine());
        sort_chords(&mut $block.events);
        $block
    }};
}

fn echo_lines(calls: &[Call]) -> Vec<Vec<i16>> {
    let line = |call: &Call| match call {
        Call::SetEcho { samples } => Some(vec![0; *samples]),
        _ => None,
    };
    calls.iter().filter_map(line).collect()
}

/// Returns one block for each call. All but those of renders are empty.
pub fn run_player(tracks: &[MusicTrack<'static>], calls: &[Call]) -> Vec<Block> {
    let mut lines = echo_lines(calls);
    let mut lines = lines.iter_mut();
    let (mut player, mut handles) = (Player::<VOICES>::new(RATE), Vec::new());
    let run = |&call: &Call| {
        let mut block = Block::default();
        if let Call::Render(frames) = call {
            block = Block::new(frames);
            let mut events = Vec::new();
            player.render_with_events(&mut block.samples, |event| events.push(event));
            for event in events {
                block.record(event.offset, event.kind, &handles);
            }
        } else {
            apply!(player, call, tracks, handles, lines, std::convert::identity);
        }
        finish_block!(block, player)
    };
    calls.iter().map(run).collect()
}

/// As [`run_player`]. It cuts each render into buffers of an odd length, which must change nothing.
pub fn run_controller(tracks: &[MusicTrack<'static>], calls: &[Call]) -> Vec<Block> {
    let mut lines = echo_lines(calls);
    let mut lines = lines.iter_mut();
    let mut channel = Channel::<VOICES, 4, DEPTH>::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    renderer.send_note_events(true);
    let mut handles = Vec::new();
    let run = |&call: &Call| {
        let mut block = Block::default();
        if let Call::Render(frames) = call {
            block = Block::new(frames);
            let start = controller.frames() as usize;
            for buffer in block.samples.chunks_mut((frames / 3) | 1) {
                renderer.render(buffer);
            }
            while let Some(event) = controller.next_event() {
                block.record(event.offset - start, event.kind, &handles);
            }
        } else {
            apply!(controller, call, tracks, handles, lines, Result::unwrap);
        }
        assert_eq!(controller.refused_commands() + controller.lost_events(), 0);
        finish_block!(block, controller)
    };
    calls.iter().map(run).collect()
}
