use crate::*;
use fife_player::{Instrument, Interval, Pitch, Player, Sound, Volume, Waveform};
use fife_tests::measure::*;
use fife_tests::playback::*;

const A4: Pitch = Pitch::from_midi(69);

#[test]
fn a_live_note_is_held_bent_levelled_and_released() {
    let sine = Instrument::new(Waveform::Sine)
        .decay(seconds(0.1))
        .sustain(Volume::percent(50))
        .release(seconds(0.5));
    let mut player: Player = Player::new(RATE);
    let note = player.note_on(sine, A4, Sound::new());
    let mut samples = take(&mut player, 1.0);
    player.set_sound_pitch(note, Interval::cents(-250));
    player.set_sound_volume(note, Volume::percent(50));
    samples.extend(take(&mut player, 1.0));
    player.release(note);
    samples.extend(take(&mut player, 1.0));
    assert_near(cents(frequency_at(&samples, 0.5), 440.0), 0.0, 2.0);
    assert_near(
        cents(Spectrum::of(during(&samples, 1.1, 2.0)).strongest(), 440.0),
        -250.0,
        0.5,
    );
    for (time, share) in [(1.5, 0.5), (2.25, 0.25), (2.8, 0.0)] {
        assert_near(
            level_at(&samples, time) / level_at(&samples, 0.5),
            share,
            0.015,
        );
    }
    assert_smooth(&samples);
    assert!(player.is_silent());
}

#[test]
fn a_cut_skips_the_release_without_a_click() {
    let mut player: Player = Player::new(RATE);
    let note = player.note_on(
        Instrument::new(Waveform::Triangle).release(seconds(9.0)),
        A4,
        Sound::new(),
    );
    let mut samples = take(&mut player, 0.5);
    player.cut(note);
    samples.extend(take(&mut player, 0.5));
    assert!(level_at(&samples, 0.52) < 0.02 * peak(&samples) && player.is_silent());
    assert_smooth(&samples);
}

#[test]
fn a_live_pulse_has_its_duty() {
    let mut player: Player = Player::new(RATE);
    player.note_on(Instrument::new(Waveform::Pulse).duty(25), A4, Sound::new());
    let spectrum = Spectrum::of(&take(&mut player, 1.0));
    assert!(spectrum.amplitude(1_760.0) < 0.02 * spectrum.amplitude(880.0));
}

#[test]
fn a_tracks_instrument_plays_live_as_it_does_in_the_track() {
    let blob = fife_tests::blob(
        "L:1/4\nQ:60\nK:C\nV:1\n%%fife instrument saw\nz4 C\nV:2\n%%fife instrument bell\n!fff!A4 z",
        &Default::default(),
    );
    let mut player: Player = Player::new(RATE);
    player.note_on(
        Instrument::from_track(&track(&blob), 1).unwrap(),
        A4,
        Sound::new(),
    );
    assert!(take(&mut player, 1.0) == take(&mut playing::<8>(&blob), 1.0));
    assert_eq!(Instrument::from_track(&track(&blob), 2), None);
}

#[test]
fn a_voice_plays_the_samples_that_the_game_supplies() {
    let mut tone = sine(440.0, RATE, u32::MAX);
    let mut source =
        |samples: &mut [i16]| samples.fill_with(|| (16_000.0 * tone.next().unwrap()) as i16);
    let mut player: Player = Player::new(RATE);
    player.set_source(&mut source);
    let voice = player.note_on(
        Instrument::new(Waveform::Supplied),
        A4,
        Sound::new().volume(Volume::percent(50)),
    );
    let spectrum = Spectrum::of(during(&take(&mut player, 1.0), 0.1, 1.0));
    assert_near(spectrum.amplitude(440.0), 8_000.0, 160.0);
    assert!(spectrum.signal_to_alias(440.0) > 60.0);
    player.release(voice);
    take(&mut player, 0.3);
    assert!(player.is_silent());
}
