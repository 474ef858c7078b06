use crate::*;
use fife_player::Volume;
use fife_tests::measure::*;
use fife_tests::playback::*;

#[test]
fn bitcrush_keeps_so_many_bits_and_silence_stays_silent() {
    let blob = sines("A");
    let mut player = playing::<8>(&blob);
    player.set_bitcrush(4);
    let (crushed, clean) = (take(&mut player, 1.5), take(&mut playing::<8>(&blob), 1.5));
    assert!(
        crushed
            .iter()
            .zip(&clean)
            .all(|(crushed, clean)| crushed % 4_096 == 0 && crushed.abs_diff(*clean) <= 2_048)
    );
    assert!(peak(&crushed) > 0.0 && peak(during(&crushed, 1.1, 1.5)) == 0.0);
}

#[test]
fn an_echo_repeats_at_its_delay_and_dies_away() {
    let (blob, mut line) = (sines("A/8"), vec![77; RATE as usize / 2]);
    let mut player = playing::<8>(&blob);
    player.set_echo(&mut line, Volume::percent(60), Volume::percent(50));
    let samples = take(&mut player, 2.0);
    for (time, share) in [(0.4, 0.0), (0.56, 0.6), (1.06, 0.3), (1.56, 0.15)] {
        assert_near(
            level_at(&samples, time) / level_at(&samples, 0.06),
            share,
            0.005,
        );
    }
    assert!(!player.is_silent());
    take(&mut player, 7.0);
    assert!(player.is_silent());
    assert_eq!(
        player.take_echo().map(|line| line.len()),
        Some(RATE as usize / 2)
    );
}

#[test]
fn eight_bit_output_is_the_top_byte_around_128() {
    let blob = blob(FOUR_VOICE_TUNE);
    let mut bytes = vec![0; 8 * RATE as usize];
    playing::<8>(&blob).render_u8(&mut bytes);
    let samples = take(&mut playing::<8>(&blob), 8.0);
    assert!(
        bytes
            .iter()
            .zip(samples)
            .all(
                |(&byte, sample)| ((i32::from(byte) - 128) * 256 - i32::from(sample)).abs() <= 128
            )
    );
    assert_eq!(bytes.last(), Some(&128));
}

#[test]
fn meters_read_the_peak_and_each_layer() {
    let blob = sines("V:1\nA z\nV:2\nz2");
    let mut player = playing::<8>(&blob);
    let samples = take(&mut player, 0.5);
    assert_eq!(f64::from(player.take_peak().fine()), peak(&samples));
    assert_eq!(player.take_peak(), Volume::SILENT);
    assert_near(
        player.layer_level(0).fine().into(),
        level_at(&samples, 0.4),
        150.0,
    );
    take(&mut player, 1.0);
    assert_eq!(player.layer_level(0), Volume::SILENT);
}

#[test]
fn setting_replacing_and_taking_an_echo_do_not_click() {
    let blob = sines("C8");
    let (level, feedback) = (Volume::percent(80), Volume::percent(30));
    // Each offset makes the calls at another phase of the wave.
    for offset in [0.0, 0.000_7, 0.001_3, 0.002_1] {
        let (mut first, mut second) = ([0; 2_000], [0; 1_500]);
        let mut player = playing::<8>(&blob);
        let mut samples = take(&mut player, 0.3 + offset);
        for line in [&mut first[..], &mut second] {
            player.set_echo(line, level, feedback);
            samples.extend(take(&mut player, 0.3 + offset));
        }
        player.take_echo();
        samples.extend(take(&mut player, 0.3));
        assert_smooth(&samples);
    }
}
