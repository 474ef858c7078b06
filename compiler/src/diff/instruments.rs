//! Finds changes of instrument.

use std::collections::{BTreeSet, HashMap};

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

/// The first change of an instrument's level. Both versions must have the same notes.
pub fn level_change(old: &DiffInput, new: &DiffInput) -> Option<Change> {
    let note = (old.patches.iter().zip(&new.patches)).position(|(before, after)| {
        before.hash == after.hash && before.attenuation != after.attenuation
    })?;
    let steps = f64::from(old.patches[note].attenuation) - f64::from(new.patches[note].attenuation);
    let kind = ChangeKind::Level(Number(DECIBELS_PER_STEP * steps));
    Some(Change::throughout(
        Some(&new.voices[new.stream_of(note)].label),
        kind,
    ))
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
