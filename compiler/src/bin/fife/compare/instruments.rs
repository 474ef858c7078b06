//! Changes of instrument.

use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use fife::SoundMap;
use fife::export::ListedNote;
use fife_player::MusicTrack;
use fife_player::format::instrument::{Param, PcmWave};

use super::Music;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timbre {
    /// Of all but the level.
    digest: u64,
    /// It holds the track's gain, so any change of the densest moment moves it.
    attenuation: u16,
}

pub fn timbres(track: &MusicTrack, notes: &[ListedNote]) -> Vec<Timbre> {
    let mut known = HashMap::new();
    let timbre = |ListedNote { stored: note, .. }: &ListedNote| {
        *known
            .entry((note.instrument, note.pitch.midi()))
            .or_insert_with(|| {
                let (mut hasher, value) = (DefaultHasher::new(), |param| track.param(note, param));
                let own = Param::ALL
                    .iter()
                    .filter(|param| !matches!(param, Param::Attenuation | Param::Sample));
                own.for_each(|&param| value(param).hash(&mut hasher));
                if value(Param::Wave) == PcmWave::Sample as u16 {
                    track.record(value(Param::Sample) as u8).hash(&mut hasher);
                }
                Timbre {
                    digest: hasher.finish(),
                    attenuation: value(Param::Attenuation),
                }
            })
    };
    notes.iter().map(timbre).collect()
}

/// For one voice on each side.
pub fn changes(old: (&Music, usize), new: (&Music, usize)) -> Vec<String> {
    let (before, after) = (sounds(old), sounds(new));
    let names = |sounds: &[&SoundMap]| {
        sounds
            .iter()
            .map(|it| it.name.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let settings = |sounds: &[&SoundMap]| {
        sounds
            .iter()
            .map(|it| it.settings.clone())
            .collect::<Vec<_>>()
    };
    if !before.is_empty() && !after.is_empty() && settings(&before) != settings(&after) {
        if names(&before) != names(&after) {
            return vec![format!(
                "instrument {} became {}",
                names(&before),
                names(&after)
            )];
        }
        return before
            .iter()
            .zip(after)
            .filter_map(|(before, after)| redefinition(before, after))
            .collect();
    }
    // A sample or a drum has changed, or a blob has no names. Notes that are new cannot tell.
    let (before, after) = (by_pitch(old), by_pitch(new));
    let differs = before
        .iter()
        .any(|(pitch, digests)| after.get(pitch).is_some_and(|it| it.is_disjoint(digests)));
    differs
        .then(|| "its instrument sounds different".to_owned())
        .into_iter()
        .collect()
}

/// In the order that they come in.
fn sounds<'a>((music, stream): (&Music<'a>, usize)) -> Vec<&'a SoundMap> {
    let (Some(map), mut seen) = (music.map, BTreeSet::new()) else {
        return Vec::new();
    };
    let used = map.voices[stream]
        .notes
        .iter()
        .map(|note| note.sound)
        .filter(|&sound| seen.insert(sound));
    used.map(|sound| &map.sounds[sound]).collect()
}

fn by_pitch((music, stream): (&Music, usize)) -> HashMap<u8, BTreeSet<u64>> {
    let mut digests = HashMap::<_, BTreeSet<_>>::new();
    for (note, timbre) in music
        .notes
        .iter()
        .zip(&music.timbres)
        .filter(|(note, _)| usize::from(note.stored.stream) == stream)
    {
        digests
            .entry(note.stored.pitch.midi())
            .or_default()
            .insert(timbre.digest);
    }
    digests
}

fn redefinition(old: &SoundMap, new: &SoundMap) -> Option<String> {
    let names: BTreeSet<_> = old
        .settings
        .iter()
        .chain(&new.settings)
        .map(|&(name, _)| name)
        .collect();
    let changed = names.into_iter().filter_map(|name| {
        let [before, after] = [old, new].map(|sound| {
            sound
                .settings
                .iter()
                .find(|it| it.0 == name)
                .map_or("default", |it| &it.1)
        });
        (before != after).then(|| format!("{name} {before} became {after}"))
    });
    let changed: Vec<_> = changed.collect();
    (!changed.is_empty()).then(|| format!("in instrument {}, {}", new.name, changed.join(", ")))
}

/// For tunes with the same notes.
pub fn level_change(old: &Music, new: &Music) -> Option<String> {
    const DECIBELS_A_STEP: f64 = 6.02 / 16.0;
    let pairs = old.timbres.iter().zip(&new.timbres).enumerate();
    let (index, (before, after)) = pairs
        .into_iter()
        .find(|(_, (a, b))| a.digest == b.digest && a.attenuation != b.attenuation)?;
    let change = DECIBELS_A_STEP * (f64::from(before.attenuation) - f64::from(after.attenuation));
    Some(format!(
        "{}: its level changed by {change:+.1} dB",
        new.voices[usize::from(new.notes[index].stored.stream)]
    ))
}
