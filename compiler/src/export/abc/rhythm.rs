//! Chooses the unit note length, tuplets and beam groups, and formats lengths.

use fife_abc::{Element, Event, Fraction, Meter, Voice};

/// The largest tuplet that is written as one. The lengths in a larger one are written as plain
/// fractions.
const MAX_TUPLET_NOTES: i64 = 31;

/// The unit note length, in quarter notes, that writes the notes of `voices` most briefly. A
/// fraction costs two extra characters. An eighth is the convention, so the other units cost 20%
/// more.
pub fn best_unit(voices: &[Voice]) -> Fraction {
    let cost = |unit: Fraction, weight: usize| {
        let notes = voices
            .iter()
            .flat_map(|voice| voice.chords())
            .filter(|chord| !chord.is_rest());
        let lengths = notes
            .map(|chord| length(chord.step * tuplet_scale(odd_denominator(chord.step)) / unit));
        weight
            * lengths
                .map(|text| 1 + text.len() + 2 * usize::from(text.contains('/')))
                .sum::<usize>()
    };
    let units = [
        (Fraction::new(1, 2), 10),
        (Fraction::ONE, 12),
        (Fraction::new(1, 4), 12),
    ];
    units
        .into_iter()
        .min_by_key(|&(unit, weight)| cost(unit, weight))
        .map_or(Fraction::ONE, |(unit, _)| unit)
}

/// The multiplier to write after a note that is `units` unit lengths long.
pub fn length(units: Fraction) -> String {
    match (units.numer(), units.denom()) {
        (1, 1) => String::new(),
        (1, 2) => "/".into(),
        (1, denominator) => format!("/{denominator}"),
        _ => units.to_string(),
    }
}

/// The denominator of `time` without its factors of two: 1 for plain lengths, and 3 for triplets.
fn odd_denominator(time: Fraction) -> i64 {
    time.denom() >> time.denom().trailing_zeros()
}

/// The factor from sounding to written length in a tuplet of `notes` notes, which take the time of
/// the power of two below: 3/2 for a triplet.
fn tuplet_scale(notes: i64) -> Fraction {
    Fraction::new(notes, 1 << notes.ilog2())
}

/// A tuplet that is being written.
pub struct Tuplet {
    /// The opening sign, such as `(3`. Empty once it is written.
    pub sign: String,
    /// The factor from sounding to written length.
    pub scale: Fraction,
    /// The number of chords still to write.
    pub members: usize,
}

/// The tuplet that starts with the first chord of `events`, if that chord needs one. It ends at the
/// first chord after which the total is a plain length, which must be within the bar.
pub fn tuplet(events: &[&Event]) -> Option<Tuplet> {
    let in_bar = events.iter().take_while(|event| {
        !matches!(
            event.element,
            Element::Bar(_) | Element::Overlay(_) | Element::Ending(_)
        )
    });
    let steps = in_bar.filter_map(|event| {
        if let Element::Chord(chord) = event.element {
            Some(chord.step)
        } else {
            None
        }
    });
    let (mut notes, mut total) = (1, Fraction::ZERO);
    for (step, members) in steps.take(2 * MAX_TUPLET_NOTES as usize).zip(1..) {
        // The least common multiple of the odd denominators so far.
        notes = Fraction::new(notes, odd_denominator(step))
            .denom()
            .checked_mul(notes)
            .filter(|notes| (2..=MAX_TUPLET_NOTES).contains(notes))?;
        total += step;
        if odd_denominator(total) == 1 {
            let sign = match (notes, members) {
                (3, 3) => "(3".to_owned(),
                _ => format!("({notes}:{}:{members}", 1 << notes.ilog2()),
            };
            return Some(Tuplet {
                sign,
                scale: tuplet_scale(notes),
                members,
            });
        }
    }
    None
}

/// The length of one beam group, in quarter notes.
pub fn beam_length(meter: Option<Meter>) -> Fraction {
    match meter {
        Some(meter) if meter.denominator >= 8 && meter.numerator % 3 == 0 => {
            Fraction::new(12, meter.denominator.into())
        }
        Some(meter) if meter.denominator <= 2 => 2.into(),
        _ => Fraction::ONE,
    }
}
