//! The melodic figure of each ornament: which neighbours it plays, and for how long.

use fife_abc::{Decoration, Diagnostic, Fraction, OrnamentPitch, OrnamentSound, OrnamentTiming};

use crate::perform::limits::LimitCounter;
use crate::perform::performance::Quarters;

/// One note of an ornament.
#[derive(Clone, Copy)]
pub struct OrnamentNote {
    /// Steps of the scale above the written note.
    pub steps: i8,
    /// Ignored for the ornament's last note, which takes all the time that is left.
    pub length: Quarters,
}

/// A 32nd note: the default length of a grace note, and of each note of an ornament.
pub fn thirty_second() -> Quarters {
    Fraction::new(1, 8)
}

/// The notes of a trill, mordent, turn, slide or roll on a note of `length`.
pub fn melodic_notes(
    length: Quarters,
    mark: Decoration,
    sound: &OrnamentSound,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    Ok(match mark {
        Decoration::Trill => trill(length, sound, counter)?,
        Decoration::UpperMordent => mordent(length, 1, sound, counter)?,
        Decoration::LowerMordent => mordent(length, -1, sound, counter)?,
        Decoration::Turn => turn(length, 1, sound),
        Decoration::InvertedTurn => turn(length, -1, sound),
        Decoration::Slide => run(&[-2, -1, 0], length),
        _ => roll(length),
    })
}

fn note(steps: i8, length: Quarters) -> OrnamentNote {
    OrnamentNote { steps, length }
}

/// A 32nd note, or less if `count` of those would not fit into `length`.
fn short_length(length: Quarters, count: usize) -> Quarters {
    thirty_second().min(length / (count as i64).into())
}

/// Quick notes at the start of a note of `length`. Each takes at most a quarter of it.
fn run(steps: &[i8], length: Quarters) -> Vec<OrnamentNote> {
    let each = short_length(length, steps.len().max(4));
    steps.iter().map(|&steps| note(steps, each)).collect()
}

fn steps_of(pitch: OrnamentPitch) -> i8 {
    match pitch {
        OrnamentPitch::Lower => -1,
        OrnamentPitch::Main => 0,
        OrnamentPitch::Upper => 1,
    }
}

/// The steps from an ornament's first note to its first written note.
fn lead_in(opening: OrnamentPitch) -> Vec<i8> {
    match opening {
        OrnamentPitch::Main => vec![0],
        neighbour => vec![steps_of(neighbour), 0],
    }
}

/// The steps of the two-note turn that ends an ornament, if it has one.
fn closing_turn(sound: &OrnamentSound) -> impl Iterator<Item = i8> + use<> {
    let closing = sound.closing.into_iter();
    closing.flat_map(|neighbour| [steps_of(neighbour), 0])
}

/// A trill fills its note with whole pairs, so that it ends on the written note.
fn trill(
    length: Quarters,
    sound: &OrnamentSound,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    let opening = sound.opening.unwrap_or(OrnamentPitch::Upper);
    if let Some(timing) = sound.timing {
        return counted_alternation(length, opening, 1, timing, sound, counter);
    }
    let mut steps = lead_in(opening);
    let fixed_notes = steps.len() + closing_turn(sound).count();
    let room = ((length / thirty_second()).floor() as usize).saturating_sub(fixed_notes);
    // Even the shortest trill reaches its upper note.
    let pairs = (room / 2).max(usize::from(opening != OrnamentPitch::Upper));
    counter.add(fixed_notes + 2 * pairs)?;
    steps.extend([1, 0].repeat(pairs));
    steps.extend(closing_turn(sound));
    let each = short_length(length, steps.len());
    Ok(steps.into_iter().map(|steps| note(steps, each)).collect())
}

fn mordent(
    length: Quarters,
    neighbour: i8,
    sound: &OrnamentSound,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    let opening = sound.opening.unwrap_or(OrnamentPitch::Main);
    if let Some(timing) = sound.timing {
        return counted_alternation(length, opening, neighbour, timing, sound, counter);
    }
    let mut steps = lead_in(opening);
    steps.extend([neighbour, 0].repeat(1 + usize::from(sound.is_long)));
    steps.extend(closing_turn(sound));
    Ok(run(&steps, length))
}

/// A turn that goes to the neighbour at `first` steps, and then to the opposite one.
fn turn(length: Quarters, first: i8, sound: &OrnamentSound) -> Vec<OrnamentNote> {
    let around = [first, 0, -first, 0];
    let starts_on_main = sound.is_delayed || sound.opening == Some(OrnamentPitch::Main);
    let steps: Vec<_> = (starts_on_main.then_some(0).into_iter())
        .chain(around)
        .collect();
    match sound.timing {
        Some(timing) => in_rhythm(&steps, length, timing),
        None if sound.is_delayed => {
            let mut notes = run(&around, length / 2.into());
            let turn_length = notes.iter().map(|note| note.length).sum();
            notes.insert(0, note(0, length - turn_length));
            notes
        }
        None => run(&steps, length),
    }
}

/// A trill or a mordent with a stated number of notes. A closing turn shares the last one's time.
fn counted_alternation(
    length: Quarters,
    opening: OrnamentPitch,
    neighbour: i8,
    timing: OrnamentTiming,
    sound: &OrnamentSound,
    counter: &mut LimitCounter,
) -> Result<Vec<OrnamentNote>, Diagnostic> {
    let count = usize::from(timing.count.max(2));
    counter.add(count)?;
    let steps: Vec<_> = (lead_in(opening).into_iter())
        .chain([neighbour, 0].into_iter().cycle())
        .take(count)
        .collect();
    let mut notes = in_rhythm(&steps, length, timing);
    if sound.closing.is_some() {
        let each = notes[count - 1].length / 3.into();
        notes[count - 1].length = each;
        notes.extend(closing_turn(sound).map(|steps| note(steps, each)));
    }
    Ok(notes)
}

/// Spreads two or more `steps` over `length`. Where `timing` would leave a note no time, the notes
/// share the time equally.
fn in_rhythm(steps: &[i8], length: Quarters, timing: OrnamentTiming) -> Vec<OrnamentNote> {
    let count = steps.len() as i64;
    let is_between = |share: Fraction, earlier: Fraction| earlier < share && share < Fraction::ONE;
    let second_at = if is_between(timing.second_at, Fraction::ZERO) {
        timing.second_at
    } else {
        Fraction::new(1, count)
    };
    let middle = if count > 2 && is_between(timing.last_at, second_at) {
        (timing.last_at - second_at) / (count - 2).into()
    } else {
        (Fraction::ONE - second_at) / (count - 1).into()
    };
    let share = |index: i64| match index {
        0 => second_at,
        _ if index < count - 1 => middle,
        _ => Fraction::ONE - second_at - middle * (count - 2).into(),
    };
    (steps.iter().zip(0..))
        .map(|(&steps, index)| note(steps, length * share(index)))
        .collect()
}

/// The Irish roll. On a dotted note it is a long roll: three equal notes, with a grace from above
/// into the second and one from below into the third. A short roll lacks the first note.
fn roll(length: Quarters) -> Vec<OrnamentNote> {
    let is_long = length.numer() % 3 == 0;
    let parts = 2 + usize::from(is_long);
    let part = length / (parts as i64).into();
    let grace = short_length(part, 4);
    let graced = [
        note(1, grace),
        note(0, part - grace),
        note(-1, grace),
        note(0, part - grace),
    ];
    (is_long.then(|| note(0, part)).into_iter())
        .chain(graced)
        .collect()
}
