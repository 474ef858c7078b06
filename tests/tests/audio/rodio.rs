//! The sources, pulled as rodio pulls them.

use fife_audio::rodio::{TrackSource, source};
use fife_audio::{Format, Looping, Track};
use fife_tests::measure::{Spectrum, assert_near, heard, peak};
use fife_tests::playback::RATE;
use rodio::Source;

use crate::allocator::forbid;
use crate::{seconds, sine_track, sines, stereo_of, to_pcm};

/// Takes up to `count` samples, and checks that this neither allocates nor frees.
fn pull(source: &mut impl Source, count: u32) -> Vec<i16> {
    let mut samples = Vec::with_capacity(count as usize);
    forbid(|| samples.extend(source.take(count as usize).map(to_pcm)));
    samples
}

#[test]
fn a_mixer_gives_the_players_samples_until_the_source_is_silent_and_abandoned() {
    let blob = sines("[I:fife pan -0.5] C E");
    let (source, mut controller) = source(Format::stereo(RATE));
    let (mixer, output) = rodio::mixer::mixer(source.channels(), source.sample_rate());
    mixer.add(source);
    controller.play(&Track::new(blob.clone()).unwrap()).unwrap();
    drop(controller);
    let samples: Vec<_> = output.take(8 * RATE as usize).map(to_pcm).collect();
    assert!((4 * RATE..5 * RATE).contains(&(samples.len() as u32)));
    assert!(samples[..4 * RATE as usize] == stereo_of(&blob, 2.0));
}

#[test]
fn any_rate_keeps_the_pitch_and_one_out_of_range_is_reported_as_the_nearest() {
    for (asked, given) in [
        (0, 4_000),
        (44_100, 44_100),
        (47_999, 47_999),
        (384_000, 192_000),
    ] {
        let (mut source, mut controller) = source(Format::mono(asked));
        assert_eq!(
            (source.sample_rate().get(), source.channels().get()),
            (given, 1)
        );
        controller.play(&sine_track("A")).unwrap();
        let measured = Spectrum::of(&pull(&mut source, given / 2)).strongest();
        assert_near(measured * f64::from(given) / f64::from(RATE), 440.0, 0.5);
    }
}

#[test]
fn a_track_source_gives_the_players_samples_and_ends_soon_after_its_duration() {
    let blob = sines("[I:fife pan 0.5] C E");
    let mut source = TrackSource::new(&Track::new(blob.clone()).unwrap(), Format::stereo(RATE));
    assert_eq!(source.total_duration(), Some(seconds(2.0)));
    assert!(pull(&mut source, 4 * RATE) == stereo_of(&blob, 2.0));
    assert!(pull(&mut source, RATE).len() < RATE as usize);
}

#[test]
fn a_seek_finds_its_pass_of_the_loop_and_works_after_the_end() {
    let track = sine_track("C [I:fife loop] D E");
    let source = || TrackSource::new(&track, Format::mono(RATE));
    assert_eq!(source().total_duration(), None);
    let mut thrice = source().looping(Looping::Times(3));
    assert_eq!(thrice.total_duration(), Some(seconds(7.0)));

    for (place, pitch) in [(5.5, 62), (0.5, 60), (4.5, 64), (3.0, 62), (6.5, 64)] {
        forbid(|| thrice.try_seek(seconds(place)).unwrap());
        let rest = pull(&mut thrice, 10 * RATE);
        assert_eq!(heard(&rest, 0.05, 0.3, &[60, 62, 64]), [pitch], "{place}");
        assert_near(rest.len() as f64 / f64::from(RATE), 7.1 - place, 0.1);
    }
    thrice.try_seek(std::time::Duration::MAX).unwrap();
    assert_eq!(thrice.next(), None);

    let mut endless = source();
    endless.try_seek(seconds(1_000.5)).unwrap();
    let samples = pull(&mut endless, RATE);
    let pitches = [0.05, 0.6].map(|time| heard(&samples, time, time + 0.3, &[60, 62, 64]));
    assert_eq!(pitches, [[64], [62]]);
}

#[test]
fn a_seek_in_the_middle_of_a_frame_keeps_left_and_right() {
    let mut source = TrackSource::new(&sine_track("[I:fife pan -1] C4"), Format::stereo(RATE));
    pull(&mut source, 1_001);
    source.try_seek(seconds(2.0)).unwrap();
    let samples = pull(&mut source, RATE);
    let channel = |first: usize| peak(&Vec::from_iter(samples[first..].iter().step_by(2).copied()));
    assert!(channel(1) > 100.0 * channel(0).max(1.0));
}
