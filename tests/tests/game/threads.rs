use crate::*;
use fife_player::{Beats, Channel, EventKind, Player, Sound, Volume};
use fife_tests::playback::*;
use std::sync::atomic::{AtomicBool, Ordering};

#[test]
fn two_threads_lose_no_accepted_command() {
    const COUNT: usize = 3_000;
    let blob = blob("%%fife define tick attack=0ms release=0ms\n%%fife instrument tick\nC/1024");
    // More slots than one block can fill, so that every effect runs to its end and is told of.
    let mut channel: Channel<16, 16, 8> = Channel::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    let (is_done, mut accepted, mut finished, mut refused) =
        (AtomicBool::new(false), Vec::new(), Vec::new(), 0);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                renderer.render(&mut [0i16; 256]);
                std::thread::yield_now();
            }
        });
        while accepted.len() < COUNT || !controller.is_silent() {
            if accepted.len() < COUNT {
                match controller.play_effect(track(&blob), Sound::new()) {
                    Ok(handle) => accepted.push(EventKind::EffectFinished(handle)),
                    Err(_) => refused += 1,
                }
            }
            finished.extend(std::iter::from_fn(|| controller.next_event()).map(|event| event.kind));
        }
        is_done.store(true, Ordering::Relaxed);
    });
    finished.extend(std::iter::from_fn(|| controller.next_event()).map(|event| event.kind));
    assert_eq!(finished.len() + controller.lost_events() as usize, COUNT);
    assert!(finished.iter().all(|event| accepted.contains(event)));
    assert_eq!(controller.refused_commands(), refused);
}

#[test]
fn a_full_queue_refuses_and_counts() {
    let mut channel: Channel<8, 4, 4> = Channel::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    assert_eq!(
        [(); 5].map(|()| controller.stop().is_ok()),
        [true, true, true, false, false]
    );
    renderer.render(&mut [0i16; 1]);
    assert_eq!(
        (controller.stop(), controller.refused_commands()),
        (Ok(()), 2)
    );
}

#[test]
fn the_controllers_view_is_right_at_once_and_after_each_block() {
    let blob = sines("C/");
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(Player::new(RATE));
    controller.play(track(&blob)).unwrap();
    let effect = controller.play_effect(track(&blob), Sound::new()).unwrap();
    assert!(controller.is_playing() && controller.is_sounding(effect) && !controller.is_silent());
    controller.pause().unwrap();
    assert!(controller.is_paused() && !controller.is_playing());
    controller.resume().unwrap();
    for _ in 0..80 {
        renderer.render(&mut [0i16; 256]);
        let player = renderer.player();
        assert_eq!(
            (
                controller.is_playing(),
                controller.is_sounding(effect),
                controller.is_silent(),
                controller.position(),
                controller.layer_level(0)
            ),
            (
                player.is_playing(),
                player.is_sounding(effect),
                player.is_silent(),
                player.position(),
                player.layer_level(0)
            )
        );
    }
    assert!(controller.is_silent());
    let last = std::iter::from_fn(|| controller.next_event())
        .find(|event| event.kind == EventKind::Finished);
    assert_eq!(last.unwrap().offset, RATE as usize / 2);
}

#[test]
fn commands_sound_as_the_same_calls_do() {
    let blob = blob(FOUR_VOICE_TUNE);
    let (mut channel, mut direct): (Channel, _) = (Channel::new(), playing::<8>(&blob));
    let (mut controller, mut renderer) = channel.split(playing(&blob));
    direct.fade_layer(1, Volume::SILENT, seconds(1.0));
    controller
        .fade_layer(1, Volume::SILENT, seconds(1.0))
        .unwrap();
    let mut samples = vec![0i16; 2 * RATE as usize];
    renderer.render(&mut samples);
    assert!(samples == take(&mut direct, 2.0));
}

#[test]
fn a_far_seek_is_spread_over_blocks() {
    let blob = sines(&"C/4D/4E/4F/4".repeat(500));
    let mut channel: Channel = Channel::new();
    let (mut controller, mut renderer) = channel.split(playing(&blob));
    controller.seek(Beats::new(400)).unwrap();
    let blocks = (1..100).find(|_| {
        renderer.render(&mut [0i16; 256]);
        controller.position() >= Beats::new(400)
    });
    assert!((10..40).contains(&blocks.unwrap()));
}
