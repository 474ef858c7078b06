//! Leaves out the staves that show the music a second time: tablature, ossias and cue staves.

use std::collections::HashSet;

use super::ir::{Chord, Part, StaffScope, StaffUse};

/// Removes the notes that only double or replace others. `parts` are those that will be played,
/// so an alternative is kept if nothing else is left: a tablature that is selected alone sounds.
pub fn remove(parts: &mut [Part]) {
    let is_regular = |chord: &Chord| chord.staff_use != StaffUse::Alternative;
    let has_regular_notes = (parts.iter().flat_map(|part| &part.chords))
        .any(|chord| is_regular(chord) && !chord.notes.is_empty());
    for part in parts {
        if has_regular_notes {
            let kept = part.chords.iter().filter(|chord| is_regular(chord));
            let kept: HashSet<_> = kept.map(|chord| chord.staff).collect();
            let silent: HashSet<_> = (part.chords.iter().map(|chord| chord.staff))
                .filter(|staff| !kept.contains(staff))
                .collect();
            // The dynamics of an ossia are no more played than its notes.
            part.staff_events.retain(|event| {
                !matches!(event.scope, StaffScope::SharedFrom(staff) if silent.contains(&staff))
            });
            part.chords.retain(is_regular);
        }
        remove_doubling_tablature(&mut part.chords);
    }
}

/// Removes each note of a tablature that a staff of the same part has too. Most programs export
/// linked tablature as an ordinary second staff.
fn remove_doubling_tablature(chords: &mut [Chord]) {
    let is_tablature = |chord: &Chord| chord.staff_use == StaffUse::Tablature;
    if !chords.iter().any(is_tablature) {
        return;
    }
    let onset = |chord: &Chord| (chord.position.measure, chord.position.time);
    let notated: HashSet<_> = (chords.iter().filter(|chord| !is_tablature(chord)))
        .flat_map(|chord| chord.notes.iter().map(|note| (onset(chord), note.pitch())))
        .collect();
    for chord in chords.iter_mut().filter(|chord| is_tablature(chord)) {
        let onset = onset(chord);
        let count = chord.notes.len();
        chord
            .notes
            .retain(|note| !notated.contains(&(onset, note.pitch())));
        if chord.notes.len() < count {
            chord.graces_before.clear();
            chord.graces_after.clear();
        }
    }
}
