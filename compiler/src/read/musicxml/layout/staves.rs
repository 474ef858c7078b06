//! Groups the chords of a part into staves, and those of each staff into overlays.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use fife_abc::{Diagnostic, Fraction, Span};

use crate::read::musicxml::diagnostics::limit_error;
use crate::read::musicxml::ir::Chord;
use crate::sort::CompactSort;

const MAX_OVERLAYS_PER_STAFF: usize = 32;

/// Chords of one MusicXML voice, in time order, of which no two overlap.
pub type Overlay<'a> = VecDeque<Chord<'a>>;

/// The chords that become one voice of the sheet. A voice is either pitched or drums, so a written
/// staff that has both kinds of note yields two of these.
pub struct Staff<'a> {
    /// The number of the written staff within its part, from 1.
    pub number: u8,
    pub is_drums: bool,
    /// Never empty. The first is the voice's main line.
    pub overlays: Vec<Overlay<'a>>,
    /// The span of the main line's first chord.
    pub span: Span,
}

impl Staff<'_> {
    /// A staff with no chords, which only carries the events of its part.
    pub fn silent(span: Span) -> Self {
        Self {
            number: 1,
            is_drums: false,
            overlays: vec![Overlay::new()],
            span,
        }
    }
}

/// What tells one [`Staff`] from another. Staves are written in the order of this key.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct StaffKey {
    number: u8,
    is_drums: bool,
}

/// Groups a part's chords. A staff that has only rests is left out.
///
/// # Errors
/// If a staff needs too many overlays.
pub fn group_into_staves(mut chords: Vec<Chord>) -> Result<Vec<Staff>, Diagnostic> {
    chords.retain(|chord| chord.step > Fraction::ZERO);
    // A chord that continues a tie must have the first choice of overlay.
    chords.compact_sort_by_key(|chord| (chord.start(), chord.tie_stop_pitches.is_empty()));
    resolve_cross_staff(&mut chords);

    let staves_with_notes: HashSet<_> = chords
        .iter()
        .filter(|chord| !chord.notes.is_empty())
        .map(|chord| StaffKey {
            number: chord.staff,
            is_drums: chord.is_drums,
        })
        .collect();
    let mut staves: BTreeMap<StaffKey, Vec<Overlay>> = BTreeMap::new();
    for chord in chords {
        // A rest goes with the staff's pitched notes, or with its drums if it has no others.
        let pitched = StaffKey {
            number: chord.staff,
            is_drums: false,
        };
        let is_drum_rest = chord.notes.is_empty() && !staves_with_notes.contains(&pitched);
        let key = StaffKey {
            is_drums: chord.is_drums || is_drum_rest,
            ..pitched
        };
        if staves_with_notes.contains(&key) {
            add_to_overlay(staves.entry(key).or_default(), chord)?;
        }
    }
    let staves = staves.into_iter().map(|(key, mut overlays)| {
        overlays.retain(|overlay| !overlay.iter().all(Chord::is_plain_rest));
        // Comparing lengths first sorts voice numbers by value: "2" comes before "10".
        overlays.compact_sort_by_key(|overlay| (overlay[0].voice.len(), overlay[0].voice));
        Staff {
            number: key.number,
            is_drums: key.is_drums,
            span: overlays[0][0].span,
            overlays,
        }
    });
    Ok(staves.collect())
}

/// Appends `chord` to the overlay that is tied to it, or to the first of its voice that has ended by
/// then, or starts a new overlay. A rest that overlaps all overlays of its voice is dropped. No overlay is empty.
fn add_to_overlay<'a>(overlays: &mut Vec<Overlay<'a>>, chord: Chord<'a>) -> Result<(), Diagnostic> {
    let is_same_voice = |overlay: &Overlay| overlay[0].voice == chord.voice;
    let has_ended = |overlay: &Overlay| {
        overlay
            .back()
            .is_none_or(|last| last.end() <= chord.start())
    };
    let is_free = |overlay: &Overlay| is_same_voice(overlay) && has_ended(overlay);
    let is_tied = |overlay: &Overlay| {
        let mut last_notes = overlay.back().into_iter().flat_map(|last| &last.notes);
        last_notes.any(|note| note.tied && chord.tie_stop_pitches.contains(&note.pitch()))
    };
    let tied = (overlays.iter()).position(|overlay| is_free(overlay) && is_tied(overlay));
    match tied.or_else(|| overlays.iter().position(is_free)) {
        Some(index) => overlays[index].push_back(chord),
        None if chord.notes.is_empty() && overlays.iter().any(is_same_voice) => {}
        None if overlays.len() == MAX_OVERLAYS_PER_STAFF => {
            return Err(limit_error(
                MAX_OVERLAYS_PER_STAFF,
                "voices on a staff",
                chord.span,
            ));
        }
        None => overlays.push([chord].into()),
    }
    Ok(())
}

/// Moves each voice that crosses between staves to the staff that has most of its chords, or to the
/// upper one of a draw. `chords` is in time order.
///
/// Some programs number the voices of every staff from 1. Such a voice sounds on two staves at
/// once, which shows that it is really two voices, and it is left alone.
fn resolve_cross_staff(chords: &mut [Chord]) {
    /// How one voice uses the staves.
    #[derive(Default)]
    struct StaffUsage {
        chords_by_staff: BTreeMap<u8, usize>,
        previous_staff: u8,
        previous_end: Fraction,
        is_on_two_staves_at_once: bool,
    }
    let mut usage_by_voice: HashMap<&str, StaffUsage> = HashMap::new();
    for chord in chords.iter() {
        let usage = usage_by_voice.entry(chord.voice).or_default();
        *usage.chords_by_staff.entry(chord.staff).or_default() += 1;
        usage.is_on_two_staves_at_once |=
            usage.previous_staff != chord.staff && usage.previous_end > chord.start();
        usage.previous_staff = chord.staff;
        usage.previous_end = chord.end();
    }
    for chord in chords {
        let usage = &usage_by_voice[chord.voice];
        let most_used = usage
            .chords_by_staff
            .iter()
            .rev()
            .max_by_key(|&(_, count)| count);
        if let Some((&staff, _)) = most_used
            && !usage.is_on_two_staves_at_once
        {
            chord.staff = staff;
        }
    }
}
