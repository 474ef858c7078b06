//! Sorts a part's chords into staves, and into lanes in which no two overlap.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use fife_abc::{Diagnostic, Fraction, Span};

use super::super::draft::Chord;
use super::super::report::exceeded;

const MOST_LANES: usize = 32;

/// In time order.
pub type Lane<'a> = VecDeque<Chord<'a>>;

pub struct Staff<'a> {
    pub number: u8,
    pub is_drums: bool,
    /// At least one.
    pub lanes: Vec<Lane<'a>>,
    pub span: Span,
}

/// Only those that have a note.
pub fn staves(mut chords: Vec<Chord>) -> Result<Vec<Staff>, Diagnostic> {
    chords.retain(|chord| chord.step > Fraction::ZERO);
    chords.sort_by_key(|chord| chord.at.time);
    bring_home(&mut chords);
    join_ties_between_voices(&mut chords);

    let kinds: HashSet<_> = chords
        .iter()
        .filter(|it| !it.notes.is_empty())
        .map(|it| (it.staff, it.is_drums))
        .collect();
    let mut staves: BTreeMap<_, Vec<(&str, Lane)>> = BTreeMap::new();
    for chord in chords {
        let is_rest = chord.notes.is_empty();
        let kind = (
            chord.staff,
            chord.is_drums || is_rest && !kinds.contains(&(chord.staff, false)),
        );
        if !kinds.contains(&kind) {
            continue;
        }
        let lanes = staves.entry(kind).or_default();
        let (is_known, is_full) = (
            lanes.iter().any(|(voice, _)| *voice == chord.voice),
            lanes.len() == MOST_LANES,
        );
        let mut own = lanes.iter_mut().filter(|(voice, _)| *voice == chord.voice);
        match own.find(|(_, lane)| lane.back().is_none_or(|last| last.end() <= chord.at.time)) {
            Some((_, lane)) => lane.push_back(chord),
            None if is_rest && is_known => {}
            None if is_full => return Err(exceeded(MOST_LANES, "voices on a staff", chord.span)),
            None => lanes.push((chord.voice, [chord].into())),
        }
    }
    let staves = staves.into_iter().map(|((number, is_drums), mut lanes)| {
        lanes.retain(|(_, lane)| {
            lane.iter().any(|it| {
                !it.notes.is_empty() || !it.decorations.is_empty() || !it.graces.is_empty()
            })
        });
        lanes.sort_by_key(|&(voice, _)| (voice.len(), voice));
        let span = lanes[0].1[0].span;
        Staff {
            number,
            is_drums,
            lanes: lanes.into_iter().map(|(_, lane)| lane).collect(),
            span,
        }
    });
    Ok(staves.collect())
}

/// A voice that crosses to another staff stays with the one that it is mostly on. Some programs
/// number the voices of each staff from 1: such a voice is on two staves at once, and is left alone.
fn bring_home(chords: &mut [Chord]) {
    #[derive(Default)]
    struct Survey {
        counts: BTreeMap<u8, usize>,
        last: Option<(u8, Fraction)>,
        is_on_two: bool,
    }
    let mut voices: HashMap<&str, Survey> = HashMap::new();
    for chord in chords.iter() {
        let survey = voices.entry(chord.voice).or_default();
        *survey.counts.entry(chord.staff).or_default() += 1;
        let before = survey.last.replace((chord.staff, chord.end()));
        survey.is_on_two |=
            before.is_some_and(|(staff, end)| staff != chord.staff && end > chord.at.time);
    }
    for chord in chords {
        let survey = &voices[chord.voice];
        let home = survey
            .counts
            .iter()
            .rev()
            .max_by_key(|&(_, count)| count)
            .filter(|_| !survey.is_on_two);
        chord.staff = home.map_or(chord.staff, |(&staff, _)| staff);
    }
}

/// A sheet's ties stay in their layer, so a note that is tied into another voice is made longer.
fn join_ties_between_voices(chords: &mut [Chord]) {
    // By time and pitch, the chords that a tie arrives in.
    let mut arrivals: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, chord) in chords.iter().enumerate() {
        chord.tied_to.iter().for_each(|&pitch| {
            arrivals
                .entry((chord.at.time, pitch))
                .or_default()
                .push(index)
        });
    }
    for index in (0..chords.len()).rev() {
        for place in 0..chords[index].notes.len() {
            let (chord, note) = (&chords[index], chords[index].notes[place]);
            let found = arrivals
                .get(&(chord.at.time + note.length, note.pitch()))
                .filter(|_| note.tied);
            let is_own = |&other: &usize| {
                (chords[other].voice, chords[other].staff) == (chord.voice, chord.staff)
            };
            let Some(&later) = found
                .filter(|found| !found.iter().take(MOST_LANES).any(is_own))
                .and_then(|it| it.first())
            else {
                continue;
            };
            let (mut length, mut next) = (note.length, Some(later).filter(|&later| later > index));
            while let Some(notes) = next.map(|later| &mut chords[later].notes)
                && let Some(taken) = notes.iter().position(|other| other.pitch() == note.pitch())
            {
                let taken = notes.remove(taken);
                length += taken.length;
                let arrival = arrivals.get(&(chords[index].at.time + length, note.pitch()));
                next = arrival
                    .filter(|_| taken.tied)
                    .and_then(|it| it.first().copied())
                    .filter(|&later| later > index);
            }
            let note = &mut chords[index].notes[place];
            (note.length, note.tied) = (length, false);
        }
    }
}
