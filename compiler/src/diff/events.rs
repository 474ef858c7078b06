//! Decides whether two blobs play exactly alike, by comparing all that the player reads from them.
//!
//! The other files explain a difference in a musician's terms, and may overlook a small one. This
//! one overlooks none, so a comparison is empty only if the samples and the events are the same.

use fife_player::{Entry, Meter, MusicTrack, Ticks};

use super::change::ChangeKind;
use super::input::DiffInput;

/// `None` if the versions play alike. Otherwise, the name to give their difference if the
/// comparison of voices and bars finds none.
pub fn first_difference(old: &DiffInput, new: &DiffInput) -> Option<ChangeKind> {
    let (old_ticks, new_ticks) = (old.track.ticks_per_quarter(), new.track.ticks_per_quarter());
    if old_ticks != new_ticks {
        return Some(ChangeKind::TicksPerQuarter {
            old: old_ticks,
            new: new_ticks,
        });
    }
    let extent = |track: &MusicTrack| (track.length(), track.loop_end(), track.streams());
    let is_meter = |(_, entry): &(Ticks, Entry)| matches!(entry, Entry::Meter(_));
    let is_ramps = |(_, entry): &(Ticks, Entry)| matches!(entry, Entry::Ramps(_));
    let [before, after] = [old, new].map(|tune| entries(&tune.track));
    let differ_in = |wanted: &dyn Fn(&(Ticks, Entry)) -> bool| {
        (before.iter().filter(|entry| wanted(entry))).ne(after.iter().filter(|entry| wanted(entry)))
    };
    let without_instrument = |&(at, mut entry)| {
        if let Entry::Note(note) = &mut entry {
            note.instrument = 0;
        }
        (at, entry)
    };

    if extent(&old.track) != extent(&new.track) || differ_in(&is_meter) {
        Some(ChangeKind::BarLines)
    } else if differ_in(&is_ramps) {
        Some(ChangeKind::RampDetail)
    } else if (before.iter().map(without_instrument)).ne(after.iter().map(without_instrument)) {
        Some(ChangeKind::Order)
    } else if old.patches != new.patches {
        Some(ChangeKind::OtherInstruments)
    } else {
        (before != after).then_some(ChangeKind::InstrumentNumbers)
    }
}

/// The entries of `track`, without any tempo or meter that only restates the one in force.
fn entries<'a>(track: &MusicTrack<'a>) -> Vec<(Ticks, Entry<'a>)> {
    let mut tempo = None;
    let mut meter = None;
    let has_effect = |&(at, entry): &(Ticks, Entry)| match entry {
        Entry::Tempo(next) => tempo.replace(next) != Some(next),
        Entry::Meter(next) => meter
            .replace((at, next))
            .is_none_or(|(since, last)| !continues(last, at.0 - since.0, next)),
        _ => true,
    };
    track.score().filter(has_effect).collect()
}

/// Whether `next`, which comes `ticks` after `last`, counts the same beats and bars.
fn continues(last: Meter, ticks: u32, next: Meter) -> bool {
    let bar = u64::from(last.beats) * u64::from(last.beat.0);
    let elapsed = (u64::from(last.elapsed.0) + u64::from(ticks)).checked_rem(bar);
    (last.beats, last.beat) == (next.beats, next.beat) && elapsed == Some(next.elapsed.0.into())
}
