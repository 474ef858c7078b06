//! Weighs the player's counts in cycles, and adds them up by note.

use fife_player::work::{Detail, Entry, Log, NoteId, Record, Recorder};

use super::weights::weight;
use crate::export::Channels;

/// Weights and sums are integers in this fraction of a cycle, so that they are exact on every host.
pub(super) const UNITS_PER_CYCLE: f64 = 16.0;

/// A recorder with the weights for one build of the firmware.
pub(super) fn recorder(channels: Channels, detail: Detail) -> Recorder {
    let column = match channels {
        Channels::Mono => 0,
        Channels::Stereo => 1,
    };
    Recorder::new(|work| weight(work)[column], detail)
}

/// A part of a log, which neither starts nor ends among the counts of a note.
#[derive(Clone, Copy)]
pub(super) struct Part<'l> {
    /// Its work, in [`UNITS_PER_CYCLE`].
    pub total: u64,
    entries: &'l [Entry],
}

impl<'l> Part<'l> {
    /// The work before the first frame is written, and the rest.
    pub fn split_at_output(log: &'l Log) -> [Self; 2] {
        let is_output = |entry: &Entry| entry.record == Record::FirstOutput;
        let at = log.entries.iter().position(is_output).unwrap_or(0);
        let (before, after) = log.entries.split_at(at);
        let total = after.first().map_or(0, |output| output.total);
        [(total, before), (log.total - total, after)]
            .map(|(total, entries)| Self { total, entries })
    }
}

/// The work that each note caused in `parts`, in order of first appearance.
pub(super) fn by_note(parts: &[Part]) -> Vec<(NoteId, u64)> {
    let mut notes: Vec<(NoteId, u64)> = Vec::new();
    let mut subject = None;
    for entry in parts.iter().flat_map(|part| part.entries) {
        let Record::Subject(next) = entry.record else {
            continue;
        };
        if let Some((note, since)) = subject {
            let units = entry.total - since;
            match notes.iter_mut().find(|(known, _)| *known == note) {
                Some((_, sum)) => *sum += units,
                None => notes.push((note, units)),
            }
        }
        subject = next.map(|note| (note, entry.total));
    }
    notes
}
