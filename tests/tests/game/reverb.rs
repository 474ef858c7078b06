//! The reverb: its decay, density, level and width, and how it starts and ends.

use crate::*;
use fife_player::{Channel, Player, Reverb, Volume};
use fife_tests::measure::*;
use fife_tests::playback::*;

const HALL_LEN: usize = Reverb::memory_len(RATE);
/// Only the reverb's decay time shapes its tail.
const UNDAMPED: Reverb = Reverb::new().level(Volume::FULL).damping(Volume::SILENT);

/// Loud noise, for this many milliseconds.
fn noise(milliseconds: u32) -> Vec<u8> {
    let settings = format!("wave=noise attack=0ms length={milliseconds}ms release=1ms");
    blob(&format!("{}\n!ff!c''", instrument(&settings)))
}

/// The left and right channels of `blob` with a reverb in `memory_len` samples, at any rate.
fn render(blob: &[u8], reverb: Reverb, memory_len: usize, rate: u32, time: f64) -> [Vec<i16>; 2] {
    let mut memory = vec![77; memory_len];
    let mut player: Player = Player::new(rate);
    player.set_reverb(&mut memory, reverb);
    player.play(track(blob));
    let mut frames = vec![[0; 2]; (time * f64::from(rate)) as usize];
    player.render_stereo(&mut frames);
    [0, 1].map(|side| frames.iter().map(|frame| frame[side]).collect())
}

fn correlation(one: &[i16], other: &[i16]) -> f64 {
    let products = one.iter().zip(other);
    let sum: f64 = products.map(|(&x, &y)| f64::from(x) * f64::from(y)).sum();
    sum / (one.len() as f64 * rms(one) * rms(other))
}

#[test]
fn the_tail_falls_60_db_in_the_decay_time_at_any_rate_and_size() {
    let blob = noise(100);
    for (rate, memory_len, decay) in [
        (RATE, HALL_LEN, 0.6),
        (RATE, HALL_LEN, 1.5),
        (RATE, HALL_LEN, 6.0),
        (RATE, 2_000, 1.0),
        (8_000, 2_400, 1.5),
        (96_000, 200_000, 2.0),
    ] {
        let reverb = UNDAMPED.decay(seconds(decay));
        let [left, _] = render(&blob, reverb, memory_len, rate, 0.3 + decay);
        let level_from = |time: f64| {
            let index = |time: f64| (time * f64::from(rate)) as usize;
            rms(&left[index(time)..index(time + decay / 6.0)])
        };
        let fall = decibels(level_from(0.25) / level_from(0.25 + decay / 3.0));
        assert!(
            (18.0..23.0).contains(&fall),
            "{fall} dB at {rate} Hz, {memory_len}, {decay} s"
        );
    }
}

#[test]
fn damping_shortens_only_the_high_frequencies() {
    let reverb = UNDAMPED.decay(seconds(3.0)).damping(Volume::percent(50));
    let [left, _] = render(&noise(200), reverb, HALL_LEN, RATE, 1.3);
    let [early, late] = [0.35, 0.85].map(|from| Spectrum::of(during(&left, from, from + 0.4)));
    let fall = |from, to| decibels(early.band(from, to) / late.band(from, to));
    assert_near(fall(100.0, 800.0), 10.0, 2.0);
    assert_near(fall(3_500.0, 4_500.0), 18.5, 2.5);
}

#[test]
fn the_tail_of_a_click_is_as_dense_as_noise_and_has_no_flutter() {
    let [left, _] = render(&noise(1), UNDAMPED.decay(seconds(3.0)), HALL_LEN, RATE, 0.8);
    // In Gaussian noise, 32% of the samples are larger than the RMS. Separate echoes have far fewer.
    for window in during(&left, 0.2, 0.6).chunks_exact(RATE as usize / 20) {
        let level = rms(window);
        let large = window
            .iter()
            .filter(|&&sample| f64::from(sample).abs() > level);
        assert_near(large.count() as f64 / window.len() as f64, 0.32, 0.08);
    }
    let tail = during(&left, 0.3, 0.8);
    let (length, max_lag) = (RATE as usize / 4, RATE as usize / 8);
    for lag in 40..max_lag {
        let likeness = correlation(&tail[..length], &tail[lag..][..length]);
        assert!(likeness.abs() < 0.4, "{likeness} after {lag} samples");
    }
}

#[test]
fn the_level_is_a_share_of_the_dry_sound_whatever_the_decay() {
    let blob = noise(3_000);
    let [dry, _] = render(&blob, Reverb::new(), 0, RATE, 3.0);
    for (percent, decay) in [(25, 0.2), (25, 1.5), (25, 5.0), (10, 1.5)] {
        let reverb = UNDAMPED.level(Volume::percent(percent));
        let [mixed, _] = render(&blob, reverb.decay(seconds(decay)), HALL_LEN, RATE, 3.0);
        let wet: Vec<_> = mixed
            .iter()
            .zip(&dry)
            .map(|(mixed, dry)| mixed - dry)
            .collect();
        let share = rms(during(&wet, 2.0, 3.0)) / rms(during(&dry, 2.0, 3.0));
        assert_near(decibels(share * 100.0 / f64::from(percent)), 0.0, 1.5);
    }
}

#[test]
fn the_two_sides_are_equally_loud_and_unlike() {
    let [left, right] = render(&noise(100), UNDAMPED, HALL_LEN, RATE, 0.8);
    let (left, right) = (during(&left, 0.2, 0.8), during(&right, 0.2, 0.8));
    assert_near(decibels(rms(left) / rms(right)), 0.0, 1.0);
    assert_near(correlation(left, right), 0.0, 0.15);
}

