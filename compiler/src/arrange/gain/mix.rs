//! Estimates of what notes add up to: the highest peak, and the time for which they sound.

use super::survey::{SoundingNote, Survey};
use crate::sort::CompactSort;
use fife_player::MAX_VOICES;

/// A loudness meter averages over this many seconds, so a shorter gap is not heard as silence.
const METER_SECONDS: f64 = 0.4;
/// A release is taken to be this much further on than it is. Two waves seldom peak together in the
/// few cycles for which one note gives way to the next.
const RELEASE_LEAD_SECONDS: f64 = 0.01;

/// The highest values that the mix reaches, at a gain of 1.
#[derive(Default)]
pub(super) struct Peaks {
    pub amplitude: f64,
    pub rms: f64,
    /// The RMS of any one note.
    pub note_rms: f64,
}

/// Sums over the notes that sound at one moment.
#[derive(Default)]
struct Moment {
    peak_sum: f64,
    peak_squares: f64,
    highest_peak: f64,
    power: f64,
}

impl Moment {
    /// The peak to expect.
    ///
    /// A few waves soon peak together, so their peaks add. Many seldom do, and the peak of their sum
    /// grows more as its RMS does. The weights are a fit to renderings of some fifty scores and MIDI
    /// files, from which they deviate by about 1 dB.
    fn amplitude(&self) -> f64 {
        let of_many = 0.9 * (self.power.sqrt() + self.peak_squares.sqrt()) + 0.18 * self.peak_sum
            - 0.45 * self.highest_peak;
        self.peak_sum.min(of_many.max(self.highest_peak))
    }
}

/// The mix is looked at where each attack ends, since every other part of an envelope falls.
///
/// A moment whose amplitude is certain to be below `min_amplitude` is skipped, and adds to no result.
pub(super) fn peaks(survey: &Survey, min_amplitude: f64) -> Peaks {
    if max_overlap(survey) < min_amplitude {
        return Peaks::default();
    }
    let attack_end = |note: &SoundingNote| note.start + survey.model(note).attack_end();
    let mut times: Vec<_> = survey.notes.iter().map(attack_end).collect();
    // The first pass merges the notes of a chord, which leaves less to sort.
    times.dedup();
    times.compact_sort_by(f64::total_cmp);
    times.dedup();
    let mut coming = survey.notes.iter().peekable();
    let mut sounding = Vec::new();
    let mut peaks = Peaks::default();
    for time in times {
        while let Some(note) = coming.next_if(|note| note.start <= time) {
            sounding.push((note, survey.model(note)));
        }
        sounding.retain(|(note, model)| note.start + model.end >= time);
        // No player holds more notes, and the limit bounds the work.
        if sounding.len() > MAX_VOICES {
            sounding.drain(..sounding.len() - MAX_VOICES);
        }
        let max_amplitude: f64 = sounding.iter().map(|(_, model)| model.max_peak).sum();
        if max_amplitude < min_amplitude {
            continue;
        }
        let mut moment = Moment::default();
        for &(note, model) in &sounding {
            let is_released = note.start + model.held <= time && attack_end(note) < time;
            let lead = if is_released {
                RELEASE_LEAD_SECONDS
            } else {
                0.0
            };
            let level = model.level_at(time + lead - note.start);
            moment.peak_sum += level.peak;
            moment.peak_squares += note.coherence * level.peak * level.peak;
            moment.highest_peak = moment.highest_peak.max(level.peak);
            moment.power += note.coherence * level.rms * level.rms;
            peaks.note_rms = peaks.note_rms.max(level.rms);
        }
        peaks.amplitude = peaks.amplitude.max(moment.amplitude());
        peaks.rms = peaks.rms.max(moment.power.sqrt());
    }
    peaks
}

/// An upper bound on the amplitude of the mix, in one pass. Each note adds its highest peak to every
/// cell of a time grid that it touches, by way of a difference array.
fn max_overlap(survey: &Survey) -> f64 {
    const CELLS_PER_SECOND: f64 = 16.0;
    let cell = |time: f64| (time * CELLS_PER_SECOND) as u32 as usize;
    // The last cell stands for all later time, in which no note starts.
    let last = survey.notes.last().map_or(0, |note| cell(note.start)) + 1;
    let mut changes = vec![0.0; last + 1];
    for note in &survey.notes {
        let model = survey.model(note);
        changes[cell(note.start)] += model.max_peak;
        changes[last.min(cell(note.start + model.end) + 1)] -= model.max_peak;
    }
    let (mut sum, mut max) = (0.0, 0.0);
    for change in changes {
        sum += change;
        if sum > max {
            max = sum;
        }
    }
    max
}

/// The time in which a loudness meter hears the notes.
pub(super) fn sounding_seconds(survey: &Survey) -> f64 {
    let mut seconds = 0.0;
    let mut heard_until = f64::NEG_INFINITY;
    for note in &survey.notes {
        let end = note.start + survey.model(note).held + METER_SECONDS;
        if end > heard_until {
            seconds += end - note.start.max(heard_until);
            heard_until = end;
        }
    }
    seconds
}
