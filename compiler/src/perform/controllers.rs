//! A voice's MIDI controllers: volume, expression, pan, the pitch wheel and portamento.
//!
//! A controller changes at once, even during a note. Under `--plain` only the volume and the pan
//! apply, as they belong to the mix, and each note keeps the values that it starts with.

use std::cmp::Reverse;

use fife_abc::Diagnostic;

use super::curve::{Automation, Curve};
use super::limits::LimitCounter;
use super::performance::{Loudness, MAX_LEVEL, PlayedNote, Quarters};
use super::played_time::PlayedTime;
use super::settings::{Channel, Controllers, wheel_semitones};
use super::voice::{self, VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// The time of a portamento for each unit of `%%MIDI portamento`.
const PORTAMENTO_MS_PER_UNIT: f64 = 10.0;

/// The controllers of one channel in played time. A curve is empty if it never leaves its default.
pub struct ControllerCurves {
    volume: Curve,
    expression: Curve,
    pan: Curve,
    wheel: Curve,
    portamento_ms: Curve,
}

impl ControllerCurves {
    pub fn unroll(
        voice: &VoiceContext,
        channel: Channel,
        time: PlayedTime,
        points: &mut LimitCounter,
    ) -> Result<Self, Diagnostic> {
        let mut curve = |value_of: fn(Controllers) -> f64| {
            let changes = voice.settings.controller_changes(channel);
            let written = step_curve(changes.map(|(at, values)| (at, value_of(values))));
            if written.is_always(value_of(Controllers::default())) {
                return Ok(Curve::default());
            }
            time.order.unroll_curve(&written, points)
        };
        Ok(Self {
            volume: curve(|it| f64::from(it.volume) / f64::from(MAX_LEVEL))?,
            expression: curve(|it| f64::from(it.expression) / f64::from(MAX_LEVEL))?,
            pan: curve(|it| f64::from(it.pan.sixteenths()) / 16.0)?,
            wheel: curve(|it| wheel_semitones(it.wheel.into()))?,
            portamento_ms: curve(|it| f64::from(it.portamento) * PORTAMENTO_MS_PER_UNIT)?,
        })
    }

    /// Applies the controllers to the `notes` of a written voice, which are in played order. Returns
    /// the voice's automation.
    pub fn apply_to_written(
        mut self,
        voice: &VoiceContext,
        time: PlayedTime,
        notes: &mut [WorkingNote],
        points: &mut LimitCounter,
    ) -> Result<Automation, Diagnostic> {
        if self.volume.is_constant() {
            self.volume = Curve::default();
            apply_steady_volume(voice, notes);
        }
        if !self.portamento_ms.is_empty() {
            for layer in voice::layers(voice, notes) {
                let pitched = (layer.into_iter())
                    .filter(|note| !voice.settings.at_event(note.event).is_drums());
                self.glide(pitched.map(AsMut::as_mut).collect(), time);
            }
        }
        // Each note already has the pan that it is written under, which may differ between overlays.
        let pan = std::mem::take(&mut self.pan);
        if !pan.is_constant() {
            for note in notes.iter_mut().map(AsMut::as_mut) {
                let during = pan.window(note.start, note.length);
                if !during.is_constant() {
                    points.add(during.points().len())?;
                    note.automation.get_or_insert_default().pan = during;
                }
            }
        }
        Ok(self.into_automation())
    }

    /// Applies the controllers to generated `notes`, which are in played order. Returns their
    /// voice's automation.
    pub fn apply_to_generated(self, time: PlayedTime, notes: &mut [PlayedNote]) -> Automation {
        if !self.portamento_ms.is_empty() {
            self.glide(notes.iter_mut().collect(), time);
        }
        self.into_automation()
    }

    fn into_automation(self) -> Automation {
        Automation {
            level: (self.volume).combine(&self.expression, |one, other| one * other),
            pitch: self.wheel,
            pan: self.pan,
            ..Automation::default()
        }
    }

    /// Starts each of `notes` from the pitch before it, where portamento is on. The notes of two
    /// chords are paired from the top down.
    fn glide(&self, mut notes: Vec<&mut PlayedNote>, time: PlayedTime) {
        notes.compact_sort_by_key(|note| (note.start, Reverse(note.pitch)));
        let mut previous = Vec::new();
        for chord in notes.chunk_by_mut(|note, next| note.start == next.start) {
            let start = chord[0].start;
            let millis = self.portamento_ms.value_at(start).unwrap_or(0.0) as i64;
            let sources = previous.iter().chain(previous.last().into_iter().cycle());
            for (note, &from) in chord.iter_mut().zip(sources) {
                let semitones = (f64::from(from) - f64::from(note.pitch.fine())) / 256.0;
                if millis > 0 && semitones != 0.0 {
                    let end = time.quarters_in(millis, start).min(note.length);
                    let glide = Curve::from_iter([(Quarters::ZERO, semitones), (end, 0.0)]);
                    let pitch = &mut note.automation.get_or_insert_default().pitch;
                    *pitch = pitch.combine(&glide, |one, other| one + other);
                }
            }
            // A glissando has already made the move to the next pitch.
            let last_pitch = |note: &&mut PlayedNote| {
                let glissando = note.automation.as_ref().and_then(|it| it.glissando);
                glissando.map_or(note.pitch, |it| it.target).fine()
            };
            previous = chord.iter().map(last_pitch).collect();
        }
    }
}

/// The curve that steps to each value at its time. `changes` are in source order, in which an
/// overlay goes back in time.
fn step_curve(changes: impl Iterator<Item = (Quarters, f64)>) -> Curve {
    let mut changes: Vec<_> = changes.collect();
    changes.dedup_by_key(|&mut (_, value)| value);
    changes.compact_sort_by_key(|&(at, _)| at);
    let mut curve = Curve::default();
    for (at, value) in changes {
        curve.step_to(at, value);
    }
    curve
}

/// Scales each note by the volume in force where it is written.
pub fn apply_steady_volume(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    for note in notes {
        let volume = voice.settings.at_event(note.event).controllers.volume;
        let scale = |level: i16| level * i16::from(volume) / i16::from(MAX_LEVEL);
        let Loudness { dynamic, accent } = note.played.loudness;
        note.played.loudness = Loudness {
            dynamic: scale(dynamic.into()) as u8,
            accent: scale(accent.into()) as i8,
        };
    }
}
