//! Finds changes of instrument.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::change::{Change, ChangeKind, Number, SettingChange};
use super::input::DiffInput;
use super::matching::Pair;
use crate::blob::SoundMap;

/// One step of a patch's attenuation. Sixteen steps halve the amplitude, which is 6.02 dB.
const DECIBELS_PER_STEP: f64 = 6.02 / 16.0;

/// How the instruments of one voice differ.
pub fn changes(old: &DiffInput, new: &DiffInput, streams: Pair) -> Vec<ChangeKind> {
    let before = sounds_of(old, streams.old);
    let after = sounds_of(new, streams.new);
    let settings_differ =
        (before.iter().map(|sound| &sound.settings)).ne(after.iter().map(|sound| &sound.settings));
    if !before.is_empty() && !after.is_empty() && settings_differ {
        let [old, new]: [Vec<_>; 2] =
            [&before, &after].map(|sounds| sounds.iter().map(|sound| sound.name.clone()).collect());
        if old != new {
            return vec![ChangeKind::InstrumentsReplaced { old, new }];
        }
        return before
            .iter()
            .zip(after)
            .filter_map(|(before, after)| redefinition(before, after))
            .collect();
    }
    // The settings do not show a changed sample or drum, and a bare blob has none. So compare the
    // patches themselves, on the keys that both versions play.
    let before = patches_by_key(old, streams.old);
    let after = patches_by_key(new, streams.new);
    let differs = before
        .iter()
        .any(|(key, old)| after.get(key).is_some_and(|new| new.is_disjoint(old)));
    Vec::from_iter(differs.then_some(ChangeKind::InstrumentSound))
}

/// The change of level of each of `voices`, if they do not all change alike.
///
/// Most edits move the track's gain, which is part of every patch. A change that all patches share
/// is therefore reported only if `is_only_change`.
pub fn level_changes(
    old: &DiffInput,
    new: &DiffInput,
    voices: &[Pair],
    is_only_change: bool,
) -> Vec<Change> {
    let steps_louder = |streams: &Pair| {
        let before = attenuations(old, streams.old);
        let after = attenuations(new, streams.new);
        (before.iter())
            .filter_map(|(key, &old)| Some(old - after.get(key)?))
            .collect()
    };
    let steps: Vec<Vec<i32>> = voices.iter().map(steps_louder).collect();
    let all = || steps.iter().flatten();
    let spread = all().max().zip(all().min()).map(|(max, min)| max - min);
    // Each patch is rounded by itself, so one change of gain may differ by a step between them.
    if !is_only_change && spread.is_none_or(|spread| spread <= 1) {
        return Vec::new();
    }
    let change = |(streams, steps): (&Pair, &Vec<i32>)| {
        let largest = *steps.iter().max_by_key(|steps| steps.abs())?;
        let kind = ChangeKind::Level(Number(DECIBELS_PER_STEP * f64::from(largest)));
        (largest != 0).then(|| Change::throughout(Some(&new.voices[streams.new].label), kind))
    };
    voices.iter().zip(&steps).filter_map(change).collect()
}

/// The first voice that plays a note from another wavetable. Both versions must have the same notes.
pub fn wavetable_change(old: &DiffInput, new: &DiffInput) -> Option<Change> {
    let note = (old.patches.iter().zip(&new.patches))
        .position(|(before, after)| before.wavetable != after.wavetable)?;
    let voice = &new.voices[new.stream_of(note)].label;
    Some(Change::throughout(Some(voice), ChangeKind::InstrumentSound))
}

/// The least attenuation of each patch that a stream plays, by the patch's hash.
fn attenuations(tune: &DiffInput, stream: usize) -> BTreeMap<u64, i32> {
    let mut least = BTreeMap::new();
    for note in tune.notes_of(stream) {
        let attenuation = i32::from(tune.patches[note].attenuation);
        let known = least.entry(tune.patches[note].hash).or_insert(attenuation);
        *known = attenuation.min(*known);
    }
    least
}

/// A stream's instruments in order of first use. Empty without a source map.
fn sounds_of<'a>(tune: &DiffInput<'a>, stream: usize) -> Vec<&'a SoundMap> {
    let Some(map) = tune.map else {
        return Vec::new();
    };
    let mut seen = BTreeSet::new();
    (map.voices[stream].notes.iter())
        .filter(|note| seen.insert(note.sound))
        .map(|note| &map.sounds[note.sound])
        .collect()
}

/// For each MIDI key that a stream plays, the hashes of the patches that it is played with.
fn patches_by_key(tune: &DiffInput, stream: usize) -> HashMap<u8, BTreeSet<u64>> {
    let mut hashes = HashMap::<_, BTreeSet<_>>::new();
    for note in tune.notes_of(stream) {
        let key = tune.notes[note].stored.pitch.midi();
        hashes
            .entry(key)
            .or_default()
            .insert(tune.patches[note].hash);
    }
    hashes
}

/// The settings that differ between two definitions of one name, if any do.
fn redefinition(old: &SoundMap, new: &SoundMap) -> Option<ChangeKind> {
    let names: BTreeSet<_> = old
        .settings
        .iter()
        .chain(&new.settings)
        .map(|&(name, _)| name)
        .collect();
    let value = |sound: &SoundMap, wanted| {
        let (_, value) = sound.settings.iter().find(|&&(name, _)| name == wanted)?;
        Some(value.clone())
    };
    let settings: Vec<_> = (names.into_iter())
        .map(|name| SettingChange {
            name,
            old: value(old, name),
            new: value(new, name),
        })
        .filter(|setting| setting.old != setting.new)
        .collect();
    (!settings.is_empty()).then(|| ChangeKind::InstrumentRedefined {
        name: new.name.clone(),
        settings,
    })
}
