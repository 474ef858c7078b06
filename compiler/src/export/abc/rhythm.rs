//! Lengths, tuplets and beams.

use fife_abc::{Element, Event, Fraction, Meter, Voice};

/// More notes than this in the time of fewer are written as plain fractions.
const LARGEST_TUPLET: i64 = 31;

/// The unit that takes the fewest characters and fractions. An eighth is usual, so it wins if it comes near.
pub fn best_unit(voices: &[Voice]) -> Fraction {
    let cost = |unit: Fraction, weight: usize| {
        let notes = voices
            .iter()
            .flat_map(|voice| voice.chords())
            .filter(|chord| !chord.is_rest());
        let lengths = notes.map(|chord| length(chord.step * scale(odd_part(chord.step)) / unit));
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

/// What follows a letter to make it so many units long.
pub fn length(units: Fraction) -> String {
    match (units.numer(), units.denom()) {
        (1, 1) => String::new(),
        (1, 2) => "/".into(),
        (1, below) => format!("/{below}"),
        _ => units.to_string(),
    }
}

fn odd_part(time: Fraction) -> i64 {
    time.denom() >> time.denom().trailing_zeros()
}

/// From sounding to written length, for so many notes in the time of the power of two below.
fn scale(notes: i64) -> Fraction {
    Fraction::new(notes, 1 << notes.ilog2())
}

pub struct Tuplet {
    pub sign: String,
    pub scale: Fraction,
    pub members: usize,
}

/// The tuplet that starts with the first chord of `events`, and ends where the time is even again.
pub fn tuplet(events: &[&Event]) -> Option<Tuplet> {
    let in_bar = events.iter().take_while(|it| {
        !matches!(
            it.element,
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
    for (step, members) in steps.take(2 * LARGEST_TUPLET as usize).zip(1..) {
        notes = Fraction::new(notes, odd_part(step))
            .denom()
            .checked_mul(notes)
            .filter(|it| (2..=LARGEST_TUPLET).contains(it))?;
        total += step;
        if odd_part(total) == 1 {
            let sign = match (notes, members) {
                (3, 3) => "(3".to_owned(),
                _ => format!("({notes}:{}:{members}", 1 << notes.ilog2()),
            };
            return Some(Tuplet {
                sign,
                scale: scale(notes),
                members,
            });
        }
    }
    None
}

/// The length that one beam covers.
pub fn beam(meter: Option<Meter>) -> Fraction {
    match meter {
        Some(meter) if meter.denominator >= 8 && meter.numerator % 3 == 0 => {
            Fraction::new(12, meter.denominator.into())
        }
        Some(meter) if meter.denominator <= 2 => 2.into(),
        _ => Fraction::ONE,
    }
}
