//! Finds the General MIDI program or drum that stands for a note's instrument.

use fife_abc::Span;
use fife_player::format::instrument::{KIT, PARAMS, Param, PcmWave};
use fife_player::{MusicTrack, Note};

use crate::blob::SoundMap;
use crate::general_midi::preset_for_drum;
use crate::instrument::{Bank, GeneralMidiSound, Instrument, Parameter};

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
    Program(u8, Tuning),
    /// Each note's own key on the drum channel.
    Kit,
    /// This key on the drum channel, whatever the note.
    Drum(u8),
}

/// The part of an instrument's fixed pitch and transposition that its General MIDI program lacks.
/// Both are in semitones.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub fixed_pitch: Option<f64>,
    pub transposition: f64,
}

impl Tuning {
    /// A built-in program may be tuned only to get its partials. Another synth has its own for that.
    fn of(track: &MusicTrack, note: &Note, program: u8, source: Option<&SoundMap>) -> Self {
        let built_in = is_wavetable(track, note)
            .then(|| GeneralMidiSound::of_program(program).instrument())
            .filter(|it| source.is_none_or(|sound| it.has_harmonics_of(&sound.settings)))
            .map_or([0; PARAMS], |it| it.patch(1.0));
        let [fixed, transposed] = [Param::FixedPitch, Param::Transpose]
            .map(|param| (track.param(note, param), built_in[param as usize]));
        Self {
            fixed_pitch: (fixed.0 != 0 && fixed.0 != fixed.1).then(|| f64::from(fixed.0) / 256.0),
            transposition: (f64::from(transposed.0 as i16) - f64::from(transposed.1 as i16))
                / 256.0,
        }
    }
}

impl MidiSound {
    /// The sound of `note`. `source` is its instrument in the source map, if there is one.
    pub fn of(track: &MusicTrack, note: &Note, source: Option<&SoundMap>) -> Self {
        if track.record(note.instrument).first() == Some(&KIT) {
            return Self::Kit;
        }
        let stated = |parameter: Parameter| {
            let mut settings = source?.settings.iter();
            let (_, value) = settings.find(|&&(name, _)| name == parameter.spec().name)?;
            value.parse::<f64>().ok().map(|number| number as u8)
        };
        let program = |number| Self::Program(number, Tuning::of(track, note, number, source));
        if let Some(key) = stated(Parameter::Drum) {
            return Self::Drum(key);
        }
        if source.is_none()
            && let Some(built_in) = built_in_sound(track, note)
        {
            return match built_in.get(Parameter::Drum) as u8 {
                0 => program(built_in.get(Parameter::Program) as u8),
                key => Self::Drum(key),
            };
        }
        if stated(Parameter::Program).is_none()
            && let Some(key) = nearest_drum(track, note, source)
        {
            return Self::Drum(key);
        }
        program(
            source
                .and_then(|sound| sound.program)
                .unwrap_or(DEFAULT_PROGRAM),
        )
    }
}

fn is_wavetable(track: &MusicTrack, note: &Note) -> bool {
    track.param(note, Param::Wave) == PcmWave::Wavetable as u16
}

/// How many parameters of the instrument of `note` differ from `patch`, apart from its level, pan and
/// transposition.
fn differences(track: &MusicTrack, note: &Note, patch: &[u16; PARAMS]) -> usize {
    (Param::ALL.iter().zip(patch))
        .filter(|(param, _)| !matches!(param, Param::Attenuation | Param::Pan | Param::Transpose))
        .filter(|&(&param, &value)| track.param(note, param) != value)
        .count()
}

/// The General MIDI sound that has the parameters of the instrument of `note`.
fn built_in_sound(track: &MusicTrack, note: &Note) -> Option<&'static Instrument> {
    if !is_wavetable(track, note) {
        return None;
    }
    let mut sounds = GeneralMidiSound::all()
        .iter()
        .map(GeneralMidiSound::instrument);
    sounds.find(|sound| differences(track, note, &sound.patch(1.0)) == 0)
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
            let differences = differences(track, note, &patch);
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
