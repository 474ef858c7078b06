//! Compiles a few lines of ABC, and plays them into a buffer.

use fife_player::{MusicTrack, Player};

/// The sample rate at which sound is rendered and measured.
pub const RATE: u32 = 22_050;

/// Compiles `body` without expression. A note of the default length is a quarter and lasts a second.
pub fn blob(body: &str) -> Vec<u8> {
    crate::plain_blob(&format!("X:1\nL:1/4\nQ:1/4=60\nK:C\n{body}\n"))
}

/// The directives that give a voice an instrument with these settings.
pub fn instrument(settings: &str) -> String {
    format!("%%fife define test {settings}\n%%fife instrument test\n")
}

pub fn track(blob: &[u8]) -> MusicTrack<'_> {
    MusicTrack::from_bytes(blob).unwrap()
}

/// Renders the next `seconds` in stereo, and returns the left and the right channel.
pub fn take_stereo<const N: usize>(player: &mut Player<N>, seconds: f64) -> [Vec<i16>; 2] {
    let mut frames = vec![[0; 2]; (seconds * f64::from(RATE)).round() as usize];
    player.render_stereo(&mut frames);
    [0, 1].map(|side| frames.iter().map(|frame| frame[side]).collect())
}

/// A mono 16-bit WAV file of samples from -1 to 1.
pub fn wav(rate: u32, samples: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: rate,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    for sample in samples {
        writer.write_sample((30_000.0 * sample) as i16).unwrap();
    }
    writer.finalize().unwrap();
    file.into_inner()
}

/// `count` samples of a sine of amplitude 1.
pub fn sine(hertz: f64, rate: u32, count: u32) -> impl Iterator<Item = f64> {
    (0..count)
        .map(move |at| libm::sin(std::f64::consts::TAU * hertz * f64::from(at) / f64::from(rate)))
}

/// A player with `N` voices that has started to play `blob`.
pub fn playing<const N: usize>(blob: &[u8]) -> Player<'_, N> {
    let mut player = Player::new(RATE);
    player.play(track(blob));
    player
}

/// Renders the next `seconds` in mono.
pub fn take<const N: usize>(player: &mut Player<N>, seconds: f64) -> Vec<i16> {
    let mut samples = vec![0; (seconds * f64::from(RATE)).round() as usize];
    player.render(&mut samples);
    samples
}

/// The first `seconds` of `music` on an instrument with these settings.
pub fn sound(settings: &str, music: &str, seconds: f64) -> Vec<i16> {
    take(
        &mut playing::<8>(&blob(&(instrument(settings) + music))),
        seconds,
    )
}

/// Spells a MIDI note in ABC.
pub fn note(midi: u8) -> String {
    const NAMES: [&str; 12] = [
        "=C", "^C", "=D", "^D", "=E", "=F", "^F", "=G", "^G", "=A", "^A", "=B",
    ];
    let octave = usize::from(midi / 12);
    let marks = ",".repeat(5usize.saturating_sub(octave)) + &"'".repeat(octave.saturating_sub(5));
    format!("{}{marks}", NAMES[usize::from(midi % 12)])
}

/// Chords, tuplets, a change of tempo and every core wave, in six seconds.
pub const FOUR_VOICE_TUNE: &str = "\
V:1
%%fife instrument pulse-lead
[Q:1/4=133] (3cde (5f/g/a/b/c'/ d'|[Q:1/4=97] [ceg]2 z [Bdg]|c3|
V:2
%%fife instrument triangle-bass
C,G,, C,>G,,|E,/F,/ G,3|C,3|
V:3
%%fife instrument saw
z E2 F|G4-|G E2|
V:4
%%fife instrument snare
C/C/ z C C|C C/C/ z C|C3|
";
