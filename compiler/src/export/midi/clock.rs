//! Chooses the file's ticks, and converts the track's times to them.

use fife_player::{Entry, MusicTrack};

use crate::export::ListedNote;
use crate::tempo_curve::TempoCurve;

/// The header's field for the ticks in a quarter note has 15 bits.
const MAX_DIVISION: u64 = (1 << 15) - 1;
/// The most that a bend should move in one tick. Rounding its time then costs two cents.
const MAX_SEMITONES_PER_TICK: f64 = 0.04;
/// The most that a volume should move in one tick, as a fraction of its note's peak.
const MAX_SWELL_PER_TICK: f64 = 0.01;
/// A shorter segment of a ramp is a sudden change, which the encoder has spread over 6 ms.
const MIN_SLOPE_SECONDS: f64 = 0.007;

pub struct Clock {
    /// The track's ticks in a quarter note.
    ticks_per_quarter: u64,
    /// The file's ticks in a quarter note.
    division: u64,
    /// Has positions in quarter notes.
    tempos: TempoCurve,
}

impl Clock {
    pub fn new(track: &MusicTrack, notes: &[ListedNote]) -> Self {
        let ticks_per_quarter = u64::from(track.ticks_per_quarter());
        // The file's ticks per quarter should be a multiple of the track's, so that times stay exact.
        // Prefer a customary value, and then the first multiple from 480 up. The last resort is
        // half of the encoder's finest resolution.
        let customary = [480, 960, 1_920, 3_360]
            .into_iter()
            .find(|division| division % ticks_per_quarter == 0);
        let mut division = customary
            .or(Some(ticks_per_quarter * 480u64.div_ceil(ticks_per_quarter))
                .filter(|&division| division <= MAX_DIVISION))
            .unwrap_or(30_240);
        let needed = notes.iter().map(division_for_ramps).fold(0.0, f64::max);
        while (division as f64) < needed && 2 * division <= MAX_DIVISION {
            division *= 2;
        }

        let mut tempos = TempoCurve::default();
        for (at, entry) in track.score() {
            if let Entry::Tempo(tempo) = entry {
                tempos.set_tempo(
                    f64::from(at.0) / ticks_per_quarter as f64,
                    f64::from(tempo.numerator()) / f64::from(tempo.denominator()),
                );
            }
        }
        Self {
            ticks_per_quarter,
            division,
            tempos,
        }
    }

    /// The file's ticks in a quarter note.
    pub fn division(&self) -> u16 {
        self.division as u16
    }

    /// The nearest of the file's ticks to one of the track's.
    pub fn file_ticks(&self, ticks: u64) -> u64 {
        (ticks * self.division + self.ticks_per_quarter / 2) / self.ticks_per_quarter
    }

    /// The nearest of the file's ticks to a time in seconds.
    pub fn file_ticks_at(&self, seconds: f64) -> u64 {
        (self.tempos.position(seconds) * self.division as f64).round() as u64
    }
}

/// The ticks in a quarter note that the steepest of a note's ramps needs.
fn division_for_ramps(note: &ListedNote) -> f64 {
    let peak = note.peak_volume().max(f64::EPSILON);
    let ticks_per_second = note.ramps.windows(2).filter_map(|pair| {
        let seconds = pair[1].after - pair[0].after;
        let for_bend = (pair[1].pitch - pair[0].pitch).abs() / MAX_SEMITONES_PER_TICK;
        let for_swell = (pair[1].volume - pair[0].volume).abs() / peak / MAX_SWELL_PER_TICK;
        (seconds >= MIN_SLOPE_SECONDS).then(|| for_bend.max(for_swell) / seconds)
    });
    ticks_per_second.fold(0.0, f64::max) * note.seconds / note.beats.max(f64::EPSILON)
}
