//! The stored ADPCM is the standard's: sox decodes it to the samples that the player plays.

use fife::{Options, Source};
use fife_player::format::sample::{ADPCM, Adpcm};
use fife_tests::measure::rms;
use fife_tests::playback::*;
use fife_tests::sandbox::{Run, Sandbox};

const COUNT: usize = 2_000;

/// One block of IMA ADPCM in a WAV file. Its header, a sample of zero, is the decoder's first state.
fn ima_wav(codes: &[u8]) -> Vec<u8> {
    let (block, samples) = (4 + codes.len() as u16, 1 + 2 * codes.len() as u16);
    let format = [
        0x11,
        1,
        RATE as u16,
        0,
        RATE as u16 / 2,
        0,
        block,
        4,
        2,
        samples,
    ]
    .map(u16::to_le_bytes)
    .concat();
    let chunk =
        |kind: &[u8], body: &[u8]| [kind, &(body.len() as u32).to_le_bytes(), body].concat();
    chunk(
        b"RIFF",
        &[
            b"WAVE".to_vec(),
            chunk(b"fmt ", &format),
            chunk(b"data", &[&[0; 4], codes].concat()),
        ]
        .concat(),
    )
}

#[test]
fn sox_decodes_a_stored_sample_as_the_player_does() {
    // A swelling chord takes the step size through its whole table.
    let chord = sine(900.0, RATE, COUNT as u32)
        .zip(sine(7_310.0, RATE, COUNT as u32))
        .zip(0..);
    let swell = chord
        .map(|((low, high), at)| (low + high) / 2.0 * libm::exp2(f64::from(at) / 150.0 - 13.4));
    let here = Sandbox::with("a.wav", wav(RATE, swell));
    let source =
        Source::new(instrument("sample=a.wav attack=0ms") + "K:C\nC4").in_folder(here.path(""));
    let tune = fife::compile(&source, &Options::default()).tunes.remove(0);
    let blob = tune.blob().unwrap().as_bytes();
    // The record: kind, rate, root, length and loop.
    let head = [ADPCM, 0xA2, 0xAC, 0x01, 0x80, 0x78, 0xD0, 0x0F, 0x00];
    let codes = &blob[blob.windows(head.len()).position(|it| it == head).unwrap() + head.len()..]
        [..COUNT / 2];
    here.write("ima.wav", ima_wav(codes));
    Run::expecting(
        0,
        &mut here.command_of("sox".as_ref(), "-D ima.wav -e signed -b 16 pcm.wav"),
    );
    let theirs = &here.wav("pcm.wav").1[1..=COUNT];

    let mut decoder = Adpcm::default();
    let ours: Vec<_> = codes
        .iter()
        .flat_map(|&byte| [byte, byte >> 4])
        .map(|code| decoder.decode(code))
        .collect();
    assert!(ours == theirs);

    let played = &take(&mut playing::<1>(blob), 0.2)[2..2 + COUNT];
    let gain = rms(played) / rms(theirs);
    let error: Vec<_> = played
        .iter()
        .zip(theirs)
        .map(|(&played, &theirs)| played - (gain * f64::from(theirs)) as i16)
        .collect();
    assert!(rms(&error) < 0.02 * rms(played));
}
