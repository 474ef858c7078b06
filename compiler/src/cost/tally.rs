//! Weighs the player's counts in cycles, and adds them up by note.

use fife_player::work::{NoteId, Record, Work};

use super::weights::weight;
use crate::export::Channels;

/// Weights and sums are integers in this fraction of a cycle, so that they are exact on every host.
pub(super) const UNITS_PER_CYCLE: f64 = 16.0;

/// The weights for one build of the firmware, indexed by the kind of work.
pub(super) struct Weights(Vec<u64>);

impl Weights {
    pub fn new(channels: Channels) -> Self {
        let of = |&work: &Work| {
            let [mono, stereo] = weight(work);
            u64::from(match channels {
                Channels::Mono => mono,
                Channels::Stereo => stereo,
            })
        };
        Self(Work::ALL.iter().map(of).collect())
    }
}

/// The work in a part of a log, in [`UNITS_PER_CYCLE`].
#[derive(Default)]
pub(super) struct Tally {
    pub total: u64,
    /// The part of the total that each note caused.
    pub notes: Vec<(NoteId, u64)>,
}

impl Tally {
    /// `log` must not start among the counts of a note.
    pub fn new(log: &[Record], weights: &Weights) -> Self {
        let mut tally = Self::default();
        let mut subject: Option<usize> = None;
        for record in log {
            match *record {
                Record::Count(work, count) => {
                    let units = weights.0[work as usize] * u64::from(count);
                    tally.total += units;
                    if let Some(index) = subject {
                        tally.notes[index].1 += units;
                    }
                }
                Record::Subject(note) => subject = note.map(|note| tally.index_of(note)),
                Record::Cut(_) => {}
            }
        }
        tally
    }

    pub fn add(&mut self, other: &Self) {
        self.total += other.total;
        for &(note, units) in &other.notes {
            let index = self.index_of(note);
            self.notes[index].1 += units;
        }
    }

    /// The place of `note` in `notes`, where it is added if it is new.
    fn index_of(&mut self, note: NoteId) -> usize {
        let known = self.notes.iter().position(|&(other, _)| other == note);
        known.unwrap_or_else(|| {
            self.notes.push((note, 0));
            self.notes.len() - 1
        })
    }
}
