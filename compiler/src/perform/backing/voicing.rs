//! Chooses the octave of each note of a chord.

use std::rc::Rc;

use foldhash::HashMap;

use super::symbol::Harmony;

/// A chord's lowest note lies in the octave from here, just under most tunes.
const CHORD_FLOOR: u8 = 52;
/// The bass lies in the octave from here, high enough for a small speaker.
const BASS_FLOOR: u8 = 40;
const ARPEGGIO_FLOOR: u8 = 48;
const MOST_NOTES: usize = 4;

/// The lowest key of this pitch class that is not below `floor`.
fn above(floor: u8, class: u8) -> u8 {
    floor + (class + 12 - floor % 12) % 12
}

pub fn bass(harmony: &Harmony) -> u8 {
    above(BASS_FLOOR, harmony.bass)
}

/// The chord's note at `place`, counting up from the root and on into the next octave.
pub fn arpeggio(harmony: &Harmony, place: usize) -> Option<u8> {
    let interval = harmony.intervals[place.checked_rem(harmony.intervals.len())?];
    Some(
        above(ARPEGGIO_FLOOR, harmony.root)
            + interval % 24
            + 12 * (place / harmony.intervals.len()) as u8,
    )
}

/// The keys of each chord in turn, and none for a gap.
pub fn lead<'a>(harmonies: impl Iterator<Item = Option<&'a Harmony>>) -> Vec<Rc<[u8]>> {
    // A tune makes the same few moves again and again.
    let (mut known, mut before) = (HashMap::default(), Rc::<[u8]>::default());
    let keys = harmonies.map(|harmony| {
        let Some(harmony) = harmony else {
            return Rc::default();
        };
        let found = known.entry((harmony.root, &harmony.intervals, before.clone()));
        let keys: &Rc<[u8]> = found.or_insert_with(|| nearest(harmony, &before).into());
        if !keys.is_empty() {
            before = keys.clone();
        }
        keys.clone()
    });
    keys.collect()
}

/// The close position that moves least from `before`.
fn nearest(harmony: &Harmony, before: &[u8]) -> Vec<u8> {
    let mut intervals = harmony.intervals.clone();
    // The bass has the root, and a plain fifth adds least.
    for spare in [7, 0, 14] {
        if intervals.len() > MOST_NOTES {
            intervals.retain(|&interval| interval != spare);
        }
    }
    let classes: Vec<_> = intervals
        .iter()
        .map(|interval| (harmony.root + interval % 12) % 12)
        .collect();
    let inversions = classes.iter().map(|&lowest| {
        let floor = above(CHORD_FLOOR, lowest);
        let mut keys: Vec<_> = classes.iter().map(|&class| above(floor, class)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    });
    let before = if before.is_empty() {
        &[55, 60, 64]
    } else {
        before
    };
    let distance = |from: &[u8], to: &[u8]| -> u32 {
        from.iter()
            .filter_map(|key| to.iter().map(|other| u32::from(key.abs_diff(*other))).min())
            .sum()
    };
    inversions
        .min_by_key(|keys| (distance(keys, before) + distance(before, keys), keys[0]))
        .unwrap_or_default()
}
