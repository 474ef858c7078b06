use crate::*;
use fife::export::{AudioFormat, Channels};
use fife_player::{Beats, EventKind, When};
use fife_tests::playback::*;

#[test]
fn the_source_gives_the_players_samples_and_ends_once_it_is_silent_and_abandoned() {
    let bytes = sines("[I:fife pan -0.5] C [I:fife cue turn] E");
    let (mut source, controller) = fife::rodio::source(
        [fife::Blob::from_bytes(bytes.clone()).unwrap()],
        AudioFormat::new(RATE, Channels::Stereo),
    );
    controller.with(|player, tracks| player.play(tracks[0]));
    let samples: Vec<_> = source
        .by_ref()
        .take(3 * RATE as usize)
        .map(|it| (it * 32_768.0) as i16)
        .collect();
    let [left, right] = take_stereo(&mut playing::<8>(&bytes), 1.5);
    assert!(
        samples
            .into_iter()
            .eq(left.into_iter().zip(right).flat_map(<[i16; 2]>::from))
    );

    let mut cues = Vec::new();
    controller.events(|event| {
        if event.kind == EventKind::Cue("turn") {
            cues.push((
                event.offset,
                controller.with(|player, _| player.is_playing()),
            ));
        }
    });
    assert_eq!(cues, [(RATE as usize, true)]);
    drop(controller);
    assert!((RATE..RATE * 3 / 2).contains(&(source.count() as u32)));
}

#[test]
fn calls_under_one_lock_apply_to_the_new_track_and_their_events_arrive() {
    let blobs = ["C8", "D [I:fife cue turn] E F"]
        .map(|music| fife::Blob::from_bytes(sines(music)).unwrap());
    let (mut source, controller) =
        fife::rodio::source(blobs, AudioFormat::new(RATE, Channels::Mono));
    controller.with(|player, tracks| player.play(tracks[0]));
    source.by_ref().take(2_560).for_each(drop);
    controller.with(|player, tracks| {
        player.cross_fade(tracks[1], When::Now, seconds(0.05));
        player.seek(Beats::new(1));
    });
    let samples = source
        .take(3 * RATE as usize)
        .map(|it| (it * 32_768.0) as i16);
    assert_eq!(loops::melody(&samples.collect::<Vec<_>>()), "EF-");

    let mut offsets = Vec::new();
    controller.events(|event| {
        if matches!(event.kind, EventKind::Switched | EventKind::Cue("turn")) {
            offsets.push(event.offset);
        }
    });
    assert_eq!(offsets, [2_560; 2]);
}
