//! What has changed within one bar.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

use super::music::{Mark, Music, exact};
use super::{Comparison, Finding, words};

/// With more edits than this, a bar is told of as a whole.
const MOST_EDITS: usize = 3;

/// A tune, and one of its played bars.
type Side<'m, 'a> = (&'m Music<'a>, usize);

/// Also marks the notes that differ in `comparison`.
pub fn compare(
    old: Side,
    new: Side,
    voices: &[[usize; 2]],
    comparison: &mut Comparison,
) -> Vec<Finding> {
    let (before, after) = (&old.0.bars[old.1], &new.0.bars[new.1]);
    let finding = |voice: Option<&String>, text, is_broad| Finding {
        voice: voice.cloned(),
        bars: (after.listed.bar, after.listed.bar),
        text,
        is_broad,
        time: after.listed.time,
    };
    let mut findings: Vec<_> = marks(&before.marks, &after.marks)
        .map(|text| finding(None, text, false))
        .collect();
    if exact(before.beats) != exact(after.beats) {
        findings.push(finding(
            None,
            format!(
                "{} became {}",
                words::quarters(before.beats),
                words::number(after.beats)
            ),
            true,
        ));
    }
    for &[old_stream, new_stream] in voices {
        let (mut gone, mut come) = (
            old.0.notes_in(old.1, old_stream).collect(),
            new.0.notes_in(new.1, new_stream).collect(),
        );
        let kept = take_pairs((old, &mut gone), (new, &mut come), |shape| shape);
        comparison.old_notes.extend(&gone);
        comparison.new_notes.extend(&come);
        let voice = Some(&new.0.voices[new_stream]);
        match edits((old, gone), (new, come)) {
            Some((text, is_broad)) => findings.push(finding(voice, text, is_broad)),
            None => findings.extend(
                expression(old.0, new.0, &kept, comparison)
                    .into_iter()
                    .map(|text| finding(voice, text.into(), true)),
            ),
        }
    }
    findings
}

fn marks<'m>(old: &'m [(i64, Mark)], new: &'m [(i64, Mark)]) -> impl Iterator<Item = String> {
    let only = |own: &'m [(i64, Mark)], other: &'m [(i64, Mark)]| {
        own.iter()
            .filter(|mark| !other.contains(mark))
            .map(|(_, mark)| mark)
            .collect::<Vec<_>>()
    };
    let name = |mark: &Mark| match mark {
        Mark::Tempo(tempo) => format!("a change of tempo to {}", words::number(*tempo)),
        Mark::Other(name) => name.clone(),
    };
    let texts: Vec<_> = match (&only(old, new)[..], &only(new, old)[..]) {
        ([before], [after]) if before == after => vec![format!("{} moved", name(after))],
        ([Mark::Tempo(before)], [Mark::Tempo(after)]) => vec![format!(
            "tempo {} became {}",
            words::number(*before),
            words::number(*after)
        )],
        (gone, come) => (gone.iter().map(|it| name(it) + " was removed"))
            .chain(come.iter().map(|it| name(it) + " was added"))
            .collect(),
    };
    texts.into_iter()
}

/// Takes out of both lists the notes whose shapes give the same key, and pairs them in order.
fn take_pairs<K: Ord>(
    old: (Side, &mut Vec<usize>),
    new: (Side, &mut Vec<usize>),
    key: impl Fn((i64, u16, i64)) -> K,
) -> Vec<[usize; 2]> {
    let (((old, old_bar), gone), ((new, new_bar), come)) = (old, new);
    let (mut waiting, mut pairs) = (BTreeMap::<K, VecDeque<usize>>::new(), Vec::new());
    gone.drain(..).for_each(|note| {
        waiting
            .entry(key(old.shape(old_bar, note)))
            .or_default()
            .push_back(note)
    });
    come.retain(|&note| {
        let partner = waiting
            .get_mut(&key(new.shape(new_bar, note)))
            .and_then(VecDeque::pop_front);
        pairs.extend(partner.map(|partner| [partner, note]));
        partner.is_none()
    });
    gone.extend(waiting.into_values().flatten());
    gone.sort_unstable();
    pairs
}

