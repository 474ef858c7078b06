//! From a few lines of ABC to samples.

use fife_player::{MusicTrack, Player};

pub const RATE: u32 = 22_050;

/// A tune as notated, in which a unit is a quarter note and lasts a second.
pub fn blob(body: &str) -> Vec<u8> {
    fife_tests::plain_blob(&format!("X:1\nL:1/4\nQ:1/4=60\nK:C\n{body}\n"))
}

/// The directives that give a voice an instrument with these settings.
pub fn instrument(settings: &str) -> String {
    format!("%%fife define test {settings}\n%%fife instrument test\n")
}

pub fn playing<const N: usize>(blob: &[u8]) -> Player<'_, N> {
    let mut player = Player::new(RATE);
    player.play(MusicTrack::from_bytes(blob).unwrap());
    player
}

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

/// A MIDI note in ABC.
pub fn note(midi: u8) -> String {
    const NAMES: [&str; 12] = [
        "=C", "^C", "=D", "^D", "=E", "=F", "^F", "=G", "^G", "=A", "^A", "=B",
    ];
    let octave = usize::from(midi / 12);
    let marks = ",".repeat(5usize.saturating_sub(octave)) + &"'".repeat(octave.saturating_sub(5));
    format!("{}{marks}", NAMES[usize::from(midi % 12)])
}

/// Chords, tuplets, a change of tempo and every core wave, in six seconds.
pub const BAND: &str = "\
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
