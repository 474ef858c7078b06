//! Effects on the whole mix: the `bitcrush`, `echo` and `reverb` features.

use super::Player;

/// Effects on the whole mix.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut line = [0; 4_410]; // A fifth of a second.
/// let mut player: Player = Player::new(22_050);
/// player.set_echo(&mut line, Volume::percent(40), Volume::percent(30));
/// player.set_bitcrush(8);
///
/// player.play(theme);
/// player.render(&mut one_second);
/// assert!(one_second.iter().all(|sample| sample % 256 == 0));
/// assert_eq!(player.take_echo().map(|line| line.len()), Some(4_410));
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Keeps only the top `bits` bits of each sample, from 1 to 15. Any other number turns it off.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "bitcrush")]
    pub fn set_bitcrush(&mut self, bits: u8) {
        self.output.dropped_bits.set(16u8.saturating_sub(bits) % 16);
    }

    /// Adds an echo that is `line.len()` samples late, at `level`. Each repeat is `feedback` of the
    /// one before, up to 95%. The buffer of any earlier echo is given back, as by
    /// [`take_echo`](Self::take_echo).
    ///
    /// It clears `line`, so it suits an audio callback only if that is short.
    #[cfg(feature = "echo")]
    pub fn set_echo(
        &mut self,
        line: &'a mut [i16],
        level: crate::Volume,
        feedback: crate::Volume,
    ) -> Option<&'a mut [i16]> {
        self.replace_echo(Some(crate::output::Echo::new(line, level, feedback)))
    }

    /// Ends the echo, and gives its buffer back. What was echoing fades out over 64 samples.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "echo")]
    pub fn take_echo(&mut self) -> Option<&'a mut [i16]> {
        self.replace_echo(None)
    }

    #[cfg(feature = "echo")]
    pub(crate) fn replace_echo(
        &mut self,
        echo: Option<crate::output::Echo<'a>>,
    ) -> Option<&'a mut [i16]> {
        let is_silent = self.synth.is_silent();
        self.output.echo.get_mut()?.replace(echo, is_silent)
    }

    /// Adds a reverb, which works in `memory`. The memory of any earlier reverb is given back, as by
    /// [`take_reverb`](Self::take_reverb).
    ///
    /// More memory makes a larger and smoother room: see [`Reverb::memory_len`](crate::Reverb::memory_len).
    /// At most half a second of it is used, and a third of the decay time.
    ///
    /// It clears `memory`, so it does not suit an audio callback.
    ///
    /// ```
    #[doc = include_str!("../../doc/setup.txt")]
    /// let mut memory = [0; Reverb::memory_len(22_050)];
    /// let mut player: Player = Player::new(22_050);
    /// player.set_reverb(&mut memory, Reverb::new().decay(Duration::from_secs(3)));
    ///
    /// player.play(theme);
    /// player.render(&mut one_second);
    /// player.stop();
    /// player.render(&mut one_second);
    /// assert!(!player.is_silent());
    /// ```
    #[cfg(feature = "reverb")]
    pub fn set_reverb(
        &mut self,
        memory: &'a mut [i16],
        settings: crate::Reverb,
    ) -> Option<&'a mut [i16]> {
        let reverb = crate::output::PreparedReverb::new(memory, settings, self.sample_rate());
        self.replace_reverb(Some(reverb))
    }

    /// Ends the reverb, and gives its memory back. Its output ramps to zero over 64 samples.
    ///
    /// Suits an audio callback.
    #[cfg(feature = "reverb")]
    pub fn take_reverb(&mut self) -> Option<&'a mut [i16]> {
        self.replace_reverb(None)
    }

    #[cfg(feature = "reverb")]
    pub(crate) fn replace_reverb(
        &mut self,
        reverb: Option<crate::output::PreparedReverb<'a>>,
    ) -> Option<&'a mut [i16]> {
        let is_silent = self.synth.is_silent() && self.output.is_echo_silent();
        self.output.reverb.get_mut()?.replace(reverb, is_silent)
    }
}
