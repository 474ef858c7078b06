//! Compares an old bar with its counterpart: markers, meter, length, notes and expression.

use super::change::{ChangeKind, Comparison, Number};
use super::input::{Bar, BarRef, DiffInput, quantize};
use super::matching::Pair;
use super::merge::BarChange;
use super::notes::UnpairedNotes;
use super::{markers, ramps};

/// The most that metric stress changes a note's level by: 105 on a downbeat to 80 between beats,
/// and a little for rounding.
const MAX_STRESS_RATIO: f64 = 1.35;

/// Returns the changes, and adds the notes that differ to `comparison`.
pub fn compare<'a>(
    old: BarRef<'a>,
    new: BarRef<'a>,
    voices: &[Pair],
    comparison: &mut Comparison,
) -> Vec<BarChange<'a>> {
    let listed = new.bar.listed;
    let locate = |voice, kind| BarChange {
        kind,
        voice,
        bars: listed.bar..=listed.bar,
        time: listed.time,
    };

    let mut of_all_voices = markers::changes(old, new);
    of_all_voices.extend(meter_changes(old.bar, new.bar));
    let mut changes: Vec<_> = of_all_voices
        .into_iter()
        .map(|kind| locate(None, kind))
        .collect();

    for &streams in voices {
        let mut unpaired = UnpairedNotes::new(old, new, streams);
        let mut pairs = unpaired.take_pairs(|key| key);
        comparison.old_notes.extend(&unpaired.removed);
        comparison.new_notes.extend(&unpaired.added);
        let mut kinds = Vec::new();
        if !unpaired.is_empty() {
            // A note at another pitch may have another volume, pan or ramp as well.
            pairs.extend(unpaired.clone().take_pairs(|key| (key.onset, key.length)));
            kinds.push(unpaired.into_change());
        }
        kinds.extend(expression_changes(old, new, &pairs, comparison));
        kinds.extend(sound_changes(old.tune, new.tune, &pairs, comparison));
        let voice = new.tune.voices[streams.new].label.as_str();
        changes.extend(kinds.into_iter().map(|kind| locate(Some(voice), kind)));
    }
    changes
}

/// Whether `bar` has the length that its meter gives.
fn is_full(bar: &Bar) -> bool {
    quantize(bar.beats) == quantize(f64::from(bar.meter.beats) * bar.meter.beat.to_f64())
}

/// The change of meter, and any change of length that it does not explain.
fn meter_changes(old: &Bar, new: &Bar) -> Vec<ChangeKind> {
    let mut changes = Vec::new();
    if old.meter != new.meter {
        changes.push(ChangeKind::Meter {
            old: old.meter,
            new: new.meter,
        });
    }
    if quantize(old.beats) != quantize(new.beats) && !(is_full(old) && is_full(new)) {
        changes.push(ChangeKind::BarLength {
            old: Number::rounded(old.beats),
            new: Number::rounded(new.beats),
        });
    }
    changes
}

/// Compares the volume and articulation of paired notes, and adds those that differ to `comparison`.
fn expression_changes(
    old: BarRef,
    new: BarRef,
    pairs: &[Pair],
    comparison: &mut Comparison,
) -> Vec<ChangeKind> {
    let (mut is_louder, mut is_softer, mut is_rephrased) = (false, false, false);
    for notes in pairs {
        let before = old.tune.notes[notes.old].stored;
        let after = new.tune.notes[notes.new].stored;
        if (before.volume, before.articulation) != (after.volume, after.articulation) {
            comparison.mark(*notes);
        }
        is_rephrased |= after.articulation != before.articulation;
        // Another meter stresses other beats, and the change of meter is reported already.
        let is_downbeat =
            new.note_key(notes.new).onset == 0 && is_full(old.bar) && is_full(new.bar);
        let is_restressed = old.bar.meter != new.bar.meter
            && !is_downbeat
            && f64::from(before.volume.max(after.volume))
                <= MAX_STRESS_RATIO * f64::from(before.volume.min(after.volume));
        if !is_restressed {
            is_louder |= after.volume > before.volume;
            is_softer |= after.volume < before.volume;
        }
    }
    let volume = match (is_louder, is_softer) {
        (true, true) => Some(ChangeKind::Dynamics),
        (true, false) => Some(ChangeKind::Louder),
        (false, true) => Some(ChangeKind::Softer),
        (false, false) => None,
    };
    (volume.into_iter())
        .chain(is_rephrased.then_some(ChangeKind::Phrasing))
        .collect()
}

/// Compares the pan, instrument and ramps of paired notes, and adds those that differ to `comparison`.
fn sound_changes(
    old: &DiffInput,
    new: &DiffInput,
    pairs: &[Pair],
    comparison: &mut Comparison,
) -> Vec<ChangeKind> {
    let mut kinds = Vec::new();
    for &notes in pairs {
        let (before, after) = (&old.notes[notes.old], &new.notes[notes.new]);
        let is_panned = before.stored.pan != after.stored.pan;
        // Another key of a kit is another drum, which is reported as an edit of the note.
        let has_other_patch = old.patches[notes.old].hash != new.patches[notes.new].hash
            && before.stored.pitch == after.stored.pitch;
        let ramps = ramps::changes(before, after);
        if is_panned || !ramps.is_empty() {
            comparison.mark(notes);
        }
        let found = (is_panned.then_some(ChangeKind::Pan).into_iter())
            .chain(has_other_patch.then_some(ChangeKind::NoteInstrument))
            .chain(ramps);
        for kind in found {
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
    }
    kinds
}

impl Comparison {
    /// Lists a note as edited, in both versions.
    fn mark(&mut self, notes: Pair) {
        self.old_notes.insert(notes.old);
        self.new_notes.insert(notes.new);
    }
}
