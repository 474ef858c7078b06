//! Voicing: chooses the octave of each note of a chord. All keys here are MIDI note numbers.

use std::rc::Rc;

use foldhash::HashMap;

use super::harmony::{FIFTH, Harmony, NINTH, ROOT};

/// E3. A chord's lowest note lies in the octave from here up, just under most melodies.
const MIN_CHORD_KEY: u8 = 52;
/// E2. The bass lies in the octave from here up, which is high enough for a small speaker.
const MIN_BASS_KEY: u8 = 40;
/// C3. An arpeggio's root lies in the octave from here up.
const MIN_ARPEGGIO_KEY: u8 = 48;
/// A chord with more notes than this drops those in [`OPTIONAL_INTERVALS`].
const MAX_CHORD_NOTES: usize = 4;
/// The notes that a large chord drops, in order. A perfect fifth adds the least colour, and the
/// bass already plays the root.
const OPTIONAL_INTERVALS: [u8; 3] = [FIFTH, ROOT, NINTH];
/// G3, C4 and E4. The first chord of a tune is voiced as if it followed these keys.
const INITIAL_VOICING: [u8; 3] = [55, 60, 64];

/// The lowest key of pitch class `class` that is not below `min_key`.
fn lowest_key_from(min_key: u8, class: u8) -> u8 {
    min_key + (class + 12 - min_key % 12) % 12
}

pub fn bass_key(harmony: &Harmony) -> u8 {
    lowest_key_from(MIN_BASS_KEY, harmony.bass)
}

/// The chord's note at `position`, counting up from the root at 0 and on into the next octave.
/// `None` for a bass note alone.
pub fn arpeggio_key(harmony: &Harmony, position: usize) -> Option<u8> {
    let note_count = harmony.intervals.len();
    let interval = harmony.intervals[position.checked_rem(note_count)?];
    let octaves = (position / note_count) as u8;
    Some(lowest_key_from(MIN_ARPEGGIO_KEY, harmony.root) + interval % 24 + 12 * octaves)
}

/// The keys of each chord, by greedy voice leading: each takes the inversion that is nearest to
/// the last chord that sounded. "N.C." and a bass note alone get no keys.
pub fn voice_chords<'a>(harmonies: impl Iterator<Item = Option<&'a Harmony>>) -> Vec<Rc<[u8]>> {
    // A tune repeats the same few chord changes, so each is worked out only once.
    let mut cache = HashMap::with_capacity_and_hasher(28, Default::default());
    let mut previous = Rc::<[u8]>::default();
    let voicings = harmonies.map(|harmony| {
        let Some(harmony) = harmony else {
            return Rc::default();
        };
        let entry = cache.entry((harmony.root, &harmony.intervals, previous.clone()));
        let keys: &Rc<[u8]> = entry.or_insert_with(|| nearest_inversion(harmony, &previous));
        if !keys.is_empty() {
            previous = keys.clone();
        }
        keys.clone()
    });
    voicings.collect()
}

/// The inversion of `harmony`, in close position, that moves least from the keys in `previous`.
/// The lower inversion wins a tie.
fn nearest_inversion(harmony: &Harmony, previous: &[u8]) -> Rc<[u8]> {
    // The capacity is for the inversions below.
    let mut intervals = Vec::with_capacity(2 * harmony.intervals.len());
    intervals.extend_from_slice(&harmony.intervals);
    for optional in OPTIONAL_INTERVALS {
        if intervals.len() > MAX_CHORD_NOTES {
            intervals.retain(|&interval| interval != optional);
        }
    }
    let mut keys = intervals;
    for key in &mut keys {
        *key = lowest_key_from(MIN_CHORD_KEY, (harmony.root + *key % 12) % 12);
    }
    keys.sort_unstable();
    keys.dedup();
    // With the keys an octave higher after them, each window of the chord's size is an inversion.
    let size = keys.len();
    keys.extend_from_within(..size.saturating_sub(1));
    keys[size..].iter_mut().for_each(|key| *key += 12);
    let previous = if previous.is_empty() {
        &INITIAL_VOICING
    } else {
        previous
    };
    keys.windows(size.max(1))
        .min_by_key(|keys| (distance(keys, previous) + distance(previous, keys), keys[0]))
        .map_or_else(Rc::default, Rc::from)
}

/// The semitones from each key of `from` to the nearest key of `to`, summed.
fn distance(from: &[u8], to: &[u8]) -> u32 {
    from.iter()
        .filter_map(|key| to.iter().map(|other| u32::from(key.abs_diff(*other))).min())
        .sum()
}
