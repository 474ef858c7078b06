//! Standing in for a smaller player: the `voice-limit` feature.

use core::num::NonZeroU8;

use super::Player;

/// For tools that must sound like a device whose size they learn at run time.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut large: Player<64> = Player::new(22_050);
/// large.limit_voices(2.try_into().unwrap());
/// large.play(theme);
/// large.render(&mut one_second);
///
/// let mut small: Player<2> = Player::new(22_050);
/// let mut expected = [0; 22_050];
/// small.play(theme);
/// small.render(&mut expected);
/// assert!(one_second == expected);
/// ```
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// Makes a new player give exactly the samples and events of one whose `N` is `voices`. It then
    /// reads as many streams, steals the same voices, and reserves half of them for the music.
    ///
    /// Call it before anything plays. A limit above `N` is taken as `N`.
    ///
    /// Suits an audio callback.
    pub fn limit_voices(&mut self, voices: NonZeroU8) {
        let voices = NonZeroU8::new(N as u8).map_or(voices, |most| voices.min(most));
        self.synth.limit.set(voices);
        self.synth.reserved.set(voices.get() / 2);
        self.music.limit_voices(voices);
    }
}
