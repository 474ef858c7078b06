//! An IMA ADPCM encoder.

use fife_player::format::sample::Adpcm;

/// Encodes values from -1 to 1 as 4-bit codes, two to a byte with the low half first.
///
/// It tries all 16 codes on the player's own decoder, with one sample of lookahead, and takes the
/// code that gives the least squared error over both samples.
pub fn encode(values: impl Iterator<Item = f64>) -> Vec<u8> {
    let wanted: Vec<i64> = values
        .map(|value| (32_767.0 * value).round() as i64)
        .collect();
    let squared_error = |decoder: &mut Adpcm, code: u8, wanted: i64| {
        (i64::from(decoder.decode(code)) - wanted).pow(2)
    };
    let mut decoder = Adpcm::default();
    let mut data = vec![0; wanted.len().div_ceil(2)];
    for (index, &target) in wanted.iter().enumerate() {
        let cost = |&code: &u8| {
            let mut trial = decoder;
            let first = squared_error(&mut trial, code, target);
            let second = wanted.get(index + 1).and_then(|&next| {
                (0..16)
                    .map(|code| squared_error(&mut { trial }, code, next))
                    .min()
            });
            first + second.unwrap_or(0)
        };
        let code = (0..16).min_by_key(cost).unwrap_or(0);
        decoder.decode(code);
        data[index / 2] |= code << (index % 2 * 4);
    }
    data
}
