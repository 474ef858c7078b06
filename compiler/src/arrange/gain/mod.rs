//! Chooses a track's gain, so that tunes are about equally loud and none clips.
//!
//! The input is an arrangement whose wavetables are built, and the output is one factor for all its
//! instruments. Nothing is rendered. `sound` and `envelope` model an instrument, `note` gives one
//! note's level over time, `survey` collects the notes, and `mix` estimates what they add up to.
//!
//! The gain makes up for texture: how many notes sound together, and how soon they die. It does not
//! undo what the tune asks for. Dynamics and an instrument's `level` still make a whole tune quieter,
//! or louder as far as its peaks allow.
//!
//! Read [`track_gain`] first.

mod envelope;
mod mix;
mod note;
mod sound;
mod survey;

use std::ops::Range;

use fife_player::format::wavetable::NEUTRAL_LEVEL;

use super::arrangement::Arrangement;
use crate::perform::Timing;
use sound::power_of_level;
use survey::Survey;

/// The highest gain: the amplitude of one note at full volume, as a fraction of full scale.
const MAX_GAIN: f64 = 0.6;
/// The estimated K-weighted power of a tune at mezzo-forte. A meter reads it as -19 to -20 LUFS.
const TARGET_POWER: f64 = 0.0148;
/// The highest estimated peak, as a fraction of full scale. The estimate is good to about 3 dB, and
/// the player's soft clipper rounds off everything from 0.75 to 1.25.
const MAX_PEAK: f64 = 0.92;
/// The level of a MIDI file that asks for nothing special: a velocity of 100, at a volume of 100.
const USUAL_MIDI_LEVEL: f64 = 100.0 * 100.0 / 127.0;
/// A track that sounds for less than this is an effect, and for more is music. Between, the gain
/// moves from one rule to the other.
const EFFECT_SECONDS: Range<f64> = 2.5..4.5;

/// The value for [`Arrangement::track_gain`].
pub(super) fn track_gain(arrangement: &Arrangement) -> f64 {
    let sounds = sound::sounds(arrangement);
    let survey = Survey::of(arrangement, &sounds);
    if survey.energy <= 0.0 {
        return MAX_GAIN;
    }
    let instruments = || sounds.iter().flatten().map(|sound| sound.instrument);
    let seconds = mix::sounding_seconds(&survey);
    let wanted_power = TARGET_POWER * marked_ratio(&survey, arrangement.performance.timing);
    let music_gain = (wanted_power * seconds / survey.energy)
        .sqrt()
        .min(MAX_GAIN);

    let Range { start, end } = EFFECT_SECONDS;
    let (gain, peaks) = if seconds >= end {
        // Only a peak that would lower the gain matters.
        (music_gain, mix::peaks(&survey, MAX_PEAK / music_gain))
    } else {
        let peaks = mix::peaks(&survey, 0.0);
        if peaks.rms <= 0.0 {
            return MAX_GAIN;
        }
        // An effect has no texture to speak of, and a short or dull one is meant to be quiet. So its
        // densest moment is as strong as its strongest note, on an instrument of at most 0 dB.
        let boost = instruments().map(|it| it.amplitude()).fold(1.0, f64::max);
        let effect_gain = MAX_GAIN * peaks.note_rms / peaks.rms / boost;
        let music_share = ((seconds - start) / (end - start)).max(0.0);
        (
            effect_gain + (music_gain - effect_gain) * music_share,
            peaks,
        )
    };

    let limits = instruments().map(|it| it.max_gain());
    limits.fold(gain.min(MAX_PEAK / peaks.amplitude), f64::min)
}

/// The power that the tune asks for, over that of mezzo-forte on a built-in instrument.
///
/// It is below 1 only if even the loudest note is marked softer, and above 1 only if the notes are
/// marked louder on average. So a soft accompaniment or a loud climax does not move the whole tune.
fn marked_ratio(survey: &Survey, timing: Timing) -> f64 {
    let mezzo_forte = f64::from(NEUTRAL_LEVEL);
    let least_usual_level = match timing {
        Timing::Written => mezzo_forte,
        Timing::Recorded => USUAL_MIDI_LEVEL,
    };
    let over = |power: f64, level| power / power_of_level(level);
    let softer = over(survey.max_marked_power, least_usual_level).min(1.0);
    let louder = over(survey.marked_energy / survey.energy, mezzo_forte).max(1.0);
    softer * louder
}