#[test]
fn every_reverb_ends_in_exact_silence_even_after_an_overload() {
    let blob = blob("!ffff![C,G,CEGc]2");
    for (rate, memory_len) in [(4_000, 256), (4_000, 9_000), (RATE, 1_000), (192_000, 300)] {
        for (decay, damping) in [(0.0, 0), (0.0, 100), (2.0, 100), (1e9, 0), (1e9, 100)] {
            let reverb = (UNDAMPED.decay(seconds(decay))).damping(Volume::percent(damping));
            let mut memory = vec![0; memory_len];
            let mut player: Player = Player::new(rate);
            player.set_reverb(&mut memory, reverb);
            player.play(track(&blob));
            let mut second = vec![0; rate as usize];
            let limit = 4 + 2 * reverb.decay_time().as_secs();
            let has_ended = (0..limit).any(|_| {
                player.render(&mut second);
                player.is_silent()
            });
            assert!(has_ended, "{reverb:?} in {memory_len} at {rate} Hz");
            player.render(&mut second);
            assert_eq!(peak(&second), 0.0);
        }
    }
}

#[test]
fn the_samples_and_the_moment_of_silence_do_not_depend_on_the_buffers() {
    let blob = noise(50);
    let reverb = Reverb::new().decay(seconds(0.4));
    let render_in = |buffer_len: usize, frames: usize| {
        let mut memory = vec![0; 2_000];
        let mut player = playing::<8>(&blob);
        player.set_speed(fife_player::Speed::percent(1_000));
        player.set_reverb(&mut memory, reverb);
        let mut output = vec![[0; 2]; frames];
        let silences: Vec<_> = (output.chunks_mut(buffer_len))
            .map(|buffer| {
                player.render_stereo(buffer);
                player.is_silent()
            })
            .collect();
        (output, silences)
    };
    let (expected, silences) = render_in(1, RATE as usize);
    let end = silences.iter().position(|&is_silent| is_silent).unwrap() + 1;
    assert!(expected[end..].iter().all(|&frame| frame == [0; 2]));
    for buffer_len in [7, 33, 256, 5_000] {
        assert!(render_in(buffer_len, RATE as usize).0 == expected);
        for (frames, is_silent) in [(end - 1, false), (end, true)] {
            assert_eq!(render_in(buffer_len, frames).1.last(), Some(&is_silent));
        }
    }
}

#[test]
fn too_little_memory_leaves_the_sound_dry() {
    let blob = noise(100);
    let dry = take_stereo(&mut playing::<8>(&blob), 0.5);
    for memory_len in [0, 1, 2, 7, Reverb::MIN_MEMORY_LEN - 1] {
        assert!(render(&blob, UNDAMPED, memory_len, RATE, 0.5) == dry);
    }
    assert!(render(&blob, UNDAMPED, Reverb::MIN_MEMORY_LEN, RATE, 0.5) != dry);
}

#[test]
fn setting_replacing_and_taking_a_reverb_do_not_click() {
    let blob = sines("!p!C8");
    // Each offset makes the calls at another phase of the wave.
    for offset in [0.0, 0.000_7, 0.001_3, 0.002_1] {
        let (mut first, mut second) = ([0; 3_000], [0; 2_000]);
        let mut player = playing::<8>(&blob);
        let mut samples = take(&mut player, 0.3 + offset);
        for memory in [&mut first[..], &mut second] {
            player.set_reverb(memory, UNDAMPED);
            samples.extend(take(&mut player, 0.3 + offset));
        }
        assert_eq!(player.take_reverb().map(|memory| memory.len()), Some(2_000));
        samples.extend(take(&mut player, 0.3));
        assert_smooth(&samples);
    }
}

#[test]
fn the_peak_meter_hears_the_reverb() {
    let (blob, mut memory) = (noise(50), vec![0; HALL_LEN]);
    let mut player = playing::<8>(&blob);
    player.set_reverb(&mut memory, UNDAMPED);
    take(&mut player, 0.3);
    player.take_peak();
    let tail = peak(&take(&mut player, 0.3));
    assert!(tail > 100.0);
    assert_eq!(f64::from(player.take_peak().fine()), tail);
}

#[test]
fn a_controllers_reverb_sounds_as_a_players_and_its_memory_comes_back() {
    let blob = noise(50);
    let [mut memory, mut direct_memory, mut refused] = [(); 3].map(|()| vec![77; HALL_LEN]);
    let mut direct = playing::<8>(&blob);
    let mut channel: Channel<8, 4, 2> = Channel::new();
    let (mut controller, mut renderer) = channel.split(playing(&blob));
    direct.set_reverb(&mut direct_memory, UNDAMPED);
    controller.set_reverb(&mut memory, UNDAMPED).unwrap();
    let (_, refused) = controller.set_reverb(&mut refused, UNDAMPED).unwrap_err();
    assert_eq!(refused, [77; HALL_LEN]);

    let mut heard = vec![0; RATE as usize / 2];
    renderer.render(&mut heard);
    assert!(heard == take(&mut direct, 0.5) && peak(during(&heard, 0.4, 0.5)) > 0.0);
    controller.take_reverb().unwrap();
    assert!(controller.reclaim_buffer().is_none());
    renderer.render(&mut heard);
    assert_eq!(peak(&heard[64..]), 0.0);
    assert_eq!(
        controller.reclaim_buffer().map(|memory| memory.len()),
        Some(HALL_LEN)
    );
}
