//! Any commands, at any buffer sizes.

use std::sync::LazyLock;

use fife_player::*;
use fife_tests::commands::{COMMAND_KINDS, Command, apply_command};
use fife_tests::playback::{FOUR_VOICE_TUNE, track};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static BLOBS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let every_kind = "V:1\n%%fife instrument fiddle\n[P:A](c/d/) [I:fife loop][P:B](e/g/) [I:fife cue c].a/ z/\n\
        V:2\n%%fife instrument piano\n%%fife pan left\n[CEG] [DF]2\nV:3\n%%fife instrument pulse-arpeggio\n[ceg]3\n\
        V:4\n%%MIDI channel 10\n%%fife pan 0.5\nC,,/^F,,/ D,,/^F,,/ ^C,";
    let table =
        "%%fife define t table=0,9,3,-4 vibrato=1st\n%%fife instrument t\n[I:fife loop]C/ c''/";
    let tunes = [
        FOUR_VOICE_TUNE,
        every_kind,
        table,
        "%%fife instrument strings\n[C,G,]/",
    ];
    tunes
        .map(|tune| fife_tests::blob(&format!("L:1/4\nK:C\n{tune}"), &Default::default()))
        .into()
});

/// Renders in buffers of at most `cut` frames, and checks that letting go of everything is enough.
fn perform(commands: &[Command], rate: u32, cut: usize) -> Vec<[i16; 2]> {
    let (mut player, mut handles, mut heard) = (
        Player::<5, 2>::new(rate),
        vec![Handle::from_bits(1)],
        Vec::new(),
    );
    let tracks: Vec<_> = BLOBS.iter().map(|blob| track(blob)).collect();
    for &command in commands {
        apply_command(&mut player, &tracks, &mut handles, command);
        let mut frames = vec![[0; 2]; command.3];
        frames
            .chunks_mut(cut)
            .for_each(|buffer| player.render_stereo(buffer));
        heard.extend(frames);
    }
    // The music is left to end by itself, so that a note that it has lost track of would stay.
    handles.iter().for_each(|&handle| player.release(handle));
    player.set_speed(Speed::percent(1_600));
    player.resume();
    for _ in 0..30 {
        player.set_looping(Looping::Once);
        player.render_stereo(&mut vec![[0; 2]; rate as usize / 8]);
    }
    let mut last = [[1; 2]; 99];
    player.render_stereo(&mut last);
    assert!(player.is_silent() && last == [[0; 2]; 99]);
    heard
}

/// The frames and the events that the commands give, and the count of stolen notes.
fn observe<const N: usize>(
    mut player: Player<N, 2>,
    commands: &[Command],
) -> (Vec<[i16; 2]>, Vec<String>, u32) {
    let (mut handles, mut heard, mut events) = (vec![Handle::from_bits(1)], Vec::new(), Vec::new());
    let tracks: Vec<_> = BLOBS.iter().map(|blob| track(blob)).collect();
    for &command in commands {
        apply_command(&mut player, &tracks, &mut handles, command);
        let mut frames = vec![[0; 2]; command.3];
        player.render_with_events(&mut frames, |event| events.push(format!("{event:?}")));
        heard.extend(frames);
    }
    (heard, events, player.stolen_notes())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 200, ..ProptestConfig::default() })]

    #[test]
    fn random_commands_leave_no_note_stuck_and_buffer_sizes_change_nothing(
        commands in prop::collection::vec((0..COMMAND_KINDS, any::<u8>(), any::<u16>(), prop_oneof![0..70usize, 0..3_000usize]), 1..60),
        rate in prop::sample::select(vec![4_000, 8_000, 22_050, 49_716]),
        cut in 1..200usize,
    ) {
        prop_assert!(perform(&commands, rate, cut) == perform(&commands, rate, usize::MAX));
    }

    #[test]
    fn a_large_player_with_a_voice_limit_acts_as_a_small_one(
        commands in prop::collection::vec((0..COMMAND_KINDS, any::<u8>(), any::<u16>(), 0..1_500usize), 1..60),
    ) {
        let mut limited = Player::<16, 2>::new(8_000);
        limited.limit_voices(3.try_into().unwrap());
        prop_assert!(observe(limited, &commands) == observe(Player::<3, 2>::new(8_000), &commands));
    }
}
