//! The budget of bytes.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::Diagnostic;
use fife_player::MusicTrack;
use fife_player::format::instrument::Param;

use super::names;
use crate::codes;
use crate::compile::Tune;
use crate::export::{self, ListedBar, ListedNote};
use crate::text::pluralize;

/// A point of a ramp takes about as many bytes as this many notes.
const NOTES_PER_RAMP_POINT: usize = 2;
/// The same for a call, which plays a bar that the stream has stored already.
const NOTES_PER_CALL: usize = 1;

/// An error if the blob of `tune` has more than `max` bytes.
pub fn check_bytes(tune: &Tune, max: usize) -> Option<Diagnostic> {
    let (blob, map) = (tune.blob()?, tune.source_map());
    let size = blob.as_bytes().len();
    if size <= max {
        return None;
    }
    let (track, notes) = (blob.track(), export::notes(blob, map));
    let bytes_of = |record: u8| track.record(record).len();
    let instrument_bytes: usize = (0..=u8::MAX).map(bytes_of).sum();
    let note_bytes = size.saturating_sub(instrument_bytes + track.title().len());

    let mut message = format!(
        "{} needs {}, and the budget is {max}",
        names::title(tune),
        pluralize(size, "byte")
    );
    if !notes.is_empty() {
        let by_instrument =
            (records_by_instrument(tune, &track, &notes).into_iter()).map(|(name, records)| {
                (
                    name,
                    records.into_iter().map(bytes_of).sum::<usize>() as f64,
                )
            });
        let by_bar = bytes_by_bar(&notes, &export::bars(blob, map), note_bytes);
        message += &format!(
            "; instruments take {instrument_bytes}, most for {}; notes take about {note_bytes}, most in {}",
            names::list("", &names::dearest(by_instrument.collect())),
            names::list("bar ", &names::dearest(by_bar)),
        );
    }
    let hint = if instrument_bytes > note_bytes {
        "use fewer instruments or shorter samples, or try --core"
    } else {
        "shorten it, or try --no-chords, --plain or fewer --voices"
    };
    Some(Diagnostic::error(codes::MAX_BYTES, message, tune.heading().span).with_hint(hint))
}

/// The records of the instrument table that each instrument needs: its own, its drums' and its samples'.
fn records_by_instrument(
    tune: &Tune,
    track: &MusicTrack,
    notes: &[ListedNote],
) -> BTreeMap<String, BTreeSet<u8>> {
    let mut records: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    let mut seen = BTreeSet::new();
    for note in notes {
        let (id, key) = (note.stored.instrument, note.stored.pitch.midi());
        if !seen.insert((id, note.is_drum.then_some(key))) {
            continue;
        }
        let own = records.entry(names::instrument(tune, note)).or_default();
        own.insert(id);
        if note.is_drum {
            // After its mark, a kit has a key and a record for each drum.
            let mut drums = track.record(id)[1..].chunks_exact(2);
            own.extend(drums.find(|drum| drum[0] == key).map(|drum| drum[1]));
        }
        let sample = u8::try_from(track.param(&note.stored, Param::Sample));
        own.extend(sample.ok().filter(|&record| record != 0));
    }
    records
}

/// Shares `total` bytes among the bars. It is an estimate, by the notes and ramps that each bar adds
/// to what its streams have played before.
fn bytes_by_bar(notes: &[ListedNote], bars: &[ListedBar], total: usize) -> BTreeMap<u32, f64> {
    let mut contents: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for note in notes {
        let index = bars.partition_point(|bar| bar.beat <= note.beat).max(1) - 1;
        let stored = &note.stored;
        let offset = ((note.beat - bars[index].beat) * 1e4).round() as i64;
        let shape = (offset, stored.pitch, stored.length.0, stored.volume);
        let content = contents.entry((index, stored.stream)).or_default();
        content.push((shape, note.ramps.len()));
    }
    let mut played = BTreeSet::new();
    let mut weights = BTreeMap::new();
    for ((index, stream), content) in contents {
        let ramp_points: usize = content.iter().map(|&(_, points)| points).sum();
        let weight = content.len() + NOTES_PER_RAMP_POINT * ramp_points;
        let is_new = played.insert((stream, content));
        *weights.entry(bars[index].bar).or_insert(0) +=
            if is_new { weight } else { NOTES_PER_CALL };
    }
    let bytes_per_note = total as f64 / weights.values().sum::<usize>() as f64;
    (weights.into_iter())
        .map(|(bar, weight)| (bar, weight as f64 * bytes_per_note))
        .collect()
}
