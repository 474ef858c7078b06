//! Any commands, at any buffer sizes.

use std::sync::LazyLock;
use std::time::Duration;

use fife_player::*;
use fife_tests::studio::{BAND, track};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static BLOBS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let every_kind = "V:1\n%%fife instrument fiddle\n[P:A](c/d/) [I:fife loop][P:B](e/g/) [I:fife cue c].a/ z/\n\
        V:2\n%%fife instrument piano\n%%fife pan left\n[CEG] [DF]2\nV:3\n%%fife instrument pulse-arpeggio\n[ceg]3\n\
        V:4\n%%MIDI channel 10\n%%fife pan 0.5\nC,,/^F,,/ D,,/^F,,/ ^C,";
    let table =
        "%%fife define t table=0,9,3,-4 vibrato=1st\n%%fife instrument t\n[I:fife loop]C/ c''/";
    let tunes = [
        BAND,
        every_kind,
        table,
        "%%fife instrument strings\n[C,G,]/",
    ];
    tunes
        .map(|tune| fife_tests::blob(&format!("L:1/4\nK:C\n{tune}"), &Default::default()))
        .into()
});

/// What to call, two arguments to make its own from, and the frames to render after it.
type Command = (u8, u8, u16, usize);

fn obey(
    player: &mut Player<'static, 5, 2>,
    handles: &mut Vec<Handle>,
    (what, small, large, _): Command,
) {
    let pick = usize::from(small);
    let (track, handle) = (
        track(&BLOBS[pick % BLOBS.len()]),
        handles[pick % handles.len()],
    );
    let (volume, time) = (
        Volume::from_fine(large),
        Duration::from_millis((large % 700).into()),
    );
    let (pan, interval) = (Pan::percent(large as i8), Interval::cents(large as i16));
    let when = [When::Now, When::Beat, When::Bar, When::End][usize::from(large % 4)];
    let looping = [Looping::Once, Looping::Times(large % 3), Looping::Endless][pick % 3];
    let sound = Sound::new().priority(small % 3).pan(pan);
    match what {
        0 | 1 => player.play(track),
        2 => player.stop(),
        3 => player.pause(),
        4 | 5 => player.resume(),
        6 => player.set_looping(looping),
        7 => player.set_volume(volume),
        8 => player.fade_music(volume, time),
        9 => player.fade_out(time),
        10 => player.set_speed(Speed::percent(large % 2_000)),
        11 => player.set_bpm(large % 600),
        12 => player.set_transpose(interval),
        13 => player.fade_layer(pick % 7, volume, time),
        14 => player.set_layer_muted(pick % 7, large % 2 == 0),
        15 => player.seek(Beats::from_fine(large.into())),
        16 => player.seek_time(time * small.into()),
        17 => player.queue(track, when),
        18 => player.cross_fade(track, when, time),
        19 => _ = player.jump(["A", "B", "c", "none"][pick % 4], when),
        20 => player.set_loop(
            Beats::new((small % 4).into())..Beats::from_fine(large.into()),
            looping,
        ),
        21..=23 => handles.push(player.play_effect(track, sound)),
        24 | 25 => {
            let instrument = Instrument::from_track(&track, pick / 4 % 5)
                .unwrap_or(Instrument::new(Waveform::Saw));
            handles.push(player.note_on(instrument, Pitch::from_fine(large), sound));
        }
        26 => player.release(handle),
        27 => player.cut(handle),
        28 => player.set_sound_pan(handle, pan),
        29 => player.set_sound_pitch(handle, interval),
        30 => player.set_sound_volume(handle, volume),
        31 => player.reserve_voices(pick % 7),
        _ => player.set_bitcrush(small),
    }
}

/// Renders in buffers of at most `cut` frames, and checks that letting go of everything is enough.
fn perform(commands: &[Command], rate: u32, cut: usize) -> Vec<[i16; 2]> {
    let (mut player, mut handles, mut heard) =
        (Player::new(rate), vec![Handle::from_bits(1)], Vec::new());
    for &command in commands {
        obey(&mut player, &mut handles, command);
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

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), cases: 200, ..ProptestConfig::default() })]

    #[test]
    fn random_commands_leave_no_note_stuck_and_buffer_sizes_change_nothing(
        commands in prop::collection::vec((0..33u8, any::<u8>(), any::<u16>(), prop_oneof![0..70usize, 0..3_000usize]), 1..60),
        rate in prop::sample::select(vec![4_000, 8_000, 22_050, 49_716]),
        cut in 1..200usize,
    ) {
        prop_assert!(perform(&commands, rate, cut) == perform(&commands, rate, usize::MAX));
    }
}
