//! A voice's volume: MIDI controller 7.

use super::performance::{Loudness, MAX_LEVEL};
use super::voice::{VoiceContext, WorkingNote};

/// Scales each note by the volume in force where it is written. The volume belongs to the mix
/// rather than to expression, so it also applies under `--plain`.
pub fn apply_voice_volume(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    for note in notes {
        if let Some(volume) = voice.settings.at_event(note.event).volume {
            let scale = |level: i16| level * i16::from(volume) / i16::from(MAX_LEVEL);
            let Loudness { dynamic, accent } = note.played.loudness;
            note.played.loudness = Loudness {
                dynamic: scale(dynamic.into()) as u8,
                accent: scale(accent.into()) as i8,
            };
        }
    }
}
