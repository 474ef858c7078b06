//! Describes a voice's note for the log of the `work` module. Rendering needs none of this.

use super::{NoteOn, Stage, Voice, peak_amplitude};
use crate::format::instrument::Param;
use crate::synth::rate::RateConstants;
use crate::work::NoteId;

impl Voice<'_> {
    /// The note that is playing. None in a build whose voices do not keep it.
    pub fn note_id(&self) -> Option<NoteId> {
        Some(self.modulation.get()?.note_id(self.stream))
    }

    /// Whether the instrument releases by itself, whatever the note's length.
    pub fn has_fixed_length(&self) -> bool {
        self.param(Param::Length) != 0
    }

    /// The amplitude now, or the peak if that is still to come.
    pub fn audible_amplitude(&self) -> u16 {
        match self.stage() {
            Stage::Off => 0,
            Stage::Triggered | Stage::Delay | Stage::Attack => self.peak,
            _ => self.amplitude,
        }
    }

    /// How long the voice would go on sounding if its note ended now.
    pub fn tail_millis(&self, rate: &RateConstants) -> u32 {
        let samples = self
            .modulation
            .get()
            .map_or(0, |modulation| modulation.samples);
        let until_release = if self.is_held() {
            u32::from(self.param(Param::Length)).saturating_sub(rate.age(samples).0 >> 8)
        } else {
            0
        };
        until_release + self.envelope.release_millis_left(rate)
    }
}

impl NoteOn<'_, '_> {
    /// The amplitude that the note will reach, in sample units.
    pub fn peak_amplitude(&self) -> u16 {
        peak_amplitude(self.patch, self.note.volume)
    }
}
