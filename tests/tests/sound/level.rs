use fife_tests::measure::*;
use fife_tests::playback::*;

fn chord(voices: u8) -> Vec<i16> {
    let notes: String = (0..voices)
        .map(|voice| note(40 + (voice * 7) % 53))
        .collect();
    take(&mut playing::<64>(&blob(&format!("[{notes}]4"))), 4.0)
}

#[test]
fn a_solo_is_not_faint_and_a_dense_score_is_not_crushed() {
    for voices in [1, 2, 4, 8, 16, 30] {
        let samples = chord(voices);
        let loudness = decibels(rms(&samples) / 32_768.0);
        assert!(
            (-24.0..-10.0).contains(&loudness),
            "{voices} voices: {loudness} dB"
        );
        let bent = samples
            .iter()
            .filter(|sample| sample.unsigned_abs() > 24_576)
            .count();
        assert!(
            bent < samples.len() / 1000,
            "{voices} voices: {bent} samples in the knee"
        );
    }
}

#[test]
fn level_is_in_decibels() {
    let loudness = |settings| rms(&sound(settings, "A", 1.0));
    assert!((decibels(loudness("level=-12dB") / loudness("")) + 12.0).abs() < 0.2);
}
