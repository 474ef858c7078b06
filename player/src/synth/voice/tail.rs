//! Ends the tails of wavetable notes that can no longer be heard.
//!
//! A quiet tail costs as many cycles as a loud note, and quick music has more tails than notes. So a
//! tail ends once it is below the threshold of hearing, or once a louder voice masks it. The player
//! decides this, and not the compiler, because a game may turn the louder voice down.

use super::Voice;
use crate::format::instrument::Param;

/// 66 dB below full scale, in sample units.
const MIN_AUDIBLE_AMPLITUDE: u16 = 16;
/// A tail is masked 24 dB below the loudest voice.
const MASKING_SHIFT: u32 = 4;
/// But it must be 12 dB below its own peak too, so that a quiet part keeps the shape of its notes.
const OWN_FALL_SHIFT: u32 = 2;

/// Ends each tail among `voices` that is inaudible. It is called at fixed times, whatever the buffers.
#[inline(never)]
pub fn end_inaudible_tails(voices: &mut [Voice]) {
    if !voices.iter().any(|voice| voice.source.is_wavetable()) {
        return;
    }
    let loudest = voices
        .iter()
        .fold(0, |loudest, voice| voice.amplitude.max(loudest));
    for voice in voices {
        let masked = (loudest >> MASKING_SHIFT).min(voice.peak >> OWN_FALL_SHIFT);
        // An amplitude of zero may be a note that fades in, or one that is ending already.
        if (1..masked.max(MIN_AUDIBLE_AMPLITUDE)).contains(&voice.amplitude)
            && voice.source.is_wavetable()
            && voice.envelope.is_in_tail(voice.param(Param::Length) != 0)
        {
            voice.envelope.end_with_next_step();
        }
    }
}
