//! The sound, in a real `AudioManager` whose backend the test drives.

use fife_audio::kira::FifeSoundData;
use fife_audio::{EventKind, Sound, Track};
use fife_tests::measure::{Spectrum, assert_near, largest_jump, onsets, peak};
use fife_tests::playback::RATE;
use kira::backend::{Backend, Renderer};
use kira::clock::ClockSpeed;
use kira::sound::PlaybackState;
use kira::{AudioManager, AudioManagerSettings, Decibels, Tween};

use crate::allocator::forbid;
use crate::{events, seconds, sine_track, sines, stereo_of, to_pcm};

/// kira's own mock keeps its samples to itself.
struct Capture(Option<Renderer>);

impl Backend for Capture {
    type Settings = ();
    type Error = ();

    fn setup((): (), _: usize) -> Result<(Self, u32), ()> {
        Ok((Self(None), RATE))
    }

    fn start(&mut self, renderer: Renderer) -> Result<(), ()> {
        self.0 = Some(renderer);
        Ok(())
    }
}

type Manager = AudioManager<Capture>;

fn manager() -> Manager {
    Manager::new(AudioManagerSettings::default()).unwrap()
}

fn renderer(manager: &mut Manager) -> &mut Renderer {
    manager.backend_mut().0.as_mut().unwrap()
}

/// Runs the audio callback, and checks that it neither allocates nor frees.
fn process(manager: &mut Manager, frames: u32, channels: u16) -> Vec<i16> {
    let mut samples = vec![0.0; frames as usize * usize::from(channels)];
    forbid(|| {
        for buffer in samples.chunks_mut(300) {
            renderer(manager).on_start_processing();
            renderer(manager).process(buffer, channels);
        }
    });
    samples.into_iter().map(to_pcm).collect()
}

fn data(music: &str) -> FifeSoundData {
    FifeSoundData::from_track(&sine_track(music)).sample_rate(RATE)
}

#[test]
fn at_the_devices_rate_kira_gives_the_players_samples_and_unloads_the_sound_at_its_end() {
    let blob = sines("[I:fife pan -0.5] C [I:fife cue turn] E");
    let mut manager = manager();
    let data = FifeSoundData::from_track(&Track::new(blob.clone()).unwrap());
    let mut handle = manager.play(data.sample_rate(RATE)).unwrap();
    assert!(process(&mut manager, 2 * RATE, 2) == stereo_of(&blob, 2.0));
    assert_eq!(handle.state(), PlaybackState::Playing);
    process(&mut manager, RATE, 2);
    assert_eq!(handle.state(), PlaybackState::Stopped);
    assert_eq!(manager.main_track().num_sounds(), 0);
    let cue = EventKind::Cue("turn".into());
    assert!(
        events(handle.controller())
            .iter()
            .any(|event| event.kind == cue)
    );
}

#[test]
fn a_change_of_rate_keeps_the_pitch_and_the_place_and_does_not_click() {
    let mut manager = manager();
    let mut handle = manager.play(data("A8").sample_rate(48_000)).unwrap();
    let mut all = Vec::new();
    for rate in [RATE, 96_000, 44_100, 48_000] {
        renderer(&mut manager).on_change_sample_rate(rate);
        let samples = process(&mut manager, rate / 2, 1);
        let pitch = Spectrum::of(&samples).strongest() * f64::from(rate) / f64::from(RATE);
        assert_near(pitch, 440.0, 0.5);
        all.extend(samples);
    }
    // By itself the sine moves by an eighth of its amplitude at the lowest rate.
    assert!(largest_jump(&all) < 0.15 * peak(&all));
    assert_near(handle.controller().time().as_secs_f64(), 2.0, 0.01);
}

#[test]
fn an_empty_player_lasts_until_it_is_silent_and_its_handle_is_dropped() {
    let mut manager = manager();
    let mut handle = manager.play(FifeSoundData::new()).unwrap();
    assert_eq!(peak(&process(&mut manager, 2_000, 1)), 0.0);
    handle
        .controller()
        .play_effect(&sine_track("C/2"), Sound::new())
        .unwrap();
    drop(handle);
    assert!(peak(&process(&mut manager, RATE / 3, 1)[5_000..]) > 1_000.0);
    assert_eq!(manager.main_track().num_sounds(), 1);
    process(&mut manager, RATE, 1);
    assert_eq!(manager.main_track().num_sounds(), 0);
}

#[test]
fn the_handle_fades_pauses_resumes_and_stops_with_tweens() {
    let mut manager = manager();
    let mut handle = manager.play(data("A8")).unwrap();
    let mut level = || peak(&process(&mut manager, RATE / 4, 1)[2_000..]);
    let full = level();
    handle.set_volume(Decibels(-6.0), Tween::default());
    assert_near(level() / full, 0.5, 0.01);

    handle.pause(Tween::default());
    assert_eq!((level(), handle.state()), (0.0, PlaybackState::Paused));
    assert_near(handle.controller().time().as_secs_f64(), 0.51, 0.02);
    handle.resume(Tween::default());
    assert_near(level() / full, 0.5, 0.01);

    // Music that the controller has paused is not over.
    handle.controller().pause().unwrap();
    assert!(level() < 10.0 && handle.state() == PlaybackState::Playing);

    handle.stop(Tween::default());
    handle.resume(Tween::default());
    level();
    assert_eq!(handle.state(), PlaybackState::Stopped);
}

#[test]
fn a_sound_starts_after_a_delay_or_on_a_clocks_tick() {
    for uses_clock in [false, true] {
        let mut manager = manager();
        let mut clock = manager.add_clock(ClockSpeed::TicksPerSecond(2.0)).unwrap();
        clock.start();
        let data = match uses_clock {
            true => data("A").start_time(clock.time() + 1),
            false => data("A").start_time(seconds(0.5)),
        };
        manager.play(data).unwrap();
        let onset = onsets(&process(&mut manager, RATE, 1))[0];
        assert_near(onset as f64 / f64::from(RATE), 0.5, 0.01);
    }
}
