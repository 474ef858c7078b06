//! Makes a table sound from the measurements of a recorded note (`harmonics-from`).

use std::sync::Arc;

use super::model::Instrument;
use super::parameter::Parameter as P;
use super::sample::MeasuredNote;
use super::unit::hertz_to_pitch;
use super::wavetable::{Harmonics, Spectrum, Table};

/// Shorter times than these would click.
const MIN_ATTACK_SECONDS: f64 = 0.002;
const MIN_RELEASE_SECONDS: f64 = 0.03;
/// The release of a note whose recording shows none.
const DEFAULT_RELEASE_SECONDS: f64 = 0.2;
/// The `decay-tracking` of a note that dies away, as a string's or a bar's high notes do sooner.
const STRUCK_TRACKING: f64 = 0.5;
/// A harmonic further under a sine of the note's power is lost in the rounding to 8 bits.
const MIN_DECIBELS: f64 = -60.0;
/// The tone is steady if no harmonic changes by more than this, 20 dB under the note, and the
/// centroid by less than [`MIN_CENTROID_RATIO`].
const MIN_AMPLITUDE_CHANGE: f64 = 0.1;
const MIN_CENTROID_RATIO: f64 = 1.1;

impl Instrument {
    /// Takes the envelope and the harmonics of `note`.
    pub(super) fn imitate(&mut self, note: &MeasuredNote) {
        let (envelope, morph) = (&note.envelope, &note.morph);
        let key = hertz_to_pitch(note.hertz).round().clamp(0.0, 127.0);
        let is_struck = envelope.sustain == 0.0;
        let tracking = if is_struck { STRUCK_TRACKING } else { 0.0 };
        // Tracked times are given for middle C.
        let to_middle_c = libm::exp2(tracking * (key - 60.0) / 12.0);
        let release = envelope.release.unwrap_or(DEFAULT_RELEASE_SECONDS);

        let [early, late] = [morph.early, morph.late].map(Spectrum);
        let starts_brighter = early.centroid() >= late.centroid();
        let (bright, soft) = if starts_brighter {
            (early, late)
        } else {
            (late, early)
        };
        let is_steady = bright.centroid() < MIN_CENTROID_RATIO * soft.centroid()
            && (early.0.iter().zip(late.0))
                .all(|(from, to)| (from - to).abs() < MIN_AMPLITUDE_CHANGE);
        let mut harmonics = Harmonics::default();
        if is_steady {
            harmonics.insert(Table::Bright, key as u8, levels(&late));
        } else {
            harmonics.insert(Table::Bright, key as u8, levels(&bright));
            harmonics.insert(Table::Soft, key as u8, levels(&soft));
        }
        self.harmonics = Arc::new(harmonics);

        let moving = |value: f64| (!is_steady).then_some(value);
        let decaying = |value: f64| (envelope.decay != 0.0).then_some(value);
        for (parameter, value) in [
            (
                P::Attack,
                Some(milliseconds(envelope.attack.max(MIN_ATTACK_SECONDS))),
            ),
            (P::Hold, None),
            (
                P::Decay,
                decaying(milliseconds(envelope.decay * to_middle_c)),
            ),
            (P::Sustain, decaying(envelope.sustain)),
            (
                P::Release,
                Some(milliseconds(release.max(MIN_RELEASE_SECONDS))),
            ),
            (P::Curve, Some(1.0)),
            (P::DecayTracking, is_struck.then_some(tracking)),
            (
                P::Brightness,
                moving(if starts_brighter { 1.0 } else { 0.0 }),
            ),
            (
                P::EndBrightness,
                moving(if starts_brighter { 0.0 } else { 1.0 }),
            ),
            (
                P::BrightnessTime,
                moving(milliseconds(morph.seconds * to_middle_c)),
            ),
        ] {
            self.values.remove(&parameter);
            self.values.extend(value.map(|value| (parameter, value)));
        }
    }
}

/// A time in whole milliseconds, within the range of the parameters.
fn milliseconds(seconds: f64) -> f64 {
    (1_000.0 * seconds)
        .round()
        .min(*P::Decay.spec().range.end())
}

/// The level of each harmonic, to a tenth of a decibel.
fn levels(spectrum: &Spectrum) -> Vec<f64> {
    let level = |amplitude: f64| match (200.0 * libm::log10(amplitude)).round() / 10.0 {
        // Adding zero turns -0 into 0.
        level if level >= MIN_DECIBELS => level + 0.0,
        _ => f64::NEG_INFINITY,
    };
    spectrum.0.map(level).into()
}