/// The words for notes that have gone and come, and whether they may hold for many bars.
fn edits(
    (old, mut gone): (Side, Vec<usize>),
    (new, mut come): (Side, Vec<usize>),
) -> Option<(String, bool)> {
    let [were, are] =
        [(old.0, &gone), (new.0, &come)].map(|(music, notes)| words::phrase(music, notes));
    let repitched = take_pairs((old, &mut gone), (new, &mut come), |(start, _, length)| {
        (start, length)
    });
    let interval =
        |&[before, after]: &[usize; 2]| new.0.notes[after].pitch - old.0.notes[before].pitch;
    if repitched.len() > 2
        && gone.len() + come.len() == 0
        && repitched
            .iter()
            .all(|it| interval(it) == interval(&repitched[0]))
    {
        return Some((words::transposition(interval(&repitched[0])), true));
    }
    let resized = take_pairs((old, &mut gone), (new, &mut come), |(start, pitch, _)| {
        (start, pitch)
    });
    let moved = take_pairs((old, &mut gone), (new, &mut come), |(_, pitch, _)| pitch);
    let replaced = take_pairs((old, &mut gone), (new, &mut come), |(start, ..)| start);

    let mut clauses = Vec::new();
    let name = |note| words::phrase(new.0, &[note]);
    for &[before, after] in repitched.iter().chain(&replaced) {
        clauses.push((after, words::new_pitch((old.0, before), (new.0, after))));
    }
    for [before, after] in resized {
        let [was, is] = [&old.0.notes[before], &new.0.notes[after]]
            .map(|note| words::shortening(note.stored.articulation));
        if was != is {
            let text = is.map_or(format!("is no longer {}", was.unwrap_or_default()), |is| {
                format!("became {is}")
            });
            clauses.push((after, format!("{} {text}", name(after))));
            continue;
        }
        let lengths = [old.0.notes[before].beats, new.0.notes[after].beats];
        clauses.push((
            after,
            format!(
                "{} lasts {}, not {}",
                name(after),
                words::quarters(lengths[1]),
                words::number(lengths[0])
            ),
        ));
    }
    for [before, after] in moved {
        let is_later = new.0.shape(new.1, after).0 > old.0.shape(old.1, before).0;
        clauses.push((
            after,
            format!(
                "{} comes {}",
                name(after),
                if is_later { "later" } else { "earlier" }
            ),
        ));
    }
    clauses.extend(
        come.first()
            .map(|&first| (first, words::phrase(new.0, &come) + " added")),
    );
    clauses.extend(
        gone.first()
            .map(|_| (usize::MAX, words::phrase(old.0, &gone) + " removed")),
    );
    clauses.sort();
    let clauses: Vec<_> = (clauses.chunk_by(|one, next| one.1 == next.1))
        .map(|same| match same.len() {
            1 => same[0].1.clone(),
            2 => format!("{}, twice", same[0].1),
            times => format!("{}, {times} times", same[0].1),
        })
        .collect();
    match clauses.len() {
        0 => None,
        1..=MOST_EDITS => Some((clauses.join("; "), false)),
        _ if were == are => Some(("the rhythm changed".into(), true)),
        _ => Some((format!("{were} became {are}"), false)),
    }
}

/// How the same notes are played otherwise.
fn expression(
    old: &Music,
    new: &Music,
    pairs: &[[usize; 2]],
    comparison: &mut Comparison,
) -> Vec<&'static str> {
    let mut found = [false; 4];
    for &[old_index, new_index] in pairs {
        let (before, after) = (old.notes[old_index].stored, new.notes[new_index].stored);
        let level = after.volume.cmp(&before.volume);
        let differences = [
            level == Ordering::Greater,
            level == Ordering::Less,
            before.articulation != after.articulation,
            before.pan != after.pan,
        ];
        if differences.contains(&true) {
            comparison.old_notes.insert(old_index);
            comparison.new_notes.insert(new_index);
        }
        found
            .iter_mut()
            .zip(differences)
            .for_each(|(found, differs)| *found |= differs);
    }
    let [louder, softer, phrased, panned] = found;
    let texts = [
        (louder && !softer, "louder"),
        (softer && !louder, "softer"),
        (louder && softer, "the dynamics changed"),
        (phrased, "the phrasing changed"),
        (panned, "the pan changed"),
    ];
    texts
        .into_iter()
        .filter_map(|(holds, text)| holds.then_some(text))
        .collect()
}
