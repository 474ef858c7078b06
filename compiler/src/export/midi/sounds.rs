//! Finds the General MIDI program or drum that stands for a note's instrument.

use fife_abc::Span;
use fife_player::format::instrument::{KIT, Param};
use fife_player::{MusicTrack, Note};

use crate::blob::SoundMap;
use crate::general_midi::preset_for_drum;
use crate::instrument::{Bank, Parameter};

/// The General MIDI square lead, for a blob that has no source map to give its programs.
const DEFAULT_PROGRAM: u8 = 80;
/// The drums that each drum preset is nearest to, at its own pitch and then at others.
const PRESET_DRUMS: [u8; 23] = [
    36, 35, 38, 40, 39, 45, 41, 43, 47, 48, 50, 64, 63, 62, 42, 46, 49, 51, 70, 56, 76, 75, 77,
];
/// A [`Param::DecayDepth`] that leaves no sustain.
const FULL_DECAY: u16 = 256;

/// How MIDI plays the notes of one instrument.
#[derive(Clone, Copy)]
pub enum MidiSound {
    Program(u8),
    /// Each note's own key on the drum channel.
    Kit,
    /// This key on the drum channel, whatever the note.
    Drum(u8),
}

impl MidiSound {
    /// The sound of `note`. `source` is its instrument in the source map, if there is one.
    pub fn of(track: &MusicTrack, note: &Note, source: Option<&SoundMap>) -> Self {
        if track.record(note.instrument).first() == Some(&KIT) {
            return Self::Kit;
        }
        let names_program = source.is_some_and(|sound| {
            (sound.settings.iter()).any(|&(name, _)| name == Parameter::Program.spec().name)
        });
        let drum = (!names_program).then(|| nearest_drum(track, note, source));
        match drum.flatten() {
            Some(key) => Self::Drum(key),
            None => Self::Program(
                source
                    .and_then(|sound| sound.program)
                    .unwrap_or(DEFAULT_PROGRAM),
            ),
        }
    }
}

/// The key of the drum that is most like the instrument of `note`, or `None` if that is no drum.
///
/// A drum has the name of a drum preset, or else has a fixed pitch and dies away by itself. Without
/// the name, it is taken for the preset that it shares most parameters with. That finds an
/// instrument which is derived from a preset, and the presets in a bare blob.
fn nearest_drum(track: &MusicTrack, note: &Note, source: Option<&SoundMap>) -> Option<u8> {
    let value = |param| track.param(note, param);
    let named = PRESET_DRUMS
        .into_iter()
        .find(|&key| source.is_some_and(|sound| sound.name == preset_for_drum(key).name));
    let is_percussive = value(Param::FixedPitch) != 0
        && (value(Param::DecayDepth) == FULL_DECAY || value(Param::Length) != 0);
    if named.is_none() && !is_percussive {
        return None;
    }

    let presets = Bank::default().scope();
    let mut candidates = Vec::new();
    for key in PRESET_DRUMS {
        let drum = preset_for_drum(key);
        if named.is_some_and(|named| preset_for_drum(named).name != drum.name) {
            continue;
        }
        let preset = presets.find(drum.name, Span::default()).ok()?;
        for patch in [preset.patch(1.0), preset.core_fallback().patch(1.0)] {
            let differences = (Param::ALL.iter().zip(patch))
                .filter(|(param, _)| {
                    !matches!(param, Param::Attenuation | Param::Pan | Param::Transpose)
                })
                .filter(|&(&param, of_preset)| value(param) != of_preset)
                .count();
            // In 1/256 semitone.
            let tuning = i32::from(value(Param::Transpose) as i16)
                - i32::from(patch[Param::Transpose as usize] as i16);
            let mistuning = (tuning - 256 * i32::from(drum.semitones)).abs();
            candidates.push(((differences, mistuning), key));
        }
    }
    let (_, key) = candidates
        .into_iter()
        .min_by_key(|&(distance, _)| distance)?;
    Some(key)
}
