//! The `bitcrush` and `echo` features.

use super::Player;

/// Treatments of all output.
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Keeps only so many bits of each sample, from 1 to 15. Any other number turns it off.
    #[cfg(feature = "bitcrush")]
    pub fn set_bitcrush(&mut self, bits: u8) {
        self.output.dropped_bits.set(16u8.saturating_sub(bits) % 16);
    }

    /// Adds an echo that is `line.len()` samples late, at `level`. Each repeat is `feedback` of the
    /// one before, up to 95%. The buffer of any earlier echo is given back.
    #[cfg(feature = "echo")]
    pub fn set_echo(
        &mut self,
        line: &'a mut [i16],
        level: crate::Volume,
        feedback: crate::Volume,
    ) -> Option<&'a mut [i16]> {
        let earlier = self.take_echo();
        self.output
            .echo
            .set(Some(crate::output::Echo::new(line, level, feedback)));
        earlier
    }

    /// Ends the echo at once, and gives its buffer back.
    #[cfg(feature = "echo")]
    pub fn take_echo(&mut self) -> Option<&'a mut [i16]> {
        Some(self.output.echo.get_mut()?.take()?.line)
    }
}
