//! `Player::forget_track`, by overwriting each blob that the player says it has let go of.
#![expect(
    unsafe_code,
    reason = "it stands in for a binding that frees its blobs"
)]

use std::sync::LazyLock;
use std::time::Duration;

use fife_player::*;
use fife_tests::commands::{COMMAND_KINDS, Command, apply_command};
use fife_tests::playback::track;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const RATE: u32 = 8_000;

/// Between them they have markers, wavetables, recorded samples and ramps.
static BLOBS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let tunes = [
        "%%fife instrument fiddle\n[P:A](c/d/) [I:fife loop][P:B](e/g/) [I:fife cue c].a/ z/",
        "%%MIDI program 48\n[P:A][CE] [P:B][DF]",
        "%%fife define t table=0,9,3,-4 release=300ms\n%%fife instrument t\nC2",
        "%%fife instrument saw\n!pp!!<(!C2-!<)!!ff!C",
    ];
    let compile = |tune| fife_tests::blob(&format!("L:1/4\nK:C\n{tune}"), &Default::default());
    let mut blobs = Vec::from(tunes.map(compile));
    blobs.push(include_bytes!("../../golden/1/ramps.fife").to_vec());
    blobs
});

/// A copy of a blob, which is overwritten where an owner would free it.
struct Scratch(*mut [u8]);

impl Scratch {
    fn new(blob: &[u8]) -> Self {
        Self(Box::into_raw(blob.into()))
    }

    fn track(&self) -> MusicTrack<'_> {
        // SAFETY: the box lives as long as `self`, and is written only once a player has forgotten it.
        track(unsafe { &*self.0 })
    }

    /// No track of this blob may be used afterwards.
    fn overwrite(&self) {
        // SAFETY: as for `track`.
        unsafe { &mut *self.0 }.fill(0x55);
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Box::into_raw`.
        drop(unsafe { Box::from_raw(self.0) });
    }
}

fn render(player: &mut Player<5, 2>, length: usize) -> (Vec<[i16; 2]>, Vec<String>) {
    let (mut frames, mut events) = (vec![[0; 2]; length], Vec::new());
    player.render_with_events(&mut frames, |event| events.push(format!("{event:?}")));
    (frames, events)
}

/// Gives each command a fresh copy of a blob, and tries after each to forget every earlier copy. A
/// twin that forgets nothing must sound the same. Both are `Renderer`s' players if `is_remote`, as
/// those spread a seek over several blocks.
fn compare_with_twin(commands: &[Command], is_remote: bool) {
    let blob = |command: &Command| &BLOBS[usize::from(command.1) % BLOBS.len()];
    let copies: Vec<_> = commands.iter().map(|c| Scratch::new(blob(c))).collect();
    let intact: Vec<_> = commands.iter().map(|c| blob(c).clone()).collect();
    let last = super::clicks("C");
    let mut channels: [Channel<5, 2>; 2] = Default::default();
    let mut renderers = channels
        .each_mut()
        .map(|channel| channel.split(Player::new(RATE)).1);
    let mut direct = [Player::new(RATE), Player::new(RATE)];
    let [player, twin] = if is_remote {
        renderers.each_mut().map(Renderer::player)
    } else {
        direct.each_mut()
    };
    let (mut handles, mut twin_handles) = (vec![Handle::from_bits(1)], vec![Handle::from_bits(1)]);
    let mut held = Vec::new();
    for ((&command, copy), intact) in commands.iter().zip(&copies).zip(&intact) {
        apply_command(player, &[copy.track()], &mut handles, command);
        apply_command(twin, &[track(intact)], &mut twin_handles, command);
        held.push(copy);
        held.retain(|copy| {
            let is_forgotten = player.forget_track(&copy.track());
            if is_forgotten {
                copy.overwrite();
            }
            !is_forgotten
        });
        assert!(render(player, command.3) == render(twin, command.3));
    }
    player.play(track(&last));
    player.cut_all();
    render(player, 400);
    assert!(held.iter().all(|copy| player.forget_track(&copy.track())));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), cases: 300, ..ProptestConfig::default() })]

    #[test]
    fn a_forgotten_blob_is_never_read_and_every_blob_is_forgotten_in_the_end(
        commands in prop::collection::vec((0..COMMAND_KINDS, any::<u8>(), any::<u16>(), prop_oneof![0..70usize, 0..1_500usize]), 1..50),
        is_remote: bool,
    ) {
        compare_with_twin(&commands, is_remote);
    }
}

/// Renders until the player forgets `track`, and returns the milliseconds that this took.
fn millis_until_forgotten(player: &mut Player<5, 2>, track: &MusicTrack) -> u32 {
    (0..10_000)
        .find(|_| {
            let is_forgotten = player.forget_track(track);
            render(player, RATE as usize / 1_000);
            is_forgotten
        })
        .expect("the track is never forgotten")
}

#[test]
fn stopped_queued_and_fading_music_is_kept() {
    let (first, second) = (track(&BLOBS[0]), track(&BLOBS[1]));
    let mut player = Player::new(RATE);
    assert!(player.forget_track(&first));
    player.play(first);
    player.stop();
    render(&mut player, 4_000);
    assert!(!player.forget_track(&first));

    player.play(first);
    player.set_loop(Beats::new(1)..Beats::new(2), Looping::Endless);
    player.queue(second, When::End);
    assert!(!player.forget_track(&second));
    player.cross_fade(second, When::Now, Duration::from_millis(500));
    // A fade runs in control steps, which last 8 ms at this rate.
    let millis = millis_until_forgotten(&mut player, &first);
    assert!((492..530).contains(&millis), "{millis}");
}

#[test]
fn a_live_note_keeps_its_sample_or_wavetable_until_it_has_died_away() {
    for blob in &BLOBS[1..3] {
        let (bank, mut player) = (track(blob), Player::new(RATE));
        let instrument = Instrument::from_track(&bank, 0).unwrap();
        let note = player.note_on(instrument, Pitch::from_midi(60), Sound::new());
        render(&mut player, 4_000);
        player.release(note);
        assert!(millis_until_forgotten(&mut player, &bank) > 20);
        assert!(!player.is_sounding(note));
    }
}

#[test]
fn an_effect_is_kept_until_it_has_finished() {
    let (effect, mut player) = (track(&BLOBS[2]), Player::new(RATE));
    let handle = player.play_effect(effect, Sound::new());
    assert!(millis_until_forgotten(&mut player, &effect) > 1_000);
    assert!(!player.is_sounding(handle));
}

#[test]
fn only_stopped_music_is_unloaded_and_a_seek_then_does_nothing() {
    let (music, other) = (track(&BLOBS[0]), track(&BLOBS[1]));
    let mut player = Player::new(RATE);
    player.play(music);
    player.pause();
    render(&mut player, 400);
    assert!(!player.unload_track(&music));

    player.stop();
    assert!(player.unload_track(&other));
    player.seek(Beats::new(1));
    assert!(player.is_playing());

    player.stop();
    render(&mut player, 400);
    assert!(player.unload_track(&music));
    player.seek(Beats::new(1));
    assert!(!player.jump("B", When::Now) && !player.is_playing());
}

#[test]
fn a_cancelled_track_never_starts_and_is_forgotten_at_once() {
    let (music, other) = (track(&BLOBS[0]), track(&BLOBS[1]));
    let [mut player, mut twin] = [Player::new(RATE), Player::new(RATE)];
    player.play(music);
    twin.play(music);
    player.queue(other, When::Beat);
    player.cancel_queued();
    assert!(player.forget_track(&other));
    assert!(render(&mut player, 8_000) == render(&mut twin, 8_000));
}
